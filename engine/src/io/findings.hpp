#pragma once

#include "support/diagnostics.hpp"

#include <map>
#include <mutex>

namespace pqtess {

/// The diagnostics of a file. Any thread may add to them.
class Findings {
public:
    /// The same message counts once.
    void add(const Diagnostic& found);
    /// In an order that does not depend on the threads. Past a few of one code, the others are only
    /// counted.
    std::vector<Diagnostic> list() const;

private:
    mutable std::mutex mutex_;
    std::map<std::string, std::map<std::string, Diagnostic>> byCode_;
};

} // namespace pqtess
