#include "support/solids.hpp"

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepLib.hxx>
#include <BRepOffsetAPI_MakePipe.hxx>
#include <BRepOffsetAPI_MakePipeShell.hxx>
#include <BRepOffsetAPI_ThruSections.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRep_Builder.hxx>
#include <Geom2d_Line.hxx>
#include <Geom_BezierCurve.hxx>
#include <Geom_CylindricalSurface.hxx>
#include <ShapeAnalysis_ShapeTolerance.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Elips.hxx>

#include <fmt/format.h>

#include <numbers>
#include <regex>

namespace pqtess::test {
namespace {

gp_Dir tilted(Random& random) {
    return {random.between(-0.4, 0.4), random.between(-0.4, 0.4), 1};
}

TopoDS_Edge bezierEdge(std::vector<gp_Pnt> points) {
    return BRepBuilderAPI_MakeEdge(
        new Geom_BezierCurve(TColgp_Array1OfPnt(points[0], 1, static_cast<int>(points.size()))));
}

TopoDS_Shape compoundOf(const std::vector<TopoDS_Shape>& shapes) {
    TopoDS_Compound compound;
    const BRep_Builder builder;
    builder.MakeCompound(compound);
    for (const TopoDS_Shape& shape : shapes)
        builder.Add(compound, shape);
    return compound;
}

TopoDS_Shape moved(const TopoDS_Shape& shape, const gp_Vec& shift, const gp_Dir& axis,
                   double angle) {
    gp_Trsf transform;
    transform.SetRotation({{}, axis}, angle);
    transform.SetTranslationPart(shift);
    return shape.Moved(transform);
}

TopoDS_Shape drilledBlock(Random& random, bool upright = false) {
    const TopoDS_Shape drill = BRepPrimAPI_MakeCylinder(
        {gp_Pnt(7, 6, -5), upright ? gp::DZ() : tilted(random)}, random.between(1, 2.5), 30);
    return BRepAlgoAPI_Cut(BRepPrimAPI_MakeBox(15, 12, random.between(4, 8)).Shape(), drill);
}

TopoDS_Shape booleanSolid(Random& random) {
    const gp_Pnt centre{random.between(5, 10), random.between(4, 8), 8};
    const TopoDS_Shape ball =
        BRepPrimAPI_MakeSphere({centre, tilted(random)}, random.between(4.5, 7));
    const TopoDS_Shape ring =
        BRepPrimAPI_MakeTorus({gp_Pnt(1, 2, 1), tilted(random)}, 6, random.between(1.2, 2));
    return BRepAlgoAPI_Cut(BRepAlgoAPI_Fuse(drilledBlock(random), ball).Shape(), ring);
}

TopoDS_Shape filletedSolid(Random& random) {
    const TopoDS_Shape boss =
        BRepPrimAPI_MakeCylinder({gp_Pnt(10, 8, 3), tilted(random)}, random.between(2, 3.5), 10);
    const TopoDS_Shape plain = BRepAlgoAPI_Fuse(BRepPrimAPI_MakeBox(20, 16, 6).Shape(), boss);
    BRepFilletAPI_MakeFillet fillet(plain);
    const double radius = random.between(0.05, 1);
    for (TopExp_Explorer edge(plain, TopAbs_EDGE); edge.More(); edge.Next())
        fillet.Add(radius, TopoDS::Edge(edge.Current()));
    return fillet;
}

TopoDS_Shape sweptSolid(Random& random) {
    const TopoDS_Edge path = bezierEdge(
        {{0, 0, 0}, {0, 0, 8}, {random.between(3, 9), 1, 14}, {12, random.between(-6, 6), 18}});
    const TopoDS_Edge section =
        BRepBuilderAPI_MakeEdge(gp_Elips(gp::XOY(), 2, random.between(0.5, 1.8)));
    return BRepOffsetAPI_MakePipe(
        BRepBuilderAPI_MakeWire(path),
        BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakeWire(section).Wire()).Face());
}

TopoDS_Shape revolvedSolid(Random& random) {
    const gp_Pnt foot(0, 0, 0), rim(random.between(3, 6), 0, 0), tip(0, 0, 16);
    const TopoDS_Wire profile = BRepBuilderAPI_MakeWire(
        BRepBuilderAPI_MakeEdge(foot, rim),
        bezierEdge({rim, {random.between(8, 14), 0, 5}, {random.between(1, 5), 0, 13}, tip}),
        BRepBuilderAPI_MakeEdge(tip, foot));
    const TopoDS_Face face = BRepBuilderAPI_MakeFace(profile);
    return random.below(2) == 0
               ? BRepPrimAPI_MakeRevol(face, gp::OZ()).Shape()
               : BRepPrimAPI_MakeRevol(face, gp::OZ(), random.between(1, 5)).Shape();
}

/// An ellipse if it has fewer than three sides.
TopoDS_Wire sectionAt(double height, int sides, Random& random) {
    const gp_Pnt centre{random.between(-1, 1), random.between(-1, 1), height};
    const gp_Ax2 frame(centre, {random.between(-0.1, 0.1), 0, 1}, gp::DX());
    const double radius = random.between(3, 7);
    if (sides < 3)
        return BRepBuilderAPI_MakeWire(
            BRepBuilderAPI_MakeEdge(gp_Elips(frame, radius, radius * random.between(0.3, 1))));
    BRepBuilderAPI_MakePolygon polygon;
    for (int k = 0; k < sides; ++k) {
        const double angle = 2 * std::numbers::pi * k / sides;
        polygon.Add(frame.Location().XYZ() + radius * (std::cos(angle) * frame.XDirection().XYZ() +
                                                       std::sin(angle) * frame.YDirection().XYZ()));
    }
    polygon.Close();
    return polygon;
}

TopoDS_Shape loftedSolid(Random& random) {
    BRepOffsetAPI_ThruSections loft(true, random.below(3) == 0);
    const int sections = 2 + random.below(3), sides = 1 + random.below(6);
    for (int k = 0; k < sections; ++k)
        loft.AddWire(sectionAt(9 * k, sides, random));
    if (random.below(3) == 0)
        loft.AddVertex(BRepBuilderAPI_MakeVertex({0, 0, 9.0 * sections}));
    const gp_Pnt start(-20, random.between(-3, 3), 4);
    return BRepAlgoAPI_Cut(
        loft.Shape(),
        BRepPrimAPI_MakeCylinder({start, gp::DX()}, random.between(0.5, 3), 40).Shape());
}

/// A groove along a helix, cut into a rod or a tube. It may run out through the ends.
TopoDS_Shape threadedSolid(Random& random) {
    const double radius = random.between(3, 6), pitch = random.between(1.5, 4),
                 turns = random.between(1.2, 4), depth = pitch * random.between(0.2, 0.5),
                 start = random.between(-2, 3);
    const TopoDS_Edge helix =
        BRepBuilderAPI_MakeEdge(new Geom2d_Line({0, start}, {2 * std::numbers::pi, pitch}),
                                new Geom_CylindricalSurface(gp::XOY(), radius), 0,
                                turns * std::hypot(2 * std::numbers::pi, pitch));
    BRepLib::BuildCurves3d(helix, 1e-5, GeomAbs_C1, 14, 200);
    BRepOffsetAPI_MakePipeShell groove(BRepBuilderAPI_MakeWire(helix).Wire());
    groove.SetMode(true);
    groove.Add(BRepBuilderAPI_MakePolygon({radius - depth, 0, start},
                                          {radius + 0.2, 0, start - 0.4 * pitch},
                                          {radius + 0.2, 0, start + 0.4 * pitch}, true)
                   .Wire());
    groove.Build();
    groove.MakeSolid();
    return BRepAlgoAPI_Cut(BRepPrimAPI_MakeCylinder(radius, 10).Shape(), groove.Shape());
}

TopoDS_Shape blockOnGrid(Random& random) {
    const auto whole = [&](int most) { return static_cast<double>(1 + random.below(most)); };
    const gp_Pnt corner{2 * whole(6), 2 * whole(6), 2 * whole(3)};
    const gp_Ax2 frame(corner, std::array{gp::DX(), gp::DY(),
                                          gp::DZ()}[static_cast<std::size_t>(random.below(3))]);
    const double a = whole(4), b = whole(4), c = whole(6);
    switch (random.below(7)) {
    case 0:
        return BRepPrimAPI_MakeSphere(frame, a);
    case 1:
        return BRepPrimAPI_MakeCone(frame, a + b - 1, b - 1, c);
    case 2:
        return BRepPrimAPI_MakeTorus(frame, a + b / 2, b / 2);
    case 3:
    case 4:
        return BRepPrimAPI_MakeCylinder(frame, a, 2 * c);
    default:
        return BRepPrimAPI_MakeBox(frame, 2 * a, 2 * b, 2 * c);
    }
}

TopoDS_Shape blocksSolid(Random& random, int steps) {
    TopoDS_Shape shape = BRepPrimAPI_MakeBox(14, 14, 4);
    for (int k = 0; k < steps; ++k) {
        const TopoDS_Shape block = blockOnGrid(random);
        const TopoDS_Shape next = random.below(2) == 0 ? BRepAlgoAPI_Fuse(shape, block).Shape()
                                                       : BRepAlgoAPI_Cut(shape, block).Shape();
        shape = isSound(next) ? next : shape;
    }
    ShapeUpgrade_UnifySameDomain unified(shape);
    unified.Build();
    return isSound(unified.Shape()) ? unified.Shape() : shape;
}

TopoDS_Shape blendedSolid(Random& random) {
    TopoDS_Shape shape = blocksSolid(random, 4);
    for (int k = 0; k < 6; ++k) {
        TopTools_IndexedMapOfShape edges;
        TopExp::MapShapes(shape, TopAbs_EDGE, edges);
        const TopoDS_Edge edge = TopoDS::Edge(edges(1 + random.below(edges.Size())));
        const double size =
            std::array{0.1, 0.25, 0.5, 1.0}[static_cast<std::size_t>(random.below(4))];
        const auto apply = [&](auto blend) {
            blend.Add(size, edge);
            blend.Build();
            shape = blend.IsDone() && isSound(blend.Shape()) ? blend.Shape() : shape;
        };
        try {
            random.below(4) == 0 ? apply(BRepFilletAPI_MakeChamfer(shape))
                                 : apply(BRepFilletAPI_MakeFillet(shape));
        } catch (const Standard_Failure&) {
            continue; // Not every edge can be blended.
        }
    }
    return shape;
}

} // namespace

