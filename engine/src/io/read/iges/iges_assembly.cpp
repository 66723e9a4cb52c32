// The structure of an IGES file, as a tree of nodes. Nothing marks its roots reliably, so they are
// the solids, faces and instances that no other such entity uses.
#include "io/model_formats.hpp"
#include "io/read/assembly_graph.hpp"
#include "io/read/iges/iges_bodies.hpp"
#include "io/read/iges/iges_faces.hpp"
#include "io/read/iges/iges_geometry.hpp"
#include "io/read/iges/iges_types.hpp"
#include "io/read/iges/iges_wires.hpp"
#include "support/limits.hpp"

#include <algorithm>
#include <set>

namespace pqtess::iges {
namespace {

/// A group matters only if it moves its members.
bool isMovedGroup(const Entity& entity) {
    return entity.type == Associativity && entity.transform != 0 &&
           (entity.form == 1 || entity.form == 7 || entity.form == 14 || entity.form == 15);
}

/// The shapes that are there only as parts of this one.
std::vector<const Entity*> partsOf(const Entity& entity) {
    constexpr std::array<long long, 14> users{SubfigureInstance,
                                              RectangularArray,
                                              CircularArray,
                                              BooleanTree,
                                              OffsetSurface,
                                              BoundedSurface,
                                              TrimmedSurface,
                                              CurveOnSurface,
                                              Solid,
                                              BrepFace,
                                              Shell,
                                              Subfigure,
                                              SolidAssembly,
                                              SolidInstance};
    if (std::ranges::count(users, entity.type) == 0 && !isMovedGroup(entity) &&
        !(entity.type == Associativity && isLooseFace(entity)))
        return {};
    Parameters values(entity);
    std::vector<const Entity*> parts;
    const auto take = [&](size_t count, size_t stride) {
        for (; count > 0; --count, values.skip(stride - 1))
            if (const Entity* part = values.optionalEntity())
                parts.push_back(part);
    };
    values.skip(entity.type == OffsetSurface                                     ? 4
                : entity.type == Subfigure                                       ? 2
                : entity.type == BoundedSurface || entity.type == CurveOnSurface ? 1
                                                                                 : 0);
    if (entity.type == Solid)
        take(1, 2);
    if (entity.type == Solid || entity.type == Shell) {
        take(values.count(2), 2);
    } else if (entity.type == Subfigure || entity.type == SolidAssembly || isMovedGroup(entity)) {
        take(values.count(), 1);
    } else if (entity.type == BooleanTree) {
        // In postfix order, with its operands as negative pointers.
        for (size_t left = values.count(); left > 0; --left)
            if (const long long term = values.integer(); term < 0)
                parts.push_back(&entity.refersTo(-term));
    } else if (entity.type == Associativity) {
        values.skip(1);
        take(values.count() + 1, 1);
    } else {
        take(1, 1);
    }
    return parts;
}

/// Whether an entity that stands by itself holds no surface: it is a curve or a point, a definition
/// that others use, an annotation or a property. Any other must be read, or else be reported.
bool isWithoutShape(const Entity& entity) {
    constexpr std::array<long long, 24> types{0,
                                              CircularArc,
                                              CompositeCurve,
                                              ConicArc,
                                              CopiousData,
                                              Plane,
                                              Line,
                                              PolynomialCurve,
                                              Point,
                                              Direction,
                                              Matrix,
                                              125,
                                              NurbsCurve,
                                              OffsetCurve,
                                              132,
                                              Boundary,
                                              CurveOnSurface,
                                              PlaneSurface,
                                              CylindricalSurface,
                                              ConicalSurface,
                                              VertexList,
                                              EdgeList,
                                              EdgeLoop,
                                              410};
    constexpr long long firstAnnotation = 202, lastProperty = 406;
    return std::ranges::count(types, entity.type) > 0 ||
           (entity.type >= firstAnnotation && entity.type <= lastProperty);
}

/// Where an array puts its copies, in the order of their numbers, with those that it leaves out.
std::vector<std::optional<Mat4>> placesOf(const Entity& array) {
    Parameters values(array);
    values.skip(1);
    std::vector<std::optional<Mat4>> places;
    const auto countOf = [&](long long count, long long others) {
        if (count < 1 || count > static_cast<long long>(maxNodes) / others)
            array.refuse(
                fmt::format("{} copies are not from 1 to the limit of {}", count, maxNodes),
                ErrorKind::Limit);
        return count;
    };
    const auto add = [&](const Vec3& at, double scale) {
        (*places.emplace_back(Mat4(glm::dmat3(scale))))[3] = Vec4(at, 1);
    };
    if (array.type == RectangularArray) {
        const double scale = values.number(1);
        const Vec3 corner = values.point();
        const long long columns = countOf(values.integer(), 1),
                        rows = countOf(values.integer(), columns);
        const std::vector<double> k =
            values.numbers(3); // The two spacings, and the turn of the whole.
        const Vec3 x(std::cos(k[2]), std::sin(k[2]), 0), y(-x.y, x.x, 0);
        for (long long column = 0; column < columns; ++column)
            for (long long row = 0; row < rows; ++row)
                add(corner + static_cast<double>(column) * k[0] * x +
                        static_cast<double>(row) * k[1] * y,
                    scale);
    } else {
        const long long count = countOf(values.integer(), 1);
        const Vec3 centre = values.point();
        const std::vector<double> k =
            values.numbers(3); // The radius, the first angle and its step.
        for (long long copy = 0; copy < count; ++copy) {
            const double angle = k[1] + static_cast<double>(copy) * k[2];
            add(centre + k[0] * Vec3(std::cos(angle), std::sin(angle), 0), 1);
        }
    }
    const size_t listed = values.left() > 0 ? values.count() : 0;
    const bool listsOmitted = listed == 0 || values.integer() == 1;
    std::vector<bool> isListed(places.size());
    for (size_t k = 0; k < listed; ++k) {
        const long long number = values.integer();
        if (number < 1 || number > std::ssize(places))
            array.refuse(fmt::format("it lists place {} of {}", number, places.size()));
        isListed[static_cast<size_t>(number - 1)] = true;
    }
    for (size_t k = 0; k < places.size(); ++k)
        if (isListed[k] == listsOmitted)
            places[k].reset();
    return places;
}

class StructureReader {
public:
    StructureReader(const IgesFile& file, BrepBuilder& builder)
        : file_(file), builder_(builder), bodies_(file, builder), curvesInUse_(curvesInUse(file)) {}

