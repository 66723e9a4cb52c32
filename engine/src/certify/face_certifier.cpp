#include "certify/face_certifier.hpp"

namespace pqtess {

FaceCertifier::FaceCertifier(const Chart& chart, bool mayBeRound, double usualLimit)
    : chart_(chart), round_(mayBeRound ? roundSurfaceOf(chart) : std::nullopt) {
    if (round_ && !suitsRoundCertificate(*round_, chart, usualLimit))
        round_.reset();
    if (!round_ && !chart.affine())
        bounds_.emplace(chart);
}

std::vector<double> FaceCertifier::creases(int along) const {
    return bounds_ ? bounds_->creases(along) : std::vector<double>();
}

TriangleCertifier& FaceCertifier::generalFor(double limit) {
    if (!general_ || general_->limit() != limit)
        general_ = std::make_unique<TriangleCertifier>(chart_, *bounds_, limit);
    return *general_;
}

Verdict FaceCertifier::certify(const std::array<Site, 3>& corners, int poleAxis, double limit) {
    if (!bounds_)
        return round_ ? certifyOnRound(*round_, corners, limit) : Verdict{};
    TriangleCertifier& general = generalFor(limit);
    return poleAxis >= 0 ? general.certifyAtPole(corners, poleAxis) : general.certify(corners);
}

bool FaceCertifier::admitsChord(const Site& a, const Site& b, double limit) {
    constexpr double mostLoad = 0.975; // A chord that is farther leaves the certificate no room.
    if (!bounds_)
        return !round_ || certifyOnRound(*round_, {a, b, b}, mostLoad * limit).passes;
    return generalFor(limit).chordDistance(a, b) <= mostLoad * limit;
}

} // namespace pqtess
