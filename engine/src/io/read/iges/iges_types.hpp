// The numbers of the IGES entities that are read.
#pragma once

namespace pqtess::iges {

enum Type {
    CircularArc = 100,
    CompositeCurve = 102,
    ConicArc = 104,
    CopiousData = 106,
    Plane = 108,
    Line = 110,
    PolynomialCurve = 112,
    PolynomialSurface = 114,
    Point = 116,
    RuledSurface = 118,
    SurfaceOfRevolution = 120,
    TabulatedCylinder = 122,
    Direction = 123,
    Matrix = 124,
    NurbsCurve = 126,
    NurbsSurface = 128,
    OffsetSurface = 140,
    Boundary = 141,
    CurveOnSurface = 142,
    BoundedSurface = 143,
    TrimmedSurface = 144,
    SolidAssembly = 184,
    Solid = 186,
    PlaneSurface = 190,
    CylindricalSurface = 192,
    ConicalSurface = 194,
    SphericalSurface = 196,
    ToroidalSurface = 198,
    Subfigure = 308,
    ColourDefinition = 314,
    Associativity = 402,
    Property = 406,
    SubfigureInstance = 408,
    RectangularArray = 412,
    CircularArray = 414,
    SolidInstance = 430,
    VertexList = 502,
    EdgeList = 504,
    EdgeLoop = 508,
    BrepFace = 510,
    Shell = 514
};

} // namespace pqtess::iges
