#pragma once

#include "backends/cpu/row_kernel.hpp"
#include "geometry/recurrence.hpp"
#include "plan/plan.hpp"

#include <map>

namespace pqtess::cpu {

/// The basis at runs of a plan's parameters, worked out in double and kept while it may be reused.
class BasisTables {
public:
    struct Key {
        std::uint32_t ticks;
        std::uint32_t count;
        size_t degree;
        double ratio;

        auto operator<=>(const Key&) const = default;
    };

    /// In groups of `lanes` parameters, as GridWork wants them; the last repeats to fill its group.
    /// The table lasts until the next call.
    const float* get(const Plan& plan, const Key& key, size_t lanes) {
        if (const auto found = tables_.find(key); found != tables_.end())
            return found->second.data();
        if (floats_ > mostFloats) {
            tables_.clear();
            floats_ = 0;
        }
        const Recurrence recurrence(key.degree, key.ratio, plan.algorithm);
        const size_t order = key.degree + 1;
        const size_t padded = (key.count + lanes - 1) / lanes * lanes;
        std::vector<float> table(2 * order * padded);
        Basis basis;
        for (size_t k = 0; k < padded; ++k) {
            const size_t lane = k % lanes;
            const size_t column =
                std::min<size_t>(k - lane + columnOfLane(lane, lanes), key.count - 1);
            basisAt(recurrence, parameterOf(plan.ticks[key.ticks + column]), basis);
            float* entry = &table[2 * order * (k - lane) + lane];
            for (size_t i = 0; i < order; ++i) {
                entry[2 * i * lanes] = static_cast<float>(basis.value[i]);
                entry[(2 * i + 1) * lanes] = static_cast<float>(basis.slope[i]);
            }
        }
        floats_ += table.size();
        return tables_.emplace(key, std::move(table)).first->second.data();
    }

private:
    static constexpr size_t mostFloats = 1 << 16;

    std::map<Key, std::vector<float>> tables_;
    size_t floats_ = 0;
};

} // namespace pqtess::cpu
