#include "support/solids.hpp"

#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBuilderAPI_MakeEdge.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepOffsetAPI_MakePipe.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRep_Builder.hxx>
#include <Geom_BezierCurve.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <gp_Elips.hxx>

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

} // namespace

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
