#include "io/read/assembly_graph.hpp"

#include "support/limits.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace pqtess {
namespace {

class Unfolder {
public:
    Unfolder(const AssemblyGraph& graph, const Source& source, BrepBuilder& builder,
             std::span<const InstanceStyle> styles)
        : graph_(graph), source_(source), builder_(builder), sizes_(graph.size()) {
        for (const InstanceStyle& style : styles)
            styles_.emplace(style.instances.at(0), &style);
    }

    std::vector<Node> unfold() {
        std::vector<bool> placed(graph_.size());
        for (size_t part = 0; part < graph_.size(); ++part) {
            measure(part, 0);
            for (const AssemblyPart::Child& child : graph_[part].children)
                placed[child.part] = true;
        }
        std::uint64_t total = 0;
        for (size_t part = 0; part < graph_.size(); ++part)
            checkCount(part, total += placed[part] ? 0 : sizes_[part].copies);
        for (size_t part = 0; part < graph_.size(); ++part)
            if (!placed[part])
                append({part, Mat4(1)}, std::nullopt, false);
        return std::move(nodes_);
    }

private:
    struct Size {
        enum { Unseen, Open, Known } state = Unseen;
        std::uint64_t copies = 0; ///< Of nodes, bodies and wires; 0 if it holds only nodes.
        int height = 0;
    };

    [[noreturn]] void refuse(size_t part, ErrorKind kind, std::string_view cause) const {
        fail(kind, "{}: {}: {}", source_.placeOf(graph_[part].place), graph_[part].label, cause);
    }

    void checkCount(size_t part, std::uint64_t copies) const {
        if (copies > maxNodes)
            refuse(part, ErrorKind::Limit,
                   fmt::format("its instances multiply past the limit of {}", maxNodes));
    }

    const Size& measure(size_t part, int depth) {
        Size& size = sizes_[part];
        if (size.state == Size::Open)
            refuse(part, ErrorKind::Input, "the assembly contains itself");
        if (depth + size.height > maxNesting)
            refuse(part, ErrorKind::Limit,
                   fmt::format("assemblies are nested deeper than the limit of {}", maxNesting));
        if (size.state == Size::Known)
            return size;
        size = {Size::Open, graph_[part].bodies.size() + graph_[part].wires.size()};
        for (const AssemblyPart::Child& child : graph_[part].children) {
            const Size& inner = measure(child.part, depth + 1);
            size.height = std::max(size.height, inner.height + 1);
            checkCount(part, size.copies += inner.copies);
        }
        size.copies += size.copies > 0 ? 1 : 0;
        size.state = Size::Known;
        return size;
    }

    /// Those whose instances are all on the way here. The ones that name the most come last, and
    /// win.
    std::vector<const InstanceStyle*> stylesFor(size_t body) const {
        std::vector<const InstanceStyle*> found;
        for (const std::uint64_t instance : path_)
            for (auto [entry, end] = styles_.equal_range(instance); entry != end; ++entry)
                if (entry->second->body.value_or(body) == body &&
                    std::ranges::all_of(entry->second->instances, [&](std::uint64_t k) {
                        return std::ranges::count(path_, k) > 0;
                    }))
                    found.push_back(entry->second);
        std::ranges::stable_sort(
            found, {}, [](const InstanceStyle* style) { return style->instances.size(); });
        return found;
    }

    /// A node's colour replaces that of every face. So where single faces have a style, it goes
    /// into their paints instead.
    std::pair<Node, std::vector<FacePaint>> styled(Node node, size_t body) const {
        const auto rgbaOf = [](const std::optional<Colour>& colour, float alpha) {
            return colour ? std::array{colour->r, colour->g, colour->b, alpha}
                          : std::array{0.F, 0.F, 0.F, -1.F};
        };
        std::vector<FacePaint> paints;
        for (const InstanceStyle* style : stylesFor(body)) {
            if (style->face) {
                paints.push_back({style->face, rgbaOf(style->colour, style->alpha),
                                  style->hidden && !source_.showHidden});
                if (paints.back().hidden)
                    source_.report(code::hiddenLeftOut,
                                   "left out face #{} where it is hidden; --hidden includes it",
                                   *style->face);
                continue;
            }
            node.hidden = node.hidden || style->hidden;
            if (style->colour)
                std::tie(node.colour, node.alpha) = std::pair(style->colour, style->alpha);
        }
        if (!paints.empty())
            paints.insert(paints.begin(),
                          {std::nullopt, rgbaOf(std::exchange(node.colour, std::nullopt),
                                                std::exchange(node.alpha, 1.F))});
        return {std::move(node), std::move(paints)};
    }

    void append(const AssemblyPart::Child& copy, std::optional<size_t> parent, bool hidden) {
        constexpr size_t longestName = 256; // Each copy holds its own.
        const AssemblyPart& part = graph_[copy.part];
        if (sizes_[copy.part].copies == 0)
            return;
        hidden = hidden || copy.hidden;
        path_.push_back(copy.instance);
        const size_t index = nodes_.size();
        const Node plain{(copy.name.empty() ? part.name : copy.name).substr(0, longestName),
                         index,
                         Mat4(1),
                         {},
                         part.colour,
                         part.alpha,
                         hidden && !part.bodies.empty()};
        // Bodies that look unlike the first get nodes of their own.
        nodes_.push_back(part.bodies.empty() ? plain : styled(plain, part.bodies[0]).first);
        for (const size_t body : part.bodies) {
            const auto [own, paints] = styled(plain, body);
            const bool isAlike =
                std::tie(own.colour, own.alpha, own.hidden) ==
                std::tie(nodes_[index].colour, nodes_[index].alpha, nodes_[index].hidden);
            (isAlike ? nodes_[index] : nodes_.emplace_back(own)).bodies.push_back(body);
            if (!paints.empty())
                builder_.repaint(isAlike ? index : nodes_.size() - 1, body, paints);
        }
        if (!hidden || source_.showHidden)
            for (const size_t wire : part.wires)
                builder_.placeWire(index, wire);
        nodes_[index].parent = parent;
        nodes_[index].transform = copy.transform;
        // Inverting a placement may leave rounding in the last row.
        for (int column = 0; column < 4; ++column)
            nodes_[index].transform[column].w = column == 3 ? 1 : 0;
        for (const AssemblyPart::Child& child : part.children)
            append(child, index, hidden);
        path_.pop_back();
    }

    const AssemblyGraph& graph_;
    const Source& source_;
    BrepBuilder& builder_;
    std::vector<Size> sizes_;
    std::vector<Node> nodes_;
    std::multimap<std::uint64_t, const InstanceStyle*> styles_; ///< By their first instances.
    std::vector<std::uint64_t> path_; ///< The instances on the way to the node in hand.
};

} // namespace

std::vector<Node> nodesOf(const AssemblyGraph& graph, const Source& source, BrepBuilder& builder,
                          std::span<const InstanceStyle> styles) {
    return Unfolder(graph, source, builder, styles).unfold();
}

} // namespace pqtess
