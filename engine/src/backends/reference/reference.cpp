#include "backends/reference/reference.hpp"

#include "backends/host_evaluator.hpp"
#include "geometry/de_casteljau.hpp"

#include <map>

namespace pqtess {
namespace {

class ReferencePatch {
public:
    ReferencePatch(const SurfacePatch& patch, Algorithm algorithm)
        : net_(patch.net), middle_(middleOf(net_)), rational_(patch.rational),
          facing_(patch.flipped ? -1 : 1), algorithm_(algorithm),
          alongU_(net_.m, patch.ratioU, algorithm), alongV_(net_.n, patch.ratioV, algorithm) {
        for (Vec4& point : net_.points) {
            point = relativeTo(point, middle_);
            radius_ = std::max(radius_, glm::length(Vec3(point)));
        }
        scale_ = tangentScale(net_);
    }

    std::vector<Jet> rowAt(double v) const { return reduceAlongV(net_, alongV_, v); }

    ExactVertex vertexAt(const std::vector<Jet>& row, double u, double v) const {
        const Jet jet =
            algorithm_ == Algorithm::Convex ? reduceAlongU(row, alongU_, u) : jetAt(u, v);
        const TangentFrame frame = frameOf(jet, rational_);
        const auto frameAt = [&](double s, double t) { return frameOf(jetAt(s, t), rational_); };
        const auto inwards = [](double t) {
            return t < 0.5 ? t + gpu::firstLimitStep : t - gpu::firstLimitStep;
        };
        const bool isLimit = normalStrength(frame, scale_) < gpu::weakestNormal / 16;
        return {middle_ + frame.position,
                facing_ * unitNormal(frame, frameAt, u, v, scale_),
                {},
                isWellConditioned(isLimit ? jetAt(inwards(u), inwards(v)) : jet)};
    }

private:
    Jet jetAt(double u, double v) const { return reduceBothWays(net_, alongU_, alongV_, u, v); }

    bool isWellConditioned(const Jet& jet) const {
        const double unit = jet.value.w / radius_;
        return normalStrength(frameOf(jet, rational_), {unit, unit}) >=
               static_cast<double>(net_.m + net_.n) * 0x1p-13;
    }

    Net net_;
    Vec3 middle_;
    bool rational_;
    double facing_;
    Algorithm algorithm_;
    Recurrence alongU_;
    Recurrence alongV_;
    double radius_ = 0;
    TangentScale scale_;
};

Vec3 pointOn(const SurfaceCurve& curve, Tick tick, Algorithm algorithm) {
    if (tick == 0 || tick == gpu::wholeTicks)
        return tick == 0 ? curve.start : curve.end;
    std::vector<Jet> points;
    for (const Vec4& point : curve.points)
        points.push_back({relativeTo(point, curve.start)});
    const Jet jet =
        reduceAlongU(points, {points.size() - 1, curve.ratio, algorithm}, parameterOf(tick));
    return curve.start + frameOf(jet, hasWeights(curve.points)).position;
}

class ReferenceEvaluator final : public HostEvaluator {
public:
    std::string device() const override { return "the host, in double precision"; }

private:
    std::uint64_t begin(const Plan& plan) override { return referencePieceSize(plan); }

