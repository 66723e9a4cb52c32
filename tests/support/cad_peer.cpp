#include "cad_peer.hpp"

#include "occt.hpp"

#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_MakeVertex.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepClass_FaceClassifier.hxx>
#include <BRepExtrema_DistShapeShape.hxx>
#include <BRepExtrema_TriangleSet.hxx>
#include <BRepGProp.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <GProp_GProps.hxx>
#include <Geom_Surface.hxx>
#include <IGESControl_Controller.hxx>
#include <IGESControl_Reader.hxx>
#include <IGESControl_Writer.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <STEPControl_Writer.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include <algorithm>
#include <fstream>
#include <sstream>

namespace pqtess::test {
namespace {

void silenceOcct() {
    Message::DefaultMessenger()->ChangePrinters().Clear();
}

template <class Reader>
TopoDS_Shape readWith(const fs::path& path) {
    Reader reader;
    if (reader.ReadFile(path.c_str()) != IFSelect_RetDone)
        throw std::runtime_error("Open CASCADE cannot read " + path.string());
    reader.TransferRoots();
    return reader.OneShape();
}

struct BoxedFace {
    TopoDS_Face face;
    Bounds box;
};

/// Its extrema miss some feet, so a projection from a grid of starts is tried first.
double distanceToFace(const Vec3& point, const TopoDS_Face& face, double enough) {
    const gp_Pnt at(point.x, point.y, point.z);
    ShapeAnalysis_Surface surface(BRep_Tool::Surface(face));
    Vec3 low, high;
    BRepTools::UVBounds(face, low.x, high.x, low.y, high.y);
    constexpr int steps = 12;
    std::vector<std::tuple<double, double, double>> starts;
    for (int i = 0; i < steps; ++i) {
        for (int j = 0; j < steps; ++j) {
            const Vec3 uv = glm::mix(low, high, (Vec3(i, j, 0) + 0.5) / double{steps});
            starts.emplace_back(surface.Value(uv.x, uv.y).Distance(at), uv.x, uv.y);
        }
    }
    const auto [ignored, u, v] = std::ranges::min(starts);
    gp_Pnt2d foot = surface.NextValueOfUV({u, v}, at, 1e-7);
    // On a periodic surface the foot may come back on another turn than the face lies on.
    const Handle(Geom_Surface)& shape = surface.Surface();
    const Vec3 middle = (low + high) / 2.0;
    if (shape->IsUPeriodic())
        foot.SetX(middle.x + std::remainder(foot.X() - middle.x, shape->UPeriod()));
    if (shape->IsVPeriodic())
        foot.SetY(middle.y + std::remainder(foot.Y() - middle.y, shape->VPeriod()));
    const double projected = BRepClass_FaceClassifier(face, foot, 1e-9).State() == TopAbs_OUT
                                 ? HUGE_VAL
                                 : surface.Value(foot).Distance(at);
    if (projected <= enough)
        return projected;
    const BRepExtrema_DistShapeShape extrema(BRepBuilderAPI_MakeVertex(at).Vertex(), face);
    return std::min(projected, extrema.IsDone() ? extrema.Value() : HUGE_VAL);
}

/// It stops once the distance is known to be at most `enough`.
double distanceToFaces(const Vec3& point, std::span<const BoxedFace> faces, double enough) {
    std::vector<std::tuple<double, double, const BoxedFace*>> order;
    for (const BoxedFace& face : faces)
        order.emplace_back(glm::distance(point, glm::clamp(point, face.box.min, face.box.max)),
                           face.box.diagonal(), &face);
    std::ranges::sort(order);
    double nearest = HUGE_VAL;
    // Its box of a torus can miss a part of the tube, so faces beside the point are tried too.
    for (const auto& [least, size, face] : order)
        if (least < nearest + size / 2 && nearest > enough)
            nearest = std::min(nearest, distanceToFace(point, face->face, enough));
    return nearest;
}

} // namespace

std::vector<CadFile> cadFiles() {
    const fs::path folder = corpus.parent_path() / "cad";
    std::ifstream table(folder / "expected.tsv");
    std::vector<CadFile> files;
    std::string line;
    for (std::getline(table, line); std::getline(table, line);) {
        std::istringstream row(line);
        std::string name, skipped;
        CadFile& file = files.emplace_back();
        Bounds& box = file.box;
        row >> name >> skipped >> skipped >> skipped >> std::boolalpha >> file.closed >>
            file.area >> file.volume >> box.min.x >> box.min.y >> box.min.z >> box.max.x >>
            box.max.y >> box.max.z >> file.tolerance;
        file.path = folder / name;
        file.doubtful = line.find("doubtful") != std::string::npos;
    }
    return files;
}

TopoDS_Shape readWithOcct(const fs::path& path, double sewing) {
    silenceOcct();
    if (path.extension() != ".igs")
        return readWith<STEPControl_Reader>(path);
    TopoDS_Shape shape = readWith<IGESControl_Reader>(path);
    if (sewing == 0 || TopExp_Explorer(shape, TopAbs_SOLID).More())
        return shape;
    BRepBuilderAPI_Sewing sewer(sewing);
    sewer.Add(shape);
    sewer.Perform();
    return sewer.SewedShape();
}

void writeWithOcct(const TopoDS_Shape& shape, const fs::path& path, bool parameterCurves,
                   bool withTopology) {
    silenceOcct();
    IGESControl_Controller::Init();
    STEPControl_Writer step;
    Interface_Static::SetIVal("write.surfacecurve.mode", parameterCurves ? 1 : 0);
    Interface_Static::SetIVal("write.step.assembly", 2);
    if (path.extension() == ".igs") {
        IGESControl_Writer iges("MM", withTopology ? 1 : 0);
        if (iges.AddShape(shape) && iges.Write(path.c_str()))
            return;
    } else if (step.Transfer(shape, STEPControl_AsIs) == IFSelect_RetDone &&
               step.Write(path.c_str()) == IFSelect_RetDone) {
        return;
    }
    throw std::runtime_error("Open CASCADE cannot write " + path.string());
}

std::size_t meshWithOcct(const TopoDS_Shape& shape, double deflection) {
    if (!BRepMesh_IncrementalMesh(shape, deflection, false, 1.5, true).IsDone())
        throw std::runtime_error("BRepMesh has failed");
    // Counted this way because Debian's Poly_Triangulation.hxx includes a header that it lacks.
    BRepExtrema_ShapeList faces;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next())
        faces.Append(TopoDS::Face(face.Current()));
    return static_cast<std::size_t>(BRepExtrema_TriangleSet(faces).Size());
}

