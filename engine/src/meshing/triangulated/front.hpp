#pragma once

#include "meshing/outline/requests.hpp"
#include "meshing/triangulated/inspector.hpp"
#include "meshing/triangulated/seed_grid.hpp"

#include "support/progress.hpp"

#include <queue>

namespace pqtess {

/// Fills a domain with triangles that pass inspection.
class Front {
public:
    using Index = Triangulation::Index;

    Front(const FaceTask& task, const Outline& outline, Domain& domain, Inspector& inspector);

    /// Appends the splits that the triangles along the outline already show to be needed.
    void checkOutline(std::vector<EdgeSplit>& splits);
    /// Leaves only the rim around a core to be filled.
    void leaveOut(const Core& core);
    /// If it appends splits, the mesh is not to be used. It stops, and returns false, at a pinch
    /// that the task did not foresee.
    bool advance(std::vector<EdgeSplit>& splits, Progress& progress);

    const Inspector& inspector() const { return inspector_; }
    const SurfaceSample& sample(Index vertex) const { return samples_[vertex]; }
    /// Of the triangle of a half-edge, from its origin on.
    Corners cornersOf(Index h) const;
    /// Whether a triangle had to stay though it is null, faces backwards, or lies on a chord
    /// that another face has.
    bool isFlawed(Index h, const Corners& corners) const;

    /// Whether it had to stay though it may be too far from the surface.
    bool isUnproven(Index h) const { return states_[mesh_[h].triangle] == State::Unproven; }

private:
    enum class State : char { Open, Tried, Accepted, Flawed, Unproven };

    /// A half-edge of an open triangle, under the bits of its squared length in the metric.
    /// Positive floats sort as their bits do, and one integer compares much faster than a pair.
    using Entry = std::uint64_t;

    void adoptVertices();
    void flipToMetric(const std::optional<Metric>& given);
    void splitIfBesideBend(const OutlineSegment& segment, const Corner& a, const Corner& b);
    void sampleCreases();
    void start(Progress& progress);
    void insertGrid(const GridLines& lines);
    void acceptPassing(Progress& progress);
    Corner cornerAt(Index vertex, const LatticePoint& at) const;
    Metric metricOf(const Corners& corners, size_t edge) const;
    bool isInside(Index h) const;
    bool touchesOutline(Index h) const;
    bool isFront(Index h) const;
    bool isForbidden(Index from, Index to) const;
    bool isForbiddenChord(Index h) const;
    bool hasForbiddenChord(Index h) const;
    Index edgeOf(Index h, size_t k) const {
        return k == 0 ? h : k == 1 ? mesh_.next(h) : mesh_.previous(h);
    }

    void push(Index h);
    void reopen(Index h);
    void close(Index h, State state);
    void visit(Index h, bool onFront);
    bool rescueByFlip(Index h, Flaw flaw);
    bool splitThinStrip(Index h);
    bool splitAcrossStrip(Index h);
    bool insertBehind(Index h, size_t longest);

    void mendShape(Index h, const Finding& finding);
    bool advanceFrom(Index h);
    void split(Index h, const Finding& finding);
    bool splitEdge(Index h);
    bool isCrowded(const Triangulation::Location& where, const Metric& metric, double room,
                   Index base) const;
    bool insertAt(Index h, const Vec2& uv);
    void insert(const Triangulation::Location& where, const SurfaceSample& sample);

    const FaceTask& task_;
    const Chart& chart_;
    const Outline& outline_;
    Domain& domain_;
    Triangulation& mesh_;
    Inspector& inspector_;
    std::vector<SurfaceSample> samples_;
    std::vector<State> states_;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
    std::vector<Index> link_, flipped_;
    std::vector<EdgeSplit>* splits_ = nullptr;
    size_t shapeSplits_ = 0;
    bool hasCore_ = false;
    bool givenUp_ = false;
};

} // namespace pqtess
