// The structure of an IGES file, as a tree of nodes. Nothing marks its roots reliably, so they are
// the solids, faces and instances that no other such entity uses.
#include "io/model_formats.hpp"
#include "io/read/assembly_graph.hpp"
#include "io/read/iges/iges_bodies.hpp"
#include "io/read/iges/iges_faces.hpp"
#include "io/read/iges/iges_geometry.hpp"
#include "io/read/iges/iges_types.hpp"

#include <algorithm>

namespace pqtess::iges {
namespace {

/// A group matters only if it moves its members.
bool isMovedGroup(const Entity& entity) {
    return entity.type == Associativity && entity.transform != 0 &&
           (entity.form == 1 || entity.form == 7 || entity.form == 14 || entity.form == 15);
}

/// The shapes that are there only as parts of this one.
std::vector<const Entity*> partsOf(const Entity& entity) {
    constexpr std::array<long long, 10> users{
        OffsetSurface, BoundedSurface, TrimmedSurface, CurveOnSurface, Solid,
        BrepFace,      Shell,          Subfigure,      SolidAssembly,  SolidInstance};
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
    } else if (entity.type == Associativity) {
        values.skip(1);
        take(values.count() + 1, 1);
    } else {
        take(1, 1);
    }
    return parts;
}

class StructureReader {
public:
    StructureReader(const IgesFile& file, BrepBuilder& builder)
        : file_(file), bodies_(file, builder) {}

    AssemblyGraph read() {
        std::vector<bool> used(file_.entities().size());
        for (const Entity& entity : file_.entities())
            for (const Entity* part : partsOf(entity))
                used[part->id / 2] = true;
        std::vector<const Entity*> roots;
        for (const Entity& entity : file_.entities())
            if (!used[entity.id / 2] && !entity.isHelper)
                roots.push_back(&entity);
        graph_.push_back({file_.product(), "the model", file_.source().text});
        pending_.push_back(nullptr);
        addMembers(0, roots);
        for (size_t part = 1; part < pending_.size(); ++part)
            fill(part, *pending_[part]);
        return std::move(graph_);
    }

private:
    void place(size_t parent, const Entity& child, Mat4 transform) {
        const auto [known, isNew] = parts_.emplace(&child, graph_.size());
        if (isNew) {
            pending_.push_back(&child);
            graph_.push_back({child.label, fmt::format("#{}", child.id), child.place});
        }
        transform[3] = Vec4(Vec3(transform[3]) * file_.millimetres(), 1);
        graph_[parent].children.emplace_back(known->second, transform);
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
                          (definition.type == Subfigure ? placementOf(definition) : Mat4(1)));
            } else if (member->type == SolidInstance) {
                place(part, Parameters(*member).entity(), placementOf(*member));
            } else if (member->type == SolidAssembly || isMovedGroup(*member)) {
                place(part, *member, placementOf(*member));
            } else if (member->type == RectangularArray || member->type == CircularArray) {
                member->refuse("arrays of copies are not read; export them as single instances");
            }
        }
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
            place(part, *item, matrix ? matrixOf(*matrix) : Mat4(1));
        }
    }

    const IgesFile& file_;
    BodyReader bodies_;
    std::unordered_map<const Entity*, size_t> parts_;
    std::vector<const Entity*> pending_; ///< The entity of each part.
    AssemblyGraph graph_;
};

} // namespace
} // namespace pqtess::iges

namespace pqtess {

Model readIges(const Source& source) {
    const iges::IgesFile file(source);
    BrepBuilder builder(source);
    const AssemblyGraph graph = iges::StructureReader(file, builder).read();
    return builder.finish(nodesOf(graph, source));
}

} // namespace pqtess
