#pragma once

#include <pqtess/mesh.hpp>

#include <map>

namespace pqtess {

/// The distinct colours of a mesh, with their opacity and texture, in the order of their first use.
struct Palette {
    explicit Palette(const MeshInfo& info) {
        for (const MeshPart& part : info.parts)
            ofPart.push_back(add(part.colour, part.alpha, part.texture, info.hasColours));
        for (const Node& node : info.nodes)
            ofNode.push_back(node.colour
                                 ? std::optional(add(node.colour, node.alpha, nullptr, false))
                                 : std::nullopt);
    }

    glm::u8vec4 bytesOf(std::size_t colour) const { return glm::round(colours[colour] * 255.F); }

    std::vector<glm::vec4> colours;       ///< sRGB and alpha, from 0 to 1.
    std::vector<const Texture*> textures; ///< For each of those, or null.
    std::vector<std::size_t> ofPart;
    std::vector<std::optional<std::size_t>> ofNode; ///< Where a node overrides its bodies' colours.
    bool isPlain = true;                            ///< Nothing has a colour of its own.

private:
    /// What is multiplied with a texture or with the colours of vertices is white unless it is
    /// given.
    std::size_t add(const std::optional<Colour>& colour, float alpha,
                    const std::shared_ptr<const Texture>& texture, bool hasColours) {
        const Colour plain(texture || hasColours ? 1 : 0.8F);
        const glm::vec4 c = glm::clamp(glm::vec4(colour.value_or(plain), alpha), 0.F, 1.F);
        isPlain = isPlain && !colour && alpha == 1;
        const auto [entry, isNew] =
            known_.try_emplace({{c.r, c.g, c.b, c.a}, texture.get()}, colours.size());
        if (isNew) {
            colours.push_back(c);
            textures.push_back(texture.get());
        }
        return entry->second;
    }

    std::map<std::pair<std::array<float, 4>, const Texture*>, std::size_t> known_;
};

/// The name of a part's body, or else its own.
inline const std::string& bodyNameOf(const MeshInfo& info, const MeshPart& part) {
    return part.body && *part.body < info.bodies.size() && !info.bodies[*part.body].name.empty()
               ? info.bodies[*part.body].name
               : part.name;
}

} // namespace pqtess
