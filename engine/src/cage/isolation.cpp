// How deep each irregular vertex must go before its quads can be capped.
//
// Caps that touch share curves that are not exact, so they must be of one level. From level 2 on,
// those are only the caps of one vertex. Before that a quad can have several irregular corners,
// which join their vertices into an island that stops or goes on as a whole.

#include "cage/isolation.hpp"

#include "support/disjoint_sets.hpp"
#include "support/invariant.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

/// As deepestRest in cap_bound.cpp, after the ten levels that a crease can last.
constexpr int deepestCap = 60;

/// The quads round a fan, or round the middle of a face, from one level to the next.
class Wedges {
public:
    Wedges(const ControlMesh& mesh, std::uint32_t fan) : rings_(mesh) {
        const Topology& topology = mesh.topology;
        if (fan >= topology.size()) {
            const std::uint32_t face = fan - topology.size();
            for (const Quad& quad : rings_.split(rings_.cornersOf(face)))
                wedges_.push_back({rotated(quad, 2), face, 1});
            ring_ = wedges_[0].quad[0].ring;
            level_ = 1;
            return;
        }
        ring_ = coarsest_ = rings_.around(fan);
        for (std::uint32_t h = fan; h != gpu::none; h = topology.turn(h))
            wedges_.push_back({{}, topology[h].face, -1, h, h - topology.starts[topology[h].face]});
    }

    /// Levels must not fall. It is 0 where the vertex is regular, and needs no cap.
    double boundAt(int level, const std::function<CapLimit(std::uint32_t)>& limitOn) {
        for (; level_ < level; ++level_)
            ring_ = rings_.finer(ring_);
        if (ring_->isRegular || !ring_->isSettled)
            return ring_->isRegular ? 0 : HUGE_VAL;
        double most = 0;
        for (size_t k = 0; k < wedges_.size() && most < HUGE_VAL; ++k) {
            const Quad& quad = quadOf(wedges_[k]);
            most = std::ranges::all_of(quad, [](const Corner& at) { return at.ring->isSettled; })
                       ? std::max(most, boundOfCap(rings_, quad, limitOn(wedges_[k].face)))
                       : HUGE_VAL;
        }
        return most;
    }

private:
    /// Its quad has our vertex as corner 0, and is made only when it is needed.
    struct Wedge {
        Quad quad;
        std::uint32_t face;
        int level;
        std::uint32_t halfEdge = 0, corner = 0;
    };

    const Quad& quadOf(Wedge& wedge) {
        if (wedge.level < 0) {
            const std::span<Corner> corners =
                rings_.cornersOf(wedge.face, wedge.halfEdge, coarsest_);
            std::ranges::rotate(corners, corners.begin() + wedge.corner);
            wedge.level = std::min(level_, 1);
            if (wedge.level == 0)
                std::ranges::copy(corners, wedge.quad.begin());
            else
                wedge.quad = rings_.split(corners)[0];
        }
        for (; wedge.level < level_; ++wedge.level)
            wedge.quad = rings_.split(wedge.quad)[0];
        return wedge.quad;
    }

    Rings rings_;
    Ring *ring_, *coarsest_ = nullptr;
    int level_ = 0;
    std::vector<Wedge> wedges_;
};

/// For each of these fans, the first of those that share a quad of this level with it, in a chain.
std::vector<std::uint32_t> islandsOf(const Topology& topology, std::span<const std::uint32_t> fans,
                                     int level) {
    std::vector<std::uint32_t> leaders(fans.size()), onFace(topology.faces(), gpu::none);
    DisjointSets islands(fans.size());
    const auto meet = [&](std::uint32_t k, std::uint32_t face) {
        if ((topology.sidesOf(face) == 4) != (level == 0))
            return;
        onFace[face] = std::min(onFace[face], k);
        islands.join(k, onFace[face]);
    };
    for (std::uint32_t k = 0; k < fans.size(); ++k) {
        if (fans[k] >= topology.size())
            meet(k, fans[k] - topology.size());
        for (std::uint32_t h = fans[k]; h < topology.size(); h = topology.turn(h))
            meet(k, topology[h].face);
    }
    for (std::uint32_t k = 0; k < fans.size(); ++k)
        leaders[k] = islands.root(k);
    return leaders;
}

void keepIrregular(const ControlMesh& mesh, int level, std::vector<std::uint32_t>& fans) {
    parallelFor(fans.size(), [&](size_t k) {
        Rings rings(mesh);
        Ring* ring = rings.around(fans[k]);
        if ((level == 0 ? ring : rings.finer(ring))->isRegular)
            fans[k] = gpu::none;
    });
    std::erase(fans, gpu::none);
}

Cap capAt(int level, double bound) {
    return {level, std::nextafter(static_cast<float>(bound), bound > 0 ? HUGE_VALF : 0)};
}

Cap deepCapOf(const ControlMesh& mesh, std::uint32_t fan,
              const std::function<CapLimit(std::uint32_t)>& limitOn) {
    Wedges wedges(mesh, fan);
    for (int level = 2;; ++level) {
        PQTESS_ASSERT(level <= deepestCap);
        if (const double bound = wedges.boundAt(level, limitOn); bound < HUGE_VAL)
            return capAt(level, bound);
    }
}

} // namespace

Isolation isolate(const ControlMesh& mesh, const std::function<CapLimit(std::uint32_t)>& limitOn) {
    const Topology& topology = mesh.topology;
    Isolation caps(topology.size() + topology.faces());
    std::vector<std::uint32_t> open;
    for (std::uint32_t h = 0; h < topology.size(); ++h)
        if (topology[h].fan == h)
            open.push_back(h);

    for (const int level : {0, 1}) {
        keepIrregular(mesh, level, open);
        for (std::uint32_t face = 0; face < topology.faces() && level == 1; ++face)
            if (topology.sidesOf(face) != 4)
                open.push_back(topology.size() + face);
        const std::vector<std::uint32_t> islands = islandsOf(topology, open, level);
        std::vector<std::atomic<bool>> goesOn(open.size());
        parallelFor(open.size(), [&](size_t k) {
            if (goesOn[islands[k]])
                return;
            const double bound = Wedges(mesh, open[k]).boundAt(level, limitOn);
            if (bound == HUGE_VAL)
                goesOn[islands[k]] = true;
            else
                caps[open[k]] = capAt(level, bound);
        });
        for (size_t k = 0; k < open.size(); ++k) {
            if (goesOn[islands[k]])
                caps[open[k]] = {level + 1, 0};
            else
                open[k] = gpu::none;
        }
        std::erase(open, gpu::none);
    }

    parallelFor(open.size(), [&](size_t k) { caps[open[k]] = deepCapOf(mesh, open[k], limitOn); });
    return caps;
}

} // namespace pqtess