double areaOfTriangles(const TopoDS_Shape& shape) {
    double area = 0;
    for (TopExp_Explorer faces(shape, TopAbs_FACE); faces.More(); faces.Next()) {
        TopLoc_Location place;
        const auto mesh = BRep_Tool::Triangulation(TopoDS::Face(faces.Current()), place);
        for (int k = 1; !mesh.IsNull() && k <= mesh->NbTriangles(); ++k) {
            const auto corner = [&](int which) {
                return mesh->Node(mesh->Triangle(k)(which)).XYZ();
            };
            area += (corner(2) - corner(1)).Crossed(corner(3) - corner(1)).Modulus() / 2;
        }
    }
    return area;
}

double edgeToleranceOf(const TopoDS_Shape& shape) {
    return BRep_Tool::MaxTolerance(shape, TopAbs_EDGE);
}

double volumeOf(const TopoDS_Shape& shape) {
    GProp_GProps properties;
    BRepGProp::VolumeProperties(shape, properties, 1e-7);
    return properties.Mass();
}

double distanceToShape(const Mesh& mesh, const TopoDS_Shape& shape, std::size_t triangles) {
    std::vector<BoxedFace> faces;
    for (TopExp_Explorer face(shape, TopAbs_FACE); face.More(); face.Next()) {
        Bnd_Box box;
        BRepBndLib::Add(face.Current(), box, false);
        if (!box.IsVoid())
            faces.push_back({TopoDS::Face(face.Current()),
                             {fromOcct(box.CornerMin().XYZ()), fromOcct(box.CornerMax().XYZ())}});
    }
    double farthest = mesh.info.tolerance / 2; // Nearer points need no exact answer.
    const std::size_t count = std::min(triangles, mesh.triangles.size());
    for (std::size_t k = 0; k < count; ++k) {
        const Triangle& triangle = mesh.triangles[k * mesh.triangles.size() / count];
        const auto corner = [&](std::size_t at) {
            return mesh.info.origin + Vec3(mesh.vertices[triangle[at % 3]].position);
        };
        for (const Vec3& point :
             {(corner(0) + corner(1) + corner(2)) / 3.0, (corner(k) + corner(k + 1)) / 2.0})
            farthest = std::max(farthest, distanceToFaces(point, faces, farthest));
    }
    return farthest;
}

} // namespace pqtess::test
