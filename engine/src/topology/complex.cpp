// Builds the complex. Every patch side and every stretch of a loop starts as an edge of its own or
// of the model. Those with one use are sewn, which replaces them by pieces. Corners are never
// given: they are the sets of edge ends that follow each other in some loop.

#include "topology/complex.hpp"

#include "geometry/assembly.hpp"
#include "geometry/bernstein.hpp"
#include "geometry/conversion.hpp"
#include "support/disjoint_sets.hpp"
#include "support/fail.hpp"
#include "support/parallel.hpp"
#include "topology/contacts.hpp"
#include "topology/face_loops.hpp"
#include "topology/open_sides.hpp"
#include "topology/smooth/smoother.hpp"

#include <map>
#include <set>

namespace pqtess {
namespace {

/// Of the diagonal. Loose faces come from exporters that trim each by itself, to their own
/// tolerance.
constexpr double looseGapShare = 2e-3;
/// Of the diagonal: a loop with a wider opening is broken, not inexact. Real files reach 0.3%.
constexpr double widestOpeningShare = 0.01;

/// In resolutions: loops that come this near touch.
constexpr double contactResolutions = 8;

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

void addFaces(const Model& model, double resolution, Complex& complex) {
    std::vector<std::string> faults(model.edges.size());
    complex.edges.resize(model.edges.size());
    parallelFor(model.edges.size(), [&](size_t k) {
        try {
            complex.edges[k].path = pathOf(model.edges[k]);
        } catch (const Error& error) {
            faults[k] = fmt::format("edge {}: {}", k, error.what());
        }
    });
    std::vector<PreparedFace> prepared(model.faces.size());
    parallelFor(prepared.size(), [&](size_t k) {
        prepared[k] = prepareFace(model.faces[k], model.edges.size(), resolution);
    });
    complex.faces.reserve(complex.faces.size() + prepared.size());
    for (auto& [face, ownEdges] : prepared) {
        for (std::vector<Use>& loop : face.loops) {
            for (Use& use : loop) {
                if (use.edge >= model.edges.size())
                    use.edge = addEdge(complex, std::move(ownEdges[use.edge - model.edges.size()]));
                else if (!faults[use.edge].empty())
                    face.fault = faults[use.edge];
            }
        }
        if (!face.fault.empty())
            face.loops.clear();
        complex.faces.push_back(std::move(face));
    }
}

void listUsers(Complex& complex) {
    for (SharedEdge& edge : complex.edges)
        edge.faces.clear();
    for (std::uint32_t k = 0; k < complex.faces.size(); ++k)
        for (const std::vector<Use>& loop : complex.faces[k].loops)
            for (const Use& use : loop)
                complex.edges[use.edge].faces.push_back(k);
}

/// Drops edges that are a point, as at a pole, and refuses loops that do not close.
void checkLoops(Complex& complex, double resolution, double widestOpening) {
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
                return complex.edges[use.edge].path.box().diagonal() <= resolution;
            });
        }
        std::erase_if(face.loops,
                      [&](const auto& loop) { return loop.empty() || !face.fault.empty(); });
    });
}

/// Gives each patch its loop. `sideEdges` has the open sides that are edges already.
void addPatchLoops(const Surface& surface, const std::map<size_t, std::uint32_t>& sideEdges,
                   Complex& complex) {
    std::vector<std::uint32_t> seamEdges(surface.seams.size(), gpu::none);
    for (size_t k = 0; k < surface.patches.size(); ++k) {
        const SurfacePatch& patch = surface.patches[k];
        if (patch.degenerate)
            continue;
        std::vector<Use>& loop = complex.faces[k].loops.emplace_back();
        for (const std::uint8_t side : std::array<std::uint8_t, 4>{0, 3, 1, 2}) {
            const SideLink& link = patch.sides[side];
            const bool backwards = side == 1 || side == 2;
            if (const auto sewn = sideEdges.find(4 * k + side); sewn != sideEdges.end()) {
                loop.push_back({sewn->second, backwards, side});
            } else if (link.seam == gpu::none) {
                const Path path{
                    {toClassical(sideOf(patch.net, side), side < 2 ? patch.ratioU : patch.ratioV)}};
                loop.push_back({addEdge(complex, path), backwards, side, true});
            } else if (!link.pole) {
                if (seamEdges[link.seam] == gpu::none) {
                    seamEdges[link.seam] = addEdge(complex, {{surface.seams[link.seam].points}});
                    complex.edges.back().seam = link.seam;
                }
                loop.push_back({seamEdges[link.seam], backwards != link.reversed, side, true});
            }
        }
    }
}

