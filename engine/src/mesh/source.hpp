#pragma once

#include "backends/evaluator.hpp"

namespace pqtess {

/// A mesh that can be read through, as often as a file format needs, without being held whole.
class MeshSource {
public:
    /// `stillNeeded` lists, in rising order, the vertices so far that later chunks' triangles use.
    /// It is only given for a mesh that is not welded.
    using Handler =
        std::function<void(const MeshChunk& chunk, std::span<const std::uint32_t> stillNeeded)>;

    virtual ~MeshSource() = default;

    /// Its parts add up to its counts.
    virtual const MeshInfo& info() const = 0;
    /// `share` is this pass's part of all the work, for the progress report.
    virtual void read(Wanted wanted, double share, const Handler& onChunk) = 0;
};

/// Throws unless every number is finite. `first` is the index of the first vertex, for the message.
void checkFinite(std::span<const Vertex> vertices, std::uint64_t first,
                 Algorithm algorithm = Algorithm::Convex);

/// A mesh that is already in memory, and may have been made or changed by the user.
class StoredMesh final : public MeshSource {
public:
    /// Throws if an index or a number is bad.
    explicit StoredMesh(const Mesh& mesh);

    const MeshInfo& info() const override { return info_; }
    void read(Wanted wanted, double share, const Handler& onChunk) override;

private:
    const Mesh& mesh_;
    MeshInfo info_;
};

} // namespace pqtess
