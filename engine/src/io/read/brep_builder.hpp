#pragma once

// What the STEP and IGES readers share. A reader walks its file's topology and leaves a recipe for
// each edge and face; the geometry, which is most of the work, is then made on all threads.

#include "geometry/source_surface.hpp"
#include "io/read/body_edits.hpp"
#include "io/tokenizer.hpp"

#include <map>
#include <unordered_map>

namespace pqtess {

/// A face's geometry, in the units of its file.
struct FaceDraft {
    std::optional<SourceSurface> surface; ///< Without one, it is the plane that its edges lie in.
    /// Loops that share no edge with another face, in the order of their curves.
    std::vector<std::vector<Path>> ownLoops{};
    std::vector<Vec3> vertexLoops{}; ///< Loops that are one point, as at the tip of a cone.
    bool withBorder = false;         ///< Whether the surface's own border is a loop too.
};

class BrepBuilder {
public:
    explicit BrepBuilder(const Source& source) : source_(source) {}

    /// Later edges and faces belong to it. `toModel` takes them from the file to millimetres.
    size_t addBody(Body body, const Mat4& toModel);
    /// Later faces of the body bound its voids.
    void startCavities() { inCavity_ = true; }
    /// The index of the body's edge with this key. The recipe is used if the edge is new.
    size_t addEdge(std::uint64_t key, std::function<Path()> recipe);
    /// `face` has its loops of shared edges. They and `reversed` are as the file sees the surface.
    void addFace(Face face, std::function<FaceDraft()> recipe);

    /// A face with these straight sides, whose edges it shares with others that have the same ends.
    void addPolygon(Face face, std::span<const Vec3> corners);
    /// A face that fails for this reason.
    void addDamagedFace(std::uint64_t entity, const Error& fault);
    /// Runs `add`. Damage within the entity costs one face that names it; a limit still throws.
    void guarded(std::uint64_t entity, const std::function<void()>& add);
    /// The bodies of another file. Returns the index that its first gets.
    size_t addModel(std::shared_ptr<const Model> other);
    Body& body(size_t index) { return model_.bodies[index]; }
    /// The faces that `add` adds are a sheet of this name, unless that is empty.
    void addSheet(std::string name, const std::function<void()>& add);
    /// Has a node show a body with these paints.
    void repaint(size_t node, size_t body, std::vector<FacePaint> paints) {
        repaints_[{body, std::move(paints)}].push_back(node);
    }

    /// Curves that bound no face. Returns their index; or nothing, with a flaw, if the recipe
    /// throws.
    std::optional<size_t> addWire(std::uint64_t entity, const std::string& name,
                                  const Mat4& toModel,
                                  const std::function<std::vector<Path>()>& recipe);
    size_t addWire(std::vector<Curve> curves);
    /// A Model places only bodies, so each copy of a wire becomes curves of its own.
    void placeWire(size_t node, size_t wire) { placedWires_.emplace_back(node, wire); }

    /// Throws for the first face that cannot be made, unless the source says to keep going.
    Model finish(std::vector<Node> nodes);

private:
    struct Edge {
        std::function<Path()> recipe;
        size_t body;
        Path path{};
        std::optional<Error> fault{};
    };

    void appendOthers();
    void appendWires();
    void makeFace(Face& face, FaceDraft draft, std::vector<SplineCurve>& ownEdges) const;

    const Source& source_;
    Model model_;
    bool inCavity_ = false;
    std::vector<Mat4> toModel_;
    std::vector<Edge> edges_;
    std::unordered_map<std::uint64_t, size_t> edgesOfBody_;
    std::vector<std::function<FaceDraft()>> faceRecipes_;
    std::map<std::array<double, 3>, std::uint64_t> cornersOfBody_;
    std::vector<std::pair<std::shared_ptr<const Model>, size_t>>
        others_; ///< With their first bodies.
    std::vector<NamedSheet> sheets_;
    Repaints repaints_;
    std::vector<std::vector<Curve>> wires_;
    std::vector<std::pair<size_t, size_t>> placedWires_; ///< Nodes and wires.
};

/// The image of a curve in a surface's parameters, as its x and y.
Path imageOn(const std::function<Vec3(const Vec2&)>& surface, const Path& trim);

void reverse(Loop& loop);

} // namespace pqtess
