#pragma once

// Chooses the certificate for the triangles of one face, and keeps what that needs. A face has only
// one, since neighbours must map their common edge to the surface alike.

#include "certify/round_certificate.hpp"
#include "support/progress.hpp"

namespace pqtess {

class FaceCertifier {
public:
    /// If `mayBeRound`, a chart that is part of a cylinder, cone, sphere or torus stands for all of
    /// that. `usualLimit` only guides the choice.
    FaceCertifier(const Chart& chart, bool mayBeRound, double usualLimit, Progress& progress);

    bool isRound() const { return round_.has_value(); }
    /// Null unless it is.
    const RoundSurface* round() const { return round_ ? &*round_ : nullptr; }

    /// Null if the chart is round or flat.
    ChartBounds* bounds() { return bounds_ ? &*bounds_ : nullptr; }

    /// The breaks of an axis that no triangle may cross.
    std::vector<double> creases(int along) const {
        return bounds_ ? bounds_->creases(along) : std::vector<double>();
    }

    /// If `poleAxis` is not negative, the first corner is a pole on that axis.
    Verdict certify(const std::array<Site, 3>& corners, int poleAxis, double limit);
    /// Whether a chord leaves the triangles on it room to pass. It may be an estimate.
    bool admitsChord(const Site& a, const Site& b, double limit);
    /// Whether long proofs have taken so much work that going on could take hours.
    bool isExhausted() const;

private:
    TriangleCertifier& generalFor(double limit);
    void countPieces();

    const Chart& chart_;
    Progress& progress_;
    std::optional<RoundSurface> round_;
    std::optional<ChartBounds> bounds_; ///< Unless it is round or flat.
    std::unique_ptr<TriangleCertifier> general_;
    size_t piecesInLongProofs_ = 0, sparePieces_ = 0;
};

} // namespace pqtess
