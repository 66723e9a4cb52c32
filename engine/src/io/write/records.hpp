#pragma once

// Turning the elements of a mesh into the bytes of a file, a block at a time.

#include "io/output_file.hpp"
#include "support/parallel.hpp"

#include <pqtess/mesh.hpp>

#include <fmt/compile.h>
#include <fmt/format.h>

#include <cstring>
#include <memory>

namespace pqtess {

/// Writes the fields of the tuple make(k), without padding, for each k below count, on all threads.
/// What `make` captures by reference is read again after each store, so hot ones capture by value.
template <class Make>
void writeBinary(OutputFile& file, size_t count, Make make) {
    constexpr size_t block = 1 << 16, part = 1 << 12;
    const auto sizeOf = [](const auto&... fields) { return (sizeof(fields) + ...); };
    if (count == 0)
        return;
    const size_t size = std::apply(sizeOf, make(0));
    const auto bytes = std::make_unique_for_overwrite<char[]>(std::min(count, block) * size);
    for (size_t first = 0; first < count; first += block) {
        const size_t end = std::min(count, first + block);
        parallelFor((end - first + part - 1) / part, [&](size_t index) {
            const Make own = make;
            char* out = bytes.get() + index * part * size;
            for (size_t k = first + index * part, last = std::min(end, k + part); k < last; ++k)
                std::apply(
                    [&](const auto&... fields) {
                        ((std::memcpy(out, &fields, sizeof(fields)), out += sizeof(fields)), ...);
                    },
                    own(k));
        });
        file.write({bytes.get(), (end - first) * size});
    }
}

using Text = fmt::memory_buffer;

/// Calls print(k, text) for each k below count, on all threads, and writes the text in order.
template <class File, class Print>
void writeText(File& file, size_t count, const Print& print) {
    constexpr size_t block = 2048;
    std::array<Text, 16> texts;
    for (size_t first = 0; first < count; first += block * texts.size()) {
        parallelFor(std::min(texts.size(), (count - first + block - 1) / block), [&](size_t part) {
            for (size_t k = first + part * block; k < std::min(count, first + (part + 1) * block);
                 ++k)
                print(k, texts[part]);
        });
        for (Text& text : texts) {
            file.write({text.data(), text.size()});
            text.clear();
        }
    }
}

/// The fewest digits that read back as the same numbers.
template <class Vector>
void printVector(Text& text, const Vector& v) {
    fmt::format_to(fmt::appender(text), FMT_COMPILE("{} {} {}"), v.x, v.y, v.z);
}

/// In model coordinates, and so in double if there is an origin.
inline void printPosition(Text& text, const Vec3f& position, const Vec3& origin) {
    if (origin == Vec3(0))
        printVector(text, position);
    else
        printVector(text, origin + Vec3(position));
}

inline void print(Text& text, std::string_view words) {
    text.append(words);
}

} // namespace pqtess
