#pragma once

#include <span>
#include <string>

namespace pqtess::viewer {

/// A PNG or JPEG file, from rows of red, green and blue bytes. It throws in a build without stb.
std::string encodePicture(std::span<const std::byte> pixels, int width, int height, bool asJpeg);

} // namespace pqtess::viewer
