#pragma once

// A cage as OpenSubdiv's Bfr wants it.

#include <pqtess/cage.hpp>

#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>

namespace pqtess::test {

inline std::unique_ptr<OpenSubdiv::Far::TopologyRefiner> refinerOf(const Cage& cage) {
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
    osd::Sdc::Options rules;
    rules.SetVtxBoundaryInterpolation(osd::Sdc::Options::VTX_BOUNDARY_EDGE_AND_CORNER);
    return std::unique_ptr<osd::Far::TopologyRefiner>(
        osd::Far::TopologyRefinerFactory<osd::Far::TopologyDescriptor>::Create(
            t, {osd::Sdc::SCHEME_CATMARK, rules}));
}

} // namespace pqtess::test
