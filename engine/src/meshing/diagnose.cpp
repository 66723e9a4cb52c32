#include "meshing/diagnose.hpp"

#include "brep/seam_report.hpp"
#include "brep/specks.hpp"
#include "meshing/outline/face_task.hpp"
#include "support/diagnostics.hpp"

#include <fmt/ranges.h>

namespace pqtess {
namespace {

std::optional<Error> faultOf(const Complex& complex, std::span<const FaceMesh> meshes, size_t k) {
    if (!complex.faces[k].fault.empty())
        return Error(ErrorKind::Check, complex.faces[k].fault);
    return meshes.empty() ? std::nullopt : meshes[k].fault;
}

std::string edgesText(const EdgeCounts& edges) {
    std::vector<std::string> parts;
    for (const auto& [count, kind] : {std::pair{edges.open, "open"},
                                      {edges.manySided, "many-sided"},
                                      {edges.inconsistent, "inconsistently wound"}})
        if (count > 0)
            parts.push_back(fmt::format("{} {} edge{}", count, kind, pluralOf(count)));
    return fmt::to_string(fmt::join(parts, ", "));
}

void diagnoseEdges(const Complex& complex, const Orientation& orientation,
                   const MeshOptions& options, std::vector<Diagnostic>& found) {
    diagnoseOpenSurface(orientation.edges, !options.orient, found);
    for (size_t k = 0; k < complex.bodies.size(); ++k) {
        const EdgeCounts& own = orientation.edgesOfBodies[k];
        if (complex.bodies[k].solid && own.open + own.inconsistent > 0) {
            found.push_back(diagnostic(code::openSolid, own.open + own.inconsistent,
                                       "body {} is a solid, but has {}", k, edgesText(own)));
            found.back().body = k;
        }
    }
}

/// A sliver without area is no shape, but a whole solid is.
void diagnoseLostBodies(const Model& model, const Complex& complex,
                        std::span<const FaceMesh> meshes, std::vector<Diagnostic>& found) {
    std::vector<size_t> faces(complex.bodies.size()), empty(faces.size());
    std::vector<bool> isLost(faces.size());
    for (size_t k = 0; k < meshes.size(); ++k) {
        if (const std::optional<size_t> body = complex.faces[k].body) {
            ++faces[*body];
            empty[*body] += meshes[k].isEmpty() && !faultOf(complex, meshes, k) ? 1U : 0U;
        }
    }
    for (size_t k = 0; k < faces.size(); ++k) {
        const Bounds& box = complex.frames.boxes.bodies[k];
        // Any other body must be one that would have area if it stood alone.
        if (empty[k] > 0 && empty[k] == faces[k] && !complex.bodies[k].hidden &&
            box.diagonal() > 0 &&
            (complex.bodies[k].solid ||
             box.diagonal() < 0x1p10 * complex.bodyTolerances[k].resolution)) {
            found.push_back(diagnostic(code::lostBody, 1,
                                       "left out body {}, which is {:.3g} across: float32 cannot "
                                       "hold it beside the others",
                                       k, box.diagonal()));
            found.back().body = k;
            isLost[k] = true;
        }
    }
    std::vector<const ComplexFace*> specks;
    if (std::ranges::any_of(meshes.first(model.patches.size()), &FaceMesh::isEmpty))
        for (const size_t k : speckPatches(model, complex))
            if (meshes[k].isEmpty())
                specks.push_back(&complex.faces[k]);
    for (size_t k = 0; k < meshes.size(); ++k)
        if (const ComplexFace& face = complex.faces[k];
            meshes[k].isEmpty() && !faultOf(complex, meshes, k) && !face.source.isPatch &&
            complex.speckTolerances.contains(face.source.index) &&
            !(face.body && isLost[*face.body]))
            specks.push_back(&face);
    if (!specks.empty())
        found.push_back(specks[0]->about(
            diagnostic(code::lostBody, specks.size(),
                       "left out {} of the patches or faces, which float32 cannot hold "
                       "beside the others; the first is {}",
                       specks.size(), specks[0]->source.label())));
}

std::string ofSomeTriangles(std::uint64_t count, const char* trouble) {
    return fmt::format("{} triangle{} {}; the first is on", count, pluralOf(count), trouble);
}

/// One diagnostic for each kind of trouble, which names the first face that has it.
void diagnoseFaces(const Complex& complex, std::span<const FaceMesh> meshes,
                   const MeshOptions& options, std::vector<Diagnostic>& found) {
    const auto tally = [&](const Code& kind, const auto& countOf, const auto& sentence) {
        std::uint64_t total = 0;
        const ComplexFace* first = nullptr;
        for (size_t k = 0; k < meshes.size(); ++k) {
            const std::optional<size_t> body = complex.faces[k].body;
            const std::uint64_t count =
                faultOf(complex, meshes, k) || (body && complex.bodies[*body].hidden)
                    ? 0
                    : std::invoke(countOf, meshes[k]);
            first = first || count == 0 ? first : &complex.faces[k];
            total += count;
        }
        if (first)
            found.push_back(first->about(
                diagnostic(kind, total, "{} {}", sentence(total, *first), first->source.label())));
    };
    const auto ofTriangles = [](const Code& kind) {
        return [&](std::uint64_t count, const ComplexFace&) {
            return troubleOfTriangles(kind, count);
        };
    };
    tally(code::noArea, &FaceMesh::isEmpty, [](std::uint64_t count, const ComplexFace& first) {
        return fmt::format("left out {} of the {} for having no area; the first is", count,
                           first.source.isPatch ? "patches" : "faces");
    });
    tally(
        code::crossedLoops, [](const FaceMesh& mesh) { return mesh.loopsCrossAt.has_value(); },
        [&](std::uint64_t count, const ComplexFace& first) {
            const Vec3 place =
                *meshes[static_cast<size_t>(&first - complex.faces.data())].loopsCrossAt -
                complex.frames.shiftOf(first.body);
            return fmt::format("on {} face{} a loop crosses itself or another, first near {} on",
                               count, pluralOf(count), placeText(place));
        });
    tally(code::malformedTriangles, &FaceMesh::malformed, ofTriangles(code::malformedTriangles));
    tally(code::unprovenTriangles, &FaceMesh::unproven, ofTriangles(code::unprovenTriangles));
    tally(code::selfIntersection, &FaceMesh::crossing,
          [&](std::uint64_t count, const ComplexFace&) {
              return ofSomeTriangles(
                  count,
                  options.segments
                      ? "of a solid cross others; an even grid is not refined for that, but a "
                        "mesh to a tolerance is"
                      : "of a solid cross others, which finer meshes did not cure, so the model "
                        "crosses or touches itself there");
          });
    tally(code::unsearchedGrid, &FaceMesh::isUnsearched, [](std::uint64_t, const ComplexFace&) {
        return "a solid has walls so near each other, over so many triangles, that its grids were "
               "not searched for crossings; the first is";
    });
    tally(code::angleNotKept, &FaceMesh::leftSharp, [](std::uint64_t count, const ComplexFace&) {
        return fmt::format(
            "on {} face{} the normal turns too abruptly, as at a cusp or a bend narrower than the "
            "tolerance, for the angle to be kept there; the first is",
            count, pluralOf(count));
    });
}

} // namespace

std::string troubleOfTriangles(const Code& kind, std::uint64_t count) {
    return ofSomeTriangles(
        count, std::string_view(kind.name) == code::malformedTriangles.name
                   ? "may be null or face backwards, where the surface is pinched or edges overlap"
                   : "could not be proven to keep the tolerance, nor be split");
}

void diagnoseOpenSurface(const EdgeCounts& edges, bool couldOrient,
                         std::vector<Diagnostic>& found) {
    if (const std::string text = edgesText(edges); !text.empty())
        found.push_back(diagnostic(
            code::openSurface, edges.open + edges.manySided + edges.inconsistent,
            "the surface has {}{}", text,
            edges.inconsistent > 0 && couldOrient ? "; --orient turns its faces to agree" : ""));
}

void refuseFaults(const Complex& complex, std::span<const FaceMesh> meshes,
                  const MeshOptions& options) {
    std::vector<size_t> failed;
    for (size_t k = 0; k < complex.faces.size() && !options.keepGoing; ++k)
        if (faultOf(complex, meshes, k))
            failed.push_back(k);
    if (const std::optional<Error> fault =
            failed.empty() ? std::nullopt : faultOf(complex, meshes, failed[0]))
        fail(fault->kind(), "{} cannot be meshed: {}{}", complex.faces[failed[0]].source.label(),
             fault->what(),
             failed.size() > 1 ? fmt::format(" ({} more fail too)", failed.size() - 1) : "");
}

std::vector<Diagnostic> diagnose(const Model& model, const Complex& complex,
                                 std::span<const FaceMesh> meshes, const Orientation& orientation,
                                 const MeshOptions& options) {
    std::vector<Diagnostic> found = model.diagnostics;
    for (size_t k = 0; k < meshes.size(); ++k)
        if (const std::optional<Error> fault = faultOf(complex, meshes, k))
            found.push_back(
                complex.faces[k].about(diagnostic(code::failedFace, 1, "left out {}: {}",
                                                  complex.faces[k].source.label(), fault->what())));
    std::ranges::move(diagnoseSeams(model, complex, options.seams.mode), std::back_inserter(found));
    for (const size_t body : orientation.swappedBodies) {
        found.push_back(diagnostic(code::repairedInput, 1,
                                   "body {}: a shell that is given as a void encloses the others, "
                                   "so it was taken as the outer one",
                                   body));
        found.back().body = body;
    }
    diagnoseLostBodies(model, complex, meshes, found);
    diagnoseFaces(complex, meshes, options, found);
    diagnoseEdges(complex, orientation, options, found);
    if (options.algorithm != Algorithm::Convex && !options.segments)
        found.push_back(diagnostic(code::unprovenAlgorithm, 0,
                                   "the tolerance is proven for the convex algorithm only"));
    return found;
}

void announce(const Model& model, std::span<const Diagnostic> diagnostics,
              const MeshOptions& options) {
    // Those of the model were told when it was read.
    for (const Diagnostic& found : diagnostics.subspan(model.diagnostics.size()))
        tell(options.onNote, found);
    if (const std::vector<Diagnostic> flaws = flawsAmong(diagnostics);
        options.strict && !flaws.empty())
        fail(ErrorKind::Check, "the mesh is refused for {} flaw{}; the first is {}: {}",
             flaws.size(), pluralOf(flaws.size()), flaws[0].code, flaws[0].message);
}

} // namespace pqtess
