#pragma once

#include <pqtess/model.hpp>

#include <Geom_BezierSurface.hxx>
#include <TColStd_Array2OfReal.hxx>
#include <TColgp_Array2OfPnt.hxx>

namespace pqtess::test {

/// A classical patch as Open CASCADE's Bezier surface.
inline Handle(Geom_BezierSurface) toOcct(const Patch& patch) {
    TColgp_Array2OfPnt poles(1, patch.degreeU() + 1, 1, patch.degreeV() + 1);
    TColStd_Array2OfReal weights(1, patch.degreeU() + 1, 1, patch.degreeV() + 1);
    for (int i = 0; i <= patch.degreeU(); ++i) {
        for (int j = 0; j <= patch.degreeV(); ++j) {
            const Vec4& p = patch.point(i, j);
            poles(i + 1, j + 1) = gp_Pnt(p.x / p.w, p.y / p.w, p.z / p.w);
            weights(i + 1, j + 1) = p.w;
        }
    }
    return new Geom_BezierSurface(poles, weights);
}

inline Vec3 fromOcct(const gp_XYZ& v) {
    return {v.X(), v.Y(), v.Z()};
}

} // namespace pqtess::test
