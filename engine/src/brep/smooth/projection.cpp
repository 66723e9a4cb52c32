// Minimises |moves - wished|^2 over the surfaces, plus stiff penalties on the relations, by block
// Gauss-Seidel. A block is the control points around one vertex, and is solved exactly. Since it is
// large enough to move without breaking any relation (Schoeberl, 1999), the stiffness does not slow
// the iteration. It starts from p = q, so every sweep leaves a smooth surface, and time and memory
// are linear where a sparse factorisation of the whole would not be.

#include "brep/smooth/projection.hpp"

#include "brep/patch.hpp"
#include "geometry/bernstein.hpp"
#include "support/invariant.hpp"
#include "support/parallel.hpp"

#include <Eigen/Cholesky>

namespace pqtess {
namespace {

/// Against a mass of about 1 for each control point. Stiffer ones would lose digits of the moves.
constexpr double positionStiffness = 1e10, tangentStiffness = 1e8;
/// Also counts the control points' own distance, which keeps high degrees from oscillating.
constexpr double ridge = 1e-3;
/// Each takes off most of what is left.
constexpr int sweeps = 5;
/// Rows of a net from its border that a block moves. Those deeper in just follow the wish.
constexpr size_t deepestRow = 4;
/// A larger block, as at a pole of a hundred patches, is left as it is at p = q.
constexpr size_t mostUnknowns = 2500;

using Moves = Eigen::Matrix<double, Eigen::Dynamic, 4>;

/// The integrals of products of Bernstein polynomials, scaled to 1 for the first with itself.
const Eigen::MatrixXd& massMatrix(size_t degree) {
    static const std::vector<Eigen::MatrixXd> all = [] {
        std::vector<Eigen::MatrixXd> matrices;
        for (size_t n = 0; n <= maxDegree; ++n) {
            const auto order = static_cast<Eigen::Index>(n + 1);
            matrices.emplace_back(
                Eigen::MatrixXd::NullaryExpr(order, order, [n](Eigen::Index i, Eigen::Index j) {
                    return binomial(n, static_cast<size_t>(i)) *
                           binomial(n, static_cast<size_t>(j)) /
                           binomial(2 * n, static_cast<size_t>(i + j));
                }));
        }
        return matrices;
    }();
    return all[degree];
}

/// What a move costs along one direction of a net. Across a thin patch, a move that differs from
/// line to line would fold it, so that is dear, and such a patch moves as a whole. Bending a
/// straight direction is dear too, so that two walls whose ends are joined stay side by side.
Eigen::MatrixXd costMatrix(const SmoothedNet& own, Direction across) {
    constexpr double dearest = 1e6, bending = 1e3; // Well below the relations' stiffness.
    const Net& net = own.net;
    Eigen::MatrixXd cost = massMatrix(net.degree(across));
    if (net.n == 0)
        return cost;
    // Moves are homogeneous, so equal ones in space go by the weights of their lines.
    const auto inverseWeight = [&](Eigen::Index line) {
        const Polygon points = net.line(other(across), static_cast<size_t>(line));
        return 2 / std::max(points.front().w + points.back().w, 1e-3);
    };
    const double shear = std::min(std::pow(slendernessOf(net, other(across)), 3) - 1, dearest);
    for (Eigen::Index k = 0; k + 1 < cost.rows() && shear > 0; ++k) {
        const Eigen::Vector2d difference(inverseWeight(k), -inverseWeight(k + 1));
        cost.block<2, 2>(k, k) += shear * difference * difference.transpose();
    }
    const Eigen::Vector3d bend(1, -2, 1);
    for (Eigen::Index k = 0; k + 2 < cost.rows() && own.isStraight[across == Direction::U ? 0 : 1];
         ++k)
        cost.block<3, 3>(k, k) += bending * bend * bend.transpose();
    return cost;
}

double stiffnessOf(const Relation& row) {
    return row.ofTangents ? tangentStiffness : positionStiffness;
}

template <class T>
void sortUnique(std::vector<T>& items) {
    std::ranges::sort(items);
    items.erase(std::unique(items.begin(), items.end()), items.end());
}

} // namespace

/// A control point that a block moves.
struct Projection::Cost {
    Eigen::MatrixXd alongU, alongV;
};

struct Projection::Slot {
    std::uint32_t unknown;
    std::uint32_t net;
    std::uint16_t i, j;