    std::span<const InstanceStyle> styles() const { return styles_; }

    AssemblyGraph read() {
        std::vector<bool> used(file_.entities().size());
        for (const Entity& entity : file_.entities()) {
            try {
                for (const Entity* part : partsOf(entity))
                    used[part->id / 2] = true;
            } catch (const Error&) {
                continue;
            } // Reading the entity itself meets this again, and then names it.
        }
        std::vector<const Entity*> roots;
        for (const Entity& entity : file_.entities())
            if (!used[entity.id / 2] && !entity.isHelper)
                roots.push_back(&entity);
            else if (!used[entity.id / 2] && isShape(entity))
                file_.source().report(
                    code::reading,
                    "left out #{} (type {}), which is marked as annotation or construction",
                    entity.id, entity.type);
        graph_.push_back({file_.product(), "the model", file_.source().text});
        pending_.push_back(nullptr);
        addMembers(0, roots);
        size_t filled = 1;
        const auto fillPending = [&] {
            for (; filled < pending_.size(); ++filled)
                fill(filled, *pending_[filled]);
        };
        fillPending();
        // A definition that nothing shows is no part of the model. One that only shows itself is a
        // fault.
        for (const Entity& entity : file_.entities()) {
            if (entity.type != Subfigure || parts_.contains(&entity))
                continue;
            refuseCycle(entity, entity, 0);
            if (!used[entity.id / 2] &&
                std::ranges::any_of(partsOf(entity),
                                    [](const Entity* part) { return !isWithoutShape(*part); }))
                file_.source().report(code::reading,
                                      "left out the subfigure #{}, of which there is no instance",
                                      entity.id);
        }
        return std::move(graph_);
    }

private:
    void refuseCycle(const Entity& start, const Entity& entity, int depth) {
        if (depth > 2 * maxNesting || (depth > 0 && &entity == &start))
            start.refuse("the assembly contains itself");
        if (!acyclic_.contains(&entity))
            for (const Entity* part : partsOf(entity))
                refuseCycle(start, *part, depth + 1);
        acyclic_.insert(&entity);
    }

