#include "io/findings.hpp"

namespace pqtess {

void Findings::add(const Diagnostic& found) {
    const std::lock_guard lock(mutex_);
    byCode_[found.code].try_emplace(found.message, found);
}

std::vector<Diagnostic> Findings::list() const {
    constexpr size_t mostListed = 8;
    const std::lock_guard lock(mutex_);
    std::vector<Diagnostic> all;
    for (const auto& [code, ofCode] : byCode_) {
        auto next = ofCode.begin();
        for (size_t k = 0; k < std::min(ofCode.size(), mostListed); ++k)
            all.push_back((next++)->second);
        if (const size_t others = ofCode.size() - mostListed; ofCode.size() > mostListed) {
            all.back().message += fmt::format(" (and {} more like it)", others);
            all.back().count += others;
        }
    }
    return all;
}

} // namespace pqtess
