#pragma once

#include "mesh/source.hpp"
#include "mesh/weld.hpp"

namespace pqtess {

/// The mesh of a plan, computed anew each time that it is read: a back end's vertices and
/// triangles, checked, with the uvs, colours, lines and welding that the host adds.
class PlannedMesh final : public PartedMesh {
public:
    PlannedMesh(const Model& model, const MeshOptions& options, Evaluator& evaluator);

    const MeshInfo& info() const override { return info_; }
    void read(Wanted wanted, double share, const Handler& onChunk) override;
    void readParts(std::span<const PartRange> ranges, Wanted wanted,
                   const RangeHandler& onChunk) override;
    void advance(double share) override { progress_.report(std::min(done_ += share, 1.0)); }
    std::vector<Twin> twins() const override {
        return weld_ ? weld_->twins() : std::vector<Twin>();
    }
    void fill(Mesh& mesh) override;
    const Plan& plan() const { return plan_; }
    /// Throws if the user has cancelled.
    void poll() { progress_.poll(); }

private:
    using ChunkVisitor =
        std::function<void(const Chunk&, const MeshChunk&, std::span<const std::uint32_t>)>;

    void readRanges(std::span<const Chunk> ranges, Wanted wanted, const ChunkVisitor& visit);
    MeshChunk complete(const Chunk& chunk, Wanted wanted, std::span<const Vertex> vertices,
                       std::span<const Triangle> triangles);
    void check(std::span<const Vertex> vertices, std::uint64_t first) const;

    Evaluator& evaluator_;
    Progress progress_;
    Plan plan_;
    std::optional<Weld> weld_;
    MeshInfo info_;
    bool mayOverflow_;
    Mesh extras_; ///< The arrays of the current chunk that are not the back end's own.
    double done_ = 0;
};

} // namespace pqtess