void replaceUses(const Replacements& replacements, Complex& complex) {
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
}

/// Cuts each edge where another loop touches it. Returns the contacts, which are then all at ends.
std::vector<Contact> cutAtContacts(Complex& complex, double reach) {
    std::vector<Contact> contacts = contactsOf(complex, reach);
    std::map<std::uint32_t, std::set<double>> cuts;
    for (const Contact& contact : contacts)
        if (contact.at > 0 && contact.at < complex.edges[contact.edge].path.end())
            cuts[contact.edge].insert({contact.at, complex.edges[contact.edge].path.end()});
    Replacements replacements;
    for (const auto& [edge, places] : cuts) {
        const Path whole = complex.edges[edge].path;
        double from = 0;
        for (const double to : places)
            if (whole.part(from, to).box().diagonal() > reach)
                replacements[edge].push_back(
                    {addEdge(complex, whole.part(std::exchange(from, to), to)), false});
    }
    replaceUses(replacements, complex);
    return cuts.empty() ? contacts : contactsOf(complex, reach);
}

/// Finds the corners, and gives the seams that meet at one the very same end.
void findCorners(Complex& complex, Surface& surface, std::span<const Contact> contacts = {}) {
    DisjointSets ends(2 * complex.edges.size());
    for (const Contact& contact : contacts)
        if (contact.at == 0 || contact.at == complex.edges[contact.edge].path.end())
            ends.join(contact.end, 2 * contact.edge + (contact.at > 0 ? 1 : 0));
    for (const ComplexFace& face : complex.faces) {
        for (const std::vector<Use>& loop : face.loops) {
            for (size_t k = 0; k < loop.size(); ++k) {
                const Use& next = loop[(k + 1) % loop.size()];
                ends.join(2 * loop[k].edge + (loop[k].reversed ? 0 : 1),
                          2 * next.edge + (next.reversed ? 1 : 0));
            }
        }
    }
    std::vector<Bounds> spreads(2 * complex.edges.size(), emptyBox);
    for (std::uint32_t end = 0; end < spreads.size(); ++end) {
        SharedEdge& edge = complex.edges[end / 2];
        edge.corners[end % 2] = ends.root(end);
        if (!edge.faces.empty())
            include(spreads[ends.root(end)], end % 2 == 0 ? edge.path.front() : edge.path.back());
    }
    complex.corners.resize(spreads.size());
    std::ranges::transform(spreads, complex.corners.begin(), &Bounds::centre);

    // Poles have no edge here, but follow the seams that end at them. One that has only open sides
    // gets a number that no corner has.
    std::vector<std::uint32_t> renamed(4 * surface.patches.size(), gpu::none);
    for (const SharedEdge& edge : complex.edges)
        for (size_t end = 0; end < 2 && edge.seam != gpu::none; ++end)
            renamed[surface.seams[edge.seam].corners[end]] = edge.corners[end];
    for (SurfaceCurve& seam : surface.seams) {
        for (size_t end = 0; end < 2 && !seam.points.empty(); ++end) {
            const std::uint32_t corner = renamed[seam.corners[end]];
            if (corner != gpu::none)
                (end == 0 ? seam.start : seam.end) = complex.corners[corner];
            seam.corners[end] =
                corner != gpu::none
                    ? corner
                    : seam.corners[end] + static_cast<std::uint32_t>(spreads.size());
        }
    }
}

/// The edges that may be sewn: those of faces with one use, then the open sides of patches.
class LooseEdges {
public:
    void addFaceEdges(const Model& model, const Complex& complex, double reach, double diagonal) {
        for (std::uint32_t k = 0; k < complex.edges.size(); ++k) {
            const SharedEdge& edge = complex.edges[k];
            if (edge.faces.size() != 1)
                continue;
            const Chart& chart = *complex.faces[edge.faces[0]].chart;
            const std::optional<size_t> body =
                model.faces[edge.faces[0] - model.patches.size()].body;
            const bool loose = body && model.bodies[*body].loose;
            edges_.push_back({edge.path, loose ? std::max(reach, looseGapShare * diagonal) : reach,
                              body.value_or(SIZE_MAX), edge.faces[0],
                              chart.axis(0).closed || chart.axis(1).closed});
            sources_.push_back(k);
        }
    }