    auto operator<=>(const Slot&) const = default;
};

struct Projection::Block {
    std::vector<Slot> slots; ///< Sorted.
    std::vector<std::uint32_t> rows;
    Eigen::LLT<Eigen::MatrixXd> cholesky;

    /// Calls visit(index of slot, factor) for the terms of a row that are in this block.
    template <class Visit>
    void forTermsOf(const Relation& row, const Visit& visit) const {
        auto slot = std::ranges::lower_bound(slots, row.terms[0].unknown, {}, &Slot::unknown);
        for (const Term& term : row.terms) {
            while (slot != slots.end() && slot->unknown < term.unknown)
                ++slot;
            if (slot != slots.end() && slot->unknown == term.unknown)
                visit(slot - slots.begin(), term.factor);
        }
    }
};

Projection::Projection(Relations relations)
    : relations_(std::move(relations)), rowsOfNet_(relations_.nets.size()) {
    for (const SmoothedNet& own : relations_.nets)
        costs_.push_back({costMatrix(own, Direction::U), costMatrix(own, Direction::V)});
    const std::vector<SmoothedNet>& nets = relations_.nets;
    isRelated_.resize(nets.empty() ? 0 : nets.back().first + nets.back().net.points.size());
    for (std::uint32_t k = 0; k < relations_.rows.size(); ++k) {
        size_t end = 0;
        for (const Term& term : relations_.rows[k].terms) {
            isRelated_[term.unknown] = true;
            if (term.unknown < end)
                continue;
            const auto owner =
                std::ranges::upper_bound(nets, term.unknown, {}, &SmoothedNet::first) - 1;
            rowsOfNet_[static_cast<size_t>(owner - nets.begin())].push_back(k);
            end = owner->first + owner->net.points.size();
        }
    }
    std::vector<Block> blocks(relations_.stars.size());
    parallelFor(blocks.size(),
                [&](size_t k) { blocks[k] = blockOf(std::move(relations_.stars[k])); });
    std::erase_if(blocks, [](const Block& block) { return block.slots.empty(); });
    sortIntoColours(std::move(blocks));
}

Projection::~Projection() = default;

/// From each corner it reaches up to the two rows that the far sides' relations involve.
Projection::Block Projection::blockOf(std::vector<std::uint32_t> star) const {
    sortUnique(star);
    Block block;
    for (const std::uint32_t corner : star) {
        const SmoothedNet& owner = relations_.nets[corner / 4];
        const size_t m = owner.net.m, n = owner.net.n;
        for (size_t a = 0; a + 2 <= m && owner.related; ++a) {
            for (size_t b = 0; b + 2 <= std::max<size_t>(n, 2); ++b) {
                const size_t i = (corner & 2U) != 0 ? m - a : a, j = (corner & 1U) != 0 ? n - b : b;
                if (std::min(a, b) < deepestRow)
                    block.slots.push_back(
                        {owner.first + static_cast<std::uint32_t>(i * (n + 1) + j), corner / 4,
                         static_cast<std::uint16_t>(i), static_cast<std::uint16_t>(j)});
            }
        }
        std::ranges::copy(rowsOfNet_[corner / 4], std::back_inserter(block.rows));
    }
    sortUnique(block.slots);
    sortUnique(block.rows);
    if (block.slots.size() > mostUnknowns)
        return {};
    factor(block);
    return block;
}

/// Also drops the rows that miss the block.
void Projection::factor(Block& block) const {
    const auto size = std::ssize(block.slots);
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Identity(size, size) * ridge;
    for (auto a = block.slots.begin(); a != block.slots.end(); ++a) {
        const Eigen::MatrixXd &alongU = costs_[a->net].alongU, &alongV = costs_[a->net].alongV;
        for (auto b = a; b != block.slots.end() && b->net == a->net; ++b)
            matrix(b - block.slots.begin(), a - block.slots.begin()) +=
                alongU(a->i, b->i) * alongV(a->j, b->j);
    }
    std::vector<std::pair<Eigen::Index, double>> terms;
    for (const std::uint32_t k : std::exchange(block.rows, {})) {
        const Relation& row = relations_.rows[k];
        terms.clear();
        block.forTermsOf(
            row, [&](Eigen::Index slot, double factor) { terms.emplace_back(slot, factor); });
        for (size_t a = 0; a < terms.size(); ++a)
            for (size_t b = a; b < terms.size(); ++b)
                matrix(terms[b].first, terms[a].first) +=
                    stiffnessOf(row) * terms[a].second * terms[b].second;
        if (!terms.empty())
            block.rows.push_back(k);
    }
    block.cholesky.compute(matrix);
    PQTESS_ASSERT(block.cholesky.info() == Eigen::Success);
}

/// Greedily. Two blocks conflict if one moves a net that the other moves, or shares a row with it.
void Projection::sortIntoColours(std::vector<Block> blocks) {
    std::vector<std::vector<bool>> takenNets, takenRows;
    for (Block& block : blocks) {
        const auto isFree = [&](size_t colour) {
            return std::ranges::none_of(
                       block.slots,
                       [&](const Slot& slot) { return takenNets[colour][slot.net]; }) &&
                   std::ranges::none_of(block.rows,
                                        [&](std::uint32_t row) { return takenRows[colour][row]; });
        };
        size_t colour = 0;
        while (colour < colours_.size() && !isFree(colour))
            ++colour;
        if (colour == colours_.size()) {
            colours_.emplace_back();
            takenNets.emplace_back(relations_.nets.size());
            takenRows.emplace_back(relations_.rows.size());
        }
        for (const Slot& slot : block.slots)
            takenNets[colour][slot.net] = true;
        for (const std::uint32_t row : block.rows)
            takenRows[colour][row] = true;
        colours_[colour].push_back(std::move(block));
    }
}

void Projection::relax(const Block& block, std::span<const Vec4> wished,
                       std::vector<Vec4>& moves) const {
    std::vector<Vec4> pull(block.slots.size());
    std::array<Vec4, maxOrder> line{}; // What is missing of one net, weighed along u for one i.
    for (size_t k = 0; k < pull.size(); ++k) {
        const Slot& slot = block.slots[k];
        const SmoothedNet& owner = relations_.nets[slot.net];
        const auto m = static_cast<std::uint32_t>(owner.net.m),
                   n = static_cast<std::uint32_t>(owner.net.n);
        const Eigen::MatrixXd &alongU = costs_[slot.net].alongU, &alongV = costs_[slot.net].alongV;
        if (k == 0 || block.slots[k - 1].net != slot.net || block.slots[k - 1].i != slot.i) {
            std::fill_n(line.begin(), n + 1, Vec4(0));
            for (std::uint32_t i = 0, unknown = owner.first; i <= m; ++i)
                for (std::uint32_t j = 0; j <= n; ++j, ++unknown)
                    line[j] += alongU(i, slot.i) * (wished[unknown] - moves[unknown]);
        }
        pull[k] = ridge * (wished[slot.unknown] - moves[slot.unknown]);
        for (std::uint32_t j = 0; j <= n; ++j)
            pull[k] += alongV(j, slot.j) * line[j];
    }
    for (const std::uint32_t index : block.rows) {
        const Relation& row = relations_.rows[index];
        Vec4 broken(0);
        for (const Term& term : row.terms)
            broken += term.factor * moves[term.unknown];
        broken *= stiffnessOf(row);
        block.forTermsOf(row, [&](Eigen::Index slot, double factor) {
            pull[static_cast<size_t>(slot)] -= factor * broken;
        });
    }
    Moves step = Eigen::Map<const Eigen::Matrix4Xd>(&pull[0].x, 4, std::ssize(pull)).transpose();
    block.cholesky.solveInPlace(step);
    for (Eigen::Index k = 0; k < step.rows(); ++k)
        moves[block.slots[static_cast<size_t>(k)].unknown] +=
            Vec4(step(k, 0), step(k, 1), step(k, 2), step(k, 3));
}

std::vector<Vec4> Projection::nearestTo(std::span<const Vec4> wished) const {
    PQTESS_ASSERT(wished.size() == isRelated_.size());
    std::vector<Vec4> moves(wished.size());
    for (size_t k = 0; k < moves.size(); ++k)
        moves[k] = isRelated_[k] ? Vec4(0) : wished[k];
    for (int sweep = 0; sweep < sweeps; ++sweep)
        for (const std::vector<Block>& blocks : colours_)
            parallelFor(blocks.size(), [&](size_t k) { relax(blocks[k], wished, moves); });
    return moves;
}

} // namespace pqtess
