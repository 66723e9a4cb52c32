// The JSON that NURBS-Python (geomdl) exports.

#include "geometry/bspline.hpp"
#include "io/json.hpp"

namespace pqtess {
namespace {

Polygon pointsOf(const JsonValue& item) {
    const JsonValue net = item.at("control_points");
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

bool isTrimmed(const JsonValue& item) {
    if (!item.has("trims"))
        return false;
    const JsonValue trims = item.at("trims");
    return trims.has("data") ? !trims.at("data").raw().empty()
                             : trims.raw().is_array() && !trims.raw().empty();
}

void readItem(const JsonValue& item, Model& model) {
    if (item.has("degree_w"))
        fail(ErrorKind::Input, "{}: volumes are not supported", item.path());
    if (isTrimmed(item))
        fail(ErrorKind::Input, "{}: trimmed surfaces are not supported", item.path());
    const Polygon points = pointsOf(item);
    const std::string name = item.has("name") ? item.at("name").text() : "";
    if (item.has("degree_u")) {
        const SplineAxis u = readAxis(item, "degree_u", "knotvector_u", "size_u");
        const SplineAxis v = readAxis(item, "degree_v", "knotvector_v", "size_v");
        item.placing([&] { appendSpline(model, u, v, points, name); });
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
