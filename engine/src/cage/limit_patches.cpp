#include "cage/limit_patches.hpp"

#include "support/fail.hpp"

#ifdef PQTESS_HAS_OPENSUBDIV
#include "geometry/bicubic.hpp"
#include "support/invariant.hpp"

#include <opensubdiv/far/patchMap.h>
#include <opensubdiv/far/patchTableFactory.h>
#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <algorithm>
#include <bit>

namespace pqtess {
namespace {

namespace far = OpenSubdiv::Far;
namespace sdc = OpenSubdiv::Sdc;

std::unique_ptr<far::TopologyRefiner> refinerFor(const Cage& cage) {
    std::vector<int> sizes, indices, creases, corners;
    std::vector<float> creaseWeights, cornerWeights;
    for (const CageFace& face : cage.faces) {
        sizes.push_back(static_cast<int>(face.vertices.size()));
        indices.insert(indices.end(), face.vertices.begin(), face.vertices.end());
    }
    for (const Crease& crease : cage.creases) {
        const bool isCorner = crease.from == crease.to;
        (isCorner ? corners : creases).push_back(static_cast<int>(crease.from));
        if (!isCorner)
            creases.push_back(static_cast<int>(crease.to));
        (isCorner ? cornerWeights : creaseWeights)
            .push_back(static_cast<float>(std::min(crease.sharpness, 10.0)));
    }
    far::TopologyDescriptor topology;
    topology.numVertices = static_cast<int>(cage.vertices.size());
    topology.numFaces = static_cast<int>(sizes.size());
    topology.numVertsPerFace = sizes.data();
    topology.vertIndicesPerFace = indices.data();
    topology.numCreases = static_cast<int>(creaseWeights.size());
    topology.creaseVertexIndexPairs = creases.data();
    topology.creaseWeights = creaseWeights.data();
    topology.numCorners = static_cast<int>(corners.size());
    topology.cornerVertexIndices = corners.data();
    topology.cornerWeights = cornerWeights.data();
    sdc::Options rules;
    rules.SetVtxBoundaryInterpolation(cage.sharpCorners ? sdc::Options::VTX_BOUNDARY_EDGE_AND_CORNER
                                                        : sdc::Options::VTX_BOUNDARY_EDGE_ONLY);
    std::unique_ptr<far::TopologyRefiner> refiner(
        far::TopologyRefinerFactory<far::TopologyDescriptor>::Create(topology,
                                                                     {sdc::SCHEME_CATMARK, rules}));
    if (!refiner)
        fail(ErrorKind::Input, "OpenSubdiv refuses the topology of this cage");
    return refiner;
}

/// A Gregory patch has two inner points at each corner where a bicubic has one, which is their
/// mean. Its sides are cubics, and stay.
std::array<Vec3, 16> fromGregory(const std::array<Vec3, 20>& gregory) {
    // At each corner: the corner, the next point along the border, the one before, and the inner
    // one.
    constexpr std::array<std::array<size_t, 4>, 4> places{
        {{0, 4, 1, 5}, {12, 13, 8, 9}, {15, 11, 14, 10}, {3, 2, 7, 6}}};
    std::array<Vec3, 16> net{};
    for (size_t corner = 0; corner < 4; ++corner) {
        for (size_t k = 0; k < 3; ++k)
            net[places[corner][k]] = gregory[5 * corner + k];
        net[places[corner][3]] = 0.5 * (gregory[5 * corner + 3] + gregory[5 * corner + 4]);
    }
    return net;
}

using Row = glm::dmat4x3; ///< Four points.

/// From four rows of a uniform cubic B-spline to the Bezier rows of their span.
template <class T>
std::array<T, 4> bezierOf(const T& a, const T& b, const T& c, const T& d) {
    return {(a + 4.0 * b + c) / 6.0, (2.0 * b + c) / 3.0, (b + 2.0 * c) / 3.0,
            (b + 4.0 * c + d) / 6.0};
}

/// Along a regular crease the surface is one cubic, and only the section across it needs
/// subdividing. Each step makes the far half exact and lowers the sharpness by 1. `side` counts
/// round from v = 0.
std::vector<LimitPatch> stripsOf(const LimitPatch& square, const std::array<Vec3, 16>& spline,
                                 int side, double sharpness) {
    const int across = side % 2 == 0 ? 1 : 0;
    const bool atEnd = side == 1 || side == 2;
    // Of row i from the crease, in a net with this axis fastest.
    const auto indexOf = [&](int i, int along, int fastest) {
        const int place = atEnd ? 3 - i : i;
        return static_cast<size_t>(across == fastest ? 4 * along + place : 4 * place + along);
    };
    std::array<Row, 4> rows{};
    for (int i = 0; i < 4; ++i) {
        const std::array<Vec3, 4> row =
            bezierOf(spline[indexOf(i, 0, 0)], spline[indexOf(i, 1, 0)], spline[indexOf(i, 2, 0)],
                     spline[indexOf(i, 3, 0)]);
        rows[static_cast<size_t>(i)] = Row(row[0], row[1], row[2], row[3]);
    }
    std::vector<LimitPatch> strips;
    const auto add = [&](const std::array<Row, 4>& bezier, double from, double to) {
        LimitPatch& strip = strips.emplace_back(square);
        strip.kind = LimitPatch::Strip;
        strip.from[across] += square.size[across] * (atEnd ? 1 - to : from);
        strip.size[across] *= to - from;
        for (int k = 0; k < 16; ++k)
            strip.points[indexOf(k / 4, k % 4, 1)] = bezier[static_cast<size_t>(k / 4)][k % 4];
    };
    double width = 1;
    for (int step = 0; step < sharpness; ++step, width /= 2) {
        const auto [a, b, c, d] = rows;
        const double share = std::min(sharpness - step, 1.0);
        rows = {(a + b) / 2.0, share * b + (1 - share) * (a + 6.0 * b + c) / 8.0, (b + c) / 2.0,
                (b + 6.0 * c + d) / 8.0};
        add(bezierOf(rows[1], rows[2], rows[3], (c + d) / 2.0), width / 2, width);
    }
    add(bezierOf(rows[0], rows[1], rows[2], rows[3]), 0, width);
    return strips;
}

} // namespace

/// With the methods that OpenSubdiv interpolates by.
struct WeightedPoint {
    Vec3 at{0};

