#include "certify/face_certifier.hpp"

namespace pqtess {

namespace {

// In pieces. An ordinary proof takes a few for each span under its triangle, so long ones are rare
// however fine the mesh. Weights that are a million apart use up to a quarter of the spare pieces.
constexpr size_t longProof = 1024;
constexpr size_t piecesBySpan = 2048;
constexpr size_t sparePieces = 1 << 24;
/// With weights farther apart than this, long proofs rarely end. They get about a second.
constexpr double hopelessRatio = 1e7;
constexpr size_t hopelessPieces = 1 << 19;

size_t sparePiecesOn(const Chart& chart) {
    const bool isHopeless =
        chart.rational() && std::ranges::any_of(chart.nets(), [](const Net& net) {
            return weightsSpreadBeyond(net, hopelessRatio);
        });
    return (isHopeless ? hopelessPieces : sparePieces) + piecesBySpan * chart.nets().size();
}

/// A bilinear patch with a side that is one point. Each triangle on it is a part of it.
bool isFlatTriangle(const Chart& chart) {
    const Polygon& p = chart.nets()[0].points;
    const auto same = [&](size_t a, size_t b) { return project(p[a]) == project(p[b]); };
    return chart.nets().size() == 1 && p.size() == 4 &&
           (same(0, 1) || same(0, 2) || same(1, 3) || same(2, 3));
}

} // namespace

FaceCertifier::FaceCertifier(const Chart& chart, bool mayBeRound, double usualLimit,
                             Progress& progress)
    : chart_(chart), progress_(progress),
      round_(mayBeRound ? roundSurfaceOf(chart) : std::nullopt) {
    if (round_ && !suitsRoundCertificate(*round_, chart, usualLimit))
        round_.reset();
    if (!round_ && !chart.affine() && !isFlatTriangle(chart)) {
        bounds_.emplace(chart);
        sparePieces_ = sparePiecesOn(chart);
    }
}

TriangleCertifier& FaceCertifier::generalFor(double limit) {
    progress_.poll(); // One such proof can take a tenth of a second.
    if (!general_ || general_->limit() != limit)
        general_ = std::make_unique<TriangleCertifier>(chart_, *bounds_, limit);
    return *general_;
}

void FaceCertifier::countPieces() {
    if (const size_t pieces = general_->piecesUsed(); pieces > longProof)
        piecesInLongProofs_ += pieces;
}

Verdict FaceCertifier::certify(const std::array<Site, 3>& corners, int poleAxis, double limit) {
    if (!bounds_)
        return round_ ? certifyOnRound(*round_, corners, limit) : Verdict{};
    TriangleCertifier& general = generalFor(limit);
    const Verdict verdict =
        poleAxis >= 0 ? general.certifyAtPole(corners, poleAxis) : general.certify(corners);
    countPieces();
    return verdict;
}

bool FaceCertifier::isExhausted() const {
    return piecesInLongProofs_ > sparePieces_;
}

bool FaceCertifier::admitsChord(const Site& a, const Site& b, double limit) {
    constexpr double share = 0.975; // A chord that is farther leaves the certificate no room.
    if (!bounds_)
        return !round_ || certifyOnRound(*round_, {a, b, b}, share * limit).passes;
    const double distance = generalFor(limit).chordDistance(a, b);
    countPieces();
    return distance <= share * limit;
}

} // namespace pqtess
