#include "io/read/step/step_bodies.hpp"

#include "support/limits.hpp"
#include "support/text.hpp"

#include <algorithm>

namespace pqtess::step {
namespace {

std::optional<Colour> namedColour(const std::string& name) {
    // The bits of each index are its red, green and blue.
    constexpr std::array<std::string_view, 8> names{"black", "red",     "green", "yellow",
                                                    "blue",  "magenta", "cyan",  "white"};
    const auto index =
        static_cast<size_t>(std::ranges::find(names, lowerCase(name)) - names.begin());
    return index < names.size() ? std::optional(Colour(index & 1, index >> 1 & 1, index >> 2))
                                : std::nullopt;
}

/// The first colour of a surface that a style leads to. Styles nest in many ways, all of them
/// short.
std::optional<Colour> colourIn(const Value& style, int& stepsLeft) {
    if (--stepsLeft < 0 || (!style.isReference() && !style.isList()))
        return std::nullopt;
    const Entity* entity = style.isReference() ? &style.entity() : nullptr;
    if (entity && entity->is("COLOUR_RGB")) {
        const std::vector<Value> rgb = entity->attributes("COLOUR_RGB", 1, 3);
        return Colour(
            glm::clamp(Vec3(rgb[0].number(), rgb[1].number(), rgb[2].number()), 0.0, 1.0));
    }
    if (entity && entity->type == "DRAUGHTING_PRE_DEFINED_COLOUR")
        return namedColour(entity->arguments(1)[0].text());
    if (entity && !entity->type.starts_with("PRESENTATION_STYLE") &&
        !entity->type.starts_with("SURFACE_S") && !entity->type.starts_with("FILL_AREA_STYLE"))
        return std::nullopt;
    for (const Value& inner : entity ? entity->arguments(0) : style.items())
        if (const std::optional<Colour> colour = colourIn(inner, stepsLeft))
            return colour;
    return std::nullopt;
}

bool isSolid(const Entity& item) {
    return item.is("MANIFOLD_SOLID_BREP") || item.is("BREP_WITH_VOIDS") || item.is("FACETED_BREP");
}

bool isBoundedSurface(const Entity& item) {
    return item.is("CURVE_BOUNDED_SURFACE") || item.is("RECTANGULAR_TRIMMED_SURFACE") ||
           isSplineSurface(item);
}

bool isFace(const Entity& item) {
    return item.is("ADVANCED_FACE") || item.is("FACE_SURFACE") || item.is("ORIENTED_FACE") ||
           item.is("FACE");
}

/// Follows entities such as ORIENTED_EDGE to their element, and counts their reversals.
const Entity& unoriented(const Entity& entity, bool& flipped) {
    const Entity* element = &entity;
    for (int depth = 0; element->type.starts_with("ORIENTED_"); ++depth) {
        if (depth > maxNesting)
            entity.refuse("it is defined by itself", ErrorKind::Limit);
        const std::vector<Value> values = element->arguments(4);
        flipped = flipped == values.back().flag();
        element = &values[values.size() - 2].entity();
    }
    return *element;
}

Vec3 vertexOf(const Value& reference) {
    return pointOf(reference.entity("VERTEX_POINT").attributes("VERTEX_POINT", 1, 1)[0]);
}

Path edgePath(const Entity& edge, const Units& units) {
    const std::vector<Value> values = edge.arguments(5);
    const SourceCurve curve = GeometryReader(units).curve(values[3].entity());
    const Vec3 start = vertexOf(values[1]), end = vertexOf(values[2]);
    return values[4].flag() ? curve.between(start, end) : curve.between(end, start).reversed();
}

/// The plane of a faceted face that names none, by Newell's normal.
SourceSurface planeThrough(const std::vector<std::vector<Path>>& loops) {
    if (loops.empty() || loops[0].empty())
        fail(ErrorKind::Check, "it has no surface");
    const Vec3 origin = loops[0][0].front();
    Vec3 area(0);
    for (const std::vector<Path>& loop : loops)
        for (const Path& side : loop)
            area += glm::cross(side.front() - origin, side.back() - origin);
    return planeOf(frameAt(origin, area, std::nullopt));
}

} // namespace

BodyReader::BodyReader(const ExchangeFile& file, BrepBuilder& builder) : builder_(builder) {
    for (const std::string_view type : {"STYLED_ITEM", "OVER_RIDING_STYLED_ITEM"}) {
        for (const Entity& entity : file.entities()) {
            if (entity.type != type)
                continue;
            const std::vector<Value> values = entity.arguments(3);
            int stepsLeft = 100;
            if (const Paint colour = colourIn(values[1], stepsLeft);
                colour && values[2].isReference())
                colours_[&values[2].entity()] = *colour;
        }
    }
}

BodyReader::Paint BodyReader::paintOf(const Entity& item, const Paint& inherited) const {
    const auto own = colours_.find(&item);
    return own != colours_.end() ? own->second : inherited;
}

const std::vector<size_t>& BodyReader::bodiesOf(const Entity& representation,
                                                const std::string& partName) {
    const auto [known, isNew] = bodies_.try_emplace(&representation);
    std::vector<size_t>& bodies = known->second;
    if (!isNew)
        return bodies;
    const std::vector<Value> values = representation.attributes("REPRESENTATION", 0, 3);
    units_ = unitsOf(values[2].entity());
    const Mat4 toModel(glm::dmat3(units_.millimetres));
    const Paint paint = paintOf(representation, {});

    // A solid is a body by itself. Sheets make one between them, so that those that meet are sewn.
    std::vector<const Entity*> sheets, loose;
    for (const Value& value : values[1].items()) {
        const Entity& item = value.entity();
        if (isSolid(item)) {
            const auto [solid, isFirst] = bodies_.try_emplace(&item);
            if (isFirst) {
                const std::string name = item.attributes("REPRESENTATION_ITEM", 0, 1)[0].text();
                solid->second = {builder_.addBody(
                    {name.empty() || name == "NONE" ? partName : name, false, true}, toModel)};
                addItem(item, paint);
            }
            bodies.push_back(solid->second[0]);
        } else if (item.is("SHELL_BASED_SURFACE_MODEL") || item.is("FACE_BASED_SURFACE_MODEL") ||
                   isFace(item)) {
            sheets.push_back(&item);
        } else if (item.is("GEOMETRIC_SET")
                       ? std::ranges::any_of(
                             item.arguments(2)[1].items(),
                             [](const Value& v) { return isBoundedSurface(v.entity()); })
                       : isBoundedSurface(item)) {
            loose.push_back(&item);
        }
    }
    for (const std::vector<const Entity*>* items : {&sheets, &loose}) {
        if (!items->empty())
            bodies.push_back(builder_.addBody({partName, items == &loose}, toModel));
        for (const Entity* item : *items)
            addItem(*item, paint);
    }
    return bodies;
}

void BodyReader::addItem(const Entity& item, const Paint& paint) {
    const Paint own = paintOf(item, paint);
    if (isFace(item))
        return addFace(item, false, own);
    if (isBoundedSurface(item))
        return addLooseSurface(item, own);
    if (isSolid(item)) {
        addShell(item.attributes("MANIFOLD_SOLID_BREP", 1, 1)[0].entity(), false, own);
        builder_.startCavities();
        if (item.is("BREP_WITH_VOIDS"))
            for (const Value& cavity : item.attributes("BREP_WITH_VOIDS", 2, 1)[0].items())
                addShell(cavity.entity(), false, own);
        return;
    }
    for (const Value& value : item.arguments(2)[1].items()) {
        if (const Entity& element = value.entity(); !item.is("GEOMETRIC_SET"))
            addShell(element, false, own);
        else if (isBoundedSurface(element))
            addLooseSurface(element, paintOf(element, own));
    }
}

void BodyReader::addShell(const Entity& shell, bool flipped, const Paint& inherited) {
    const Entity& element = unoriented(shell, flipped);
    const Paint paint = paintOf(element, paintOf(shell, inherited));
    for (const Value& face : element.arguments(2)[1].items())
        addFace(face.entity(), flipped, paint);
}

Loop BodyReader::loopOf(const Entity& edgeLoop) {
    Loop loop;
    for (const Value& use : edgeLoop.arguments(2)[1].items()) {
        bool reversed = false;
        const Entity& edge = unoriented(use.entity(), reversed);
        if (!edge.is("EDGE_CURVE"))
            edge.refuse(fmt::format("expected an EDGE_CURVE, found {}", quote(edge.type)));
        loop.push_back(
            {builder_.addEdge(edge.id, [&edge, units = units_] { return edgePath(edge, units); }),
             reversed});
    }
    return loop;
}

void BodyReader::addFace(const Entity& entity, bool flipped, const Paint& inherited) {
    const Entity& element = unoriented(entity, flipped);
    if (!isFace(element))
        element.refuse(fmt::format("expected a face, found {}", quote(element.type)));
    const bool hasSurface = !element.is("FACE");
    const std::vector<Value> values = element.arguments(hasSurface ? 4 : 2);
    const Entity* surface = hasSurface ? &values[2].entity() : nullptr;
    Face face{.reversed = hasSurface && flipped == values[3].flag(),
              .colour = paintOf(element, paintOf(entity, inherited)),
              .entity = element.id};

    FaceDraft bounds{};
    for (const Value& item : values[1].items()) {
        const std::vector<Value> bound = item.entity().arguments(3);
        const Entity& loop = bound[1].entity();
        const bool backwards = flipped == bound[2].flag();
        if (loop.is("VERTEX_LOOP")) {
            bounds.vertexLoops.push_back(vertexOf(loop.arguments(2)[1]));
        } else if (loop.is("POLY_LOOP")) {
            std::vector<Value> corners = loop.arguments(2)[1].items();
            if (backwards)
                std::ranges::reverse(corners);
            std::vector<Path>& sides = bounds.ownLoops.emplace_back();
            for (size_t k = 0; k < corners.size(); ++k)
                sides.push_back(
                    straightPath(pointOf(corners[k]), pointOf(corners[(k + 1) % corners.size()])));
        } else if (face.loops.push_back(loopOf(bound[1].entity("EDGE_LOOP"))); backwards) {
            reverse(face.loops.back());
        }
    }
    builder_.addFace(std::move(face),
                     [surface, units = units_, bounds = std::move(bounds)]() mutable {
                         bounds.surface = surface ? GeometryReader(units).surface(*surface)
                                                  : planeThrough(bounds.ownLoops);
                         return std::move(bounds);
                     });
}

void BodyReader::addLooseSurface(const Entity& surface, const Paint& paint) {
    builder_.addFace({.colour = paint, .entity = surface.id}, [&surface, units = units_] {
        GeometryReader reader(units);
        FaceDraft draft{reader.surface(surface)};
        if (surface.is("CURVE_BOUNDED_SURFACE")) {
            const std::vector<Value> values = surface.arguments(4);
            for (const Value& boundary : values[2].items())
                draft.ownLoops.push_back(reader.segments(boundary.entity()));
            draft.withBorder = values[3].flag();
        }
        return draft;
    });
}

} // namespace pqtess::step
