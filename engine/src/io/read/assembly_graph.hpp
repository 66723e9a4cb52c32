#pragma once

// An assembly as files give it: parts that place other parts, each defined once.

#include "io/tokenizer.hpp"

#include <pqtess/faces.hpp>

namespace pqtess {

struct AssemblyPart {
    using Child = std::pair<size_t, Mat4>;

    std::string name;
    std::string label;      ///< Its entity, for messages,
    std::string_view place; ///< and where that is in the file.
    std::vector<size_t> bodies{};
    std::vector<Child> children{};
};

using AssemblyGraph = std::vector<AssemblyPart>;

/// The tree of every copy that holds a body, under the parts that nothing places. It is counted
/// before it is made, and refused if it has a cycle or passes a limit.
std::vector<Node> nodesOf(const AssemblyGraph& graph, const Source& source);

} // namespace pqtess
