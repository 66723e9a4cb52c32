#include "encoding.hpp"

#include <pqtess/error.hpp>

#if __has_include(<stb_image_write.h>)
#define STB_IMAGE_WRITE_STATIC
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include <stb_image_write.h>
#endif

namespace pqtess::viewer {

#ifdef STB_IMAGE_WRITE_IMPLEMENTATION
std::string encodePicture(std::span<const std::byte> pixels, int width, int height, bool asJpeg) {
    constexpr int jpegQuality = 92;
    std::string encoded;
    const auto append = [](void* text, void* bytes, int size) {
        static_cast<std::string*>(text)->append(static_cast<const char*>(bytes),
                                                static_cast<std::size_t>(size));
    };
    if ((asJpeg
             ? stbi_write_jpg_to_func(append, &encoded, width, height, 3, pixels.data(),
                                      jpegQuality)
             : stbi_write_png_to_func(append, &encoded, width, height, 3, pixels.data(), 0)) == 0)
        throw std::bad_alloc();
    return encoded;
}
#else
std::string encodePicture(std::span<const std::byte>, int, int, bool) {
    throw Error(ErrorKind::Input, "this build cannot save pictures; build it again with "
                                  "PQTESS_STB_INCLUDE_DIR set to a folder with stb_image_write.h");
}
#endif

} // namespace pqtess::viewer
