// The curves and surfaces of IGES, in the file's own lengths, each with its own matrix applied.
#pragma once

#include "geometry/source_surface.hpp"
#include "io/read/iges/iges_file.hpp"
#include "io/read/nesting.hpp"

namespace pqtess::iges {

/// The product of the chain of matrices that an entity names.
Mat4 placementOf(const Entity& entity);
Mat4 matrixOf(const Entity& matrix);

/// Whether it is a surface with a border of its own, and so a face by itself.
bool isBoundedSurface(const Entity& entity);

/// Reads the geometry of one edge or face, on one thread.
class GeometryReader {
public:
    SourceCurve curve(const Entity& entity);
    SourceSurface surface(const Entity& entity);
    /// The segments of a composite curve, or else the curve itself.
    std::vector<Path> segments(const Entity& entity);

private:
    SourceCurve unplacedCurve(const Entity& entity);
    SourceSurface unplacedSurface(const Entity& entity);
    SourceSurface ruledSurface(const Entity& entity, Parameters& values);

    Nesting nesting_;
};

} // namespace pqtess::iges
