#pragma once

#include "support/limits.hpp"

#include <fmt/format.h>
#include <pqtess/error.hpp>

namespace pqtess {

/// Stops a reader that follows entities which are defined by others, before a cycle or a chain
/// overflows the stack, or composite curves multiply like instances.
class Nesting {
public:
    /// Counts one level for as long as it lives.
    class Level {
    public:
        template <class Entity>
        Level(Nesting& nesting, const Entity& entity) : nesting_(nesting) {
            constexpr std::size_t mostVisits = 50'000;
            if (++nesting.depth_ > maxNesting || ++nesting.visits_ > mostVisits)
                entity.refuse(
                    fmt::format("it is defined by itself, or by more than {} levels or {} entities",
                                maxNesting, mostVisits),
                    ErrorKind::Limit);
        }
        Level(const Level&) = delete;
        Level& operator=(const Level&) = delete;
        ~Level() { --nesting_.depth_; }

    private:
        Nesting& nesting_;
    };

private:
    int depth_ = 0;
    std::size_t visits_ = 0;
};

} // namespace pqtess
