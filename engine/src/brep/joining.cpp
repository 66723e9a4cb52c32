// Every side of a patch and every stretch of a loop starts as an edge: one that the model gives,
// one that equal sides share, or one of its own. Those with a single use are then sewn, which
// replaces them by pieces, and edges are cut where the loops of a face touch. Last, spikes are
// closed.

#include "brep/joining.hpp"

#include "brep/corners.hpp"
#include "brep/face_loops.hpp"
#include "brep/inward.hpp"
#include "brep/matching.hpp"
#include "brep/sewing.hpp"
#include "brep/short_edges.hpp"
#include "brep/specks.hpp"
#include "brep/spikes.hpp"
#include "geometry/bernstein.hpp"
#include "support/disjoint_sets.hpp"
#include "support/fail.hpp"
#include "support/parallel.hpp"

#include <glm/ext/matrix_transform.hpp>

#include <map>
#include <set>

namespace pqtess {
namespace {

/// Of the diagonal: a loop with a wider opening is broken, not inexact. Real files reach 0.3%.
constexpr double widestOpeningShare = 0.01;

/// Of one degree. The sharpest real wedges, such as trailing edges, have several.
constexpr double stackedCosine = 0.99985;

/// A piece of a loose edge, as an edge of the complex.
struct Replacement {
    std::uint32_t edge;
    bool reversed;
};
using Replacements = std::map<std::uint32_t, std::vector<Replacement>>;

std::uint32_t addEdge(Complex& complex, Path path) {
    complex.edges.push_back({std::move(path)});
    return static_cast<std::uint32_t>(complex.edges.size() - 1);
}

/// The surface alone is moved, since trims are in its parameters.
PreparedFace prepareMoved(std::uint32_t index, const Model& model, const Complex& complex) {
    const Face& face = model.faces[index];
    const SeamTolerances& own =
        complex.tolerancesOf(ComplexFace{.source = {index, false}, .body = face.body});
    const double resolution = std::max(own.resolution, 1e-8 * own.size) / 2;
    const Vec3 shift = complex.frames.shiftOf(face.body);
    if (shift == Vec3(0))
        return prepareFace(face, model.edges.size(), resolution);
    Face moved = face;
    for (Vec4& point : moved.surface.points)
        point = relativeTo(point, -shift);
    return prepareFace(moved, model.edges.size(), resolution);
}

void addFaces(const Model& model, Complex& complex) {
    std::vector<Vec3> shifts(model.edges.size(), Vec3(0));
    for (const Face& face : model.faces)
        for (const Loop& loop : face.loops)
            for (const EdgeUse& use : loop)
                if (use.edge)
                    shifts[*use.edge] = complex.frames.shiftOf(face.body);
    std::vector<std::string> faults(model.edges.size());
    complex.edges.resize(model.edges.size());
    parallelFor(model.edges.size(), [&](size_t k) {
        try {
            complex.edges[k].path = pathOf(model.edges[k]);
            if (shifts[k] != Vec3(0))
                complex.edges[k].path.transform(glm::translate(Mat4(1), shifts[k]));
        } catch (const Error& error) {
            faults[k] = fmt::format("edge {}: {}", k, error.what());
        }
    });
    std::vector<PreparedFace> prepared(model.faces.size());
    parallelFor(prepared.size(), [&](size_t k) {
        const std::optional<size_t> body = model.faces[k].body;
        if (!body || !model.bodies[*body].hidden)
            prepared[k] = prepareMoved(static_cast<std::uint32_t>(k), model, complex);
    });
    for (std::uint32_t k = 0; k < prepared.size(); ++k) {
        auto& [face, ownEdges] = prepared[k];
        for (std::vector<Use>& loop : face.loops) {
            for (Use& use : loop) {
                if (use.edge >= model.edges.size())
                    use.edge = addEdge(complex, std::move(ownEdges[use.edge - model.edges.size()]));
                else if (!faults[use.edge].empty())
                    face.fault = faults[use.edge];
            }
        }
        face.source = {k, false, model.faces[k].entity};
        face.body = model.faces[k].body;
        if (!face.fault.empty())
            face.loops.clear();
        complex.faces[model.patches.size() + k] = std::move(face);
    }
}

/// A seam is passed twice. A small file can have a face pass one edge many thousand times, and all
/// that compares edges with each other would then take the square of that.
std::string retracingOf(const Complex& complex, const ComplexFace& face) {
    constexpr std::ptrdiff_t mostPasses = 8; // Loops that overlap a few times may yet be untangled.
    std::vector<std::array<double, 6>> passes;
    size_t count = 0;
    for (const std::vector<Use>& loop : face.loops)
        count += loop.size();
    for (const std::vector<Use>& loop : face.loops) {
        for (size_t k = 0; k < loop.size() && count > mostPasses * mostPasses; ++k) {
            const Path& path = complex.edges[loop[k].edge].path;
            const Vec3 ends = path.front() + path.back(), middle = path.at(path.end() / 2);
            passes.push_back({middle.x, middle.y, middle.z, ends.x, ends.y, ends.z});
        }
    }
    std::ranges::sort(passes);
    for (auto first = passes.begin(); passes.end() - first > mostPasses; ++first)
        if (const auto& at = *first; at == first[mostPasses])
            return fmt::format(
                "its loops retrace each other {} times near ({:.6g}, {:.6g}, {:.6g})",
                std::ranges::count(passes, at), at[0], at[1], at[2]);
    return "";
}

/// Drops edges that are a point, as at a pole, and refuses loops that do not close.
void checkLoops(Complex& complex, double widestOpening) {
    parallelFor(complex.faces.size(), [&](size_t index) {
        ComplexFace& face = complex.faces[index];
        for (std::vector<Use>& loop : face.loops) {
            const auto endOf = [&](const Use& use, bool last) {
                const Path& path = complex.edges[use.edge].path;
                return last != use.reversed ? path.back() : path.front();
            };
            for (size_t k = 0; k < loop.size(); ++k) {
                const Vec3 end = endOf(loop[k], true);
                const double opening =
                    glm::distance(end, endOf(loop[(k + 1) % loop.size()], false));
                if (opening > widestOpening)
                    face.fault = fmt::format(
                        "a loop does not close: it is open by {:.3g} at ({:.6g}, {:.6g}, {:.6g})",
                        opening, end.x, end.y, end.z);
            }
            std::erase_if(loop, [&](const Use& use) {
                return complex.edges[use.edge].path.box().diagonal() <=
                       complex.tolerancesOf(face).resolution;
            });
        }
        if (face.fault.empty())
            face.fault = retracingOf(complex, face);
        std::erase_if(face.loops,
                      [&](const auto& loop) { return loop.empty() || !face.fault.empty(); });
        if (!face.fault.empty())
            face.chart.reset();
    });
}

/// Sides that match share an edge, which runs the way of the first.
void addPatches(const Model& model, Complex& complex) {
    const std::vector<SideMatch> matches = matchSides(model, complex.tolerances, complex.box.min);
    std::vector<std::uint32_t> edges(matches.size());
    complex.edges.reserve(complex.edges.size() + matches.size() / 2);
    for (std::uint32_t k = 0; k < matches.size(); ++k) {
        if (matches[k].leader == k) {
            edges[k] = addEdge(complex, {});
            complex.edges.back().isPole = matches[k].collapsed;
        }
    }
    parallelFor(model.patches.size(), [&](size_t k) {
        ComplexFace& face = complex.faces[k];
        face.source = {static_cast<std::uint32_t>(k), true};
        face.uvs = model.patches[k].look().uvs;
        if (matches[4 * k].leader == gpu::none)
            return;
        const auto useOf = [&](std::uint8_t side) {
            const SideMatch& match = matches[4 * k + side];
            return Use{edges[match.leader], match.reversed != runsBackwards(side), side, true};
        };
        face.net.emplace();
        face.loops.push_back({useOf(0), useOf(3), useOf(1), useOf(2)});
    });
}

void replaceUses(const Replacements& replacements, Complex& complex) {
    if (replacements.empty())
        return;
    for (ComplexFace& face : complex.faces) {
        for (std::vector<Use>& loop : face.loops) {
            if (std::ranges::none_of(
                    loop, [&](const Use& use) { return replacements.contains(use.edge); }))
                continue;
            for (const Use& use : std::exchange(loop, {})) {
                const auto found = replacements.find(use.edge);
                if (found == replacements.end()) {
                    loop.push_back(use);
                    continue;
                }
                const std::vector<Replacement>& pieces = found->second;
                for (size_t k = 0; k < pieces.size(); ++k) {
                    const Replacement& piece = pieces[use.reversed ? pieces.size() - 1 - k : k];
                    loop.push_back({piece.edge, piece.reversed != use.reversed, use.side});
                }
            }
        }
    }
    complex.listUses();
}

/// Cuts each edge where a loop touches it, or a cusp widens, and closes the spikes. Returns the
/// contacts, which are then all at ends.
std::vector<Contact> cutAtContacts(Complex& complex) {
    std::vector<Contact> contacts = contactsOf(complex);
    std::map<std::uint32_t, std::set<double>> cuts;
    for (const Contact& contact : contacts)
        if (contact.at > 0 && contact.at < complex.edges[contact.edge].path.end())
            cuts[contact.edge].insert({contact.at, complex.edges[contact.edge].path.end()});
    for (const auto& [edge, at] : cutsAtCusps(complex))
        cuts[edge].insert({at, complex.edges[edge].path.end()});
    Replacements replacements;
    for (const auto& [edge, places] : cuts) {
        const Path whole = complex.edges[edge].path;
        const SeamTolerances tolerances = complex.tolerancesOf(complex.edges[edge]);
        double from = 0;
        for (const double to : places)
            if (whole.part(from, to).box().diagonal() > contactReach(tolerances))
                replacements[edge].push_back(
                    {addEdge(complex, whole.part(std::exchange(from, to), to)), false});
    }
    replaceUses(replacements, complex);
    return closeSpikes(complex) || !cuts.empty() ? contactsOf(complex) : contacts;
}

/// An edge with one use, if it may be sewn. The side of a patch is taken at p = q.
std::optional<LooseEdge> looseEdgeOf(const Model& model, const Complex& complex, const Edge& edge,
                                     const SeamOptions& options) {
    if (edge.uses.size() != 1 || edge.isPole)
        return std::nullopt;
    const Use& use = edge.uses[0];
    const ComplexFace& face = complex.faces[use.face];
    const double reach = complex.tolerancesOf(face).reach,
                 sewing = complex.tolerancesOf(face).sewing;
    if (face.chart) {
        const bool loose = face.body && complex.bodies[*face.body].loose;
        if (sewing == 0)
            return std::nullopt;
        return LooseEdge{edge.path, loose || options.sewTolerance ? sewing : reach,
                         face.body.value_or(SIZE_MAX), use.face,
                         face.chart->axis(0).closed || face.chart->axis(1).closed};
    }
    const Patch& patch = model.patches[face.source.index];
    Net net = netOf(patch);
    normalizeWeights(net);
    const Polygon curve = sideOf(net, use.side);
    const Shape shape = use.side < 2 ? patch.shapeU() : patch.shapeV();
    if (options.mode == SeamMode::Exact && shape.ratio() != 1 && curve.size() > 2)
        return std::nullopt; // It has left its curve at p = q, and is not to be moved back.
    double width = 0;
    for (size_t k = 0; k < curve.size(); ++k)
        width = std::max(width, boxOf(net.line(other(directionOf(use.side)), k)).diagonal());
    return LooseEdge{{{curve}}, std::min(reach, featureShare * width), SIZE_MAX, use.face, false};
}

/// A gap that the mesh could show, and that is wider than the file's resolution, is taken for
/// meant, unless sewing it closes a shell. So such pieces part again on the shells that stay open.
/// Two edges that meet at both ends, and stray between, are one edge that was trimmed twice.
void keepDesignedGaps(const Complex& complex, std::span<const LooseEdge> loose,
                      std::span<const std::uint32_t> sources, std::span<SewnPiece> pieces) {
    const auto tolerancesOf = [&](const SewnPiece& piece) {
        return complex.tolerancesOf(complex.edges[sources[piece.edge]]);
    };
    const auto faceOf = [&](const SewnPiece& piece) {
        return static_cast<std::uint32_t>(loose[piece.edge].owner);
    };
    const auto isWide = [&](const SewnPiece& piece) {
        return piece.partner && piece.gapAtEnds > tolerancesOf(piece).slit;
    };
    if (std::ranges::none_of(pieces, isWide))
        return;
    DisjointSets shells(complex.faces.size());
    for (const Edge& edge : complex.edges)
        for (const Use& use : edge.uses)
            shells.join(use.face, edge.uses[0].face);
    for (const SewnPiece& piece : pieces)
        if (piece.partner)
            shells.join(faceOf(piece), faceOf(pieces[*piece.partner]));
    // What is too short to be sewn becomes a point.
    std::vector<bool> isOpen(complex.faces.size());
    for (const SewnPiece& piece : pieces)
        if (!piece.partner && loose[piece.edge].path.part(piece.from, piece.to).box().diagonal() >
                                  tolerancesOf(piece).sewing)
            isOpen[shells.root(faceOf(piece))] = true;
    for (SewnPiece& piece : pieces)
        if (isWide(piece) && isOpen[shells.root(faceOf(piece))])
            piece = {piece.edge, piece.from, piece.to};
}

/// Replaces each edge that finds any partner by its pieces.
void sewLooseEdges(const Model& model, const SeamOptions& options, Complex& complex) {
    std::vector<LooseEdge> loose;
    std::vector<std::uint32_t> sources;
    for (std::uint32_t k = 0; k < complex.edges.size(); ++k) {
        if (std::optional<LooseEdge> edge =
                looseEdgeOf(model, complex, complex.edges[k], options)) {
            loose.push_back(*std::move(edge));
            sources.push_back(k);
        }
    }
    // Two faces that leave their edges the same way lie on each other, and a gap between them is
    // meant: they are two sheets, not the halves of a fold.
    const SewingVeto areStacked = [&](const SewnPiece& a, const SewnPiece& b, double gap) {
        const auto inward = [&](const SewnPiece& piece) {
            const Edge& edge = complex.edges[sources[piece.edge]];
            return complex.faces[edge.uses[0].face].chart
                       ? inwardFrom(complex, edge, (piece.from + piece.to) / 2)
                       : Vec3(0);
        };
        return gap > complex.tolerancesOf(complex.edges[sources[a.edge]]).reach &&
               glm::dot(inward(a), inward(b)) > stackedCosine;
    };
    double resolution = complex.tolerances.resolution;
    for (const std::uint32_t edge : sources)
        resolution = std::min(resolution, complex.tolerancesOf(complex.edges[edge]).resolution);
    std::vector<SewnPiece> pieces = sew(loose, resolution, areStacked);
    keepDesignedGaps(complex, loose, sources, pieces);
    std::vector<bool> touched(loose.size());
    for (const SewnPiece& piece : pieces)
        touched[piece.edge] = touched[piece.edge] || piece.partner;
    Replacements replacements;
    std::vector<std::uint32_t> made(pieces.size());
    for (size_t k = 0; k < pieces.size(); ++k) {
        const SewnPiece& piece = pieces[k];
        if (!touched[piece.edge])
            continue;
        const bool follows = piece.partner && *piece.partner < k;
        made[k] = follows ? made[*piece.partner]
                          : addEdge(complex, loose[piece.edge].path.part(piece.from, piece.to));
        replacements[sources[piece.edge]].push_back({made[k], follows && piece.against});
        if (ComplexFace& face = complex.faces[loose[piece.edge].owner]; face.chart)
            face.sewnGap = std::max(face.sewnGap, piece.gap);
    }
    replaceUses(replacements, complex);
}

} // namespace

Complex join(const Model& model, const SeamOptions& options, const BodyFrames& frames,
             std::optional<double> tolerance) {
    const Bounds box = frames.boxes.whole();
    Complex complex{.faces = std::vector<ComplexFace>(model.patches.size() + model.faces.size()),
                    .edges = {},
                    .corners = {},
                    .bodies = model.bodies,
                    .curves = {},
                    .box = box,
                    .frames = frames,
                    .tolerances =
                        seamTolerancesOf(model, options, frames.boxes.scaleOf(model, false)),
                    .bodyTolerances = {},
                    .speckTolerances = {},
                    .sealing = {}};
    // A coarser mesh than the default must not close more.
    const double unseen =
        std::min(tolerance.value_or(HUGE_VAL), defaultTolerance * frames.diagonal);
    complex.tolerances.slit = complex.tolerances.sewing;
    for (size_t k = 0; k < model.bodies.size(); ++k) {
        SeamTolerances& own = complex.bodyTolerances.emplace_back(
            bodyTolerancesOf(complex.tolerances, options, frames.boxes.bodies[k], originFor(box)));
        own.slit = options.sewTolerance.value_or(
            std::max({unseen, model.bodies[k].resolution, own.reach}));
    }
    for (const size_t k : speckFaces(model, complex)) {
        const SeamTolerances& whole = complex.tolerancesOf(model.faces[k].body);
        SeamTolerances& own = complex.speckTolerances[k] =
            bodyTolerancesOf(whole, options, frames.boxes.faces[k],
                             originFor(box) - frames.shiftOf(model.faces[k].body));
        own.slit = std::min(whole.slit, own.sewing);
    }
    addFaces(model, complex);
    checkLoops(complex, widestOpeningShare * box.diagonal());
    addPatches(model, complex);
    complex.listUses();
    sewLooseEdges(model, options, complex);
    collapseShortEdges(complex);
    findCorners(complex, cutAtContacts(complex));
    return complex;
}

} // namespace pqtess
