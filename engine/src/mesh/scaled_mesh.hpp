#pragma once

#include "mesh/source.hpp"

namespace pqtess {

/// Another mesh, in another unit. Equal positions stay equal, so a closed mesh stays closed.
class ScaledMesh final : public MeshSource {
public:
    ScaledMesh(MeshSource& source, double factor)
        : source_(source), factor_(factor), info_(source.info()) {
        info_.origin *= factor;
        info_.tolerance *= factor;
        info_.gap *= factor;
        info_.metresPerUnit /= factor;
    }

    const MeshInfo& info() const override { return info_; }
    std::vector<Twin> twins() const override { return source_.twins(); }
    void read(Wanted wanted, double share, const Handler& onChunk) override {
        std::vector<Vertex> scaled;
        source_.read(wanted, share, [&](MeshChunk chunk, std::span<const std::uint32_t> needed) {
            scaled.assign(chunk.vertices.begin(), chunk.vertices.end());
            for (Vertex& vertex : scaled)
                vertex.position = factor_ * Vec3(vertex.position);
            checkFinite(scaled, chunk.firstVertex);
            chunk.vertices = scaled;
            onChunk(chunk, needed);
        });
    }

private:
    MeshSource& source_;
    double factor_;
    MeshInfo info_;
};

} // namespace pqtess
