// Open CASCADE as the oracle for STEP and IGES: it reads, meshes, measures and writes them.
#pragma once

#include "files.hpp"

#include <pqtess/mesh.hpp>

#include <TopoDS_Shape.hxx>

namespace pqtess::test {

/// A row of expected.tsv, beside the real files. Their licences keep those out of the project.
struct CadFile {
    fs::path path;
    bool closed;
    bool doubtful;
    double area, volume;
    Bounds box;
    double tolerance;
};

/// Empty if the files are absent.
std::vector<CadFile> cadFiles();

/// In millimetres. Loose IGES faces are sewn across `sewing`, unless that is 0.
TopoDS_Shape readWithOcct(const fs::path& path, double sewing = 0);
/// STEP or IGES by the extension. IGES gets solids if `withTopology`, and else loose faces.
void writeWithOcct(const TopoDS_Shape& shape, const fs::path& path, bool parameterCurves,
                   bool withTopology = true);
/// Runs BRepMesh on all cores with an angle of 1.5 rad, and returns its triangles.
std::size_t meshWithOcct(const TopoDS_Shape& shape, double deflection);
/// Of the mesh that BRepMesh has left on the shape.
double areaOfTriangles(const TopoDS_Shape& shape);
/// How far its edges may lie off their faces.
double edgeToleranceOf(const TopoDS_Shape& shape);
double volumeOf(const TopoDS_Shape& shape);
/// The farthest from the shape's trimmed faces of points on some triangles of a mesh.
double distanceToShape(const Mesh& mesh, const TopoDS_Shape& shape, std::size_t triangles);

} // namespace pqtess::test
