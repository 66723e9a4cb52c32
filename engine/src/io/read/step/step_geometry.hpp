#pragma once

// The points, placements, curves and surfaces of STEP (ISO 10303-42), in the file's own lengths.

#include "io/read/brep_builder.hpp"
#include "io/read/nesting.hpp"
#include "io/read/step/exchange_file.hpp"

namespace pqtess::step {

struct Units {
    double millimetres = 1;
    double radians = 1;
    bool hasLength = false, hasAngle = false; ///< Whether the file gives them.
};

/// Of a representation's context.
Units unitsOf(const Entity& context);

Vec3 pointOf(const Value& reference);
/// Of a placement, or of a transformation operator, which may scale and mirror.
Mat4 frameOf(const Entity& placement);

/// Reads the geometry of one edge or face, on one thread.
class GeometryReader {
public:
    explicit GeometryReader(const Units& units) : units_(units) {}

    SourceCurve curve(const Entity& entity);
    SourceSurface surface(const Entity& entity);
    /// The segments of a composite curve, or else the curve itself.
    std::vector<Path> segments(const Entity& entity);

private:
    std::vector<SourceCurve> parts(const Entity& entity);
    SourceCurve trimmedCurve(const Entity& entity);
    SourceCurve curveOnSurface(const Entity& entity);
    SourceSurface analyticSurface(const Entity& entity) const;

    Units units_;
    Nesting nesting_;
};

bool isSplineSurface(const Entity& entity);

} // namespace pqtess::step
