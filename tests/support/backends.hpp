#pragma once

#include "support/catch.hpp"

/// Defines a test for the cpu back end and its twin for the gpu one. The body gets `tessellator`.
#define BACKEND_TEST_NAMED(function, name, gpuTags)                                                \
    void function(Tessellator& tessellator);                                                       \
    TEST_CASE(name " (cpu)") {                                                                     \
        Tessellator tessellator({.backend = Backend::Cpu});                                        \
        function(tessellator);                                                                     \
    }                                                                                              \
    TEST_CASE(name " (gpu)", "[gpu]" gpuTags) {                                                    \
        Tessellator tessellator({.backend = Backend::Gpu});                                        \
        function(tessellator);                                                                     \
    }                                                                                              \
    void function(Tessellator& tessellator)

#define BACKEND_TEST(function, name) BACKEND_TEST_NAMED(function, name, "")
/// One that is small enough for the slowest driver too.
#define SMALL_BACKEND_TEST(function, name) BACKEND_TEST_NAMED(function, name, "[small]")
