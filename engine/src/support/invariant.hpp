#pragma once

#include "support/fail.hpp"

/// Checked in every build, since a loud failure is better than a wrong mesh. No input breaks one.
#define PQTESS_ASSERT(condition)                                                                   \
    ((condition)                                                                                   \
         ? void()                                                                                  \
         : ::pqtess::fail(::pqtess::ErrorKind::Check,                                              \
                          "a fault in pqtess: {} does not hold in {}()", #condition, __func__))
