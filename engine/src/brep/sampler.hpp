#pragma once

#include "brep/patch.hpp"
#include "geometry/bicubic.hpp"
#include "geometry/normal.hpp"
#include "geometry/recurrence.hpp"
#include "shaders/include/constants.h"

namespace pqtess {

using Tick = std::uint32_t;

inline double parameterOf(Tick tick) {
    return tick / static_cast<double>(gpu::wholeTicks);
}

/// The planner's evaluator: a patch as a classical net around its own middle, summed with the
/// basis.
class Sampler {
public:
    /// The curve along u that is left once v is fixed, and its derivative in v.
    struct Row {
        std::array<Vec4, maxOrder> value;
        std::array<Vec4, maxOrder> dv;
    };

    explicit Sampler(const SurfacePatch& patch)
        : net_(classicalNet(patch, middleOf(patch.net))), rational_(patch.rational),
          scale_(tangentScale(net_)), alongU_(net_.m, 1, Algorithm::Convex),
          alongV_(net_.n, 1, Algorithm::Convex) {}

    const Net& net() const { return net_; }
    bool isRational() const { return rational_; }

    /// Appends the m + 1 basis functions at u, then their derivatives.
    void appendWeights(double u, std::vector<double>& weights) const {
        Basis basis;
        weigh(alongU_, u, basis);
        weights.insert(weights.end(), basis.value.data(), basis.value.data() + net_.m + 1);
        weights.insert(weights.end(), basis.slope.data(), basis.slope.data() + net_.m + 1);
    }

    void rowAt(double v, Row& row) const {
        Basis basis;
        weigh(alongV_, v, basis);
        for (size_t i = 0; i <= net_.m; ++i) {
            const Vec4* line = &net_.at(i, 0);
            Vec4 value(0), dv(0);
            for (size_t j = 0; j <= net_.n; ++j) {
                value += basis.value[j] * line[j];
                dv += basis.slope[j] * line[j];
            }
            row.value[i] = value;
            row.dv[i] = dv;
        }
    }

    TangentFrame at(const Row& row, const double* values, const double* slopes) const {
        Jet jet;
        for (size_t i = 0; i <= net_.m; ++i) {
            jet.value += values[i] * row.value[i];
            jet.du += slopes[i] * row.value[i];
            jet.dv += values[i] * row.dv[i];
        }
        return frameOf(jet, rational_);
    }

    TangentFrame at(const Row& row, double u) const {
        Basis basis;
        weigh(alongU_, u, basis);
        return at(row, basis.value.data(), basis.slope.data());
    }

    TangentFrame at(double u, double v) const {
        Row row;
        rowAt(v, row);
        return at(row, u);
    }

    Vec3 normalAt(const TangentFrame& frame, double u, double v) const {
        return normalStrength(frame, scale_) > gpu::weakestNormal ? crossNormal(frame, scale_)
                                                                  : limitAt(u, v);
    }

    Vec3 limitAt(double u, double v) const {
        return limitNormal([&](double s, double t) { return at(s, t); }, u, v, scale_);
    }

    /// The normal at a place on a side, given in the side's own direction.
    Vec3 normalOnSide(unsigned side, double along) const {
        const double across = side & 1U;
        const double u = side < 2 ? along : across;
        const double v = side < 2 ? across : along;
        return normalAt(at(u, v), u, v);
    }

private:
    /// Most patches are cubic, where the closed form is several times quicker than the recurrence.
    static void weigh(const Recurrence& along, double t, Basis& basis) {
        if (along.degree() != 3)
            return basisAt(along, t, basis);
        const Vec4 value = cubicBasis(t), slope = cubicSlopes(t);
        for (int k = 0; k < 4; ++k) {
            basis.value[static_cast<size_t>(k)] = value[k];
            basis.slope[static_cast<size_t>(k)] = slope[k];
        }
    }

    Net net_;
    bool rational_;
    TangentScale scale_;
    Recurrence alongU_;
    Recurrence alongV_;
};

} // namespace pqtess
