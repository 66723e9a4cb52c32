#pragma once

#include "backends/evaluator.hpp"

namespace pqtess {

/// A vertex, and the first one with its position. They differ in their normals or uvs.
struct Twin {
    std::uint32_t vertex;
    std::uint32_t earlier;

    auto operator<=>(const Twin&) const = default;
};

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
    /// In rising order. A mesh that is not held knows them only if it is welded.
    virtual std::vector<Twin> twins() const = 0;
    /// Reads it all into arrays.
    virtual void fill(Mesh& mesh);
};

struct PartRange {
    size_t first, end;
};

/// One whose parts can also be read alone, and in any order.
class PartedMesh : public MeshSource {
public:
    using RangeHandler = std::function<void(size_t range, const MeshChunk& chunk,
                                            std::span<const std::uint32_t> stillNeeded)>;

    /// Vertices keep their numbers. It reports no progress.
    virtual void readParts(std::span<const PartRange> ranges, Wanted wanted,
                           const RangeHandler& onChunk) = 0;
    /// Reports that this share of all the work has been done.
    virtual void advance(double /*share*/) {}
};

MeshChunk wholeOf(const Mesh& mesh);
/// With the other arrays empty.
MeshChunk wantedOf(const MeshChunk& chunk, Wanted wanted);

/// Throws unless every number is finite. `first` is the index of the first vertex, for the message.
void checkFinite(std::span<const Vertex> vertices, std::uint64_t first,
                 Algorithm algorithm = Algorithm::Convex);

/// A mesh that is already in memory, and may have been made or changed by the user.
class StoredMesh final : public PartedMesh {
public:
    /// Throws if an index or a number is bad.
    explicit StoredMesh(const Mesh& mesh);

    const MeshInfo& info() const override { return info_; }
    void read(Wanted wanted, double share, const Handler& onChunk) override;
    void readParts(std::span<const PartRange> ranges, Wanted wanted,
                   const RangeHandler& onChunk) override;
    std::vector<Twin> twins() const override;

private:
    const Mesh& mesh_;
    MeshInfo info_;
};

} // namespace pqtess
