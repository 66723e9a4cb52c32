#include "support/dispatch.hpp"

#include "support/text.hpp"

#include <atomic>

namespace pqtess {
namespace {

std::atomic<std::int64_t> allowedTargets = -1;

std::int64_t processorTargets() {
#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32) && !defined(__APPLE__)
    // Highway's AVX2 also takes F16C, which not every compiler can ask for. It came before AVX2.
    __builtin_cpu_init();
    const bool ssse3 = __builtin_cpu_supports("ssse3");
    const bool sse4 = ssse3 && __builtin_cpu_supports("sse4.2") &&
                      __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("aes");
    const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    const bool avx3 = avx2 && __builtin_cpu_supports("avx512f") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw");
    return HWY_STATIC_TARGET | (ssse3 ? HWY_SSSE3 : 0) | (sse4 ? HWY_SSE4 : 0) |
           (avx2 ? HWY_AVX2 : 0) | (avx3 ? HWY_AVX3 : 0);
#else
    return hwy::SupportedTargets();
#endif
}

} // namespace

std::int64_t usableTargets() {
    // Highway's better targets have the lower bits. Benchmarks use this to stand in for a plainer
    // processor.
    static const std::int64_t present =
        processorTargets() &
        (environment("PQTESS_NO_AVX512").empty() ? -1 : -std::int64_t{HWY_AVX2});
    return present & allowedTargets.load(std::memory_order_relaxed);
}

void limitTargets(std::int64_t allowed) {
    allowedTargets = allowed;
}

} // namespace pqtess
