#pragma once

// An assembly as files give it: parts that place other parts, each defined once.

#include "io/read/brep_builder.hpp"

namespace pqtess {

struct AssemblyPart {
    struct Child {
        size_t part;
        Mat4 transform;
        std::string name{};         ///< Of this instance, if it has its own.
        std::uint64_t instance = 0; ///< The number of its entity, by which a style names it.
        bool hidden = false;
    };

    std::string name;
    std::string label;      ///< Its entity, for messages,
    std::string_view place; ///< and where that is in the file.
    std::vector<size_t> bodies{};
    std::vector<Child> children{};
    std::optional<Colour> colour{}; ///< As in a Node.
    float alpha = 1;
    std::vector<size_t> wires{}; ///< As BrepBuilder::addWire() has numbered them.
};

/// How a body looks in the copies that are reached through all of these instances.
struct InstanceStyle {
    std::vector<std::uint64_t> instances;
    std::optional<size_t> body; ///< Nothing for all of them.
    std::optional<Colour> colour;
    float alpha = 1;
    bool hidden = false;
    std::optional<std::uint64_t> face{}; ///< Its entity, if the style is for one face of the body.
};

using AssemblyGraph = std::vector<AssemblyPart>;

/// The tree of every copy that holds a body or a wire, under the parts that nothing places. It is
/// counted before it is made, and refused if it has a cycle or passes a limit. What a node cannot
/// say is left with the builder.
std::vector<Node> nodesOf(const AssemblyGraph& graph, const Source& source, BrepBuilder& builder,
                          std::span<const InstanceStyle> styles = {});

} // namespace pqtess
