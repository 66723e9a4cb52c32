// The solids, shells and loose faces of IGES, with their names and colours.
#pragma once

#include "io/read/brep_builder.hpp"
#include "io/read/iges/iges_file.hpp"

#include <span>
#include <unordered_map>

namespace pqtess::iges {

/// Its own colour, or else the one that it inherits.
std::optional<Colour> paintOf(const Entity& entity, const std::optional<Colour>& inherited);

/// Whether BodyReader makes a body, or a part of one, of it.
bool isShape(const Entity& entity);

class BodyReader {
public:
    BodyReader(const IgesFile& file, BrepBuilder& builder)
        : builder_(builder), toModel_(glm::dmat3(file.millimetres())),
          resolution_(file.resolution()) {}

    /// The bodies among these entities: one for each solid, one for all loose faces, and one for
    /// those that are blanked.
    std::vector<size_t> bodiesOf(std::span<const Entity* const> entities, const std::string& name);

private:
    using Paint = std::optional<Colour>;
    struct ListedEdge {
        const Entity* curve;
        Vec3 start, end;
    };

    size_t addSolid(const Entity& solid, const std::string& partName);
    size_t addPrimitive(const Entity& solid, const std::string& partName);
    void addLoose(const Entity& entity);
    void addShell(const Entity& shell, bool flipped, const Paint& inherited);
    void addFace(const Entity& entity, bool flipped, const Paint& inherited);
    Loop loopOf(const Entity& entity, FaceDraft& bounds);
    Vec3 takeVertex(Parameters& values, const Entity& user);
    const std::vector<ListedEdge>& edgesOf(const Entity& list);

    BrepBuilder& builder_;
    Mat4 toModel_;
    double resolution_;
    std::unordered_map<const Entity*, size_t> solids_;
    std::unordered_map<const Entity*, std::vector<Vec3>> vertices_;
    std::unordered_map<const Entity*, std::vector<ListedEdge>> edges_;
};

} // namespace pqtess::iges