    void compute(const Plan& plan, const Chunk& piece, std::span<Vertex> vertices,
                 std::span<Triangle> triangles) override {
        if (!vertices.empty())
            std::ranges::transform(referenceVertices(plan, piece, plan.algorithm), vertices.begin(),
                                   [](const ExactVertex& v) {
                                       return Vertex{Vec3f(v.position), Vec3f(v.normal)};
                                   });
        if (!triangles.empty())
            std::ranges::copy(referenceTriangles(plan, piece), triangles.begin());
    }
};

} // namespace

std::vector<ExactVertex> referenceVertices(const Plan& plan, const Chunk& chunk,
                                           Algorithm algorithm) {
    const Jobs jobs = jobsOf(plan, chunk);
    std::vector<ExactVertex> vertices(chunk.vertices);
    // ownAt(column, row, uv on the net) gives the parameters that the user knows.
    const auto addGrid = [&](const gpu::GridJob& job, size_t item, const auto& ownAt) {
        const ReferencePatch patch(plan.surface.patches[job.item], algorithm);
        for (std::uint32_t j = 0; j < job.rows; ++j) {
            const double v = parameterOf(plan.ticks[job.ticksV + j]);
            const std::vector<Jet> row = patch.rowAt(v);
            for (std::uint32_t i = 0; i < job.columns; ++i) {
                const double u = parameterOf(plan.ticks[job.ticksU + i]);
                ExactVertex& vertex =
                    vertices[chunk.vertexAt(job.firstVertex + j * job.rowStride + i)];
                vertex = patch.vertexAt(row, u, v);
                const Vec2 own = ownAt(i, j, Vec2(u, v));
                vertex.place = {false, plan.sources[item].index, own.x, own.y,
                                !plan.sources[item].isPatch};
            }
        }
    };
    for (const gpu::GridJob& job : jobs.grids)
        addGrid(job, job.item, [](std::uint32_t, std::uint32_t, const Vec2& uv) { return uv; });
    for (const FaceJob& block : jobs.blocks)
        addGrid(block.job, block.item, [&](std::uint32_t i, std::uint32_t j, const Vec2&) {
            return uvInBlock(plan, block, i, j);
        });
    std::map<std::uint32_t, ReferencePatch> nets;
    for (const auto& [job, item] : jobs.points) {
        const ReferencePatch& patch =
            nets.try_emplace(job.item, plan.surface.patches[job.item], algorithm).first->second;
        const double u = parameterOf(plan.ticks[job.ticksU]),
                     v = parameterOf(plan.ticks[job.ticksV]);
        const Vec2f own =
            plan.lists[item].vertices[job.firstVertex - plan.firstListedVertex(item)].uv;

        ExactVertex& vertex = vertices[chunk.vertexAt(job.firstVertex)];
        vertex = patch.vertexAt(patch.rowAt(v), u, v);
        vertex.place = {false, plan.sources[item].index, own.x, own.y, !plan.sources[item].isPatch};
    }
    for (const auto& [job, curve, item] : jobs.edges) {
        for (std::uint32_t k = job.first; k < job.first + job.count; ++k) {
            if (gpu::vertexOf(job.run, k) == gpu::none)
                continue;
            const Tick tick = plan.ticks[job.run.ticks + k];
            ExactVertex& vertex = vertices[chunk.vertexAt(gpu::vertexOf(job.run, k))];
            vertex.position = pointOn(*curve, gpu::tickOnCurve(job, tick), algorithm);
            if ((job.flags & gpu::edgeIsCurve) != 0)
                vertex.place = {true, item - plan.layouts.size(), parameterOf(tick), 0};
        }
    }
    for (ExactVertex& vertex : vertices)
        vertex.position -= plan.info.origin;
    return vertices;
}

std::vector<Triangle> referenceTriangles(const Plan& plan, const Chunk& chunk) {
    const Jobs jobs = jobsOf(plan, chunk);
    std::vector<Triangle> triangles(chunk.triangles);
    const auto put = [&](std::uint32_t place, Triangle triangle, std::uint32_t flags) {
        if ((flags & gpu::windingReversed) != 0)
            std::swap(triangle[1], triangle[2]);
        triangles[chunk.triangleAt(place)] = triangle;
    };
    for (const gpu::CellJob& job : jobs.cells) {
        const auto at = [&](std::uint32_t i, std::uint32_t j) {
            return job.firstVertex + j * job.rowStride + i;
        };
        const bool crossed = (job.flags & gpu::cellsCrossed) != 0;
        std::uint32_t place = job.firstTriangle;
        for (std::uint32_t j = 0; j < job.rows; ++j) {
            for (std::uint32_t i = 0; i < job.columns; ++i) {
                put(place++, {at(i, j), at(i + 1, j), at(crossed ? i : i + 1, j + 1)}, job.flags);
                put(place++, {at(crossed ? i + 1 : i, j), at(i + 1, j + 1), at(i, j + 1)},
                    job.flags);
            }
        }
    }
    for (gpu::StripJob job : jobs.strips)
        for (std::uint32_t k = 0; k < job.count; ++k)
            put(job.firstTriangle + k, nextOfStrip(job, plan.ticks), job.flags);
    for (const size_t item : jobs.lists)
        copyTriangleList(plan, chunk, item, triangles);
    return triangles;
}

std::uint64_t referencePieceSize(const Plan& plan) {
    std::uint64_t cost = 1;
    for (const SurfacePatch& patch : plan.surface.patches)
        cost = std::max(cost, costOfVertex(patch, plan.algorithm));
    return std::max<std::uint64_t>(16384 / cost, 256);
}

std::unique_ptr<Evaluator> makeReferenceEvaluator() {
    return std::make_unique<ReferenceEvaluator>();
}

} // namespace pqtess