    void place(size_t parent, const Entity& child, Mat4 transform, const Entity& instance) {
        const auto [known, isNew] = parts_.emplace(&child, graph_.size());
        if (isNew) {
            pending_.push_back(&child);
            graph_.push_back({child.label, fmt::format("#{}", child.id), child.place});
        }
        transform[3] = Vec4(Vec3(transform[3]) * file_.millimetres(), 1);
        if (++placed_ > maxNodes)
            instance.refuse(fmt::format("its instances multiply past the limit of {}", maxNodes),
                            ErrorKind::Limit);
        graph_[parent].children.push_back({known->second, transform,
                                           instance.type == SubfigureInstance ? instance.label : "",
                                           instance.id, instance.isBlanked});
        if (const std::optional<Colour> colour = paintOf(instance, {});
            colour && (styles_.empty() || styles_.back().instances[0] != instance.id))
            styles_.push_back({{instance.id}, std::nullopt, colour});
    }

    void addMembers(size_t part, std::span<const Entity* const> members) {
        graph_[part].bodies = bodies_.bodiesOf(members, graph_[part].name);
        for (const Entity* member : members) {
            if (member->type == SubfigureInstance) {
                Parameters values(*member);
                const Entity& definition = values.entity();
                const Vec3 offset = values.point();
                Mat4 transform(glm::dmat3(values.left() > 0 ? values.number(1) : 1));
                transform[3] = Vec4(offset, 1);
                place(part, definition,
                      placementOf(*member) * transform *
                          (definition.type == Subfigure ? placementOf(definition) : Mat4(1)),
                      *member);
            } else if (member->type == SolidInstance) {
                place(part, Parameters(*member).entity(), placementOf(*member), *member);
            } else if (member->type == SolidAssembly || isMovedGroup(*member)) {
                place(part, *member, placementOf(*member), *member);
            } else if (member->type == RectangularArray || member->type == CircularArray) {
                const Entity& base = Parameters(*member).entity();
                for (const std::optional<Mat4>& at : placesOf(*member))
                    if (at)
                        place(part, base,
                              placementOf(*member) * *at *
                                  (base.type == Subfigure ? placementOf(base) : Mat4(1)),
                              *member);
            } else if (isWireCurve(*member)) {
                addWire(part, *member);
            } else if (!isShape(*member) && !isWithoutShape(*member)) {
                file_.source().report(code::unreadItem,
                                      "#{} (type {}) is a kind of shape that is not read, and is "
                                      "missing from the mesh",
                                      member->id, member->type);
            }
        }
    }

    /// A member of a subfigure is marked as depending on that.
    void addWire(size_t part, const Entity& curve) {
        if (curve.isHelper || curvesInUse_[curve.id / 2] || (part == 0 && !curve.isFreeGeometry))
            return;
        if (curve.isBlanked && !file_.source().showHidden)
            return file_.source().report(code::hiddenLeftOut,
                                         "left out its hidden curves; --hidden includes them");
        if (const auto wire =
                builder_.addWire(curve.id, curve.label, Mat4(glm::dmat3(file_.millimetres())),
                                 [&] { return GeometryReader().segments(curve); }))
            graph_[part].wires.push_back(*wire);
    }

    void fill(size_t part, const Entity& entity) {
        if (entity.type == Subfigure) {
            Parameters values(entity);
            values.skip(1);
            graph_[part].name = values.text();
        }
        if (entity.type == Subfigure || isMovedGroup(entity))
            return addMembers(part, partsOf(entity));
        if (entity.type != SolidAssembly)
            return addMembers(part, std::array{&entity});
        Parameters values(entity);
        std::vector<const Entity*> items(values.count(2));
        std::ranges::generate(items, [&] { return &values.entity(); });
        for (const Entity* item : items) {
            const Entity* matrix = values.optionalEntity();
            place(part, *item, matrix ? matrixOf(*matrix) : Mat4(1), entity);
        }
    }

    const IgesFile& file_;
    BrepBuilder& builder_;
    BodyReader bodies_;
    std::vector<bool> curvesInUse_;
    std::vector<InstanceStyle> styles_;
    std::unordered_map<const Entity*, size_t> parts_;
    std::vector<const Entity*> pending_; ///< The entity of each part.
    AssemblyGraph graph_;
    std::set<const Entity*> acyclic_;
    std::uint64_t placed_ = 0;
};

} // namespace
} // namespace pqtess::iges

namespace pqtess {

Model readIges(const Source& source) {
    if (source.text.find('\t') != std::string_view::npos) {
        const std::string text = iges::withoutTabs(source.text);
        Source plain = source;
        plain.text = text;
        return readIges(plain);
    }
    const iges::IgesFile file(source);
    BrepBuilder builder(source);
    iges::StructureReader reader(file, builder);
    const AssemblyGraph graph = reader.read();
    return builder.finish(nodesOf(graph, source, builder, reader.styles()));
}

} // namespace pqtess
