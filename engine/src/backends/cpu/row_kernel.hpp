#pragma once

// The inner loops of the cpu back end, compiled for each instruction set and chosen at run time.

#include "backends/float_net.hpp"
#include "shaders/include/jobs.h"

#include <pqtess/mesh.hpp>

namespace pqtess::cpu {

/// The number of floats in a vector of the instruction set in use, and its name.
size_t laneCount();
const char* instructionSet();

/// The column, within a group of `lanes`, that a lane of the basis table must hold. This order
/// saves half of the shuffles that interleave the results into vertices.
inline size_t columnOfLane(size_t lane, size_t lanes) {
    return lanes < 4 ? lane : lane / 4 * 2 + lane % 2 + (lane % 4 < 2 ? 0 : lanes / 2);
}

struct GridWork {
    const Vec4f* net; ///< From packNet().
    size_t orderU;
    size_t orderV;
    bool rational;
    /// For each group of lanes and each basis function: a vector of values, then one of slopes.
    const float* basisU;
    /// For each row and each basis function: the value, then the slope.
    const float* basisV;
    size_t columns;
    size_t rows;
    size_t rowStride;
    Vertex* out;
};

/// Appends the rows that have a zero normal, which is left where the limit is needed.
void evaluateGrid(const GridWork& work, std::vector<std::uint32_t>& weakRows);

/// A job of several rows must span them whole.
void writeCells(const gpu::CellJob& job, Triangle* out);

} // namespace pqtess::cpu
