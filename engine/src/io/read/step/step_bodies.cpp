#include "io/read/step/step_bodies.hpp"

#include "io/read/step/step_solids.hpp"
#include "support/limits.hpp"

#include <algorithm>

namespace pqtess::step {
namespace {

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

Path edgePath(const Entity& edge, const Units& units, bool verticesSwapped) {
    const std::vector<Value> values = edge.arguments(5);
    const SourceCurve curve = GeometryReader(units).curve(values[3].entity());
    const Vec3 start = vertexOf(values[1]), end = vertexOf(values[2]);
    // Its neighbours end at the vertices, so a line that passes far from them is the one in error.
    constexpr double mostMiss = 0.01; // Of its length.
    if (const std::optional<Conic>& line = curve.conic(); line && line->kind == Conic::Line) {
        const auto missOf = [&](const Vec3& vertex) {
            return glm::distance(line->at(line->parameterOf(vertex)), vertex);
        };
        if (std::max(missOf(start), missOf(end)) > mostMiss * glm::distance(start, end)) {
            edge.file->source().report(
                code::repairedInput,
                "some lines miss their vertices, and were replaced by their chords");
            return straightPath(start, end);
        }
    }
    return values[4].flag() != verticesSwapped ? curve.between(start, end)
                                               : curve.between(end, start).reversed();
}

/// The curves of a wire, however its edges are grouped. One without ends is only for construction.
void gatherWire(const Entity& item, const Units& units, int depth, std::vector<Path>& paths) {
    constexpr int deepest = 3; // A model, of shells, of loops, of edges.
    bool flipped = false;
    const Entity& element = unoriented(item, flipped);
    if (element.is("EDGE_CURVE")) {
        paths.push_back(edgePath(element, units, false));
    } else if (depth < deepest &&
               (element.type.ends_with("WIREFRAME_MODEL") ||
                isOneOf(element, {"CONNECTED_EDGE_SET", "WIRE_SHELL", "EDGE_LOOP", "PATH"}))) {
        for (const Value& member : element.arguments(2)[1].items()) {
            if (paths.size() > maxNodes)
                element.refuse("it lists the same edges over and over", ErrorKind::Limit);
            gatherWire(member.entity(), units, depth + 1, paths);
        }
    } else if (!element.type.starts_with("VERTEX_")) {
        if (const SourceCurve curve = GeometryReader(units).curve(element); curve.isBounded())
            paths.push_back(curve.path());
    }
}

Face faceLike(const Entity& entity, const Look& look) {
    return {.colour = look.colour, .entity = entity.id, .alpha = look.alpha.value_or(1)};
}

/// Turns the uses that run against their loop, as told by the vertices that they share. Returns
/// whether there were any. Of the two ways round, it takes the one that turns fewer.
bool chainUses(Loop& loop, std::span<const std::array<std::string_view, 2>> vertices) {
    std::optional<Loop> best;
    size_t fewest = SIZE_MAX;
    for (const bool turnsFirst : {false, true}) {
        Loop chained = loop;
        chained[0].reversed = chained[0].reversed != turnsFirst;
        const auto endOf = [&](size_t k, bool last) {
            return vertices[k][last != chained[k].reversed ? 1 : 0];
        };
        size_t turned = turnsFirst ? 1 : 0, k = 1;
        for (; k < loop.size(); ++k) {
            if (endOf(k, false) == endOf(k - 1, true))
                continue;
            if (endOf(k, true) != endOf(k - 1, true))
                break;
            chained[k].reversed = !chained[k].reversed;
            ++turned;
        }
        if (k == loop.size() && endOf(k - 1, true) == endOf(0, false) && turned < fewest)
            std::tie(best, fewest) = std::pair(std::move(chained), turned);
        if (fewest == 0)
            return false;
    }
    loop = best.value_or(loop);
    return best.has_value();
}

} // namespace

BodyReader::BodyReader(const ExchangeFile& file, const Styles& styles, BrepBuilder& builder)
    : file_(file), styles_(styles), builder_(builder) {}

std::optional<size_t> BodyReader::bodyOf(const Entity& item) const {
    const auto known = bodyOf_.find(&item);
    return known == bodyOf_.end() ? std::nullopt : std::optional(known->second);
}

Units BodyReader::checkedUnits(const Entity& context) {
    Units units = unitsOf(context);
    if (!units.hasLength)
        file_.source().report(code::assumedUnit,
                              "it gives no unit of length, so millimetres are assumed");
    if (!units.hasAngle && !assumedRadians_) {
        // Only a cone tells: its half angle is below a right one.
        double widest = 0;
        bool matters = false;
        for (const Entity* entity : file_.entities()) {
            matters = matters || entity->type == "CONICAL_SURFACE" ||
                      entity->type.find("TRIMMED_") != std::string_view::npos;
            if (entity->type == "CONICAL_SURFACE")
                widest = std::max(widest, std::abs(entity->arguments(4)[3].number()));
        }
        assumedRadians_ = widest >= fullTurn / 4 ? fullTurn / 360 : 1;
        if (matters)
            file_.source().report(code::assumedUnit, "it gives no unit of angle, so {} are assumed",
                                  *assumedRadians_ == 1 ? "radians" : "degrees");
    }
    units.radians = units.hasAngle ? units.radians : *assumedRadians_;
    return units;
}

std::vector<std::pair<const Entity*, Look>>
BodyReader::itemsOf(const Entity& representation) const {
    std::vector<std::pair<const Entity*, Look>> items;
    const auto add = [&](const Value& list, const Look& look) {
        for (const Value& value : list.items()) {
            try {
                kindOf(value.entity());
                items.emplace_back(&value.entity(), styles_.of(value.entity(), look));
            } catch (const Error& error) {
                file_.source().findings->add(diagnostic(
                    code::damagedInput, 1, "{}; that may be a part of the shape", error.what()));
            }
        }
    };
    add(representation.attributes("REPRESENTATION", 0, 3)[1], styles_.of(representation));
    for (size_t k = 0, own = items.size(); k < own; ++k) {
        if (const auto [item, look] = items[k]; kindOf(*item) == ItemKind::Set) {
            add(item->arguments(2)[1], look);
            items[k].first = nullptr;
        }
    }
    std::erase_if(items, [](const auto& entry) { return !entry.first; });
    return items;
}

size_t BodyReader::startBody(const std::string& name, bool loose, bool solid, const Look& look) {
    return body_ = builder_.addBody({name, loose, solid, look.hidden},
                                    Mat4(glm::dmat3(units_.millimetres)));
}

size_t BodyReader::solidOf(const Entity& item, const std::string& partName, const Look& look) {
    if (const std::optional<size_t> known = bodyOf(item))
        return *known;
    const std::string name = nameOf(item.attributes("REPRESENTATION_ITEM", 0, 1)[0]);
    const bool isSolid = kindOf(item) == ItemKind::Solid || item.type == "TESSELLATED_SOLID";
    startBody(name.empty() ? partName : name, false, isSolid, look);
    addItem(item, look);
    return body_;
}

void BodyReader::addReplica(const Entity& item, const std::string& partName, const Look& look,
                            Contents& contents) {
    Mat4 transform(1);
    const Entity* parent = &item;
    for (int depth = 0; parent->type == "SOLID_REPLICA";
         ++depth, parent = &parent->arguments(3)[1].entity()) {
        if (depth > maxNesting)
            item.refuse("it is defined by itself", ErrorKind::Limit);
        transform *= frameOf(parent->arguments(3)[2].entity());
    }
    transform[3] = Vec4(Vec3(transform[3]) * units_.millimetres, 1);
    if (kindOf(*parent) != ItemKind::Solid)
        return file_.source().report(code::unreadItem, "{} is a replica of {}, which is not read",
                                     item.label(), parent->label());
    contents.replicas.emplace_back(
        bodyOf_[&item] = solidOf(*parent, partName, styles_.of(*parent, look)), transform);
}

const Contents& BodyReader::contentsOf(const Entity& representation, const std::string& partName,
                                       Role role) {
    const auto [known, isNew] = contents_.try_emplace(&representation);
    Contents& contents = known->second;
    if (!isNew)
        return contents;
    std::vector<std::pair<const Entity*, Look>> items = itemsOf(representation);
    std::erase_if(items, [&](const auto& entry) {
        const ItemKind kind = kindOf(*entry.first);
        // The curves of an aspect are datums and the like.
        return kind == ItemKind::NotShape ||
               (role == Aspect && (kind == ItemKind::Curve || bodyOf(*entry.first)));
    });
    if (!items.empty())
        units_ = checkedUnits(representation.attributes("REPRESENTATION", 0, 3)[2].entity());

    // A solid is a body by itself. Sheets make one between them, so that those that meet are sewn;
    // so do loose surfaces, and the hidden ones of each.
    std::array<std::vector<std::pair<const Entity*, Look>>, 4> groups;
    for (const auto& [item, look] : items) {
        const ItemKind kind = kindOf(*item);
        if (kind == ItemKind::Tessellated && role == BesideExact)
            file_.source().report(code::reading,
                                  "left out the mesh {}, since its part has an exact shape too",
                                  item->label());
        else if (kind == ItemKind::Solid || item->type.starts_with("TESSELLATED_S"))
            contents.bodies.push_back(solidOf(*item, partName, look));
        else if (kind == ItemKind::Replica)
            addReplica(*item, partName, look, contents);
        else if (kind == ItemKind::Curve)
            addWire(*item, look, contents);
        else if (kind == ItemKind::Mapped)
            contents.mapped.push_back(item);
        else if (kind == ItemKind::Unknown || kind == ItemKind::Set)
            file_.source().report(
                code::unreadItem,
                "{} is a kind of shape that is not read, and is missing from the mesh",
                item->label());
        else
            groups[(kind == ItemKind::Surface ? 1U : 0U) + (look.hidden ? 2U : 0U)].emplace_back(
                item, look);
    }
    for (size_t k = 0; k < groups.size(); ++k) {
        if (!groups[k].empty())
            contents.bodies.push_back(startBody(partName, k % 2 == 1, false, groups[k][0].second));
        for (const auto& [item, look] : groups[k])
            builder_.addSheet(item->type.ends_with("SURFACE_MODEL") ? nameOf(item->arguments(1)[0])
                                                                    : "",
                              [&, item = item, look = look] { addItem(*item, look); });
    }
    return contents;
}

void BodyReader::addWire(const Entity& item, const Look& look, Contents& contents) {
    if (look.hidden && !file_.source().showHidden)
        return file_.source().report(code::hiddenLeftOut,
                                     "left out its hidden curves; --hidden includes them");
    const auto recipe = [&] {
        std::vector<Path> paths;
        gatherWire(item, units_, 0, paths);
        return paths;
    };
    const std::string name = item.type.empty() ? "" : nameOf(item.arguments(1)[0]);
    if (const auto wire =
            builder_.addWire(item.id, name, Mat4(glm::dmat3(units_.millimetres)), recipe))
        contents.wires.push_back(*wire);
}

bool BodyReader::leavesOut(const Entity& item, const Look& look) {
    Body& body = builder_.body(body_);
    if (!look.hidden || body.hidden || file_.source().showHidden)
        return false;
    file_.source().report(code::hiddenLeftOut, "left out {}, which is hidden; --hidden includes it",
                          item.label());
    body.solid = false;
    return true;
}

void BodyReader::addItem(const Entity& item, const Look& inherited) {
    const Look look = styles_.of(item, inherited);
    const ItemKind kind = kindOf(item);
    bodyOf_[&item] = body_;
    builder_.guarded(item.id, [&] {
        if (isFace(item)) {
            addFace(item, false, look);
        } else if (kind == ItemKind::Surface) {
            addLooseSurface(item, look);
        } else if (item.type.find("TRIANGULATED") != std::string_view::npos) {
            addTriangles(builder_, faceLike(item, look), item);
        } else if (item.type == "CSG_SOLID") {
            addItem(item.arguments(2)[1].entity(), look);
        } else if (kind == ItemKind::Tessellated) {
            for (const Value& value : item.arguments(2)[1].items())
                if (const Entity& part = value.entity();
                    part.type.find("TRIANGULATED") != std::string_view::npos)
                    addItem(part, look);
                else if (!part.type.ends_with("EDGE") && !part.type.ends_with("VERTEX"))
                    file_.source().report(code::unreadItem,
                                          "{} is a kind of tessellated face that is not read",
                                          part.label());
        } else if (isOneOf(item, {"MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"})) {
            addShell(item.attributes("MANIFOLD_SOLID_BREP", 1, 1)[0].entity(), false, look);
            builder_.startCavities();
            for (const Value& cavity : item.is("BREP_WITH_VOIDS")
                                           ? item.attributes("BREP_WITH_VOIDS", 2, 1)[0].items()
                                           : std::vector<Value>())
                addShell(cavity.entity(), false, look);
        } else if (kind == ItemKind::Solid) {
            addPrimitive(builder_, faceLike(item, look), item, units_);
        } else if (item.type.ends_with("SHELL") || item.type == "CONNECTED_FACE_SET") {
            addShell(item, false, look);
        } else {
            for (const Value& shell : item.arguments(2)[1].items())
                addShell(shell.entity(), false, look);
        }
    });
}

void BodyReader::addShell(const Entity& shell, bool flipped, const Look& inherited) {
    const Entity& element = unoriented(shell, flipped);
    const Look look = styles_.of(element, styles_.of(shell, inherited));
    bodyOf_[&element] = body_;
    if (leavesOut(element, look))
        return;
    for (const Value& value : element.arguments(2)[1].items()) {
        builder_.guarded(element.id, [&] {
            const Entity& face = value.entity();
            builder_.guarded(face.id, [&] { addFace(face, flipped, look); });
        });
    }
}

Loop BodyReader::loopOf(const Entity& edgeLoop) {
    const std::vector<Value> uses = edgeLoop.arguments(2)[1].items();
    Loop loop;
    std::vector<std::array<std::string_view, 2>> vertices;
    std::vector<std::uint64_t> ids;
    loop.reserve(uses.size());
    vertices.reserve(uses.size());
    ids.reserve(uses.size());
    for (const Value& use : uses) {
        bool reversed = false;
        const Entity& edge = unoriented(use.entity(), reversed);
        if (!edge.is("EDGE_CURVE"))
            edge.refuse(fmt::format("expected an EDGE_CURVE, found {}", quote(edge.type)));
        const std::vector<Value> values = edge.arguments(3);
        vertices.push_back({values[1].raw(), values[2].raw()});
        // If every loop has to turn an edge, it is the edge that has its vertices the wrong way
        // round.
        // On a closed curve that decides which arc is meant.
        const auto recipe = [&edge, units = units_, agreed = agreedEdges_] {
            return edgePath(edge, units, !agreed->contains(edge.id));
        };
        loop.push_back({builder_.addEdge(edge.id, recipe), reversed});
        ids.push_back(edge.id);
    }
    const Loop given = loop;
    if (loop.size() > 1 && chainUses(loop, vertices))
        file_.source().report(code::repairedInput,
                              "some edges run against their loops, and were turned");
    for (size_t k = 0; k < loop.size(); ++k)
        if (loop[k].reversed == given[k].reversed)
            agreedEdges_->insert(ids[k]);
    return loop;
}

void BodyReader::addFace(const Entity& entity, bool flipped, const Look& inherited) {
    const Entity& element = unoriented(entity, flipped);
    if (!isFace(element))
        element.refuse(fmt::format("expected a face, found {}", quote(element.type)));
    const bool hasSurface = !element.is("FACE");
    const std::vector<Value> values = element.arguments(hasSurface ? 4 : 2);
    const Entity* surface = hasSurface && values[2].raw() != "$" ? &values[2].entity() : nullptr;
    if (hasSurface && !surface)
        file_.source().report(code::repairedInput,
                              "a face has no surface, so the plane of its edges is taken");
    const Look look = styles_.of(element, styles_.of(entity, inherited));
    Face face = faceLike(element, look);
    face.reversed = hasSurface && flipped == values[3].flag();
    face.name = nameOf(values[0]);
    bodyOf_[&element] = body_;
    if (surface)
        bodyOf_[surface] = body_;
    if (leavesOut(element, look))
        return;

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
                         if (surface)
                             bounds.surface = GeometryReader(units).surface(*surface);
                         return std::move(bounds);
                     });
}

void BodyReader::addLooseSurface(const Entity& surface, const Look& look) {
    builder_.addFace(faceLike(surface, look), [&surface, units = units_] {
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
