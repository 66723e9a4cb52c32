#pragma once

// A cage as OpenSubdiv's Bfr wants it.

#include <pqtess/cage.hpp>

#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <map>

namespace pqtess::test {

/// If `uvs` is given it gets the distinct texture coordinates of each vertex, which all must have.
inline std::unique_ptr<OpenSubdiv::Far::TopologyRefiner>
refinerOf(const Cage& cage, std::vector<glm::dvec2>* uvs = nullptr) {
    namespace osd = OpenSubdiv;
    std::vector<int> sizes, indices, pairs, corners;
    std::vector<float> ofPairs, ofCorners;
    for (const CageFace& face : cage.faces) {
        sizes.push_back(static_cast<int>(face.vertices.size()));
        indices.insert(indices.end(), face.vertices.begin(), face.vertices.end());
    }
    for (const Crease& crease : cage.creases) {
        (crease.from == crease.to ? corners : pairs).push_back(static_cast<int>(crease.from));
        (crease.from == crease.to ? ofCorners : ofPairs)
            .push_back(static_cast<float>(crease.sharpness));
        if (crease.from != crease.to)
            pairs.push_back(static_cast<int>(crease.to));
    }
    osd::Far::TopologyDescriptor t;
    std::tie(t.numVertices, t.numFaces, t.numCreases, t.numCorners) =
        std::tuple(static_cast<int>(cage.vertices.size()), static_cast<int>(sizes.size()),
                   static_cast<int>(pairs.size() / 2), static_cast<int>(corners.size()));
    std::tie(t.numVertsPerFace, t.vertIndicesPerFace, t.creaseVertexIndexPairs,
             t.cornerVertexIndices) =
        std::tuple(sizes.data(), indices.data(), pairs.data(), corners.data());
    t.creaseWeights = ofPairs.data();
    t.cornerWeights = ofCorners.data();
    std::map<std::tuple<std::uint32_t, double, double>, int> numbers;
    std::vector<int> uvIndices;
    for (const CageFace& face : cage.faces) {
        for (std::size_t k = 0; uvs != nullptr && k < face.vertices.size(); ++k) {
            const auto [entry, isNew] =
                numbers.try_emplace({face.vertices[k], face.uvs[k].x, face.uvs[k].y}, uvs->size());
            if (isNew)
                uvs->push_back(face.uvs[k]);
            uvIndices.push_back(entry->second);
        }
    }
    osd::Far::TopologyDescriptor::FVarChannel channel;
    channel.numValues = static_cast<int>(numbers.size());
    channel.valueIndices = uvIndices.data();
    t.numFVarChannels = uvs != nullptr ? 1 : 0;
    t.fvarChannels = &channel;
    osd::Sdc::Options rules;
    rules.SetFVarLinearInterpolation(
        static_cast<osd::Sdc::Options::FVarLinearInterpolation>(cage.uvLinearity));
    rules.SetVtxBoundaryInterpolation(osd::Sdc::Options::VTX_BOUNDARY_EDGE_AND_CORNER);
    return std::unique_ptr<osd::Far::TopologyRefiner>(
        osd::Far::TopologyRefinerFactory<osd::Far::TopologyDescriptor>::Create(
            t, {osd::Sdc::SCHEME_CATMARK, rules}));
}

} // namespace pqtess::test
