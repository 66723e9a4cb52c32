// Curves, patches and the basis.

#include "binding.hpp"

#include <fmt/format.h>

namespace pqtess::python {
namespace {

/// Calls append(k, values) for each element of an array of this shape, which adds `width` values.
template <class Append>
Doubles mapped(Dimensions shape, std::size_t count, std::size_t width, const Append& append) {
    constexpr std::size_t signalPeriod = 1 << 16;
    std::vector<double> values;
    {
        const nb::gil_scoped_release released;
        values.reserve(count * width);
        for (std::size_t k = 0; k < count; ++k) {
            if ((k + 1) % signalPeriod == 0)
                checkSignals();
            append(k, values);
        }
    }
    shape.push_back(width);
    return arrayOf(std::move(values), shape);
}

template <Vec3 CurvePoint::*member>
Doubles alongCurve(const Curve& curve, const ArrayLike& at) {
    const Numbers t = numbersOf(at, "t");
    return mapped(t.shape, t.values.size(), 3, [&](std::size_t k, std::vector<double>& values) {
        const Vec3 v = evaluate(curve, t.values[k]).*member;
        values.insert(values.end(), {v.x, v.y, v.z});
    });
}

template <Vec3 SurfacePoint::*member>
Doubles overPatch(const Patch& patch, const ArrayLike& atU, const ArrayLike& atV) {
    const nb::object both =
        nb::module_::import_("numpy").attr("broadcast_arrays")(atU.object, atV.object);
    const Numbers u = numbersOf({both[0]}, "u"), v = numbersOf({both[1]}, "v");
    return mapped(u.shape, u.values.size(), 3, [&](std::size_t k, std::vector<double>& values) {
        const Vec3 point = evaluate(patch, u.values[k], v.values[k]).*member;
        values.insert(values.end(), {point.x, point.y, point.z});
    });
}

Doubles basisAt(int degree, const ArrayLike& at, double p, double q, bool derivative) {
    const Numbers t = numbersOf(at, "t");
    return mapped(t.shape, t.values.size(), basis(degree, 0, {p, q}).size(),
                  [&](std::size_t k, std::vector<double>& values) {
                      const std::vector<double> row =
                          (derivative ? basisDerivative : basis)(degree, t.values[k], {p, q});
                      values.insert(values.end(), row.begin(), row.end());
                  });
}

Direction directionOf(const std::string& name) {
    if (name != "u" && name != "v")
        throw Error(ErrorKind::Input,
                    fmt::format("the direction must be 'u' or 'v', not '{}'", name));
    return name == "u" ? Direction::U : Direction::V;
}

Dimensions countsOf(const Patch& patch) {
    return {static_cast<std::size_t>(patch.degreeU()) + 1,
            static_cast<std::size_t>(patch.degreeV()) + 1};
}

void bindCurve(nb::module_& module) {
    nb::class_<Curve>(
        module, "Curve",
        "A (p,q)-Bezier curve on [0,1]. It cannot be changed; its methods return new ones.")
        .def(
            "__init__",
            [](Curve* self, const ArrayLike& points, const std::optional<ArrayLike>& weights,
               double p, double q, const std::string& name) {
                new (self) Curve(controlPointsOf(points, weights, 1).points, {p, q}, name);
            },
            "points"_a, "weights"_a = nb::none(), nb::kw_only(), "p"_a = 1.0, "q"_a = 1.0,
            "name"_a = "",
            "From 2 to 32 points, as (n, 3) or (n, 2), with 0 < q <= p. A point of weight 0 is a "
            "direction.")
        .def_prop_ro("degree", &Curve::degree, "One less than the number of points.")
        .def_prop_ro(
            "points", [](const Curve& c) { return positionsOf(c.points(), {c.points().size()}); },
            nb::rv_policy::move, "A copy of the control points.")
        .def_prop_ro(
            "weights", [](const Curve& c) { return weightsOf(c.points(), {c.points().size()}); },
            nb::rv_policy::move, "A copy of their weights.")
        .def_prop_ro(
            "shape", [](const Curve& c) { return std::pair(c.shape().p, c.shape().q); }, "(p, q).")
        .def_prop_ro(
            "name", [](const Curve& c) { return textOf(c.name()); }, "Its name in mesh files.")
        .def(
            "with_shape",
            [](Curve c, double p, double q) {
                c.setShape({p, q});
                return c;
            },
            "p"_a, "q"_a, "The same points with another (p, q).")
        .def("evaluate", alongCurve<&CurvePoint::position>, "t"_a,
             "The points at t, with the shape of t and one more axis.")
        .def("derivative", alongCurve<&CurvePoint::derivative>, "t"_a,
             "The first derivatives at t.")
        .def(
            "levels",
            [](const Curve& c, double t) {
                std::vector<Doubles> levels;
                for (const std::vector<Vec4>& level : deCasteljauLevels(c, t))
                    levels.push_back(positionsOf(level, {level.size()}));
                return levels;
            },
            "t"_a, "The points of each de Casteljau level, down to the one on the curve.")
        .def(
            "elevate", [](const Curve& c, int steps) { return elevate(c, steps); }, "steps"_a = 1,
            "The same shape with a higher degree.")
        .def(
            "reduce",
            [](const Curve& c, int steps) {
                const auto lower = reduce(c, steps);
                return std::pair(lower.value, lower.error);
            },
            "steps"_a = 1, "The nearest curve of a lower degree, and a bound on how far it is.")
        .def(
            "split", [](const Curve& c, double t) { return split(c, t); }, "t"_a,
            "The classical curves before and after t.")
        .def(
            "to_classical", [](const Curve& c) { return toClassical(c); },
            "The same shape with p = q = 1.")
        .def("__repr__", [](const Curve& c) {
            return fmt::format("<Curve of degree {}, p={}, q={}>", c.degree(), c.shape().p,
                               c.shape().q);
        });
}

void bindPatch(nb::module_& module) {
    nb::class_<Patch>(
        module, "Patch",
        "A (p,q)-Bezier patch on [0,1]^2. It cannot be changed; its methods return new ones.")
        .def(
            "__init__",
            [](Patch* self, const ArrayLike& points, const std::optional<ArrayLike>& weights,
               double p, double q, const std::string& name) {
                ControlPoints net = controlPointsOf(points, weights, 2);
                new (self)
                    Patch(static_cast<int>(net.counts[0]) - 1, static_cast<int>(net.counts[1]) - 1,
                          std::move(net.points), {p, q}, {p, q}, name);
            },
            "points"_a, "weights"_a = nb::none(), nb::kw_only(), "p"_a = 1.0, "q"_a = 1.0,
            "name"_a = "",
            "From points of shape (m, n, 3), with u along the first axis, and weights of shape (m, "
            "n).")
        .def_prop_ro(
            "degrees", [](const Patch& s) { return std::pair(s.degreeU(), s.degreeV()); },
            "Along u and v.")
        .def_prop_ro(
            "points", [](const Patch& s) { return positionsOf(s.points(), countsOf(s)); },
            nb::rv_policy::move, "A copy of the control points.")
        .def_prop_ro(
            "weights", [](const Patch& s) { return weightsOf(s.points(), countsOf(s)); },
            nb::rv_policy::move, "A copy of their weights.")
        .def_prop_ro(
            "shape_u", [](const Patch& s) { return std::pair(s.shapeU().p, s.shapeU().q); },
            "(p, q) along u.")
        .def_prop_ro(
            "shape_v", [](const Patch& s) { return std::pair(s.shapeV().p, s.shapeV().q); },
            "(p, q) along v.")
        .def_prop_ro(
            "name", [](const Patch& s) { return textOf(s.name()); }, "Its name in mesh files.")
        .def(
            "with_shape",
            [](Patch s, double p, double q, std::optional<double> p2, std::optional<double> q2) {
                s.setShape({p, q}, {p2.value_or(p), q2.value_or(q)});
                return s;
            },
            "p"_a, "q"_a, "p2"_a = nb::none(), "q2"_a = nb::none(),
            "The same points with another (p, q); p2 and q2 are for v, if that differs.")
        .def("evaluate", overPatch<&SurfacePoint::position>, "u"_a, "v"_a,
             "The points at u and v, which are broadcast against each other.")
        .def("normal", overPatch<&SurfacePoint::normal>, "u"_a, "v"_a, "The unit normals there.")
        .def("derivative_u", overPatch<&SurfacePoint::du>, "u"_a, "v"_a,
             "The derivatives along u there.")
        .def("derivative_v", overPatch<&SurfacePoint::dv>, "u"_a, "v"_a,
             "The derivatives along v there.")
        .def(
            "elevate", [](const Patch& s, int u, int v) { return elevate(s, u, v); }, "u"_a = 1,
            "v"_a = 1, "The same shape with its degrees raised by these steps.")
        .def(
            "reduce",
            [](const Patch& s, int u, int v) {
                const auto lower = reduce(s, u, v);
                return std::pair(lower.value, lower.error);
            },
            "u"_a = 1, "v"_a = 1,
            "The nearest patch of lower degrees, and a bound on how far it is.")
        .def(
            "split",
            [](const Patch& s, const std::string& direction, double t) {
                return split(s, directionOf(direction), t);
            },
            "direction"_a, "t"_a, "The parts before and after t, along 'u' or 'v'.")
        .def(
            "iso_curve",
            [](const Patch& s, const std::string& direction, double at) {
                return isoCurve(s, directionOf(direction), at);
            },
            "direction"_a, "at"_a, "The curve along 'u' or 'v' where the other parameter is `at`.")
        .def(
            "to_classical", [](const Patch& s) { return toClassical(s); },
            "The same shape with p = q = 1.")
        .def("__repr__", [](const Patch& s) {
            return fmt::format("<Patch of degree {} x {}>", s.degreeU(), s.degreeV());
        });
}

} // namespace

void bindGeometry(nb::module_& module) {
    bindCurve(module);
    bindPatch(module);
    module.def(
        "basis", basisAt, "degree"_a, "t"_a, nb::kw_only(), "p"_a = 1.0, "q"_a = 1.0,
        "derivative"_a = false,
        "The degree + 1 basis functions at each t, or their derivatives, along a new last axis.");
    module.def(
        "basis_svg",
        [](int degree, double p, double q, const std::string& title) {
            return plotBasis(degree, {p, q}, title);
        },
        "For plot_basis().");
}

} // namespace pqtess::python
