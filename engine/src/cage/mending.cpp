// What modelling tools let pass in a polygon mesh, and subdivision does not. A face that is wound
// against its neighbours would be cut out of the surface by a crease, for one.

#include "cage/mending.hpp"

#include "cage/cage_checks.hpp"
#include "geometry/box.hpp"
#include "support/diagnostics.hpp"

#include <map>

namespace pqtess {
namespace {

/// Faces of one kind, for a diagnostic that names the first.
struct FaceTally {
    size_t count = 0, first = 0;

    void add(size_t face) { first = count++ == 0 ? face : std::min(first, face); }
    void report(const Code& kind, const char* sentence, std::span<const size_t> numbers,
                std::vector<Diagnostic>& found) const {
        if (count > 0)
            found.push_back(diagnostic(
                kind, count, "{} of the cage's faces {}; the first is face {}, counted from 0",
                count, sentence, numbers[first]));
    }
};

/// Returns whether it had a vertex twice in a row, as a triangle has that is saved as a quad.
bool dropRepeats(CageFace& face) {
    const size_t before = face.vertices.size();
    for (size_t k = before; k-- > 0 && face.vertices.size() > 1;) {
        if (face.vertices[k] != face.vertices[(k + 1) % face.vertices.size()])
            continue;
        face.vertices.erase(face.vertices.begin() + static_cast<std::ptrdiff_t>(k));
        if (!face.uvs.empty())
            face.uvs.erase(face.uvs.begin() + static_cast<std::ptrdiff_t>(k));
    }
    return face.vertices.size() < before;
}

/// Faces that are joined over edges which have just those two.
struct CageShell {
    std::vector<std::uint32_t> faces;
    bool isClosed = true;
    Bounds box = emptyBox;
    double volume = 0;
};

/// Sets `isTurned` such that the faces of each agree, and most of them stay as they are.
std::vector<CageShell> shellsOf(const Topology& topology, std::vector<bool>& isTurned) {
    std::vector<std::uint32_t> uses(topology.size()), last(topology.size());
    for (std::uint32_t h = 0; h < topology.size(); ++h) {
        ++uses[topology[h].edge];
        last[topology[h].edge] = h;
    }
    std::vector<CageShell> shells;
    std::vector<bool> isReached(topology.faces());
    for (std::uint32_t seed = 0; seed < topology.faces(); ++seed) {
        if (isReached[seed])
            continue;
        isReached[seed] = true;
        CageShell& shell = shells.emplace_back(CageShell{{seed}});
        size_t turned = 0;
        bool isOrientable = true;
        for (size_t k = 0; k < shell.faces.size(); ++k) {
            const std::uint32_t face = shell.faces[k];
            turned += isTurned[face] ? 1U : 0U;
            for (const std::uint32_t h : topology.loopOf(face)) {
                const std::uint32_t edge = topology[h].edge,
                                    other = topology[h == edge ? last[edge] : edge].face;
                const bool agreeing = isTurned[face] == (topology[h].twin != gpu::none);
                if (uses[edge] != 2) {
                    shell.isClosed = false;
                } else if (isReached[other]) {
                    isOrientable = isOrientable && isTurned[other] == agreeing;
                } else {
                    isReached[other] = true;
                    isTurned[other] = agreeing;
                    shell.faces.push_back(other);
                }
            }
        }
        shell.isClosed = shell.isClosed && isOrientable;
        for (const std::uint32_t face : shell.faces)
            isTurned[face] = isOrientable && isTurned[face] != (2 * turned > shell.faces.size());
    }
    return shells;
}

void measure(const Cage& cage, const std::vector<bool>& isTurned, CageShell& shell) {
    const Vec3 origin = cage.vertices[cage.faces[shell.faces[0]].vertices[0]];
    for (const std::uint32_t face : shell.faces) {
        const std::vector<std::uint32_t>& loop = cage.faces[face].vertices;
        Vec3 area(0), sum(0);
        for (size_t k = 0; k < loop.size(); ++k) {
            const Vec3 point = cage.vertices[loop[k]] - origin;
            area += 0.5 * glm::cross(point, cage.vertices[loop[(k + 1) % loop.size()]] - origin);
            sum += point;
            include(shell.box, point + origin);
        }
        shell.volume +=
            glm::dot(area, sum) / static_cast<double>(3 * loop.size()) * (isTurned[face] ? -1 : 1);
    }
}

/// One that lies within a shell which faces outward is a cavity.
bool isInsideOut(const CageShell& shell, std::span<const CageShell> all) {
    constexpr double flat = 1e-9; // Of the cube of its size, where rounding decides the sign.
    return shell.isClosed && shell.volume < -flat * std::pow(shell.box.diagonal(), 3) &&
           std::ranges::none_of(all, [&](const CageShell& other) {
               return other.isClosed && other.volume > 0 &&
                      distanceTo(other.box, shell.box.min) == 0 &&
                      distanceTo(other.box, shell.box.max) == 0;
           });
}

void orientFaces(Cage& cage, std::span<const size_t> numbers, std::vector<Diagnostic>& found) {
    std::vector<bool> isTurned(cage.faces.size());
    std::vector<CageShell> shells = shellsOf(linkedFaces(cage), isTurned);
    for (CageShell& shell : shells)
        measure(cage, isTurned, shell);
    FaceTally against, inward;
    for (const CageShell& shell : shells) {
        const bool turnsWhole = isInsideOut(shell, shells);
        for (const std::uint32_t face : shell.faces) {
            if (isTurned[face] == turnsWhole)
                continue;
            (turnsWhole ? inward : against).add(face);
            std::ranges::reverse(cage.faces[face].vertices);
            std::ranges::reverse(cage.faces[face].uvs);
        }
    }
    against.report(code::repairedInput, "were wound against their neighbours, and are turned",
                   numbers, found);
    inward.report(code::repairedInput, "made a closed shell that was inside out, and are turned",
                  numbers, found);
}

} // namespace

void mendFaces(Cage& cage, std::vector<Diagnostic>& found) {
    FaceTally repeating, thin, pinched, untextured;
    std::vector<size_t> numbers, kept; // What the faces were called, before and after.
    std::vector<std::uint32_t> sorted;
    for (size_t k = 0; k < cage.faces.size(); ++k) {
        numbers.push_back(k);
        CageFace face = std::move(cage.faces[k]);
        const bool hasRepeated = dropRepeats(face);
        sorted = face.vertices;
        std::ranges::sort(sorted);
        const auto distinct =
            static_cast<size_t>(std::ranges::unique(sorted).begin() - sorted.begin());
        if (distinct < std::max<size_t>(sorted.size(), 3)) {
            if (!face.isHole)
                (distinct < 3 ? thin : pinched).add(k);
            continue;
        }
        if (hasRepeated)
            repeating.add(k);
        if (!std::ranges::all_of(
                face.uvs, [](const Vec2& uv) { return std::isfinite(glm::length(Vec2f(uv))); })) {
            untextured.add(k);
            face.uvs.clear();
        }
        cage.faces[kept.size()] = std::move(face);
        kept.push_back(k);
    }
    cage.faces.resize(kept.size());
    repeating.report(code::repairedInput, "had a vertex twice in a row, and now have it once",
                     numbers, found);
    thin.report(code::noArea, "have fewer than three vertices, and are left out", numbers, found);
    pinched.report(code::failedFace, "pass a vertex twice, as a keyhole does, and are left out",
                   numbers, found);
    untextured.report(code::repairedInput, "lose their texture coordinates, which are not finite",
                      numbers, found);
    if (kept.size() < numbers.size() && !cage.creases.empty()) {
        const CageEdges edges = edgesOf(cage);
        std::erase_if(cage.creases, [&](const Crease& crease) {
            return crease.from != crease.to && !edges.contains(std::minmax(crease.from, crease.to));
        });
    }
    orientFaces(cage, kept, found);
}

void diagnoseTopology(const Cage& cage, const Topology& topology, std::vector<Diagnostic>& found) {
    if (const size_t count = topology.nonManifoldVertices; count > 0)
        found.push_back(diagnostic(code::nonManifoldCage, count,
                                   "the cage is not manifold at {} of its vertices, which are made "
                                   "sharp as OpenSubdiv does",
                                   count));
    std::map<std::array<double, 3>, std::uint32_t> onBorder;
    std::map<std::uint32_t, std::uint32_t> doubles;
    for (const HalfEdge& half : topology.halfEdges) {
        if (half.twin != gpu::none)
            continue;
        const Vec3& point = cage.vertices[half.vertex];
        const std::uint32_t first =
            onBorder.try_emplace({point.x, point.y, point.z}, half.vertex).first->second;
        if (first != half.vertex)
            doubles.emplace(std::max(first, half.vertex), std::min(first, half.vertex));
    }
    if (!doubles.empty())
        found.push_back(diagnostic(
            code::doubledVertices, doubles.size(),
            "on the cage's borders {} of its vertices are doubled, so the surface parts there "
            "unless they are merged; the first are {} and {}, counted from 0",
            doubles.size(), doubles.begin()->second, doubles.begin()->first));
}

} // namespace pqtess
