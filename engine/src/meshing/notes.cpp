#include "meshing/notes.hpp"

#include <fmt/ranges.h>

namespace pqtess {
namespace {

const char* pluralOf(std::uint64_t count) {
    return count == 1 ? "" : "s";
}

void describeEdges(const EdgeCounts& edges, const MeshOptions& options) {
    std::vector<std::string> parts;
    const auto add = [&](std::uint64_t count, const char* kind) {
        if (count > 0)
            parts.push_back(fmt::format("{} {} edge{}", count, kind, pluralOf(count)));
    };
    add(edges.open, "open");
    add(edges.manySided, "many-sided");
    add(edges.inconsistent, "inconsistently wound");
    if (!parts.empty())
        note(options.onNote, "the surface has {}{}", fmt::join(parts, ", "),
             edges.inconsistent > 0 && !options.orient ? "; --orient turns its faces to agree"
                                                       : "");
}

std::optional<Error> faultOf(const Complex& complex, std::span<const FaceMesh> meshes, size_t k) {
    if (!complex.faces[k].fault.empty())
        return Error(ErrorKind::Check, complex.faces[k].fault);
    return meshes.empty() ? std::nullopt : meshes[k].fault;
}

} // namespace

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

void describeMesh(const Complex& complex, std::span<const FaceMesh> meshes, const EdgeCounts& edges,
                  const MeshOptions& options) {
    const auto labelAt = [&](size_t k) { return complex.faces[k].source.label(); };
    size_t sharp = 0, flawed = 0;
    std::vector<size_t> empty, withFlaws;
    for (size_t k = 0; k < meshes.size(); ++k) {
        sharp += meshes[k].leftSharp ? 1U : 0U;
        flawed += meshes[k].malformed;
        if (meshes[k].malformed > 0)
            withFlaws.push_back(k);
        if (const std::optional<Error> fault = faultOf(complex, meshes, k))
            note(options.onNote, "left out {}: {}", labelAt(k), fault->what());
        else if (meshes[k].isEmpty())
            empty.push_back(k);
    }
    if (!empty.empty())
        note(options.onNote, "left out {} of the {} for having no area; the first is {}",
             empty.size(), complex.faces[empty[0]].source.isPatch ? "patches" : "faces",
             labelAt(empty[0]));
    if (flawed > 0)
        note(options.onNote,
             "{} triangle{} may be null or face backwards, where the surface is pinched or edges "
             "overlap; the first is on {}",
             flawed, pluralOf(flawed), labelAt(withFlaws[0]));
    for (size_t k = 0; k < meshes.size(); ++k)
        if (meshes[k].unproven > 0)
            note(options.onNote, "the tolerance is not proven for {} triangles of {}",
                 meshes[k].unproven, labelAt(k));
    if (sharp > 0)
        note(options.onNote,
             "on {} of the patches the normal turns too abruptly, as at a cusp, for any mesh to "
             "keep the angle there",
             sharp);
    describeEdges(edges, options);
    if (options.algorithm != Algorithm::Convex && !options.segments)
        note(options.onNote, "the tolerance is proven for the convex algorithm only");
}

} // namespace pqtess
