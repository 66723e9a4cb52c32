#include "meshing/ptex/spacing.hpp"

#include "support/fail.hpp"
#include "support/limits.hpp"

#include <algorithm>
#include <cmath>

namespace pqtess {

Density::Density(std::span<const Wish> wishes) {
    knots.reserve(2 * wishes.size() + 2);
    knots = {0, 1};
    for (const Wish& wish : wishes)
        knots.insert(knots.end(), {wish.from, wish.to});
    std::ranges::sort(knots);
    knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
    values.resize(knots.size() - 1);
    for (const Wish& wish : wishes)
        for (auto k =
                 static_cast<size_t>(std::ranges::lower_bound(knots, wish.from) - knots.begin());
             knots[k] < wish.to; ++k)
            values[k] = std::max(values[k], wish.density);
}

double Density::at(double t) const {
    return values[static_cast<size_t>(std::upper_bound(knots.begin() + 1, knots.end() - 1, t) -
                                      knots.begin() - 1)];
}

double Density::total() const {
    double sum = 0;
    for (size_t k = 0; k < values.size(); ++k)
        sum += values[k] * (knots[k + 1] - knots[k]);
    return sum;
}

size_t Spacing::indexAt(double t) const {
    return t <= 0 ? 0
                  : static_cast<size_t>(std::ranges::lower_bound(inner_, t, {}, &Line::at) -
                                        inner_.begin()) +
                        1;
}

double Spacing::widestIn(double from, double to) const {
    constexpr double rounding = 1e-15; // An interval may have been mirrored.
    double widest = 0;
    for (size_t k = std::max<size_t>(indexAt(from + rounding), 1); k <= segments(); ++k) {
        widest = std::max(widest, (*this)[k] - (*this)[k - 1]);
        if ((*this)[k] >= to - rounding)
            break;
    }
    return widest;
}

std::vector<Wish> Spacing::asWishes() const {
    std::vector<Wish> wishes;
    for (size_t k = 0; k < segments() && !inner_.empty(); ++k) {
        const double from = (*this)[k], to = (*this)[k + 1];
        wishes.push_back({from, to, 1 / (to - from)});
        if (k < inner_.size() && inner_[k].isFixed)
            wishes.push_back({to, to, 0});
    }
    return wishes;
}

bool Spacing::assign(std::span<const double> lines) {
    if (std::ranges::equal(lines, inner_, {}, {}, &Line::at))
        return false;
    inner_.clear();
    for (const double at : lines)
        inner_.push_back({at, false});
    return true;
}

void Spacing::grant(std::vector<Wish> wishes) {
    std::ranges::copy(asWishes(), std::back_inserter(wishes));
    std::vector<double> stops{1};
    for (const Wish& wish : wishes)
        if (wish.from == wish.to && wish.from > 0)
            stops.push_back(wish.from);
    std::ranges::sort(stops);
    const Density density(wishes);
    if (!(density.total() <= maxSegments))
        fail(ErrorKind::Limit,
             "a face of the cage would need more than the limit of {} segments a direction",
             maxSegments);

    inner_.clear();
    const auto shareOf = [&](size_t k) {
        return density.values[k] * (density.knots[k + 1] - density.knots[k]);
    };
    for (size_t first = 0, end = 0; first < density.values.size(); first = end) {
        double total = 0;
        do
            total += shareOf(end++);
        while (!std::ranges::binary_search(stops, density.knots[end]));
        constexpr double rounding = 1e-6; // A whole number of segments stays that.
        const double count = std::ceil(total - rounding), each = total / count;
        double passed = 0;
        for (size_t k = first, line = 1; k < end; passed += shareOf(k++))
            for (; static_cast<double>(line) < count &&
                   static_cast<double>(line) * each <= passed + shareOf(k);
                 ++line)
                inner_.push_back({density.knots[k] + (static_cast<double>(line) * each - passed) /
                                                         density.values[k],
                                  false});
        if (end < density.values.size())
            inner_.push_back({density.knots[end], true});
    }
}

} // namespace pqtess
