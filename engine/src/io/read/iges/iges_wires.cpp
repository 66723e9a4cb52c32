#include "io/read/iges/iges_wires.hpp"

#include "io/read/iges/iges_types.hpp"

#include <algorithm>

namespace pqtess::iges {
namespace {

void markCurvesOf(const Entity& entity, std::vector<bool>& used) {
    constexpr std::array<long long, 10> users{
        CompositeCurve,    Plane,       RuledSurface, SurfaceOfRevolution,
        TabulatedCylinder, OffsetCurve, Boundary,     CurveOnSurface,
        EdgeList,          EdgeLoop};
    if (std::ranges::count(users, entity.type) == 0)
        return;
    Parameters values(entity);
    // So many pointers, each with so many parameters before it and after it.
    const auto mark = [&](size_t count, size_t before = 0, size_t after = 0) {
        for (; count > 0; --count, values.skip(after)) {
            values.skip(before);
            if (const Entity* curve = values.optionalEntity())
                used[curve->id / 2] = true;
        }
    };
    if (entity.type == CompositeCurve) {
        mark(values.count());
    } else if (entity.type == EdgeList) {
        mark(values.count(5), 0, 4);
    } else if (entity.type == Boundary) {
        values.skip(3);
        for (size_t left = values.count(3); left > 0; --left) {
            mark(1, 0, 1);
            mark(values.count());
        }
    } else if (entity.type == EdgeLoop) {
        for (size_t left = values.count(5); left > 0; --left) {
            values.skip(4);
            mark(values.count(2), 1);
        }
    } else {
        values.skip(entity.type == Plane ? 4 : entity.type == CurveOnSurface ? 2 : 0);
        mark(entity.type == RuledSurface || entity.type == SurfaceOfRevolution ||
                     entity.type == CurveOnSurface
                 ? 2
                 : 1);
    }
}

} // namespace

bool isWireCurve(const Entity& entity) {
    constexpr std::array<long long, 6> curves{CircularArc,     CompositeCurve, ConicArc,
                                              PolynomialCurve, NurbsCurve,     OffsetCurve};
    constexpr std::array<long long, 4> polylineForms{11, 12, 13, 63};
    return std::ranges::count(curves, entity.type) > 0 ||
           (entity.type == Line && entity.form == 0) ||
           (entity.type == CopiousData && std::ranges::count(polylineForms, entity.form) > 0);
}

std::vector<bool> curvesInUse(const IgesFile& file) {
    std::vector<bool> used(file.entities().size());
    // Nearly always the marks are right, and then nothing need be parsed.
    if (std::ranges::none_of(file.entities(), [](const Entity& entity) {
            return entity.isFreeGeometry && isWireCurve(entity);
        }))
        return used;
    for (const Entity& entity : file.entities()) {
        try {
            markCurvesOf(entity, used);
        } catch (const Error&) {
            continue; // Reading the entity itself meets this again, and then names it.
        }
    }
    return used;
}

} // namespace pqtess::iges
