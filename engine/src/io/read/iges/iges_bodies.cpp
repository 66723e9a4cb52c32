#include "io/read/iges/iges_bodies.hpp"

#include "io/read/iges/iges_faces.hpp"
#include "io/read/iges/iges_geometry.hpp"
#include "io/read/iges/iges_types.hpp"
#include "io/read/primitives.hpp"

#include <algorithm>

namespace pqtess::iges {
namespace {

bool isPrimitive(const Entity& entity) {
    return entity.type >= Block && entity.type <= Torus && entity.type % 2 == 0;
}

const Entity& expect(const Entity& entity, Type type) {
    if (entity.type != type)
        entity.refuse(fmt::format("expected it to be of type {}", int{type}));
    return entity;
}

/// The name among the properties that may follow an entity's own parameters.
std::string nameAfter(Parameters& values) {
    constexpr int nameForm = 15;
    values.skip(values.left() > 0 ? values.count() : 0);
    for (size_t left = values.left() > 0 ? values.count() : 0; left > 0; --left) {
        if (const Entity* property = values.optionalEntity();
            property && property->type == Property && property->form == nameForm) {
            Parameters name(*property);
            name.skip(1);
            return name.text();
        }
    }
    return {};
}

template <class T>
const T& itemOf(const std::vector<T>& list, long long number, const Entity& user) {
    if (number < 1 || number > std::ssize(list))
        user.refuse(fmt::format("it refers to item {} of a list of {}", number, list.size()));
    return list[static_cast<size_t>(number - 1)];
}

/// Most curves are their edge already, though not always in its direction.
Path edgePath(const Entity& entity, const Vec3& start, const Vec3& end) {
    constexpr double endShare = 1e-3;
    const SourceCurve curve = GeometryReader().curve(entity);
    const Path whole = curve.path();
    const double forwards = glm::distance(whole.front(), start) + glm::distance(whole.back(), end);
    const double backwards = glm::distance(whole.front(), end) + glm::distance(whole.back(), start);
    if (std::min(forwards, backwards) > endShare * whole.box().diagonal())
        return curve.between(start, end);
    return backwards < forwards / 2 ? whole.reversed() : whole;
}

} // namespace

std::optional<Colour> paintOf(const Entity& entity, const std::optional<Colour>& inherited) {
    static const std::array<Colour, 8> table{
        {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}}};
    if (entity.colour >= 1 && entity.colour <= std::ssize(table))
        return table[static_cast<size_t>(entity.colour - 1)];
    if (entity.colour >= 0 || entity.refersTo(-entity.colour).type != ColourDefinition)
        return inherited;
    return Colour(
        glm::clamp(Parameters(entity.refersTo(-entity.colour)).point() / 100.0, 0.0, 1.0));
}

bool isShape(const Entity& entity) {
    return entity.type == Solid || isPrimitive(entity) || entity.type == Shell ||
           entity.type == BrepFace || isLooseFace(entity);
}

std::vector<size_t> BodyReader::bodiesOf(std::span<const Entity* const> entities,
                                         const std::string& name) {
    std::vector<size_t> bodies;
    std::array<std::vector<const Entity*>, 2> loose;
    for (const Entity* entity : entities) {
        if (entity->type == Solid || isPrimitive(*entity)) {
            if (!solids_.contains(entity))
                solids_[entity] =
                    entity->type == Solid ? addSolid(*entity, name) : addPrimitive(*entity, name);
            bodies.push_back(solids_[entity]);
        } else if (isShape(*entity)) {
            loose[entity->isBlanked ? 1 : 0].push_back(entity);
        }
    }
    for (const std::vector<const Entity*>& group : loose) {
        if (!group.empty())
            bodies.push_back(
                builder_.addBody({name, true, false, group[0]->isBlanked, resolution_}, toModel_));
        for (const Entity* entity : group)
            builder_.guarded(entity->id, [&] { addLoose(*entity); });
    }
    return bodies;
}

void BodyReader::addLoose(const Entity& entity) {
    if (entity.type == Shell)
        return addShell(entity, false, {});
    if (entity.type == BrepFace)
        return addFace(entity, false, {});
    // Some exporters colour the surface, and not the face that trims it.
    const Paint under = entity.type == TrimmedSurface && entity.colour == 0
                            ? paintOf(Parameters(entity).entity(), {})
                            : Paint{};
    builder_.addFace({.colour = paintOf(entity, under), .entity = entity.id},
                     [&entity] { return looseFaceOf(entity); });
}

