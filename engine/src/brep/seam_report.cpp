// At equal parameters two curves may be far apart though they have nearly the same course. So each
// sample here is taken to its nearest point.

#include "brep/seam_report.hpp"

#include "geometry/conversion.hpp"
#include "support/diagnostics.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

constexpr int curveSteps = 12, surfaceSteps = 6;

Net shapedNet(const Patch& patch) {
    return toClassical(netOf(patch), patch.shapeU().ratio(), patch.shapeV().ratio());
}

double distanceBetween(const Polygon& from, const Polygon& to) {
    const Path a{{from}}, b{{to}};
    double largest = 0;
    for (int k = 1; k < curveSteps && from != to; ++k) {
        const Vec3 point = a.at(k / double{curveSteps});
        largest = std::max(largest, glm::distance(point, b.at(b.nearest(point))));
    }
    return largest;
}

/// The patches across the seams of these.
std::vector<std::uint32_t> neighboursOf(const Complex& complex,
                                        std::span<const std::uint32_t> patches) {
    std::vector<std::uint32_t> found;
    for (const std::uint32_t patch : patches)
        for (const std::vector<Use>& loop : complex.faces[patch].loops)
            for (const Use& own : loop)
                for (const Use& use : complex.edges[own.edge].uses)
                    if (own.isWholeSide && complex.faces[use.face].source.isPatch &&
                        std::ranges::find(found, use.face) == found.end())
                        found.push_back(use.face);
    return found;
}

/// A point that has slid off its own patch is looked for on those around it too.
double surfaceMoveOf(std::span<const Chart> originals, const Complex& complex,
                     std::uint32_t patch) {
    const Chart after(classicalNet(*complex.faces[patch].net, Vec3(0)), {});
    const Chart& before = originals[patch];
    const std::vector<std::uint32_t> around =
        neighboursOf(complex, neighboursOf(complex, {&patch, 1}));
    const double precision = 1e-4 * before.box().diagonal();
    double largest = 0;
    for (int i = 0; i <= surfaceSteps; ++i) {
        for (int j = 0; j <= surfaceSteps; ++j) {
            const Vec2 uv = Vec2(i, j) / double{surfaceSteps};
            const Vec3 point = after.at(uv).position;
            double distance = before.descend(point, uv, precision).distance;
            for (const std::uint32_t k : around)
                if (k != patch && distance > largest &&
                    distanceTo(originals[k].box(), point) < distance)
                    distance = std::min(
                        distance, originals[k].invert(point, {}, precision, largest).distance);
            largest = std::max(largest, distance);
        }
    }
    return largest;
}

double moveOf(const Model& model, const Complex& complex, size_t item) {
    if (item >= model.patches.size()) {
        const Curve& curve = model.curves[item - model.patches.size()];
        const SurfaceCurve& moved = complex.curves[item - model.patches.size()];
        return moved.ratio == curve.shape().ratio() && !complex.sealing.isSmoothed
                   ? 0
                   : distanceBetween(toClassical(moved.points, moved.ratio),
                                     toClassical(netOf(curve).points, curve.shape().ratio()));
    }

    const Net before = shapedNet(model.patches[item]),
              after = classicalNet(*complex.faces[item].net, Vec3(0));

    double largest = 0;
    for (unsigned side = 0; side < 4; ++side)
        largest = std::max(largest, distanceBetween(sideOf(after, side), sideOf(before, side)));
    return largest;
}

double gapOf(const Model& model, std::span<const Use> seam) {
    const auto curveOf = [&](const Use& edge) {
        return sideOf(shapedNet(model.patches[edge.face]), edge.side);
    };
    double largest = 0;
    for (const Use& edge : seam.subspan(1))
        largest = std::max(largest, distanceBetween(curveOf(edge), curveOf(seam[0])));
    return largest;
}

template <class Measure>
double largestOf(size_t count, const Measure& measure) {
    std::vector<double> values(count + 1);
    parallelFor(count, [&](size_t k) { values[k] = measure(k); });
    return std::ranges::max(values);
}

} // namespace

