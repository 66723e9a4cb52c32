// The product structure of STEP, as a tree of nodes.
//
// A product has representations, which hold its bodies and may be linked to more of them. It places
// other products through usage occurrences, each with a transformation beside it, or maps their
// representations into its own, or names a file that holds its shape. The roots are the products
// that nothing places. In the end, any shape that no product has reached is reported.

#include "io/model_formats.hpp"
#include "io/read/assembly_graph.hpp"
#include "io/read/step/step_bodies.hpp"
#include "io/read/step/step_placement.hpp"
#include "support/text.hpp"

#include <glm/matrix.hpp>

#include <set>

namespace pqtess::step {
namespace {

bool isProduct(const Entity& entity) {
    return entity.type == "PRODUCT_DEFINITION" ||
           entity.type == "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS";
}

bool isShapeRepresentation(const Entity& entity) {
    return entity.type.ends_with("SHAPE_REPRESENTATION")
               ? entity.type != "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"
               : entity.is("SHAPE_REPRESENTATION");
}

std::string productName(const Entity& definition) {
    const std::vector<Value> product =
        definition.arguments(3)[2].entity().arguments(3)[2].entity().arguments(2);
    const std::string name = product[1].text();
    return name.find_first_not_of(' ') != std::string::npos ? name : product[0].text();
}

class AssemblyReader {
public:
    AssemblyReader(const ExchangeFile& file, BrepBuilder& builder)
        : file_(file), builder_(builder), styles_(file), bodies_(file, styles_, builder) {
        for (const Entity* entity : file.entities()) {
            try {
                index(*entity);
            } catch (const Error& error) {
                // The shape that this would have linked is reported in the end, but a placement
                // that is lost would put a part in a wrong place.
                if (entity->type.empty() || entity->type.starts_with("NEXT_") ||
                    entity->type.starts_with("CONTEXT_"))
                    throw;
                file.source().findings->add(
                    diagnostic(code::repairedInput, 1, "{}; this link is ignored", error.what()));
            }
        }
    }

    std::vector<Node> read() {
        size_t filled = 0;
        for (const Entity* entity : file_.entities()) {
            if (shapes_.empty() ? isShapeRepresentation(*entity) && !gathered_.contains(entity)
                                : isProduct(*entity))
                partOf(*entity);
            for (; filled < pending_.size(); ++filled)
                if (pending_[filled])
                    fill(filled);
        }
        for (const auto& [product, representation] : aspects_)
            if (!gathered_.contains(representation))
                take(partOf(*product), *representation, BodyReader::Aspect);
        for (; filled < pending_.size(); ++filled)
            if (pending_[filled])
                fill(filled);
        reportUnreached();
        return nodesOf(graph_, file_.source(), builder_, instanceStyles());
    }

private:
    void indexShape(const Entity& definition, const Entity& representation) {
        const Entity* owner =
            definition.type.starts_with("PRO") ? &definition.arguments(3)[2].entity() : &definition;
        if (isProduct(*owner) && definition.type == "PRODUCT_DEFINITION_SHAPE") {
            shapes_[owner].push_back(&representation);
            owners_.emplace(&representation, owner);
        } else if (owner->type == "NEXT_ASSEMBLY_USAGE_OCCURRENCE") {
            usageShapes_.emplace(owner, &representation);
            instances_.emplace(&representation, owner);
        } else if (owner->type == "SHAPE_ASPECT") {
            if (const Entity* product = definedBy(owner->arguments(3)[2]);
                product && isProduct(*product))
                aspects_.emplace_back(product, &representation);
        }
    }

