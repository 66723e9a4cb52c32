// The cpu back end. It runs the recurrence once for each parameter, on the basis instead of on the
// points, so that a vertex costs only a few multiply-adds.

#include "backends/cpu/basis_tables.hpp"
#include "backends/host_evaluator.hpp"
#include "geometry/bernstein.hpp"
#include "geometry/span_jet.hpp"
#include "shaders/include/dispatch.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/task_arena.h>

#include <unordered_map>

namespace pqtess {
namespace {

struct Scratch {
    cpu::BasisTables alongU;
    cpu::BasisTables alongV;
    std::vector<Vec4f> net;
    std::uint32_t packed = gpu::none; ///< Which that is.
    std::vector<std::uint32_t> weakRows;
};

void repairNormals(const Plan& plan, const gpu::GridJob& job, std::span<const std::uint32_t> rows,
                   Vertex* out) {
    const SurfacePatch& patch = plan.surface.patches[job.item];
    const Sampler sampler(patch);
    for (const std::uint32_t j : rows) {
        for (std::uint32_t i = 0; i < job.columns; ++i) {
            Vec3f& normal = out[size_t{j} * job.rowStride + i].normal;
            if (normal == Vec3f(0))
                normal = Vec3f(sampler.limitAt(parameterOf(plan.ticks[job.ticksU + i]),
                                               parameterOf(plan.ticks[job.ticksV + j])) *
                               (patch.flipped ? -1.0 : 1.0));
        }
    }
}

/// Pieces cut a grid's rows anywhere, so they share one table of `all` of them.
void evaluateGrid(const Plan& plan, const gpu::GridJob& job, const gpu::Samples& all,
                  Scratch& scratch, Vertex* out) {
    const SurfacePatch& patch = plan.surface.patches[job.item];
    const Net& net = patch.net;
    if (std::exchange(scratch.packed, job.item) != job.item) {
        scratch.net.resize(gpu::netHeader + net.points.size());
        packNet(patch, plan.info.origin, scratch.net.data());
    }
    const bool inGrid = job.ticksV - all.ticks <= all.segments;
    const cpu::BasisTables::Key rows{inGrid ? all.ticks : job.ticksV,
                                     inGrid ? all.segments + 1 : job.rows, net.n, patch.ratioV};
    scratch.weakRows.clear();
    cpu::evaluateGrid(
        {.net = scratch.net.data(),
         .orderU = net.m + 1,
         .orderV = net.n + 1,
         .rational = patch.rational,
         .basisU = scratch.alongU.get(plan, {job.ticksU, job.columns, net.m, patch.ratioU},
                                      cpu::laneCount()),
         .basisV = scratch.alongV.get(plan, rows, 1) + 2 * (net.n + 1) * (job.ticksV - rows.ticks),
         .columns = job.columns,
         .rows = job.rows,
         .rowStride = job.rowStride,
         .out = out},
        scratch.weakRows);
    if (!scratch.weakRows.empty())
        repairNormals(plan, job, scratch.weakRows, out);
}

/// Listed vertices share no rows, so each is summed by itself, in double.
void evaluatePoints(const Plan& plan, const Chunk& piece, std::span<const FaceJob> points,
                    std::span<Vertex> vertices) {
    struct Prepared {
        Vec3 middle;
        Net net; ///< Around that.
        TangentScale scale;
        SpanEvaluator evaluator;

        explicit Prepared(const SurfacePatch& patch)
            : middle(middleOf(patch.net)), net(classicalNet(patch, middle)),
              scale(tangentScale(net)), evaluator(spanEvaluatorFor(net)) {}
    };
    std::unordered_map<std::uint32_t, Prepared> prepared;
    for (const auto& [job, item] : points) {
        const SurfacePatch& patch = plan.surface.patches[job.item];
        const Prepared& own = prepared.try_emplace(job.item, patch).first->second;
        const auto frameAt = [&](double u, double v) {
            return own.evaluator.first(own.net, patch.rational, {u, v}, Vec2(1));
        };
        const double u = parameterOf(plan.ticks[job.ticksU]),
                     v = parameterOf(plan.ticks[job.ticksV]);
        const TangentFrame frame = frameAt(u, v);
        vertices[piece.vertexAt(job.firstVertex)] = {
            Vec3f(own.middle - plan.info.origin + frame.position),
            Vec3f(unitNormal(frame, frameAt, u, v, own.scale) * (patch.flipped ? -1.0 : 1.0))};
    }
}

/// A curve in double. Horner's rule serves a classical one, which every seam is.
class EdgeCurve {
public:
    EdgeCurve(const SurfaceCurve& curve, Algorithm algorithm)
        : curve_(curve), degree_(curve.points.size() - 1), algorithm_(algorithm),
          rational_(hasWeights(curve.points)) {
        double factor = 1;
        for (size_t k = 0; k <= degree_; ++k) {
            points_[k] = relativeTo(curve.points[k], curve.start) * factor;
            if (curve.ratio == 1)
                factor = factor * static_cast<double>(degree_ - k) / static_cast<double>(k + 1);
        }
    }

