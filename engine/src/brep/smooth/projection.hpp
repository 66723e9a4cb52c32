#pragma once

#include "brep/smooth/relations.hpp"

namespace pqtess {

/// Finds the moves of control points that keep all relations and are nearest, in the mean over
/// each surface, to the moves that are wished for. Most of the work is done once, in the
/// constructor.
class Projection {
public:
    explicit Projection(Relations relations);
    ~Projection();

    const Relations& relations() const { return relations_; }
    /// One move for each unknown.
    std::vector<Vec4> nearestTo(std::span<const Vec4> wished) const;

private:
    struct Cost;
    struct Slot;
    struct Block;

    Block blockOf(std::vector<std::uint32_t> star) const;
    void factor(Block& block) const;
    void sortIntoColours(std::vector<Block> blocks);
    void relax(const Block& block, std::span<const Vec4> wished, std::vector<Vec4>& moves) const;

    Relations relations_;
    std::vector<Cost> costs_; ///< For each net.
    std::vector<std::vector<std::uint32_t>> rowsOfNet_;
    std::vector<bool> isRelated_;             ///< For each unknown.
    std::vector<std::vector<Block>> colours_; ///< Blocks of one colour can be relaxed at once.
};

} // namespace pqtess