    void addOpenSides(OpenSides open) {
        std::ranges::move(open.edges, std::back_inserter(edges_));
        sides_ = std::move(open.sides);
    }

    /// Adds the pieces of the edges that found partners to the complex.
    void sewInto(Complex& complex, double resolution) {
        const std::vector<SewnPiece> pieces = sew(edges_, resolution);
        std::vector<bool> touched(edges_.size());
        for (const SewnPiece& piece : pieces)
            touched[piece.edge] = touched[piece.edge] || piece.partner;
        std::vector<std::uint32_t> made(pieces.size());
        for (size_t k = 0; k < pieces.size(); ++k) {
            const SewnPiece& piece = pieces[k];
            if (!touched[piece.edge])
                continue;
            if (piece.edge >= sources_.size() && piece.from == 0) {
                held.push_back(sides_[piece.edge - sources_.size()]);
                sideEdges[4 * size_t{held.back().patch} + held.back().side] = addEdge(complex, {});
            }
            const bool follows = piece.partner && *piece.partner < k;
            made[k] = follows
                          ? made[*piece.partner]
                          : addEdge(complex, edges_[piece.edge].path.part(piece.from, piece.to));
            const std::uint32_t source =
                piece.edge < sources_.size() ? sources_[piece.edge] : sideEdges.rbegin()->second;
            replacements[source].push_back({made[k], follows && piece.against});
        }
    }

    std::vector<PatchSide> held; ///< The patch sides that were sewn,
    std::map<size_t, std::uint32_t>
        sideEdges; ///< and by 4 * patch + side the edges that stand for them.
    Replacements replacements;

private:
    std::vector<LooseEdge> edges_;
    std::vector<std::uint32_t> sources_;
    std::vector<PatchSide> sides_;
};

/// An edge too short to be sewn is left as a pinhole once its neighbours are. Dropping it shuts
/// that.
void dropPinholes(Complex& complex, double widestGap) {
    for (ComplexFace& face : complex.faces) {
        for (std::vector<Use>& loop : face.loops) {
            if (loop.size() > 1)
                std::erase_if(loop, [&](const Use& use) {
                    const SharedEdge& edge = complex.edges[use.edge];
                    return edge.faces.size() == 1 && edge.corners[0] == edge.corners[1] &&
                           edge.path.box().diagonal() <= widestGap;
                });
        }
    }
    listUsers(complex);
}

} // namespace

JoinedModel joinModel(const Model& model, const SeamOptions& options, const Bounds& bounds) {
    checkStructure(model);
    if (options.mode == SeamMode::Smooth && isShaped(model))
        return joinSmoothly(model, options.tolerance, bounds);
    JoinedModel joined{findTopology(model, options.tolerance, bounds),
                       {},
                       {},
                       std::vector<bool>(model.patches.size())};
    const Topology& topology = joined.topology;
    Complex& complex = joined.complex;
    const double resolution = std::max(topology.resolution, 1e-12 * bounds.diagonal());
    LooseEdges loose;
    if (!model.faces.empty()) {
        complex.faces.resize(model.patches.size());
        addFaces(model, std::max(resolution, 1e-8 * bounds.diagonal()) / 2, complex);
        checkLoops(complex, resolution, widestOpeningShare * bounds.diagonal());
        listUsers(complex);
        loose.addFaceEdges(model, complex, topology.reach, bounds.diagonal());
    }
    loose.addOpenSides(openSidesOf(model, topology, options.mode));
    loose.sewInto(complex, resolution);
    joined.surface = seal(model, topology, options.mode, loose.held);
    if (model.faces.empty() && loose.held.empty())
        return joined;

    for (const PatchSide& side : loose.held)
        joined.sewn[side.patch] = true;
    complex.faces.resize(model.patches.size() + model.faces.size());
    addPatchLoops(joined.surface, loose.sideEdges, complex);
    replaceUses(loose.replacements, complex);
    const std::vector<Contact> contacts = cutAtContacts(complex, contactResolutions * resolution);
    listUsers(complex);
    findCorners(complex, joined.surface, contacts);
    dropPinholes(complex, looseGapShare * bounds.diagonal());
    return joined;
}

void completeComplex(JoinedModel& joined) {
    if (!joined.complex.faces.empty())
        return;
    joined.complex.faces.resize(joined.surface.patches.size());
    addPatchLoops(joined.surface, {}, joined.complex);
    listUsers(joined.complex);
    findCorners(joined.complex, joined.surface);
}

} // namespace pqtess
