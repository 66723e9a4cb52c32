#pragma once

#include "support/catch.hpp"
#include "support/files.hpp"

#define STB_IMAGE_STATIC
#define STB_IMAGE_IMPLEMENTATION
#define STBI_ONLY_PNG
#include <stb_image.h>

namespace pqtess::test {

struct Picture {
    using Colour = glm::vec<3, std::uint8_t>;

    int width = 0;
    int height = 0;
    std::vector<Colour> pixels;

    glm::ivec3 at(int x, int y) const {
        const int index = y * width + x;
        return pixels.at(static_cast<std::size_t>(index));
    }

    /// The pixels from column `left` on for which test(x, y) holds.
    template <class Test>
    int count(const Test& test, int left = 0) const {
        int found = 0;
        for (int y = 0; y < height; ++y)
            for (int x = left; x < width; ++x)
                found += test(x, y) ? 1 : 0;
        return found;
    }

    bool operator==(const Picture&) const = default;
};

inline Picture readPng(const fs::path& path) {
    Picture picture;
    const std::unique_ptr<stbi_uc, void (*)(void*)> bytes(
        stbi_load(path.string().c_str(), &picture.width, &picture.height, nullptr, 3),
        stbi_image_free);
    REQUIRE(bytes);
    const int count = picture.width * picture.height;
    for (const stbi_uc* p = bytes.get(); std::ssize(picture.pixels) < count; p += 3)
        picture.pixels.emplace_back(p[0], p[1], p[2]);
    return picture;
}

} // namespace pqtess::test
