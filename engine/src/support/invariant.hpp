#pragma once

// Invariants: what no input may break. They are checked in every build, since a loud failure is
// better than a wrong mesh.

namespace pqtess {

/// True in debug builds, and wherever the environment has PQTESS_ASSERTIONS=1, as in the tests.
/// Whole structures are then verified too, and a broken invariant ends the process.
bool assertionsAreOn();

/// Aborts if assertions are on, so that a debugger or a fuzzer stops at the cause. Otherwise it
/// throws InternalError, so that a fault of ours does not take a user's program down.
[[noreturn]] void breakInvariant(const char* condition, const char* function);

} // namespace pqtess

#define PQTESS_ASSERT(condition)                                                                   \
    ((condition) ? void() : ::pqtess::breakInvariant(#condition, __func__))
