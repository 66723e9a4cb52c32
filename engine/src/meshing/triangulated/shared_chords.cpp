#include "meshing/triangulated/shared_chords.hpp"

#include "support/parallel.hpp"

#include <tbb/concurrent_vector.h>

#include <algorithm>
#include <bit>

namespace pqtess {
namespace {

/// With a rank, the lowest of which may keep the chord, and a face.
using ChordUse = std::tuple<Chord, int, std::uint32_t>;

/// Nearly all chords are used once, and a table of hashes tells that far sooner than sorting.
class ChordCounts {
public:
    explicit ChordCounts(size_t chords) : slots_(std::bit_ceil(slotsByChord * chords + 2)) {}

    /// From any thread.
    void add(const Chord& chord) {
        if (std::atomic<std::uint8_t>& slot = slots_[slotOf(chord)];
            slot.fetch_or(1, std::memory_order_relaxed) != 0)
            slot.store(3, std::memory_order_relaxed);
    }
    bool mayBeShared(const Chord& chord) const {
        return slots_[slotOf(chord)].load(std::memory_order_relaxed) > 1;
    }

private:
    static constexpr size_t slotsByChord = 8;

    size_t slotOf(const Chord& chord) const {
        constexpr std::uint64_t golden = 0x9E3779B97F4A7C15; // Fibonacci hashing.
        const auto& [from, to] = chord;
        std::uint64_t hash = 0;
        for (const std::uint64_t part :
             {EdgeTick{from.first}, from.second, EdgeTick{to.first}, to.second})
            hash = (std::rotl(hash, 32) ^ part) * golden;
        return hash >> (64 - std::countr_zero(slots_.size()));
    }

    std::vector<std::atomic<std::uint8_t>> slots_;
};

} // namespace

std::vector<std::pair<std::uint32_t, Chord>> chordsToGiveUp(const Complex& complex,
                                                            std::span<const FaceMesh> meshes,
                                                            std::span<const EdgeSamples> samples) {
    // The faces come first, and then the edges, each of which may be one chord.
    const auto forEachUse = [&](const auto& visit) {
        parallelFor(meshes.size() + samples.size(), [&](size_t index) {
            if (index >= meshes.size()) {
                if (const auto k = static_cast<std::uint32_t>(index - meshes.size());
                    samples[k].chords() == 1)
                    visit(std::minmax({keyOf(complex, k, 0),
                                       keyOf(complex, k, samples[k].stations[2].place)}),
                          0, gpu::none);
            } else if (const TriangleMesh* mesh = meshes[index].triangulation.get()) {
                const auto keyAt = [&](std::uint32_t k) {
                    return keyOf(complex, mesh->points[k].edge, mesh->points[k].place);
                };
                for (const auto& [from, to] : mesh->chords)
                    visit(Chord(keyAt(from), keyAt(to)), mesh->chart->affine() ? 1 : 2,
                          static_cast<std::uint32_t>(index));
            }
        });
    };
    size_t count = samples.size();
    for (const FaceMesh& mesh : meshes)
        count += mesh.triangulation ? mesh.triangulation->chords.size() : 0;
    ChordCounts counts(count);
    forEachUse([&](const Chord& chord, int, std::uint32_t) { counts.add(chord); });
    tbb::concurrent_vector<ChordUse> uses;
    forEachUse([&](const Chord& chord, int rank, std::uint32_t face) {
        if (counts.mayBeShared(chord))
            uses.emplace_back(chord, rank, face);
    });
    std::sort(uses.begin(), uses.end());
    std::vector<std::pair<std::uint32_t, Chord>> lost;
    for (size_t k = 1; k < uses.size(); ++k)
        if (const auto& [chord, rank, face] = uses[k];
            face != gpu::none && chord == std::get<0>(uses[k - 1]))
            lost.emplace_back(face, chord);
    return lost;
}

} // namespace pqtess
