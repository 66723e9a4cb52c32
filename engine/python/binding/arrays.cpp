#include "binding.hpp"

#include <fmt/format.h>

namespace pqtess::python {
namespace {

std::string shapeText(const Dimensions& shape) {
    return fmt::format("({}{})", fmt::join(shape, ", "), shape.size() == 1 ? "," : "");
}

[[noreturn]] void refuseShape(const char* name, const std::string& wanted,
                              const Dimensions& found) {
    throw Error(ErrorKind::Input,
                fmt::format("{} must have the shape {}, not {}", name, wanted, shapeText(found)));
}

} // namespace

Numbers numbersOf(const ArrayLike& given, const char* name) {
    const nb::module_ numpy = nb::module_::import_("numpy");
    nb::object array;
    try {
        array = numpy.attr("asarray")(given.object);
    } catch (const nb::python_error& error) {
        if (!error.matches(PyExc_ValueError))
            throw;
        throw Error(ErrorKind::Input,
                    fmt::format("{} must be an array, with rows of one length", name));
    }
    const nb::object type = array.attr("dtype");
    if (std::string_view("fiu").find(nb::cast<std::string>(type.attr("kind"))) ==
        std::string_view::npos)
        throw nb::type_error(
            fmt::format("{} must hold real numbers, not {}", name, nb::str(type).c_str()).c_str());
    const auto flat = nb::cast<nb::ndarray<const double, nb::c_contig>>(
        numpy.attr("ascontiguousarray")(array, "float64"));
    return {{flat.data(), flat.data() + flat.size()}, nb::cast<Dimensions>(array.attr("shape"))};
}

std::vector<double> listOf(const ArrayLike& given, const char* name) {
    Numbers numbers = numbersOf(given, name);
    if (numbers.shape.size() != 1)
        refuseShape(name, "(n,)", numbers.shape);
    return std::move(numbers.values);
}

ControlPoints controlPointsOf(const ArrayLike& points, const std::optional<ArrayLike>& weights,
                              std::size_t axes) {
    const auto [values, shape] = numbersOf(points, "points");
    if (shape.size() != axes + 1 || shape.back() < 2 || shape.back() > 3 || values.empty())
        refuseShape("points", axes == 1 ? "(n, 3) or (n, 2)" : "(m, n, 3) or (m, n, 2)", shape);
    const std::size_t width = shape.back();
    ControlPoints net{{}, {shape.begin(), shape.end() - 1}};
    const Numbers scales = weights
                               ? numbersOf(*weights, "weights")
                               : Numbers{std::vector<double>(values.size() / width, 1), net.counts};
    if (scales.shape != net.counts)
        refuseShape("weights", shapeText(net.counts), scales.shape);
    for (std::size_t k = 0; k < scales.values.size(); ++k) {
        const Vec3 point(values[width * k], values[width * k + 1],
                         width == 3 ? values[width * k + 2] : 0);
        const double weight = scales.values[k];
        net.points.emplace_back(weight == 0 ? point : point * weight, weight);
    }
    return net;
}

Doubles arrayOf(std::vector<double> values, const Dimensions& shape) {
    auto kept = std::make_unique<std::vector<double>>(std::move(values));
    kept->reserve(1); // An empty array needs an address too.
    const nb::capsule owner(
        kept.get(), [](void* held) noexcept { delete static_cast<std::vector<double>*>(held); });
    return {kept.release()->data(), shape.size(), shape.data(), owner};
}

Doubles positionsOf(std::span<const Vec4> points, Dimensions counts) {
    std::vector<double> values;
    for (const Vec4& point : points)
        for (int axis = 0; axis < 3; ++axis)
            values.push_back(point.w == 0 ? point[axis] : point[axis] / point.w);
    counts.push_back(3);
    return arrayOf(std::move(values), counts);
}

Doubles weightsOf(std::span<const Vec4> points, const Dimensions& counts) {
    std::vector<double> values;
    for (const Vec4& point : points)
        values.push_back(point.w);
    return arrayOf(std::move(values), counts);
}

} // namespace pqtess::python
