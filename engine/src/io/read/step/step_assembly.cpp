// The product structure of STEP, as a tree of nodes.
//
// A product has representations, which hold its bodies and may be linked to more of them. It places
// other products through usage occurrences, each with a transformation beside it, or maps their
// representations into its own. The roots are the products that nothing places.

#include "io/model_formats.hpp"
#include "io/read/assembly_graph.hpp"
#include "io/read/step/step_bodies.hpp"

#include <glm/matrix.hpp>

#include <set>

namespace pqtess::step {
namespace {

bool isProduct(const Entity& entity) {
    return entity.type == "PRODUCT_DEFINITION" ||
           entity.type == "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS";
}

std::string productName(const Entity& definition) {
    const std::vector<Value> product =
        definition.arguments(3)[2].entity().arguments(3)[2].entity().arguments(2);
    const std::string name = product[1].text();
    return name.find_first_not_of(' ') != std::string::npos ? name : product[0].text();
}

/// A frame that is given in the units of a representation.
Mat4 frameIn(const Entity& representation, const Entity& placement) {
    Mat4 frame = frameOf(placement);
    frame[3] =
        Vec4(Vec3(frame[3]) *
                 unitsOf(representation.attributes("REPRESENTATION", 0, 3)[2].entity()).millimetres,
             1);
    return frame;
}

/// By its text, since an assembly lists a frame for each of its many instances.
bool holds(const Entity& representation, const Entity& item) {
    constexpr size_t longestSearch = 4096; // Keeps an assembly linear; its parts' lists are short.
    const std::string_view list = representation.list;
    return list.size() > longestSearch ||
           list.find(fmt::format("#{},", item.id)) != std::string_view::npos ||
           list.find(fmt::format("#{})", item.id)) != std::string_view::npos;
}

/// A relationship between two representations, which may place the first in the second.
struct Relation {
    const Entity* entity;
    const Entity *first, *second;

    explicit Relation(const Entity& relationship) : entity(&relationship) {
        const std::vector<Value> values =
            relationship.attributes("REPRESENTATION_RELATIONSHIP", 0, 4);
        first = &values[2].entity();
        second = &values[3].entity();
    }

    bool places() const { return entity->is("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION"); }

    Mat4 transform() const {
        if (!places())
            return Mat4(1);
        const Entity& how =
            entity->attributes("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", 4, 1)[0].entity();
        if (!how.is("ITEM_DEFINED_TRANSFORMATION"))
            return frameIn(*second, how);
        const std::vector<Value> items = how.arguments(4);
        const Entity *from = &items[2].entity(), *to = &items[3].entity();
        // Some exporters give the two frames the other way round.
        if (!(holds(*first, *from) && holds(*second, *to)) && holds(*first, *to) &&
            holds(*second, *from))
            std::swap(from, to);
        return frameIn(*second, *to) * glm::inverse(frameIn(*first, *from));
    }
};

class AssemblyReader {
public:
    AssemblyReader(const ExchangeFile& file, BrepBuilder& builder)
        : file_(file), bodies_(file, builder) {
        for (const Entity& entity : file.entities())
            index(entity);
    }

    AssemblyGraph read() {
        size_t filled = 0;
        for (const Entity& entity : file_.entities()) {
            if (shapes_.empty()
                    ? entity.type.ends_with("SHAPE_REPRESENTATION") && !gathered_.contains(&entity)
                    : isProduct(entity))
                partOf(entity);
            while (filled < pending_.size())
                fill(filled++);
        }
        return std::move(graph_);
    }

private:
    void index(const Entity& entity) {
        if (entity.type == "SHAPE_DEFINITION_REPRESENTATION") {
            const std::vector<Value> values = entity.arguments(2);
            if (const Entity* owner = definedBy(values[0]);
                owner && isProduct(*owner) && values[1].isReference()) {
                shapes_[owner].push_back(&values[1].entity());
                owners_.emplace(&values[1].entity(), owner);
            }
        } else if (entity.type == "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") {
            const std::vector<Value> values = entity.arguments(2);
            placements_.emplace(definedBy(values[1]), Relation(values[0].entity()));
            usedForPlacing_.insert(&values[0].entity());
        } else if (entity.type == "NEXT_ASSEMBLY_USAGE_OCCURRENCE") {
            usages_[&entity.arguments(5)[3].entity()].push_back(&entity);
        } else if (entity.type.empty()
                       ? entity.list.starts_with("(REPRESENTATION_RELATIONSHIP(")
                       : entity.type == "SHAPE_REPRESENTATION_RELATIONSHIP" ||
                             entity.type == "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION") {
            const Relation relation(entity);
            relations_[relation.second].push_back(relation);
            if (!relation.places())
                relations_[relation.first].push_back(relation);
        }
    }

    static const Entity* definedBy(const Value& shape) {
        const Entity& entity = shape.entity();
        return entity.type == "PRODUCT_DEFINITION_SHAPE" ? &entity.arguments(3)[2].entity()
                                                         : nullptr;
    }

