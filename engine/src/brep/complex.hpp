#pragma once

// The boundary representation of a model, and the engine's only record of what meets what: faces,
// bounded by loops of edges that they share, which meet in corners.
//
//     corner o-----edge-----o       A use is one face's passage along one edge. A patch is a face
//            |  <--use---   |       whose one loop is the border of its Bezier net. Nothing after
//           edge    face   edge     makeComplex() asks how a face was given, nor changes any of it.

#include "brep/frames.hpp"
#include "brep/patch.hpp"
#include "geometry/chart.hpp"

#include <pqtess/seams.hpp>

#include <map>
#include <memory>

namespace pqtess {

struct Use {
    std::uint32_t edge;
    bool reversed = false; ///< Whether the loop runs against the edge.
    /// On a Bezier net, the side that it lies along, and whether it is all of that side at the
    /// side's own speed.
    std::uint8_t side = noSide;
    bool isWholeSide = false;
    std::uint32_t face = gpu::none;

    static constexpr std::uint8_t noSide = 4;

    /// Whether the edge runs against the parameter of that side.
    bool isAgainstSide() const { return reversed != runsBackwards(side); }
};

struct Edge {
    Path path;
    std::array<std::uint32_t, 2> corners{};
    std::vector<Use> uses{}; ///< In the order of their faces.
    bool isPole = false;     ///< A side that is one point. In a finished complex no loop has it.

    /// Whether it is a whole side of each of two or more Bezier nets.
    bool isSeam() const { return uses.size() > 1 && std::ranges::all_of(uses, &Use::isWholeSide); }
    /// Whether a net takes the positions of a whole side from it.
    bool isLinked() const {
        return isPole || (uses.size() > 1 && std::ranges::any_of(uses, &Use::isWholeSide));
    }
};

/// Where a face is in the Model. It is for telling the user, and decides nothing.
struct FaceSource {
    std::uint32_t index = 0;
    bool isPatch = false;
    std::uint64_t entity = 0; ///< Its number in a STEP or IGES file; else 0.

    /// "patch 3", "face 3" or "face #127".
    std::string label() const;
};

/// What is known of a cell: a bicubic that follows a small piece of a face, at an even speed.
struct CellForm {
    Vec3f normal; ///< Of the face in its middle; or zero.
    bool isFlat;
    std::array<std::uint8_t, 2>
        safeSegments; ///< With fewer along u or v, a triangle may face backwards.
};

struct ComplexFace {
    FaceSource source;
    /// Its surface, as one Bezier net if the loop is the border of that, and as a chart if it came
    /// as a NURBS. It has neither if it has no area, or has a fault.
    std::optional<SurfacePatch> net{};
    std::shared_ptr<const Chart> chart{};
    std::vector<std::vector<Use>> loops{};
    /// What the mesh gives as uv at the corners of its net, if not the net's own parameters.
    std::optional<std::array<Vec2, 4>> uvs{};
    /// Whether the face is to the left of its loops as du x dv sees it, where that matters.
    bool onLeft = true;
    bool reversed = false;   ///< Whether its front is against du x dv.
    bool inCavity = false;   ///< Whether it bounds a void in a solid.
    bool mayBeRound = false; ///< Whether it is said to lie on a cylinder, cone, sphere or torus.
    std::optional<CellForm> cell{};
    std::optional<size_t> body{};
    double gap = 0;      ///< From approximating its surface or its trims.
    double sewnGap = 0;  ///< The farthest that sewing has moved its border.
    std::string fault{}; ///< Why it cannot be meshed; empty if it may be.

    bool hasSurface() const { return net || chart; }
    /// With this face and its body filled in.
    Diagnostic about(Diagnostic found) const {
        (source.isPatch ? found.patch : found.face) = source.index;
        found.body = body;
        return found;
    }
};

/// The lengths by which edges are judged to meet.
struct SeamTolerances {
    double rounding = 0;   ///< Of a coordinate in double precision.
    double resolution = 0; ///< Points this near may be the same in float32.
    /// Gaps up to this are noise, which vertices absorb without the surface being changed.
    double noise = 0;
    double reach = 0; ///< The seam tolerance.
    double sewing =
        0;           ///< The widest gap that is closed between loose faces, if that closes a shell,
    double slit = 0; ///< and the widest that is closed in any case.
    double size = 0; ///< The diagonal that these are shares of.
};

/// What q < p has done to the seams, and what was done about it.
struct Sealing {
    std::vector<std::vector<Use>> tears{}; ///< The sides of each seam that has parted.
    /// With `collapsed`, `torn` and `smoothed` alone.
    SeamReport report{};
    bool isSmoothed = false;
    size_t cramped = 0; ///< Nets that smoothing could not raise in full.
};

struct Complex {
    std::vector<ComplexFace> faces; ///< In the order of the mesh.
    std::vector<Edge> edges;
    std::vector<Vec3> corners;
    std::vector<Body> bodies;
    std::vector<SurfaceCurve> curves; ///< Those that bound no face.
    Bounds box;                       ///< Around everything, before an assembly places it.
    BodyFrames frames;
    SeamTolerances tolerances;                        ///< For what has no body.
    std::vector<SeamTolerances> bodyTolerances;       ///< Each goes by its own size,
    std::map<size_t, SeamTolerances> speckTolerances; ///< and so do these of Model::faces.
    Sealing sealing;

    const SeamTolerances& tolerancesOf(const std::optional<size_t>& body) const {
        return body ? bodyTolerances[*body] : tolerances;
    }
    const SeamTolerances& tolerancesOf(const ComplexFace& face) const {
        const auto speck = speckTolerances.find(face.source.index);
        return face.source.isPatch || speck == speckTolerances.end() ? tolerancesOf(face.body)
                                                                     : speck->second;
    }
    /// Requires a use.
    const SeamTolerances& tolerancesOf(const Edge& edge) const {
        return tolerancesOf(faces[edge.uses[0].face]);
    }

    /// Solids and bodies of loose faces are oriented whether or not the user asks.
    bool isAlwaysOriented(const ComplexFace& face) const {
        return face.body && (bodies[*face.body].loose || bodies[*face.body].solid);
    }
    /// Fills in Use::face and Edge::uses from the loops.
    void listUses();
    /// Asserts that loops close, and that edges and loops agree on their uses.
    void verify() const;
};

/// Of the diagonal.
inline constexpr double defaultTolerance = 1.0 / 5000;

/// Matches, sews, and seals or smooths. `tolerance` is that of the mesh, if one is asked for.
Complex makeComplex(const Model& model, const SeamOptions& options,
                    std::optional<double> tolerance = {});

} // namespace pqtess
