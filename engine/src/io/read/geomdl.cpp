// The JSON that NURBS-Python (geomdl) exports.

#include "geometry/bspline.hpp"
#include "geometry/trims.hpp"
#include "io/json.hpp"

#include <numeric>

namespace pqtess {
namespace {

Polygon pointsOf(const JsonValue& net) {
    const JsonValue list = net.at("points");
    const std::vector<double> weights =
        net.has("weights") ? net.at("weights").numbers() : std::vector<double>(list.arraySize(), 1);
    if (weights.size() != list.arraySize())
        net.at("weights").mismatch(
            fmt::format("a weight for each of the {} points", list.arraySize()));
    Polygon points;
    for (size_t k = 0; k < weights.size(); ++k) {
        const std::vector<double> p = list.at(k).numbers();
        if (p.size() != 2 && p.size() != 3)
            list.at(k).mismatch("a point [x,y] or [x,y,z]");
        points.push_back(Vec4(p[0], p[1], p.size() == 3 ? p[2] : 0, 1) * weights[k]);
    }
    return points;
}

SplineAxis readAxis(const JsonValue& item, const char* degree, const char* knots,
                    const char* size) {
    SplineAxis axis{item.at(degree).wholeNumber(), item.at(knots).numbers()};
    size_t count = 0;
    item.placing([&] { count = axis.pointCount(); });
    if (item.has(size) && item.at(size).wholeNumber() != count)
        item.at(size).mismatch(fmt::format("{}, as the knots and the degree say", count));
    return axis;
}

/// A trim is a spline, a polyline, or a container of those.
void appendTrim(const JsonValue& trim, TrimLoop& loop) {
    if (trim.has("data")) {
        const JsonValue data = trim.at("data");
        for (size_t k = 0; k < data.arraySize(); ++k)
            appendTrim(data.at(k), loop);
        return;
    }
    SplineCurve curve;
    if (trim.has("control_points")) {
        const SplineAxis axis = readAxis(trim, "degree", "knotvector", "size");
        curve = {static_cast<int>(axis.degree), axis.knots, pointsOf(trim.at("control_points"))};
    } else {
        curve.points = pointsOf(trim);
        std::vector<double> breaks(std::max<size_t>(curve.points.size(), 2));
        std::iota(breaks.begin(), breaks.end(), 0);
        curve.knots = bezierKnots(breaks, 1);
    }
    trim.placing([&] { loop.push_back(pathOf(curve)); });
}

/// geomdl cuts away what a trim encloses, or if it is `reversed` all that it does not.
std::vector<Loop> loopsOf(const JsonValue& item, const SplineAxis& u, const SplineAxis& v) {
    if (!item.has("trims") || item.at("trims").raw().empty())
        return {};
    const JsonValue trims = item.at("trims");
    const JsonValue data = trims.has("data") ? trims.at("data") : trims;
    std::vector<Loop> loops;
    bool hasOuter = false;
    for (size_t k = 0; k < data.arraySize(); ++k) {
        const JsonValue trim = data.at(k);
        TrimLoop loop;
        appendTrim(trim, loop);
        loops.push_back(loopOf(loop));
        hasOuter = hasOuter || (trim.has("reversed") && (trim.at("reversed").raw() == 1 ||
                                                         trim.at("reversed").raw() == true));
    }
    if (!loops.empty() && !hasOuter)
        loops.push_back(loopOf(boxLoop({u.knots[u.degree], v.knots[v.degree]},
                                       {u.knots[u.pointCount()], v.knots[v.pointCount()]})));
    return loops;
}

void readItem(const JsonValue& item, Model& model) {
    if (item.has("degree_w"))
        fail(ErrorKind::Input, "{}: volumes are not supported", item.path());

    const Polygon points = pointsOf(item.at("control_points"));
    const std::string name = item.has("name") ? item.at("name").text() : "";
    if (item.has("degree_u")) {
        const SplineAxis u = readAxis(item, "degree_u", "knotvector_u", "size_u");
        const SplineAxis v = readAxis(item, "degree_v", "knotvector_v", "size_v");
        const std::vector<Loop> loops = loopsOf(item, u, v);
        item.placing([&] { appendSurface(model, u, v, points, loops, name); });
    } else {
        const SplineAxis axis = readAxis(item, "degree", "knotvector", "size");
        item.placing([&] { appendSpline(model, axis, points, name); });
    }
}

} // namespace

Model readGeomdl(const JsonValue& root) {
    const JsonValue shape = root.at("shape");
    const JsonValue data = shape.at("data");
    Model model;
    for (size_t k = 0; k < data.arraySize(); ++k)
        readItem(data.at(k), model);
    return model;
}

} // namespace pqtess
