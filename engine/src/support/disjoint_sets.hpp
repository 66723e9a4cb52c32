#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace pqtess {

/// Union-find with path halving. The root of a set is its least member.
class DisjointSets {
public:
    explicit DisjointSets(std::size_t members) : parents_(members) {
        std::iota(parents_.begin(), parents_.end(), 0U);
    }

    std::uint32_t root(std::uint32_t member) {
        while (parents_[member] != member)
            member = parents_[member] = parents_[parents_[member]];
        return member;
    }

    void join(std::uint32_t a, std::uint32_t b) {
        a = root(a);
        b = root(b);
        parents_[std::max(a, b)] = std::min(a, b);
    }

private:
    std::vector<std::uint32_t> parents_;
};

} // namespace pqtess
