// Triangles go roughly with one over the tolerance. The search follows that law until it has one
// tolerance that fits and one that does not, and then narrows in between them. Each step meshes the
// model, and none makes many more triangles than are allowed.

#include "meshing/triangle_limit.hpp"

#include "geometry/assembly.hpp"

namespace pqtess {
namespace {

constexpr double firstShare = 0.01; // Of the diagonal: coarse, and so quick.
constexpr double widestStep = 16;   // A count that flat faces make up says little of the law.
constexpr double closeEnough = 1.02;
constexpr int mostSteps = 24;

/// With every copy.
double trianglesAt(double tolerance, const Model& model, const Complex& complex,
                   const MeshOptions& options, Progress& progress) {
    const std::vector<std::uint64_t> copies = copiesOfBodies(model);
    const std::vector<ErrorBudget> budgets =
        budgetsFor(complex, accuracyFor(model, complex, options, tolerance), options, progress);
    const Meshing meshing = meshFaces({complex, budgets, options, tolerance, progress});
    double total = 0;
    for (size_t k = 0; k < meshing.faces.size(); ++k) {
        const FaceMesh& mesh = meshing.faces[k];
        if (mesh.fault && mesh.fault->kind() == ErrorKind::Limit)
            return HUGE_VAL;
        total += static_cast<double>(mesh.triangles() *
                                     (complex.faces[k].body ? copies[*complex.faces[k].body] : 1));
    }
    return total;
}

/// It is infinite if the tolerance is past a limit.
double countAt(double tolerance, const std::function<double(double)>& trianglesFor) {
    try {
        return trianglesFor(tolerance);
    } catch (const Error& error) {
        if (error.kind() != ErrorKind::Limit)
            throw;
        return HUGE_VAL;
    }
}

} // namespace

std::optional<double> toleranceFor(const Model& model, const Complex& complex,
                                   const MeshOptions& options, Progress& progress) {
    if (!options.maxTriangles)
        return options.tolerance;
    return toleranceFor(options, model.bounds().diagonal(), [&](double tolerance) {
        return trianglesAt(tolerance, model, complex, options, progress);
    });
}

std::optional<double> toleranceFor(const MeshOptions& options, double diagonal,
                                   const std::function<double(double)>& trianglesFor) {
    if (!options.maxTriangles)
        return options.tolerance;
    const auto most = static_cast<double>(*options.maxTriangles);
    const double finest = options.tolerance.value_or(0);
    double fits = HUGE_VAL, fails = 0, tolerance = std::max(firstShare * diagonal, finest);
    for (int step = 0; step < mostSteps; ++step) {
        const double count = countAt(tolerance, trianglesFor);
        if (count > most && tolerance >= diagonal)
            fail(ErrorKind::Limit,
                 "no tolerance gives as few as {} triangles; the coarsest mesh has {}", most,
                 count);
        (count <= most ? fits : fails) = tolerance;
        if (fits <= closeEnough * fails || fits == finest ||
            (count <= most && closeEnough * count >= most))
            break;
        // Until one fits, steps grow at least twofold, which reaches the diagonal in time.
        const double factor = std::clamp(count / most * std::sqrt(closeEnough),
                                         fits < HUGE_VAL ? 1 / widestStep : 2, widestStep);
        tolerance = std::max(tolerance * factor, finest);
        if (fails > 0 && fits < HUGE_VAL &&
            (step % 2 == 1 || tolerance <= fails || tolerance >= fits))
            tolerance = std::sqrt(fails * fits);
    }
    return fits;
}

} // namespace pqtess