    Vec3 at(Tick tick) const {
        if (tick == 0 || tick == gpu::wholeTicks)
            return tick == 0 ? curve_.start : curve_.end;
        const Vec4 point =
            curve_.ratio == 1 ? classicalAt(parameterOf(tick)) : generalAt(parameterOf(tick));
        return curve_.start + (rational_ ? project(point) : Vec3(point));
    }

private:
    Vec4 classicalAt(double t) const {
        Vec4 sum = points_[0];
        double power = 1;
        for (size_t k = 1; k <= degree_; ++k)
            sum = sum * (1 - t) + (power *= t) * points_[k];
        return sum;
    }

    Vec4 generalAt(double t) const {
        Basis basis;
        basisAt({degree_, curve_.ratio, algorithm_}, t, basis);
        Vec4 sum(0);
        for (size_t k = 0; k <= degree_; ++k)
            sum += basis.value[k] * points_[k];
        return sum;
    }

    const SurfaceCurve& curve_;
    size_t degree_;
    Algorithm algorithm_;
    bool rational_;
    std::array<Vec4, maxOrder> points_;
};

void evaluateEdge(const Plan& plan, const Chunk& piece, const CurveJob& edge,
                  std::span<Vertex> vertices) {
    const gpu::EdgeJob& job = edge.job;
    const EdgeCurve curve(*edge.curve, plan.algorithm);
    for (std::uint32_t k = job.first; k < job.first + job.count; ++k) {
        const std::uint32_t index = gpu::vertexOf(job.run, k);
        if (index == gpu::none)
            continue;
        Vertex& vertex = vertices[piece.vertexAt(index)];
        vertex.position = Vec3f(curve.at(gpu::tickOnCurve(job, plan.ticks[job.run.ticks + k])) -
                                plan.info.origin);
        if ((job.flags & gpu::edgeIsCurve) != 0)
            vertex.normal = Vec3f(0);
    }
}

void writeStrip(const Plan& plan, gpu::StripJob job, Triangle* out) {
    for (std::uint32_t k = 0; k < job.count; ++k) {
        const auto [a, b, c] = nextOfStrip(job, plan.ticks);
        out[k] = (job.flags & gpu::windingReversed) != 0 ? Triangle{a, c, b} : Triangle{a, b, c};
    }
}

class CpuEvaluator final : public HostEvaluator {
public:
    std::string device() const override {
        const int threads = tbb::this_task_arena::max_concurrency();
        return fmt::format("{}, {} thread{}", cpu::instructionSet(), threads,
                           threads == 1 ? "" : "s");
    }

private:
    std::uint64_t begin(const Plan& plan) override {
        // A listed vertex takes many times as long as one of a grid, so fewer repay a task.
        constexpr std::uint64_t ofGrids = 16384, ofLists = 1024;
        scratch_.clear();
        std::uint64_t listed = 0;
        for (const TriangleList& list : plan.lists)
            listed += list.vertices.size();
        return 2 * listed > plan.info.vertices ? ofLists : ofGrids;
    }

    void compute(const Plan& plan, const Chunk& piece, std::span<Vertex> vertices,
                 std::span<Triangle> triangles) override {
        const Jobs jobs = jobsOf(plan, piece);
        if (!vertices.empty()) {
            Scratch& scratch = scratch_.local();
            for (const gpu::GridJob& job : jobs.grids)
                evaluateGrid(plan, job, plan.layouts[job.item].v, scratch,
                             &vertices[piece.vertexAt(job.firstVertex)]);
            for (const auto& [job, item] : jobs.blocks)
                evaluateGrid(plan, job, {job.ticksV, job.rows - 1}, scratch,
                             &vertices[piece.vertexAt(job.firstVertex)]);
            evaluatePoints(plan, piece, jobs.points, vertices);
            for (const CurveJob& edge : jobs.edges)
                evaluateEdge(plan, piece, edge, vertices);
        }
        if (!triangles.empty()) {
            for (const gpu::CellJob& job : jobs.cells)
                cpu::writeCells(job, &triangles[piece.triangleAt(job.firstTriangle)]);
            for (const gpu::StripJob& job : jobs.strips)
                writeStrip(plan, job, &triangles[piece.triangleAt(job.firstTriangle)]);
            for (const size_t item : jobs.lists)
                copyTriangleList(plan, piece, item, triangles);
        }
    }

    tbb::enumerable_thread_specific<Scratch> scratch_;
};

} // namespace

std::unique_ptr<Evaluator> makeCpuEvaluator() {
    return std::make_unique<CpuEvaluator>();
}

} // namespace pqtess