    /// Of a product, or of a representation, which stands for its product if it has one.
    size_t partOf(const Entity& entity) {
        const auto owner = owners_.find(&entity);
        const Entity& key = owner != owners_.end() ? *owner->second : entity;
        const auto [known, isNew] = parts_.emplace(&key, pending_.size());
        if (isNew) {
            pending_.push_back(&key);
            graph_.push_back({isProduct(key) ? productName(key)
                                             : key.attributes("REPRESENTATION", 0, 1)[0].text(),
                              fmt::format("#{}", key.id), file_.source().text.substr(key.offset)});
        }
        return known->second;
    }

    void place(size_t parent, const Entity& child, const Mat4& transform) {
        const size_t part = partOf(child);
        graph_[parent].children.emplace_back(part, transform);
    }

    /// Its own representations, and those that are linked to them without belonging to another.
    std::vector<const Entity*> representationsOf(const Entity& key) {
        std::vector<const Entity*> found;
        std::set<const Entity*> seen;
        const auto add = [&](const Entity* representation) {
            if (seen.insert(representation).second)
                found.push_back(representation);
        };
        std::ranges::for_each(isProduct(key) ? shapes_[&key] : std::vector{&key}, add);
        for (size_t k = 0; k < found.size(); ++k)
            for (const Relation& relation : relations_[found[k]])
                if (const Entity* other =
                        relation.first == found[k] ? relation.second : relation.first;
                    !relation.places() && !usedForPlacing_.contains(relation.entity) &&
                    !owners_.contains(other))
                    add(other);
        return found;
    }

    void fill(size_t part) {
        const Entity& key = *pending_[part];
        const std::vector<const Entity*> representations = representationsOf(key);
        for (const Entity* representation : representations) {
            gathered_.insert(representation);
            std::ranges::copy(bodies_.bodiesOf(*representation, graph_[part].name),
                              std::back_inserter(graph_[part].bodies));
            placeMapped(part, *representation);
        }
        const size_t mapped = graph_[part].children.size();
        for (const Entity* usage : usages_[&key]) {
            const Entity& child = usage->arguments(5)[4].entity();
            if (const auto placement = placements_.find(usage); placement != placements_.end()) {
                // Some exporters name the parent's representation first.
                const Relation& relation = placement->second;
                const bool backwards = std::ranges::count(representations, relation.first) > 0 &&
                                       std::ranges::count(representations, relation.second) == 0;
                place(part, child,
                      backwards ? glm::inverse(relation.transform()) : relation.transform());
            } else if (const size_t own = partOf(child);
                       std::ranges::count(std::span(graph_[part].children).first(mapped), own,
                                          &AssemblyPart::Child::first) == 0) {
                place(part, child, Mat4(1));
            }
        }
    }

    void placeMapped(size_t part, const Entity& representation) {
        for (const Value& value : representation.attributes("REPRESENTATION", 0, 3)[1].items()) {
            if (const Entity& item = value.entity(); item.type == "MAPPED_ITEM") {
                const std::vector<Value> values = item.arguments(3),
                                         map = values[1].entity().arguments(2);
                const Entity& source = map[1].entity();
                place(part, source,
                      frameIn(representation, values[2].entity()) *
                          glm::inverse(frameIn(source, map[0].entity())));
            }
        }
        for (const Relation& relation : relations_[&representation])
            if (relation.places() && !usedForPlacing_.contains(relation.entity))
                place(part, *relation.first, relation.transform());
    }

    template <class T>
    using ByEntity = std::unordered_map<const Entity*, T>;

    const ExchangeFile& file_;
    BodyReader bodies_;
    ByEntity<std::vector<const Entity*>> shapes_; ///< The representations of each product,
    ByEntity<const Entity*> owners_;              ///< and the product of each of those.
    ByEntity<std::vector<const Entity*>> usages_; ///< By the product that places.
    ByEntity<Relation> placements_;               ///< By usage.
    ByEntity<std::vector<Relation>> relations_;   ///< By representation.
    std::set<const Entity*> usedForPlacing_;
    std::set<const Entity*> gathered_; ///< Representations that are in some part.
    ByEntity<size_t> parts_;
    std::vector<const Entity*> pending_; ///< The entity of each part.
    AssemblyGraph graph_;
};

} // namespace
} // namespace pqtess::step

namespace pqtess {

bool isStep(std::string_view text) {
    constexpr size_t longestPreamble = 2048; // Room for a comment or a title.
    const size_t start = text.substr(0, longestPreamble).find("ISO-10303-21");
    return start != std::string_view::npos &&
           (start == 0 || text.find("HEADER", start) != std::string_view::npos);
}

Model readStep(const Source& source) {
    const step::ExchangeFile file(source);
    BrepBuilder builder(source);
    const AssemblyGraph graph = step::AssemblyReader(file, builder).read();
    return builder.finish(nodesOf(graph, source));
}

} // namespace pqtess
