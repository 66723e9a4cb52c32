#pragma once

#include "io/tokenizer.hpp"

#include <map>

namespace pqtess {

struct Material {
    std::optional<Colour> colour;
    float alpha = 1;
    std::shared_ptr<const Texture> texture;
};

using Materials = std::map<std::string, Material, std::less<>>;

/// Adds those of the files that an `mtllib` line names. What cannot be read gets a note.
void readMaterials(const Source& obj, std::string_view files, Materials& materials);

/// Whether the comments at the start of an OBJ or MTL name this program.
bool isWrittenBy(std::string_view text, std::string_view program);

} // namespace pqtess