    void Clear() { at = Vec3(0); } // NOLINT(readability-identifier-naming)
    void AddWithWeight(const WeightedPoint& other, double weight) {
        at += weight * other.at;
    } // NOLINT(readability-identifier-naming)
};

struct LimitPatches::Tables {
    std::unique_ptr<far::TopologyRefiner> refiner;
    std::unique_ptr<far::PatchTable> patches;
    std::unique_ptr<far::PatchMap> map;
    std::vector<WeightedPoint> points;
    int depth = 0;

    const far::PatchTable::PatchHandle& find(int ptex, const Vec2& uv) const {
        const far::PatchTable::PatchHandle* handle = map->FindPatch(ptex, uv.x, uv.y);
        PQTESS_ASSERT(handle != nullptr);
        return *handle;
    }

    double sharpnessOf(const far::PatchTable::PatchHandle& handle) const {
        // The table has an arbitrary one for an irregular patch.
        return patches->GetSharpnessIndexTable().empty() ||
                       !patches->GetPatchParam(handle).IsRegular()
                   ? 0
                   : patches->GetSingleCreasePatchSharpnessValue(handle);
    }

    Vec3 evaluate(const far::PatchTable::PatchHandle& handle, const Vec2& uv) const {
        std::array<double, 20> weights{};
        patches->EvaluateBasis(handle, uv.x, uv.y, weights.data());
        Vec3 sum(0);
        const double* weight = weights.data();
        for (const int index : patches->GetPatchVertices(handle))
            sum += *weight++ * points[static_cast<size_t>(index)].at;
        return sum;
    }
};

LimitPatches::LimitPatches(const Cage& cage, int depth) : tables_(std::make_unique<Tables>()) {
    auto& [refiner, patches, map, points, isolated] = *tables_;
    isolated = depth;
    // The table lowers any sharpness to what its own level could resolve, so only the refiner gets
    // the depth.
    far::PatchTableFactory::Options options(deepest);
    options.useSingleCreasePatch = true;
    options.SetEndCapType(far::PatchTableFactory::Options::ENDCAP_GREGORY_BASIS);
    options.SetPatchPrecision<double>();
    options.useInfSharpPatch = true;
    options.generateVaryingTables = false;
    options.generateLegacySharpCornerPatches = false;
    refiner = refinerFor(cage);
    far::TopologyRefiner::AdaptiveOptions isolation = options.GetRefineAdaptiveOptions();
    isolation.isolationLevel = static_cast<unsigned>(depth) & 15U;
    refiner->RefineAdaptive(isolation);
    patches.reset(far::PatchTableFactory::Create(*refiner, options));
    map = std::make_unique<far::PatchMap>(*patches);

    points.resize(static_cast<size_t>(refiner->GetNumVerticesTotal()) +
                  static_cast<size_t>(patches->GetNumLocalPoints()));
    moveTo(cage.vertices);
}

void LimitPatches::moveTo(std::span<const Vec3> vertices) {
    auto& [refiner, patches, map, points, depth] = *tables_;
    for (size_t k = 0; k < vertices.size(); ++k)
        points[k].at = vertices[k];
    const far::PrimvarRefinerReal<double> interpolator(*refiner);
    WeightedPoint* level = points.data();
    for (int k = 1; k < refiner->GetNumLevels(); ++k) {
        WeightedPoint* next = level + refiner->GetLevel(k - 1).GetNumVertices();
        interpolator.Interpolate(k, level, next);
        level = next;
    }
    if (patches->GetNumLocalPoints() > 0)
        patches->GetLocalPointStencilTable<double>()->UpdateValues(
            points.data(), points.data() + refiner->GetNumVerticesTotal());
}

std::vector<LimitPatch> LimitPatches::at(int ptex, const Vec2& uv) const {
    const far::PatchTable::PatchHandle& handle = tables_->find(ptex, uv);
    const far::PatchParam param = tables_->patches->GetPatchParam(handle);
    const Vec2 size(param.GetParamFraction());
    LimitPatch patch{ptex, size * Vec2(param.GetU(), param.GetV()),
                     size, param.IsRegular() ? LimitPatch::Regular : LimitPatch::Irregular,
                     {},   tables_->depth};
    std::array<Vec3, 20> controls{};
    const far::ConstIndexArray indices = tables_->patches->GetPatchVertices(handle);
    PQTESS_ASSERT(indices.size() == (param.IsRegular() ? 16 : 20));
    std::transform(indices.begin(), indices.end(), controls.begin(),
                   [&](int index) { return tables_->points[static_cast<size_t>(index)].at; });
    if (const double sharpness = tables_->sharpnessOf(handle); sharpness > 0) {
        std::copy_n(controls.begin(), patch.points.size(), patch.points.begin());
        return stripsOf(patch, patch.points, std::countr_zero(param.GetBoundary()), sharpness);
    }
    // Going through samples spares us OpenSubdiv's rules for boundaries.
    std::array<std::array<Vec3, 4>, 4> samples{};
    for (size_t k = 0; k < 16 && param.IsRegular(); ++k)
        samples[k / 4][k % 4] =
            tables_->evaluate(handle, patch.from + size * Vec2(k >> 2, k & 3) / 3.0);
    patch.points = param.IsRegular() ? bicubicThrough(samples) : fromGregory(controls);
    return {patch};
}

double LimitPatches::sizeAt(int ptex, const Vec2& uv) const {
    return tables_->patches->GetPatchParam(tables_->find(ptex, uv)).GetParamFraction();
}

Vec3 LimitPatches::pointAt(int ptex, const Vec2& uv) const {
    const far::PatchTable::PatchHandle& handle = tables_->find(ptex, uv);
    if (tables_->sharpnessOf(handle) == 0)
        return tables_->evaluate(handle, uv);
    // OpenSubdiv leaves those to its shaders.
    const std::vector<LimitPatch> strips = at(ptex, uv);
    const LimitPatch nearest = std::ranges::min(strips, {}, [&](const LimitPatch& strip) {
        return glm::distance(uv, glm::clamp(uv, strip.from, strip.from + strip.size));
    });
    return frameOfBicubic(nearest.points, (uv - nearest.from) / nearest.size).position;
}

size_t LimitPatches::nonManifoldVertices() const {
    const far::TopologyLevel& base = tables_->refiner->GetLevel(0);
    size_t count = 0;
    for (int k = 0; k < base.GetNumVertices(); ++k)
        count += !base.GetVertexFaces(k).empty() && base.IsVertexNonManifold(k) ? 1U : 0U;
    return count;
}

#else

namespace pqtess {

struct LimitPatches::Tables {};

LimitPatches::LimitPatches(const Cage&, int) {
    fail(ErrorKind::Input, "this pqtess was built without OpenSubdiv, so it cannot subdivide; "
                           "install that and build again");
}
void LimitPatches::moveTo(std::span<const Vec3>) {}
std::vector<LimitPatch> LimitPatches::at(int, const Vec2&) const {
    return {};
}
double LimitPatches::sizeAt(int, const Vec2&) const {
    return 0;
}
Vec3 LimitPatches::pointAt(int, const Vec2&) const {
    return {};
}
size_t LimitPatches::nonManifoldVertices() const {
    return 0;
}

#endif

LimitPatches::LimitPatches(LimitPatches&&) noexcept = default;
LimitPatches::~LimitPatches() = default;

} // namespace pqtess
