#include "meshing/core/core.hpp"

#include "support/invariant.hpp"

#include <algorithm>

namespace pqtess {
namespace {

/// The last that starts at or before a place; or the first.
Runs::const_iterator runBefore(const Runs& runs, const glm::uvec2& at) {
    return std::max(std::ranges::upper_bound(runs, RowRun{at.y, at.x, gpu::none}),
                    runs.begin() + 1) -
           1;
}

bool holds(const RowRun& run, const glm::uvec2& at) {
    return run.row == at.y && run.from <= at.x && at.x < run.to;
}

Runs raised(Runs runs) {
    for (RowRun& run : runs)
        ++run.row;
    return runs;
}

/// A straight part of a border.
struct Stretch {
    glm::uvec2 from, to;
    bool isTraced = false;

    std::pair<std::uint32_t, std::uint32_t> start() const { return {from.y, from.x}; }
};

std::vector<Stretch> stretchesAround(const Runs& cells) {
    std::vector<Stretch> stretches;
    const Runs above = raised(cells);
    for (const auto& [row, from, to] : without(cells, above))
        stretches.push_back({{from, row}, {to, row}});
    for (const auto& [row, from, to] : without(above, cells))
        stretches.push_back({{to, row}, {from, row}});
    for (const auto& [row, from, to] : cells) {
        stretches.push_back({{to, row}, {to, row + 1}});
        stretches.push_back({{from, row + 1}, {from, row}});
    }
    std::ranges::sort(stretches, {}, &Stretch::start);
    return stretches;
}

} // namespace

Runs united(Runs runs) {
    std::ranges::sort(runs);
    Runs all;
    for (const RowRun& run : runs) {
        if (!all.empty() && all.back().row == run.row && all.back().to >= run.from)
            all.back().to = std::max(all.back().to, run.to);
        else if (run.from < run.to)
            all.push_back(run);
    }
    return all;
}

Runs without(const Runs& runs, const Runs& taken) {
    Runs left;
    auto first = taken.begin();
    for (auto [row, from, to] : runs) {
        while (first != taken.end() && std::pair(first->row, first->to) <= std::pair(row, from))
            ++first;
        for (auto gap = first; gap != taken.end() && gap->row == row && gap->from < to; ++gap) {
            if (from < gap->from)
                left.push_back({row, from, gap->from});
            from = gap->to;
        }
        if (from < to)
            left.push_back({row, from, to});
    }
    return left;
}

std::span<const RowRun> inRows(const Runs& runs, std::uint32_t from, std::uint32_t to) {
    return {std::ranges::lower_bound(runs, from, {}, &RowRun::row),
            std::ranges::lower_bound(runs, to, {}, &RowRun::row)};
}

std::uint64_t countIn(const Runs& runs) {
    std::uint64_t count = 0;
    for (const RowRun& run : runs)
        count += run.to - run.from;
    return count;
}

std::uint32_t Panel::vertexAt(const glm::uvec2& at) const {
    const auto run = runBefore(vertices, at);
    PQTESS_ASSERT(holds(*run, at));
    return firstVertices[static_cast<size_t>(run - vertices.begin())] + at.x - run->from;
}

CellRange Panel::tightened(const CellRange& range) const {
    CellRange tight{range.to, range.from};
    for (const RowRun& run : inRows(cells, range.from.y, range.to.y))
        if (run.from < range.to.x && range.from.x < run.to)
            tight = {glm::min(tight.from, glm::uvec2(std::max(run.from, range.from.x), run.row)),
                     glm::max(tight.to, glm::uvec2(std::min(run.to, range.to.x), run.row + 1))};
    PQTESS_ASSERT(tight.from.y < tight.to.y);
    return tight;
}

std::vector<std::vector<glm::uvec2>> Panel::border() const {
    std::vector<Stretch> stretches = stretchesAround(cells);
    std::vector<std::vector<glm::uvec2>> loops;
    for (auto first = stretches.begin(); first != stretches.end(); ++first) {
        if (first->isTraced)
            continue;
        std::vector<glm::uvec2>& loop = loops.emplace_back();
        for (auto next = first;;) {
            next->isTraced = true;
            const glm::uvec2 to = next->to, step(glm::sign(glm::ivec2(to - next->from)));
            for (glm::uvec2 at = next->from; at != to; at += step)
                loop.push_back(at);
            if (to == first->from)
                break;
            // Two leave a corner at which cells touch diagonally, and either will do.
            next = std::ranges::lower_bound(stretches, std::pair(to.y, to.x), {}, &Stretch::start);
            next += next->isTraced ? 1 : 0;
            PQTESS_ASSERT(next != stretches.end() && next->from == to && !next->isTraced);
        }
    }
    return loops;
}

void Core::number() {
    std::erase_if(panels, [](const Panel& panel) { return panel.cells.empty(); });
    for (Panel& panel : panels) {
        Runs corners;
        for (const auto& [row, from, to] : panel.cells)
            corners.insert(corners.end(), {{row, from, to + 1}, {row + 1, from, to + 1}});
        panel.vertices = united(std::move(corners));
        for (const RowRun& run : panel.vertices)
            panel.firstVertices.push_back(std::exchange(vertices, vertices + run.to - run.from));
        triangles += 2 * countIn(panel.cells);
    }
}

} // namespace pqtess
