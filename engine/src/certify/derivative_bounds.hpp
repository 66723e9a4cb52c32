#pragma once

// Upper bounds on the lengths of a surface's derivatives, from the convex hulls of control nets.

#include "geometry/net.hpp"

namespace pqtess {

struct DerivativeBounds {
    double uu = 0, uv = 0, vv = 0;
    double uuu = 0, uuv = 0, uvv = 0, vvv = 0;

    void include(const DerivativeBounds& other) {
        *this = {std::max(uu, other.uu),   std::max(uv, other.uv),   std::max(vv, other.vv),
                 std::max(uuu, other.uuu), std::max(uuv, other.uuv), std::max(uvv, other.uvv),
                 std::max(vvv, other.vvv)};
    }
};

/// Over the whole of a classical net with normalised weights.
DerivativeBounds derivativeBounds(const Net& net);

/// The same from the hulls of this net alone. It is cheap, but loose if the weights vary much, and
/// huge unless they are positive.
DerivativeBounds hullDerivativeBounds(const Net& net);

/// From the parameters of a block to those of a patch, of which it is one in su by sv.
DerivativeBounds stretched(const DerivativeBounds& b, double su, double sv);

/// The segments along u and v that an even grid needs to be within a distance of 1, by the plain
/// second-derivative bound. For a distance D, divide them by the square root of D.
std::array<double, 2> segmentsByHessian(const DerivativeBounds& bounds);

/// Bounds for each block of an even partition, whose hulls are much tighter than the whole net's.
class BlockBounds {
public:
    BlockBounds(const Net& net, size_t alongU, size_t alongV);

    const DerivativeBounds& at(double u, double v) const {
        return blocks_[blockOf(u, alongU_) * alongV_ + blockOf(v, alongV_)];
    }

    size_t rowOf(double v) const { return blockOf(v, alongV_); }

    /// Over a rectangle of parameters, which may reach outside the patch.
    DerivativeBounds over(double fromU, double toU, double fromV, double toV) const {
        const size_t firstU = blockOf(fromU, alongU_), lastU = blockOf(toU, alongU_);
        const size_t firstV = blockOf(fromV, alongV_), lastV = blockOf(toV, alongV_);
        DerivativeBounds bounds = blocks_[firstU * alongV_ + firstV];
        if (firstU != lastU || firstV != lastV)
            for (size_t i = firstU; i <= lastU; ++i)
                for (size_t j = firstV; j <= lastV; ++j)
                    bounds.include(blocks_[i * alongV_ + j]);
        return bounds;
    }

private:
    static size_t blockOf(double t, size_t count) {
        const int blocks = static_cast<int>(count);
        return static_cast<size_t>(glm::clamp(static_cast<int>(t * blocks), 0, blocks - 1));
    }

    size_t alongU_;
    size_t alongV_;
    std::vector<DerivativeBounds> blocks_;
};

} // namespace pqtess
