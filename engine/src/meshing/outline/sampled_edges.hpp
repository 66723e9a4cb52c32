#pragma once

#include "meshing/outline/samples.hpp"
#include "meshing/strategy.hpp"

namespace pqtess {

/// The samples of all edges that triangulated faces use.
class SampledEdges {
public:
    /// It follows the changes of `budgets` and of the grids in `meshing`.
    SampledEdges(const MeshingTask& task, std::span<const ErrorBudget> budgets,
                 const Meshing& meshing)
        : task_(task), complex_(task.complex), budgets_(budgets), meshing_(meshing),
          samples_(complex_.edges.size()) {}

    std::span<const EdgeSamples> all() const { return samples_; }
    bool isBesideGrid(std::uint32_t edge) const;

    /// The edges that have no samples, and a face that waits for them.
    void sample(const std::function<bool(size_t face)>& isWaiting);
    /// They are sorted, and all on one edge.
    void split(std::span<const EdgeSplit> splits);
    /// Whether the budgets now want it to have more samples, or far fewer.
    bool isOutOfDate(std::uint32_t edge) const;
    void forget(std::uint32_t edge) { samples_[edge] = {}; }

private:
    bool ignoresAngle(const Edge& edge) const;
    std::vector<EdgeTick> placesOn(const Edge& edge) const;
    void set(std::uint32_t edge, const std::vector<EdgeTick>& places);
    void partTwinChords();

    const MeshingTask& task_;
    const Complex& complex_;
    std::span<const ErrorBudget> budgets_;
    const Meshing& meshing_;
    std::vector<EdgeSamples> samples_;
};

} // namespace pqtess
