#include "plan/notes.hpp"

#include "geometry/assembly.hpp"

#include <fmt/ranges.h>

#include <algorithm>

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

} // namespace

std::vector<size_t> reportFaults(const Model& model, const Complex& complex,
                                 const MeshOptions& options) {
    std::vector<size_t> failed;
    for (size_t k = 0; k < model.faces.size(); ++k)
        if (!complex.faces[model.patches.size() + k].fault.empty())
            failed.push_back(k);
    for (const size_t k : failed) {
        const std::string& fault = complex.faces[model.patches.size() + k].fault;
        if (!options.keepGoing)
            fail(ErrorKind::Check, "{} cannot be meshed: {}{}", labelOf(model, k), fault,
                 failed.size() > 1 ? fmt::format(" ({} more fail too)", failed.size() - 1) : "");
        note(options.onNote, "left out {}: {}", labelOf(model, k), fault);
    }
    return failed;
}

void describeMesh(const Model& model, const JoinedModel& joined, const GridOutcome& grids,
                  std::span<const FaceMesh> meshes, const EdgeCounts& edges,
                  const MeshOptions& options) {
    const size_t patches = model.patches.size();
    size_t sharp = grids.leftSharp, flawed = grids.misshapen;
    std::vector<size_t> empty, withFlaws;
    for (size_t k = 0; k < meshes.size(); ++k) {
        sharp += meshes[k].leftSharp ? 1U : 0U;
        flawed += meshes[k].flawed;
        if (meshes[k].flawed > 0)
            withFlaws.push_back(k);
        if (meshes[k].triangles.empty() &&
            (k < patches ? grids.irregular[k] : joined.complex.faces[k].fault.empty()))
            empty.push_back(k);
    }
    const auto& own = joined.surface.patches;
    if (const auto first = std::ranges::find(own, true, &SurfacePatch::degenerate);
        first != own.end())
        note(options.onNote, "left out {} of the patches for having no area; the first is patch {}",
             std::ranges::count(own, true, &SurfacePatch::degenerate), first - own.begin());
    const auto labelAt = [&](size_t k) {
        return k < patches ? fmt::format("patch {}", k) : labelOf(model, k - patches);
    };
    if (!empty.empty())
        note(options.onNote, "left out {} of the faces for having no area; the first is {}",
             empty.size(), labelAt(empty[0]));
    if (flawed > 0)
        note(options.onNote,
             "{} triangle{} may be null or face backwards, where the surface is pinched or edges "
             "overlap{}",
             flawed, pluralOf(flawed),
             withFlaws.empty() ? "" : "; the first is on " + labelAt(withFlaws[0]));
    if (const auto worst = std::ranges::max_element(meshes, {}, &FaceMesh::excess);
        worst != meshes.end() && worst->excess > 0)
        note(options.onNote,
             "{} is too irregular for the tolerance to be proven on it; the {:.2g} that it lacks "
             "is counted in the gap",
             labelAt(static_cast<size_t>(worst - meshes.begin())), worst->excess);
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
