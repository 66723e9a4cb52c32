#include "meshing/triangulated/shared_chords.hpp"

#include <algorithm>
#include <bit>

namespace pqtess {
namespace {

/// With a rank, the lowest of which may keep the chord, and a face.
using ChordUse = std::tuple<Chord, int, std::uint32_t>;

/// Nearly all chords are used once, and a table of hashes tells that far sooner than sorting.
void dropMostUnshared(std::vector<ChordUse>& uses) {
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15; // Fibonacci hashing.
    constexpr size_t slotsByUse = 16;
    std::vector<std::uint8_t> counts(std::bit_ceil(slotsByUse * uses.size() + 2));
    const auto countOf = [&](const ChordUse& use) -> std::uint8_t& {
        const auto& [from, to] = std::get<0>(use);
        std::uint64_t hash = 0;
        for (const std::uint64_t part :
             {EdgeTick{from.first}, from.second, EdgeTick{to.first}, to.second})
            hash = (std::rotl(hash, 32) ^ part) * golden;
        return counts[hash >> (64 - std::countr_zero(counts.size()))];
    };
    for (const ChordUse& use : uses)
        countOf(use) = countOf(use) == 0 ? 1 : 2;
    std::erase_if(uses, [&](const ChordUse& use) { return countOf(use) == 1; });
}

} // namespace

std::vector<std::pair<std::uint32_t, Chord>> chordsToGiveUp(const Complex& complex,
                                                            std::span<const FaceMesh> meshes,
                                                            std::span<const EdgeSamples> samples) {
    std::vector<ChordUse> uses;
    for (std::uint32_t k = 0; k < meshes.size(); ++k)
        if (const TriangleMesh* mesh = meshes[k].triangulation.get())
            for (const Chord& chord : mesh->chords)
                uses.emplace_back(chord, mesh->chart->affine() ? 1 : 2, k);
    for (std::uint32_t k = 0; k < samples.size(); ++k)
        if (samples[k].chords() == 1)
            uses.emplace_back(std::minmax({keyOf(complex, k, 0),
                                           keyOf(complex, k, samples[k].stations[2].place)}),
                              0, gpu::none);
    dropMostUnshared(uses);
    std::ranges::sort(uses);
    std::vector<std::pair<std::uint32_t, Chord>> lost;
    for (size_t k = 1; k < uses.size(); ++k)
        if (const auto& [chord, rank, face] = uses[k];
            face != gpu::none && chord == std::get<0>(uses[k - 1]))
            lost.emplace_back(face, chord);
    return lost;
}

} // namespace pqtess
