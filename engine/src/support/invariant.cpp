#include "support/invariant.hpp"

#include "support/fail.hpp"
#include "support/text.hpp"

#include <cstdio>

namespace pqtess {

bool assertionsAreOn() {
#ifdef NDEBUG
    static const bool asked = environment("PQTESS_ASSERTIONS") == "1";
    return asked;
#else
    return true;
#endif
}

void breakInvariant(const char* condition, const char* function) {
    const std::string message =
        fmt::format("a fault in pqtess: {} does not hold in {}()", condition, function);
    if (!assertionsAreOn())
        throw InternalError(message);
    fmt::print(stderr, "{}\n", message);
    std::abort();
}

} // namespace pqtess