    void index(const Entity& entity) {
        if (entity.type == "SHAPE_DEFINITION_REPRESENTATION") {
            if (const std::vector<Value> values = entity.arguments(2); values[1].isReference())
                indexShape(values[0].entity(), values[1].entity());
        } else if (entity.type == "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") {
            const std::vector<Value> values = entity.arguments(2);
            placements_.emplace(definedBy(values[1]), Relation(values[0].entity()));
            usedForPlacing_.insert(&values[0].entity());
            instances_.emplace(&values[0].entity(), definedBy(values[1]));
            instances_.emplace(&entity, definedBy(values[1]));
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
        } else if (entity.type.ends_with("DOCUMENT_REFERENCE")) {
            for (const std::vector<Value> values = entity.arguments(3);
                 const Value& item : values[2].items())
                documents_[&item.entity()].push_back(&values[0].entity());
        } else if (entity.type == "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS") {
            for (const Value& document : entity.arguments(5)[4].items())
                documents_[&entity].push_back(&document.entity());
        } else if (entity.type == "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT") {
            for (const std::vector<Value> values = entity.arguments(4);
                 const Value& item : values[3].items())
                fileNames_[&item.entity()] = values[0].text();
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

    /// A part that stands for no entity.
    size_t addPart(std::string name, size_t parent, const Mat4& transform) {
        pending_.push_back(nullptr);
        graph_.push_back({std::move(name), graph_[parent].label, graph_[parent].place});
        graph_[parent].children.push_back({graph_.size() - 1, transform});
        return graph_.size() - 1;
    }

    /// `instance` is the usage occurrence, mapped item or relationship that places it.
    void place(size_t parent, const Entity& child, const Mat4& transform, const Entity& instance) {
        const size_t part = partOf(child);
        const bool isNamed = instance.type == "MAPPED_ITEM" || instance.type.starts_with("NEXT_");
        const std::string name =
            isNamed ? instanceNameOf(instance.arguments(2)[instance.type == "MAPPED_ITEM" ? 0 : 1])
                    : "";
        graph_[parent].children.push_back({part, transform, name, instance.id});
        if (const Look look = styles_.of(instance); look.colour || look.hidden)
            ownStyles_.push_back(
                {{instance.id}, {}, look.colour, look.alpha.value_or(1), look.hidden});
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
        const auto isExact = [&](const Entity* representation) {
            return std::ranges::any_of(bodies_.itemsOf(*representation), [](const auto& item) {
                return kindOf(*item.first) == ItemKind::Solid ||
                       kindOf(*item.first) == ItemKind::Sheet;
            });
        };
        const bool hasExact =
            representations.size() > 1 && std::ranges::any_of(representations, isExact);
        for (const Entity* representation : representations)
            take(part, *representation,
                 hasExact && !isExact(representation) ? BodyReader::BesideExact
                                                      : BodyReader::Shape);
        std::set<size_t> mapped; // The children that a usage may be describing again.
        for (const AssemblyPart::Child& child : graph_[part].children)
            mapped.insert(child.part);
        for (const Entity* usage : usages_[&key])
            placeUsage(part, *usage, representations, mapped);
        if (graph_[part].bodies.empty() && graph_[part].children.empty())
            for (const Entity* document : documents_[&key])
                follow(part, *document);
    }

    void placeUsage(size_t part, const Entity& usage,
                    std::span<const Entity* const> representations,
                    const std::set<size_t>& mapped) {
        const Entity& child = usage.arguments(5)[4].entity();
        if (const auto placement = placements_.find(&usage); placement != placements_.end()) {
            // Some exporters name the parent's representation first.
            const Relation& relation = placement->second;
            const bool backwards = std::ranges::count(representations, relation.first) > 0 &&
                                   std::ranges::count(representations, relation.second) == 0;
            return place(part, child,
                         backwards ? glm::inverse(relation.transform(frames_))
                                   : relation.transform(frames_),
                         usage);
        }
        // A mapped item in the usage's own representation says where this instance is.
        bool isPlaced = mapped.contains(partOf(child));
        if (const auto shape = usageShapes_.find(&usage); shape != usageShapes_.end()) {
            for (const auto& [item, look] : bodies_.itemsOf(*shape->second)) {
                if (item->type == "MAPPED_ITEM" && placedItems_.insert(item).second)
                    place(part, child, transformOf(*item, *shape->second), usage);
                else if (item->type == "MAPPED_ITEM")
                    nameInstance(part, *item, usage);
                isPlaced = isPlaced || item->type == "MAPPED_ITEM";
            }
        }
        if (!isPlaced)
            place(part, child, Mat4(1), usage);
    }

    void nameInstance(size_t part, const Entity& item, const Entity& usage) {
        if (const auto child = mappedChildren_.find({part, &item}); child != mappedChildren_.end())
            if (std::string& name = graph_[part].children[child->second].name; name.empty())
                name = instanceNameOf(usage.arguments(2)[1]);
    }

    static const Entity& sourceOf(const Entity& mapped) {
        return mapped.arguments(3)[1].entity().arguments(2)[1].entity();
    }

    Mat4 transformOf(const Entity& mapped, const Entity& representation) {
        const std::vector<Value> values = mapped.arguments(3);
        return frames_.in(representation, values[2].entity()) *
               glm::inverse(
                   frames_.in(sourceOf(mapped), values[1].entity().arguments(2)[0].entity()));
    }

    /// The product whose shape a representation is, directly or through a link; or else itself.
    const Entity& holderOf(const Entity& representation) {
        for (const Relation& relation : relations_[&representation])
            for (const Entity* other : {relation.first, relation.second})
                if (!owners_.contains(&representation) && !relation.places() &&
                    owners_.contains(other))
                    return *other;
        return representation;
    }

    void take(size_t part, const Entity& representation, BodyReader::Role role) {
        gathered_.insert(&representation);
        const Contents& contents = bodies_.contentsOf(representation, graph_[part].name, role);
        std::ranges::copy_if(contents.bodies, std::back_inserter(graph_[part].bodies),
                             [&](size_t body) { return inPart_.emplace(part, body).second; });
        std::ranges::copy_if(contents.wires, std::back_inserter(graph_[part].wires),
                             [&](size_t wire) { return wiresInPart_.emplace(part, wire).second; });
        for (const auto& [body, transform] : contents.replicas)
            graph_[addPart(graph_[part].name, part, transform)].bodies = {body};
        for (const Entity* item : contents.mapped) {
            placedItems_.insert(item);
            mappedChildren_[{part, item}] = graph_[part].children.size();
            place(part, holderOf(sourceOf(*item)), transformOf(*item, representation), *item);
        }
        for (const Relation& relation : relations_[&representation])
            if (relation.places() && !usedForPlacing_.contains(relation.entity))
                place(part, *relation.first, relation.transform(frames_), *relation.entity);
    }

    /// Makes the nodes of another file children of a part that has no shape of its own.
    void follow(size_t part, const Entity& document) {
        const Source& source = file_.source();
        const std::vector<Value> labels = document.attributes("DOCUMENT", 0, 2);
        const std::string name = !fileNames_[&document].empty()
                                     ? fileNames_[&document]
                                     : labels[extensionOf(labels[0].text()).empty() &&
                                                      !extensionOf(labels[1].text()).empty()
                                                  ? 1
                                                  : 0]
                                           .text();
        const std::string extension = extensionOf(name);
        const bool isStepFile = extension.starts_with(".st") || extension == ".p21";
        // AP203 has only plain documents, which may as well be drawings or specifications.
        if (!isStepFile && !document.is("DOCUMENT_FILE"))
            return;
        if (!isStepFile)
            return source.report(code::unreadItem,
                                 "the shape of {} is in {}, which is no STEP file",
                                 graph_[part].label, quote(name));
        std::shared_ptr<const Model> other;
        try {
            other = source.follow(name);
        } catch (const Error& error) {
            if (!source.keepGoing || error.kind() == ErrorKind::Limit)
                document.refuse(fmt::format("it refers to {}: {}", quote(name), error.what()),
                                error.kind());
            return source.report(code::unreadItem, "left out {}: {}", quote(name), error.what());
        }
        const auto [known, isNew] = firstBodies_.try_emplace(other.get());
        known->second = isNew ? builder_.addModel(other) : known->second;
        if (!other->curves.empty())
            graph_[part].wires.push_back(builder_.addWire(other->curves));
        std::vector<size_t> parts;
        for (const Node& node : other->nodes) {
            if (graph_.size() > maxNodes)
                document.refuse(
                    fmt::format("its instances multiply past the limit of {}", maxNodes),
                    ErrorKind::Limit);
            const size_t parent = node.parent ? parts[*node.parent] : part;
            AssemblyPart& made =
                graph_[parts.emplace_back(addPart(node.name, parent, node.transform))];
            std::tie(made.colour, made.alpha) = std::pair(node.colour, node.alpha);
            for (const size_t body : node.bodies)
                made.bodies.push_back(known->second + body);
            // Hiding passes on to children, which a hidden node's need not be.
            if (node.hidden) {
                const std::vector<size_t> bodies = std::exchange(made.bodies, {});
                graph_[addPart(node.name, parts.back(), Mat4(1))].bodies = bodies;
                graph_[parts.back()].children.back().hidden = true;
            }
        }
    }

    std::vector<InstanceStyle> instanceStyles() const {
        std::vector<InstanceStyle> all = ownStyles_;
        for (const auto& [item, contexts, look] : styles_.inContexts()) {
            InstanceStyle style{
                {}, bodies_.bodyOf(*item), look.colour, look.alpha.value_or(1), look.hidden};
            for (const Entity* context : contexts) {
                const auto usage = instances_.find(context);
                if (usage != instances_.end() && usage->second)
                    style.instances.push_back(usage->second->id);
                else if (!isShapeRepresentation(*context))
                    style.instances.push_back(context->id);
            }
            if (isFace(*item))
                style.face = item->id;
            if (!style.instances.empty() && (style.body || !style.face))
                all.push_back(std::move(style));
        }
        return all;
    }

    void reportUnreached() {
        const Source& source = file_.source();
        const auto report = [&](const Entity& item) {
            source.report(code::unreadItem,
                          "{} belongs to the shape of no product, and is missing from the mesh",
                          item.label());
        };
        for (const Entity* entity : file_.entities()) {
            if ((entity->type == "MANIFOLD_SOLID_BREP" || entity->type == "BREP_WITH_VOIDS" ||
                 entity->type == "FACETED_BREP") &&
                !bodies_.bodyOf(*entity))
                report(*entity);
            if (!isShapeRepresentation(*entity) || gathered_.contains(entity))
                continue;
            for (const auto& [item, look] : bodies_.itemsOf(*entity))
                if (const ItemKind kind = kindOf(*item);
                    kind != ItemKind::NotShape && kind != ItemKind::Curve &&
                    !bodies_.bodyOf(*item) && !placedItems_.contains(item))
                    report(*item);
        }
    }

    template <class T>
    using ByEntity = std::unordered_map<const Entity*, T>;

    const ExchangeFile& file_;
    BrepBuilder& builder_;
    Styles styles_;
    BodyReader bodies_;
    Frames frames_;
    ByEntity<std::vector<const Entity*>> shapes_; ///< The representations of each product,
    ByEntity<const Entity*> owners_;              ///< and the product of each of those.
    ByEntity<std::vector<const Entity*>> usages_; ///< By the product that places.
    ByEntity<Relation> placements_;               ///< By usage.
    ByEntity<std::vector<Relation>> relations_;   ///< By representation.
    ByEntity<const Entity*> usageShapes_;         ///< The representation of a usage.
    ByEntity<const Entity*>
        instances_; ///< The usage that a relationship or representation stands for.
    ByEntity<std::vector<const Entity*>> documents_; ///< By product.
    ByEntity<std::string> fileNames_;                ///< By document.
    std::vector<std::pair<const Entity*, const Entity*>>
        aspects_;                                ///< Products, and their representations.
    std::map<const Model*, size_t> firstBodies_; ///< Of other files.
    std::vector<InstanceStyle> ownStyles_;       ///< Those that are set on a mapped item itself.
    std::set<std::pair<size_t, size_t>> inPart_; ///< Parts with their bodies.
    std::set<std::pair<size_t, size_t>> wiresInPart_;
    std::set<const Entity*> placedItems_;
    /// By a part and its mapped item: which of its children that is.
    std::map<std::pair<size_t, const Entity*>, size_t> mappedChildren_;
    std::set<const Entity*> usedForPlacing_;
    std::set<const Entity*> gathered_; ///< Representations that are in some part.
    ByEntity<size_t> parts_;
    std::vector<const Entity*> pending_; ///< The entity of each part, or null.
    AssemblyGraph graph_;
};

} // namespace
} // namespace pqtess::step

namespace pqtess {

bool isStep(std::string_view text) {
    const size_t start = step::startOf(text);
    return start != std::string_view::npos &&
           (start == 0 ||
            findAnyCase(text.substr(start, 4096), "header") != std::string_view::npos);
}

Model readStep(const Source& source) {
    const step::ExchangeFile file(source);
    BrepBuilder builder(source);
    return builder.finish(step::AssemblyReader(file, builder).read());
}

} // namespace pqtess
