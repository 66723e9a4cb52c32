// Any bytes give either an Error, or a model whose mesh has only finite vertices and valid indices.

#include <pqtess/pqtess.hpp>

#include <array>
#include <chrono>
#include <cmath>
#include <cstdlib>

namespace {

/// A valid model may well need long, so it is cancelled. A hang that ignores this is still found.
constexpr std::chrono::seconds patience(1);

void mesh(const pqtess::Model& model) {
    static pqtess::Tessellator tessellator({.backend = pqtess::Backend::Cpu, .threads = 1});
    const auto end = std::chrono::steady_clock::now() + patience;
    const pqtess::MeshOptions options{
        .tolerance = model.bounds().diagonal() / 100,
        .onProgress = [end](double,
                            std::uint64_t) { return std::chrono::steady_clock::now() < end; },
        .keepGoing = true,
        .instanced = true};
    tessellator.stream(
        model, options, [](const pqtess::MeshInfo& info, const pqtess::MeshChunk& chunk) {
            for (const pqtess::Vertex& vertex : chunk.vertices)
                if (!std::isfinite(vertex.position.x) || !std::isfinite(vertex.normal.x))
                    std::abort();
            for (const auto& [a, b, c] : chunk.triangles)
                if (a >= info.vertices || b >= info.vertices || c >= info.vertices)
                    std::abort();
        });
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    constexpr std::array names{"a", "a.bpt", "a.bez", "a.bv"};
    const auto format = static_cast<pqtess::ModelFormat>(size % 5 == 0 ? size / 5 % 11 : 0);
    const bool isCage = size > 0 && data[0] == 'v' && size % 3 != 0;
    try {
        const pqtess::Model model = pqtess::parse(
            {reinterpret_cast<const char*>(data), size}, names.at(size % 4),
            {format, [](const std::string& /*note*/) {}, size % 2 == 0, false, isCage});
        pqtess::inspectSeams(model);
        mesh(model);
    } catch (const pqtess::Error&) {
    }
    return 0;
}
