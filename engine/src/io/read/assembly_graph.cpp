#include "io/read/assembly_graph.hpp"

#include "support/limits.hpp"

namespace pqtess {
namespace {

class Unfolder {
public:
    Unfolder(const AssemblyGraph& graph, const Source& source)
        : graph_(graph), source_(source), sizes_(graph.size()) {}

    std::vector<Node> unfold() {
        std::vector<bool> placed(graph_.size());
        for (size_t part = 0; part < graph_.size(); ++part) {
            measure(part, 0);
            for (const auto& [child, transform] : graph_[part].children)
                placed[child] = true;
        }
        std::uint64_t total = 0;
        for (size_t part = 0; part < graph_.size(); ++part)
            checkCount(part, total += placed[part] ? 0 : sizes_[part].copies);
        for (size_t part = 0; part < graph_.size(); ++part)
            if (!placed[part])
                append(part, std::nullopt, Mat4(1));
        return std::move(nodes_);
    }

private:
    struct Size {
        enum { Unseen, Open, Known } state = Unseen;
        std::uint64_t copies = 0; ///< Of nodes and bodies; 0 if it holds no body.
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
        size = {Size::Open, graph_[part].bodies.size()};
        for (const auto& [child, transform] : graph_[part].children) {
            const Size& inner = measure(child, depth + 1);
            size.height = std::max(size.height, inner.height + 1);
            checkCount(part, size.copies += inner.copies);
        }
        size.copies += size.copies > 0 ? 1 : 0;
        size.state = Size::Known;
        return size;
    }

    void append(size_t part, std::optional<size_t> parent, const Mat4& transform) {
        if (sizes_[part].copies == 0)
            return;
        const size_t node = nodes_.size();
        constexpr size_t longestName = 256; // Each copy holds its own.
        nodes_.push_back(
            {graph_[part].name.substr(0, longestName), parent, transform, graph_[part].bodies});
        // Inverting a placement may leave rounding in the last row.
        for (int column = 0; column < 4; ++column)
            nodes_.back().transform[column].w = column == 3 ? 1 : 0;
        for (const auto& [child, placement] : graph_[part].children)
            append(child, node, placement);
    }

    const AssemblyGraph& graph_;
    const Source& source_;
    std::vector<Size> sizes_;
    std::vector<Node> nodes_;
};

} // namespace

std::vector<Node> nodesOf(const AssemblyGraph& graph, const Source& source) {
    return Unfolder(graph, source).unfold();
}

} // namespace pqtess
