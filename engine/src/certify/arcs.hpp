#pragma once

// The edges of the pieces that a triangle is proven in, and a memory for them.
//
// What is found for an edge depends on that edge alone. So its second triangle, and each later try
// on the same edge, can take the tree of halves that the first has grown.

#include "certify/certificate.hpp"

#include <bit>
#include <cstdint>
#include <memory>
#include <numbers>

namespace pqtess {

/// A corner of a cell that has a proof of its own.
struct CellCornerId {
    static constexpr std::uint32_t none = ~0U;

    std::uint32_t own = none; ///< Any other point has none.
    /// The next corners along u and along v, where a side of such a cell leads to them.
    std::array<std::uint32_t, 2> next{none, none};

    bool sharesSideWith(const CellCornerId& other) const {
        const auto leads = [](const CellCornerId& from, const CellCornerId& to) {
            return from.next[0] == to.own || from.next[1] == to.own;
        };
        return own != none && other.own != none && (leads(*this, other) || leads(other, *this));
    }
};

/// A point of the flat triangle, and the parameters of the surface point that it is compared with.
struct Site {
    Vec2 uv;
    Vec3 flat;
    Vec3 error{0}; ///< From `flat` to the surface.
    CellCornerId cellCorner{};

    bool coincidesWith(const Site& other) const { return uv == other.uv && flat == other.flat; }
};

struct Bisection;

/// An edge, as a parabola in the parameters. It has no direction.
struct Arc {
    EdgeFit fit;
    Vec2 shift;
    double roughness; ///< The remainder without the shift. Only while it is not settled.
    bool settled;
    bool hopeless; ///< Its middle is clearly too far from the surface.
    Bisection* bisection = nullptr;
};

struct Bisection {
    Site start; ///< The end at which the first half lies.
    Site middle;
    std::array<Arc, 2> halves;

    Arc& halfAt(const Site& end) { return halves[end.coincidesWith(start) ? 0 : 1]; }
};

class ArcMemory {
public:
    /// The arc between two corners of the mesh, from `make()` unless it is remembered.
    template <class Make>
    Arc& between(const Site& a, const Site& b, const Make& make) {
        Known*& known = slotOf(a, b);
        if (!known || !((known->a.coincidesWith(a) && known->b.coincidesWith(b)) ||
                        (known->a.coincidesWith(b) && known->b.coincidesWith(a))))
            known = &known_.add({a, b, make()});
        return known->arc;
    }

    Bisection& add(const Bisection& bisection) { return bisections_.add(bisection); }

    /// Forgets everything once it has grown too large. That ends the life of every arc.
    void tidy() {
        if (known_.used + bisections_.used > capacity) {
            known_.used = bisections_.used = 0;
            slots_.fill(nullptr);
        }
    }

private:
    /// Enough for the edges along the front of a large face, and still within a core's cache.
    static constexpr size_t capacity = 2048;
    static constexpr unsigned slotBits = 10;

    struct Known {
        Site a, b;
        Arc arc;
    };

    /// Its items never move, and their memory is used again.
    template <class Item>
    struct Pool {
        static constexpr size_t blockSize = 32;
        std::vector<std::unique_ptr<std::array<Item, blockSize>>> blocks;
        size_t used = 0;

        Item& add(const Item& item) {
            if (used == blockSize * blocks.size())
                blocks.push_back(std::make_unique_for_overwrite<std::array<Item, blockSize>>());
            const size_t k = used++;
            return (*blocks[k / blockSize])[k % blockSize] = item;
        }
    };

    Known*& slotOf(const Site& a, const Site& b) {
        constexpr std::uint64_t golden = 0x9E3779B97F4A7C15; // Fibonacci hashing.
        const Vec2 sum = a.uv + b.uv;
        const auto bits = std::bit_cast<std::uint64_t>(sum.x + std::numbers::pi * sum.y);
        return slots_[bits * golden >> (64 - slotBits)];
    }

    std::array<Known*, size_t{1} << slotBits> slots_{};
    Pool<Known> known_;
    Pool<Bisection> bisections_;
};

} // namespace pqtess