SeamReport measuredReport(const Model& model, const Complex& complex) {
    const Sealing& sealing = complex.sealing;
    SeamReport report = sealing.report;
    if (report.torn == 0 && !sealing.isSmoothed)
        return report;
    std::vector<Chart> originals;
    for (size_t k = 0; k < model.patches.size() && sealing.isSmoothed; ++k)
        originals.emplace_back(shapedNet(model.patches[k]), std::array<bool, 4>{});
    report.moveDistance = largestOf(model.patches.size() + model.curves.size(), [&](size_t k) {
        if (k < model.patches.size() && !complex.faces[k].net)
            return 0.0;
        return k < originals.size()
                   ? surfaceMoveOf(originals, complex, static_cast<std::uint32_t>(k))
                   : moveOf(model, complex, k);
    });
    if (sealing.isSmoothed)
        return report;
    // A side that is sewn in part has no one partner, and its move stands for its gap.
    report.gapDistance = std::max(
        report.moveDistance,
        largestOf(sealing.tears.size(), [&](size_t k) { return gapOf(model, sealing.tears[k]); }));
    return report;
}

std::vector<Diagnostic> diagnoseSeams(const Model& model, const Complex& complex, SeamMode mode) {
    std::vector<Diagnostic> found;
    const Sealing& sealing = complex.sealing;
    const SeamReport seams = measuredReport(model, complex);
    const auto lengthText = [&](double length) {
        return fmt::format("{:.3g} ({:.2g}% of the diagonal)", length,
                           100 * length / complex.box.diagonal());
    };
    if (sealing.isSmoothed)
        found.push_back(diagnostic(code::smoothedJoins, seams.smoothed,
                                   "kept {} join{} smooth; the largest move is {}", seams.smoothed,
                                   pluralOf(seams.smoothed), lengthText(seams.moveDistance)));
    else if (seams.torn > 0 && mode != SeamMode::Exact)
        found.push_back(diagnostic(code::sealedSeams, seams.torn,
                                   "sealed {} torn seam{}; the largest move is {}", seams.torn,
                                   pluralOf(seams.torn), lengthText(seams.moveDistance)));
    else if (seams.torn > 0)
        found.push_back(diagnostic(code::tornSeams, seams.torn,
                                   "left {} torn seam{} open; the largest gap is {}", seams.torn,
                                   pluralOf(seams.torn), lengthText(seams.gapDistance)));
    const auto isHeld = [](const ComplexFace& face) { return face.net && face.net->isHeld; };
    if (const auto held = static_cast<std::uint64_t>(std::ranges::count_if(complex.faces, isHeld));
        held > 0) {
        const ComplexFace& first = *std::ranges::find_if(complex.faces, isHeld);
        found.push_back(first.about(diagnostic(
            code::sealedSeams, held,
            "held {} of the patches at p = q, since sealing would fold them; the first is {}", held,
            first.source.label())));
    }
    if (sealing.cramped > 0)
        found.push_back(diagnostic(code::degreeLimit, sealing.cramped,
                                   "{} of the nets had no room to be raised past degree {}, so "
                                   "smoothing may have moved them farther",
                                   sealing.cramped, maxDegree));
    const auto isFolded = [](const ComplexFace& face) { return face.net && face.net->folded; };
    if (const auto folded = std::ranges::find_if(complex.faces, isFolded);
        folded != complex.faces.end()) {
        const auto count =
            static_cast<std::uint64_t>(std::ranges::count_if(complex.faces, isFolded));
        found.push_back(folded->about(diagnostic(code::foldedPatch, count,
                                                 "{} has folded {} of the patches, which are "
                                                 "thinner than their seams moved; the first is {}",
                                                 sealing.isSmoothed ? "smoothing" : "sealing",
                                                 count, folded->source.label())));
    }
    return found;
}

} // namespace pqtess
