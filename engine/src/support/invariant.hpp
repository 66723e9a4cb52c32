#pragma once

#include "support/fail.hpp"
#include <cstdlib> //TUNE
inline double tune(const char* n, double d) {
    const char* v = std::getenv(n);
    return v ? std::atof(v) : d;
} // TUNE

/// Checked in every build, since a loud failure is better than a wrong mesh. No input breaks one.
#define PQTESS_ASSERT(condition)                                                                   \
    ((condition)                                                                                   \
         ? void()                                                                                  \
         : ::pqtess::fail(::pqtess::ErrorKind::Check,                                              \
                          "a fault in pqtess: {} does not hold in {}()", #condition, __func__))
