#pragma once

#include <pqtess/mesh.hpp>

#include <map>

namespace pqtess {

/// For a part that has no colour.
inline constexpr Colour plainColour(0.8F);

/// The distinct colours of a mesh, in the order of their first use.
struct Palette {
    explicit Palette(std::span<const MeshPart> parts) {
        std::map<std::array<float, 3>, std::size_t> known;
        for (const MeshPart& part : parts) {
            const Colour key = part.colour.value_or(Colour(-1));
            const auto [entry, isNew] =
                known.emplace(std::array{key.r, key.g, key.b}, colours.size());
            if (isNew)
                colours.push_back(part.colour);
            ofPart.push_back(entry->second);
        }
    }

    std::vector<std::optional<Colour>> colours;
    std::vector<std::size_t> ofPart;
};

} // namespace pqtess
