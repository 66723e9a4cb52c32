#pragma once

// The benchmarks. Each compares contenders within one run, and checks the output that it timed.

#include "models/models.hpp"

#include <pqtess/pqtess.hpp>

#include <functional>

namespace pqtess::bench {

double medianOf(std::vector<double> values);
/// The median of several runs, after one that warms up.
double secondsOf(int runs, const std::function<void()>& work);
double secondsOnce(const std::function<void()>& work);

/// With nothing but a plain write.
double secondsToWrite(const std::filesystem::path& path, std::uintmax_t bytes);

void heading(std::string_view text);
/// Prints a ratio beside its target. Missing a target is reported, and is no failure.
void atLeast(std::string_view what, double ratio, double target);
void atMost(std::string_view what, double ratio, double target);
/// Wrong output is a failure.
void require(bool correct, std::string_view what);

/// Millions of vertices a second, for the chart.
struct Bar {
    std::string name;
    double rate;
    bool ours;
};

std::vector<Bar> evaluation();
void meshing();
void planning();
void cad();
void cadOptions();
void cadScaling();
void fineMeshes();
void cages();
void files();
void scaling();
void realtime();

std::string chartOf(const std::vector<Bar>& bars);

} // namespace pqtess::bench
