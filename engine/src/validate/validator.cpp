#include "validate/validator.hpp"

#include "backends/reference/reference.hpp"
#include "support/parallel.hpp"

#include <glm/trigonometric.hpp>

namespace pqtess {
namespace {

void include(ValidationReport& sum, const ValidationReport& part) {
    if (sum.vertices == 0 || part.positionError > sum.positionError) {
        sum.positionError = part.positionError;
        sum.worstPosition = part.worstPosition;
    }
    if (sum.vertices == 0 || part.normalErrorDegrees > sum.normalErrorDegrees) {
        sum.normalErrorDegrees = part.normalErrorDegrees;
        sum.worstNormal = part.worstNormal;
    }
    sum.vertices += part.vertices;
    sum.triangles += part.triangles;
    sum.rmsPositionError += part.rmsPositionError;
    sum.undefinedNormals += part.undefinedNormals;
    sum.notFinite += part.notFinite;
    sum.wrongTriangles += part.wrongTriangles;
}

/// A normal of the wrong length is as wrong as one can be.
double normalErrorDegrees(const Vec3& normal, const ExactVertex& exact) {
    if (std::abs(glm::length(normal) - (exact.place.onCurve ? 0 : 1)) > 1e-4)
        return 180;
    return exact.normalIsDefined ? glm::degrees(angleBetween(normal, exact.normal)) : 0;
}

ValidationReport compareVertex(const Vertex& vertex, const ExactVertex& exact) {
    const double distance = glm::distance(Vec3(vertex.position), exact.position);
    const bool finite = std::isfinite(distance + glm::length(Vec3(vertex.normal)));
    ValidationReport report;
    report.vertices = 1;
    report.positionError = std::isfinite(distance) ? distance : HUGE_VAL;
    report.rmsPositionError = report.positionError * report.positionError;
    report.normalErrorDegrees = finite ? normalErrorDegrees(vertex.normal, exact) : HUGE_VAL;
    report.worstPosition = report.worstNormal = exact.place;
    report.undefinedNormals = exact.place.onCurve || exact.normalIsDefined ? 0 : 1;
    report.notFinite = finite ? 0 : 1;
    return report;
}

} // namespace

void Validator::compare(const Chunk& chunk, std::span<const Vertex> vertices,
                        std::span<const Triangle> triangles) {
    const std::vector<Chunk> pieces = cut(plan_, chunk, {referencePieceSize(plan_)});
    std::vector<ValidationReport> reports(pieces.size());
    parallelFor(pieces.size(), [&](size_t index) {
        const Chunk& piece = pieces[index];
        ValidationReport report;
        const std::vector<ExactVertex> exact = referenceVertices(plan_, piece, Algorithm::Convex);
        for (size_t k = 0; k < exact.size(); ++k)
            include(report,
                    compareVertex(vertices[piece.firstVertex - chunk.firstVertex + k], exact[k]));
        if (!triangles.empty()) {
            const std::vector<Triangle> right = referenceTriangles(plan_, piece);
            report.triangles = right.size();
            for (size_t k = 0; k < right.size(); ++k)
                report.wrongTriangles +=
                    triangles[piece.firstTriangle - chunk.firstTriangle + k] == right[k] ? 0U : 1U;
        }
        reports[index] = report;
        progress_.add(static_cast<double>(piece.vertices) /
                      static_cast<double>(plan_.info.vertices));
    });
    for (const ValidationReport& report : reports)
        include(sum_, report);
    sum_.crackedVertices += seams_.cracksIn(plan_, chunk, vertices);
    sum_.backwardTriangles += facing_.backwardIn(plan_, chunk, vertices, triangles);
}

ValidationReport Validator::report(const ValidationLimits& limits) const {
    ValidationReport report = sum_;
    if (report.vertices > 0) {
        report.positionError /= plan_.diagonal;
        report.rmsPositionError =
            std::sqrt(sum_.rmsPositionError / static_cast<double>(sum_.vertices)) / plan_.diagonal;
    }
    const bool facesRight =
        plan_.info.tolerance == 0 || report.backwardTriangles <= plan_.malformed;
    report.passed = facesRight && report.crackedVertices == 0 &&
                    report.vertices == plan_.info.vertices && report.notFinite == 0 &&
                    report.wrongTriangles == 0 && report.positionError <= limits.position &&
                    report.normalErrorDegrees <= limits.normalDegrees;
    return report;
}

void checkLimits(const ValidationLimits& limits) {
    if (!(limits.position >= 0 && limits.normalDegrees >= 0))
        fail(ErrorKind::Input, "the limits {} and {} must be numbers, and not negative",
             limits.position, limits.normalDegrees);
}

} // namespace pqtess
