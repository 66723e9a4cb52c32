#include "brep/smooth/smoother.hpp"

#include "brep/joining.hpp"
#include "brep/sealing.hpp"
#include "geometry/assembly.hpp"
#include "geometry/bernstein.hpp"
#include "geometry/conversion.hpp"
#include "support/fail.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

std::vector<Net> netsOf(const Model& model) {
    std::vector<Net> nets;
    nets.reserve(model.patches.size() + model.curves.size());
    for (const Patch& patch : model.patches)
        nets.push_back(netOf(patch));
    for (const Curve& curve : model.curves)
        nets.push_back(netOf(curve));
    return nets;
}

Relations relationsAtEqualShapes(Model model, const SeamOptions& options) {
    model.setShape({});
    return relationsOf(model, makeComplex(model, options));
}

Vec2 ratiosOf(const Model& model, size_t net) {
    if (net >= model.patches.size())
        return {model.curves[net - model.patches.size()].shape().ratio(), 1};
    return {model.patches[net].shapeU().ratio(), model.patches[net].shapeV().ratio()};
}

Net raisedLike(const Net& net, const Net& like) {
    return elevated(elevated(net, Direction::U, like.m), Direction::V, like.n);
}

} // namespace

Smoother::Smoother(const Model& model, const SeamOptions& options)
    : originals_(netsOf(model)), projection_(relationsAtEqualShapes(model, options)) {}

bool Smoother::suits(const Model& model) const {
    return std::ranges::equal(originals_, netsOf(model), [](const Net& a, const Net& b) {
        return a.m == b.m && a.n == b.n &&
               std::ranges::equal(a.points, b.points,
                                  [](const Vec4& p, const Vec4& q) { return p.w == q.w; });
    });
}

Model Smoother::smooth(const Model& model) const {
    const std::vector<SmoothedNet>& related = relations().nets;
    std::vector<Net> nets = netsOf(model);
    // Around its middle, so that an error in a weight does not grow with the distance from the
    // origin.
    const Vec3 origin = boxesOf(model).whole().centre();
    std::vector<Vec4> wished(
        related.empty() ? 0 : related.back().first + related.back().net.points.size());
    parallelFor(nets.size(), [&](size_t k) {
        normalizeWeights(nets[k]);
        for (Vec4& point : nets[k].points)
            point = relativeTo(point, origin);
        // Across a thin patch q would turn the tangents, and its neighbours' with them, many times
        // over.
        Vec2 ratios = ratiosOf(model, k);
        if (related[k].related && nets[k].n > 0)
            ratios = 1.0 - (1.0 - ratios) / Vec2(stiffnessOf(nets[k], 2), stiffnessOf(nets[k], 0));
        const Net shaped = raisedLike(toClassical(nets[k], ratios.x, ratios.y), related[k].net);
        nets[k] = raisedLike(nets[k], related[k].net);
        for (size_t point = 0; point < shaped.points.size(); ++point)
            wished[related[k].first + point] = shaped.points[point] - nets[k].points[point];
    });
    const std::vector<Vec4> moves = projection_.nearestTo(wished);

    Model result = model;
    parallelFor(nets.size(), [&](size_t k) {
        if (!related[k].related)
            return;
        Polygon& points = nets[k].points;
        for (size_t point = 0; point < points.size(); ++point)
            points[point] = relativeTo(points[point] + moves[related[k].first + point], -origin);
        if (k < model.patches.size()) {
            result.patches[k] = inItem("smoothing fails on patch", k, [&] {
                return Patch(static_cast<int>(nets[k].m), static_cast<int>(nets[k].n),
                             std::move(points), {}, {}, model.patches[k].name());
            });
        } else {
            const size_t index = k - model.patches.size();
            result.curves[index] = inItem("smoothing fails on curve", index, [&] {
                return Curve(std::move(points), {}, model.curves[index].name());
            });
        }
    });
    return result;
}

Complex makeSmoothComplex(const Model& model, const SeamOptions& options, const BodyFrames& frames,
                          std::optional<double> tolerance) {
    const Smoother smoother(model, options);
    const std::vector<SmoothedNet>& nets = smoother.relations().nets;
    const Model smoothed = smoother.smooth(model);
    Complex complex = seal(join(smoothed, options, frames, tolerance), smoothed, SeamMode::Seal);
    parallelFor(model.patches.size(), [&](size_t k) {
        if (std::optional<SurfacePatch>& patch = complex.faces[k].net)
            patch->folded = nets[k].related && isFolded(*patch, model.patches[k]);
    });
    complex.sealing.report.smoothed = smoother.relations().smoothJoins;
    complex.sealing.isSmoothed = !smoother.relations().rows.empty();
    complex.sealing.cramped = static_cast<size_t>(std::ranges::count_if(
        nets, [](const SmoothedNet& net) { return net.related && net.cramped; }));
    return complex;
}

} // namespace pqtess