bool isSound(const TopoDS_Shape& shape) {
    return !shape.IsNull() && TopExp_Explorer(shape, TopAbs_SOLID).More() &&
           BRepCheck_Analyzer(shape).IsValid() &&
           ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1) < 1e-3;
}

std::string withDigits(const std::string& step, int digits) {
    static const std::regex real(R"(\d+\.\d*(E[-+]?\d+)?)");
    std::string rounded;
    auto rest = step.begin();
    for (std::sregex_iterator number(rest, step.end(), real), end; number != end; ++number) {
        rounded.append(rest, (*number)[0].first);
        rounded += fmt::format("{:.{}E}", std::stod(number->str()), digits - 1);
        rest = (*number)[0].second;
    }
    return rounded.append(rest, step.end());
}

TopoDS_Shape randomSolid(SolidKind kind, Random& random) {
    switch (kind) {
    case SolidKind::Boolean:
        return booleanSolid(random);
    case SolidKind::Fillet:
        return filletedSolid(random);
    case SolidKind::Sweep:
        return sweptSolid(random);
    case SolidKind::Revolution:
        return revolvedSolid(random);
    case SolidKind::Primitives:
        return compoundOf(
            {BRepPrimAPI_MakeSphere({gp_Pnt(-12, 0, 0), tilted(random)}, random.between(1, 5)),
             BRepPrimAPI_MakeCone({gp_Pnt(0, 0, 0), tilted(random)}, random.between(1, 4), 0, 7),
             BRepPrimAPI_MakeTorus({gp_Pnt(14, 0, 0), tilted(random)}, 4, random.between(0.2, 3))});
    case SolidKind::Loft:
        return loftedSolid(random);
    case SolidKind::Thread:
        return threadedSolid(random);
    case SolidKind::Blocks:
        return blocksSolid(random, 8);
    case SolidKind::Blends:
        return blendedSolid(random);
    case SolidKind::Assembly:
        break;
    }
    // Open CASCADE 7.6 turns a whole ellipse off its faces when it writes IGES.
    const TopoDS_Shape part = drilledBlock(random, true);
    const TopoDS_Shape pair = compoundOf({part, moved(part, {0, 0, 25}, tilted(random), 1)});
    return compoundOf({pair, moved(pair, {50, 0, 0}, tilted(random), 2)});
}

TopoDS_Shape drilledBlocks(int count, bool instances) {
    Random random(1);
    std::vector<TopoDS_Shape> blocks;
    blocks.reserve(static_cast<std::size_t>(count));
    const TopoDS_Shape first = drilledBlock(random);
    for (int k = 0; k < count; ++k)
        blocks.push_back(moved(instances ? first : drilledBlock(random),
                               gp_Vec(k % 30, std::floor(k / 30.0), 0) * 20, gp::DZ(), 0));
    return compoundOf(blocks);
}

} // namespace pqtess::test