size_t BodyReader::addPrimitive(const Entity& solid, const std::string& partName) {
    const size_t body = builder_.addBody(
        {solid.label.empty() ? partName : solid.label, false, true, solid.isBlanked},
        toModel_ * placementOf(solid));
    builder_.guarded(solid.id, [&] {
        Parameters values(solid);
        const std::vector<double> sizes =
            values.numbers(solid.type == Wedge                            ? 4
                           : solid.type == Block || solid.type == Frustum ? 3
                           : solid.type == Sphere                         ? 1
                                                                          : 2);
        // Any of the vectors may be left out, in whole or in part.
        const auto vector = [&](Vec3 value) {
            for (int axis = 0; axis < 3 && values.left() > 0; ++axis)
                value[axis] = values.number(value[axis]);
            return value;
        };
        const Vec3 origin = vector(Vec3(0)),
                   x = solid.type <= Wedge ? vector({1, 0, 0}) : Vec3(1, 0, 0);
        const Mat4 frame =
            frameAt(origin, solid.type == Sphere ? Vec3(0, 0, 1) : vector({0, 0, 1}), x);
        const Face face{.colour = paintOf(solid, {}), .entity = solid.id};
        if (solid.type <= Wedge)
            addWedge(builder_, face, frame, {sizes[0], sizes[1], sizes[2]},
                     solid.type == Wedge ? sizes[3] : sizes[0]);
        else if (solid.type <= Frustum)
            addFrustum(builder_, face, frame, sizes[1], sizes.back(), sizes[0]);
        else
            addWhole(builder_, face,
                     solid.type == Sphere ? sphereOf(frame, sizes[0])
                                          : torusOf(frame, sizes[0], sizes[1]));
    });
    return body;
}

size_t BodyReader::addSolid(const Entity& solid, const std::string& partName) {
    Parameters values(solid);
    std::vector<std::pair<const Entity*, bool>> shells;
    const auto takeShell = [&] {
        const Entity& shell = expect(values.entity(), Shell);
        shells.emplace_back(&shell, values.integer() == 0);
    };
    takeShell();
    for (size_t cavities = values.count(2); cavities > 0; --cavities)
        takeShell();
    const std::string name = nameAfter(values);

    const size_t body = builder_.addBody({!name.empty()          ? name
                                          : !solid.label.empty() ? solid.label
                                                                 : partName,
                                          false, true, solid.isBlanked},
                                         toModel_ * placementOf(solid));
    for (const auto& [shell, flipped] : shells) {
        addShell(*shell, flipped, paintOf(solid, {}));
        builder_.startCavities();
    }
    return body;
}

void BodyReader::addShell(const Entity& shell, bool flipped, const Paint& inherited) {
    Parameters values(shell);
    const Paint paint = paintOf(shell, inherited);
    for (size_t left = values.count(2); left > 0; --left) {
        const Entity& face = expect(values.entity(), BrepFace);
        const bool turned = flipped != (values.integer() == 0);
        builder_.guarded(face.id, [&] { addFace(face, turned, paint); });
    }
}

void BodyReader::addFace(const Entity& entity, bool flipped, const Paint& inherited) {
    Parameters values(entity);
    const Entity& surface = values.entity();
    const size_t loops = values.count();
    values.skip(1);
    Face face{.reversed = flipped,
              .colour = paintOf(entity, paintOf(surface, inherited)),
              .entity = entity.id};
    FaceDraft bounds{};
    for (size_t k = 0; k < loops; ++k) {
        Loop loop = loopOf(expect(values.entity(), EdgeLoop), bounds);
        if (flipped)
            pqtess::reverse(loop);
        if (!loop.empty())
            face.loops.push_back(std::move(loop));
    }
    builder_.addFace(std::move(face), [&surface, bounds = std::move(bounds)]() mutable {
        bounds.surface = GeometryReader().surface(surface);
        return std::move(bounds);
    });
}

Loop BodyReader::loopOf(const Entity& entity, FaceDraft& bounds) {
    Parameters values(entity);
    Loop loop;
    for (size_t left = values.count(5); left > 0; --left) {
        if (constexpr int vertexUse = 1; values.integer() == vertexUse) {
            bounds.vertexLoops.push_back(takeVertex(values, entity));
            values.skip(1);
        } else {
            const Entity& list = values.entity();
            const long long number = values.integer();
            const ListedEdge& edge = itemOf(edgesOf(list), number, entity);
            const bool reversed = values.integer() == 0;
            if (edge.curve)
                loop.push_back({builder_.addEdge(
                                    list.id << 32 | static_cast<std::uint64_t>(number),
                                    [edge] { return edgePath(*edge.curve, edge.start, edge.end); }),
                                reversed});
        }
        values.skip(2 * values.count(2));
    }
    return loop;
}

Vec3 BodyReader::takeVertex(Parameters& values, const Entity& user) {
    const Entity& list = expect(values.entity(), VertexList);
    const auto [known, isNew] = vertices_.try_emplace(&list);
    if (isNew) {
        Parameters listed(list);
        for (size_t left = listed.count(3); left > 0; --left)
            known->second.push_back(listed.point());
    }
    return itemOf(known->second, values.integer(), user);
}

const std::vector<BodyReader::ListedEdge>& BodyReader::edgesOf(const Entity& list) {
    const auto [known, isNew] = edges_.try_emplace(&expect(list, EdgeList));
    if (isNew) {
        Parameters values(list);
        for (size_t left = values.count(5); left > 0; --left)
            known->second.push_back(
                {values.optionalEntity(), takeVertex(values, list), takeVertex(values, list)});
    }
    return known->second;
}

} // namespace pqtess::iges
