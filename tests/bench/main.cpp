// pqtess_bench [NAME]... [--chart FILE.svg]

#include "bench.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>

namespace pqtess::bench {

double secondsOnce(const std::function<void()>& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double secondsToWrite(const std::filesystem::path& path, std::uintmax_t bytes) {
    const std::string block(1 << 20, 'x');
    return secondsOnce([&] {
        std::ofstream file(path, std::ios::binary);
        for (std::uintmax_t done = 0; done < bytes; done += block.size())
            file.write(block.data(), static_cast<std::streamsize>(
                                         std::min<std::uintmax_t>(block.size(), bytes - done)));
    });
}

double medianOf(std::vector<double> values) {
    std::ranges::sort(values);
    return values[values.size() / 2];
}

double secondsOf(int runs, const std::function<void()>& work) {
    work();
    std::vector<double> seconds(static_cast<std::size_t>(runs));
    std::ranges::generate(seconds, [&] { return secondsOnce(work); });
    return medianOf(seconds);
}

void heading(std::string_view text) {
    std::cout << '\n' << text << '\n' << std::flush;
}

void atLeast(std::string_view what, double ratio, double target) {
    fmt::print("  {:58} {:7.2f}  target >= {:<4g} {}\n", what, ratio, target,
               ratio >= target ? "met" : "MISSED");
}

void atMost(std::string_view what, double ratio, double target) {
    fmt::print("  {:58} {:7.2f}  target <= {:<4g} {}\n", what, ratio, target,
               ratio <= target ? "met" : "MISSED");
}

void require(bool correct, std::string_view what) {
    if (!correct)
        throw std::runtime_error(fmt::format("wrong output from {}", what));
}

} // namespace pqtess::bench

int main(int argc, char** argv) try {
    using namespace pqtess;
    std::vector<std::string> names(argv + 1, argv + argc);
    std::string chart;
    if (names.size() >= 2 && names[names.size() - 2] == "--chart") {
        chart = names.back();
        names.resize(names.size() - 2);
    }
    const std::vector<std::pair<std::string, std::function<void()>>> all{
        {"evaluation",
         [&] {
             const auto bars = bench::evaluation();
             if (!chart.empty())
                 saveBytes(bench::chartOf(bars), chart);
         }},
        {"meshing", bench::meshing},
        {"planning", bench::planning},
        {"cad", bench::cad},
        {"options", bench::cadOptions},
        {"parts", bench::cadScaling},
        {"fine", bench::fineMeshes},
        {"cages", bench::cages},
        {"files", bench::files},
        {"scaling", bench::scaling},
        {"realtime", bench::realtime}};
    for (const std::string& name : names)
        if (std::ranges::none_of(all, [&](const auto& entry) { return entry.first == name; }))
            throw std::runtime_error("there is no benchmark " + name);
    const DeviceInfo device = findDevice();
    fmt::print("gpu: {} [{}]{}\ncpu: {}\n", device.name, device.driver,
               device.type == DeviceType::Software ? ", a software driver" : "",
               Tessellator({.backend = Backend::Cpu}).device());
    for (const auto& [name, run] : all)
        if (names.empty() || std::ranges::find(names, name) != names.end())
            run();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
