// Each sample of an edge, and the middle of each chord, is projected onto the surface. On a plane
// or a round surface that has a closed form. On any other, Newton's method starts from the foot
// before. The middles tell which way round a closed surface a chord goes. Since a closed chart
// wraps around, an edge that its face uses twice in one place is only a seam.

#include "meshing/outline/feet.hpp"

#include "support/fail.hpp"
#include "support/invariant.hpp"

#include <algorithm>

namespace pqtess {
namespace {

class FootFinder {
public:
    FootFinder(const FaceTask& task, const Feet& known)
        : task_(task), chart_(task.chart()), known_(known), precision_(task.budget.resolution / 64),
          fine_(std::min(task.budget.distance, task.fineLength())),
          feet_{{}, {}, {}, known.gap, known.searchedGap} {}

    Feet find() {
        size_t uses = 0, stations = 0;
        for (const std::vector<Use>& loop : task_.face.loops) {
            uses += loop.size();
            for (const Use& use : loop)
                stations += task_.samples[use.edge].stations.size();
        }
        PQTESS_ASSERT(known_.traces.empty() || known_.traces.size() == uses);
        feet_.traces.reserve(uses);
        feet_.stations.reserve(stations);
        for (std::uint32_t k = 0; k < task_.face.loops.size(); ++k)
            traceLoop(k);
        return std::move(feet_);
    }

private:
    bool isUsedTwice(const Use& use) const {
        const std::vector<Use>& uses = task_.complex.edges[use.edge].uses;
        return uses.size() == 2 && uses[0].face == uses[1].face;
    }

    std::span<Feet::Station> stationsOf(const Trace& trace) {
        return {&feet_.stations[trace.first], trace.count};
    }

    /// A seam of a surface that is not quite closed has two feet, and takes the one that follows.
    void traceLoop(std::uint32_t index) {
        const std::vector<Use>& loop = task_.face.loops[index];
        const auto start = static_cast<size_t>(
            std::ranges::find_if(loop, [&](const Use& use) { return !isUsedTwice(use); }) -
            loop.begin());
        const auto first = static_cast<std::uint32_t>(feet_.traces.size());
        std::optional<Vec2> guess;
        for (std::uint32_t k = 0; k < loop.size(); ++k) {
            const Use& use = loop[(start + k) % loop.size()];
            Trace trace{use, static_cast<std::uint32_t>(feet_.stations.size()),
                        static_cast<std::uint32_t>(task_.samples[use.edge].stations.size()),
                        k + 1 < loop.size() ? first + k + 1 : first, index};
            for (size_t n = 0; n < trace.count; ++n)
                feet_.stations.push_back({stationOf(task_, trace, n).place, Vec2(0)});
            if (use.side == Use::noSide)
                invert(trace, guess);
            else
                followSide(trace);
            guess = feet_.stations.back().uv;
            if (isUsedTwice(use))
                markIfSeam(trace);
            feet_.traces.push_back(trace);
        }
    }

    void noteGap(double distance, const Vec3& point) {
        if (!(distance <= task_.widestGap))
            fail(ErrorKind::Check, "a loop leaves its surface: at {} it is {:.3g} away",
                 placeText(point), distance);
        feet_.gap = std::max(feet_.gap, distance);
    }

    /// On the trace that is being added.
    std::optional<Vec2> knownAt(EdgeTick place) const {
        if (known_.traces.empty())
            return std::nullopt;
        const Trace& trace = known_.traces[feet_.traces.size()];
        const std::span stations(&known_.stations[trace.first], trace.count);
        const auto found = std::ranges::partition_point(stations, [&](const Feet::Station& at) {
            return trace.use.reversed ? at.place > place : at.place < place;
        });
        return found != stations.end() && found->place == place ? std::optional(found->uv)
                                                                : std::nullopt;
    }

    /// A foot that is farther than `good` is searched for all over the surface.
    Vec2 footOf(const EdgeSamples::Station& station, const std::optional<Vec2>& guess,
                double good) {
        std::optional<Vec2> uv = knownAt(station.place);
        if (!uv) {
            std::optional<Foot> foot =
                task_.round ? task_.round->footOf(station.point, chart_) : std::nullopt;
            if (!foot)
                foot = chart_.invert(station.point, guess, precision_, good);
            noteGap(foot->distance, station.point);
            feet_.searchedGap =
                std::max(feet_.searchedGap, foot->distance > good ? foot->distance : 0);
            uv = foot->uv;
        }
        return guess ? chart_.nearestTurn(*uv, *guess) : *uv;
    }

    /// It starts inside the edge, since an end may be a pole, and searches hardest there.
    void invert(const Trace& trace, const std::optional<Vec2>& guess) {
        const std::span stations = stationsOf(trace);
        const auto find = [&](size_t k, const std::optional<Vec2>& start, double good) {
            stations[k].uv = footOf(stationOf(task_, trace, k), start, good);
        };
        find(1, guess, std::max(fine_ / 64, 1.5 * feet_.searchedGap));
        find(0, stations[1].uv, std::max(fine_ / 4, 2 * feet_.searchedGap));
        for (size_t k = 2; k < stations.size(); ++k) {
            // Going on as before gives the better guess, except where a pole has made u jump.
            const Vec2 step = stations[k - 1].uv - stations[k - 2].uv;
            find(k, stations[k - 1].uv + (largest(step) < 0.1 ? step : Vec2(0)),
                 std::max(fine_ / 4, 2 * feet_.searchedGap));
        }
    }

    void followSide(const Trace& trace) {
        const Use& use = trace.use;
        const int along = use.side < 2 ? 0 : 1;
        const Path side = use.isWholeSide ? Path{} : chart_.isoPath(along, use.side % 2);
        for (size_t k = 0; k < trace.count; ++k) {
            const auto& [place, point] = stationOf(task_, trace, k);
            double t = pathParameterOf(place);
            if (use.isWholeSide) {
                t = use.isAgainstSide() ? 1 - t : t;
            } else {
                t = side.nearest(point);
                noteGap(glm::distance(side.at(t), point), point);
            }
            stationsOf(trace)[k].uv = along == 0 ? Vec2(t, use.side % 2) : Vec2(use.side % 2, t);
        }
    }

    void markIfSeam(Trace& trace) {
        const auto first =
            std::find_if(feet_.traces.rbegin(), feet_.traces.rend(),
                         [&](const Trace& other) { return other.use.edge == trace.use.edge; });
        if (first == feet_.traces.rend())
            return;
        const Vec2 middle = stationsOf(trace)[trace.count / 2].uv,
                   other = stationsOf(*first)[trace.count / 2].uv;
        trace.isSeam = first->isSeam = largest(chart_.nearestTurn(other, middle) - middle) < 1e-3;
        if (trace.isSeam)
            feet_.onSeam = middle;
    }

    const FaceTask& task_;
    const Chart& chart_;
    const Feet& known_;
    double precision_;
    double fine_;
    Feet feet_;
};

} // namespace

Feet findFeet(const FaceTask& task, const Feet& known) {
    return FootFinder(task, known).find();
}

} // namespace pqtess
