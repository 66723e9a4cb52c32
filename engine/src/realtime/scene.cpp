#include "realtime/scene.hpp"

#include "support/disjoint_sets.hpp"
#include "support/fail.hpp"

#include <cstring>

namespace pqtess {
namespace {

/// Lower degrees are raised to this, so that one fast kernel serves them all.
constexpr std::uint32_t leastDegree = 3;

template <class T>
std::uint32_t countOf(const T& all) {
    return static_cast<std::uint32_t>(all.size());
}

/// Sides are numbered 4 * item + side, and corners 4 * item + 2 * (v is 1) + (u is 1).
std::uint32_t cornerOfSide(std::uint32_t side, std::uint32_t end) {
    const std::uint32_t across = side & 1U;
    return (side & ~3U) + (side % 4 < 2 ? 2 * across + end : 2 * end + across);
}

class SceneBuilder {
public:
    SceneBuilder(const Model& model, bool isSealed, const Surface& surface,
                 std::span<const Stretch> stretches)
        : surface_(surface), stretches_(stretches),
          items_(model.patches.size() + model.curves.size()),
          corners_(4 * items_.size() + 2 * stretches.size()) {
        scene_.isSealed = isSealed;
        scene_.patches = countOf(model.patches);
        scene_.netsEnd = gpu::divideUp(sizeof(gpu::Tally), 4 * sizeof(float));
        scene_.firstPoints = {0};
        for (const Patch& patch : model.patches)
            addItem({static_cast<std::uint32_t>(patch.degreeU()),
                     static_cast<std::uint32_t>(patch.degreeV())});
        for (const Curve& curve : model.curves)
            addItem({static_cast<std::uint32_t>(curve.degree()), 0});
    }

    Scene build(const Topology& topology) {
        addRims(topology);
        joinStretchEnds();
        listCorners();
        addUses();
        for (std::uint32_t k = 0; k < items_.size(); ++k)
            finishItem(k);
        if (scene_.netsEnd > gpu::none / (4 * sizeof(float)))
            fail(ErrorKind::Limit,
                 "the model's control points are past the limit of 4 GiB for real time");
        pack();
        return std::move(scene_);
    }

private:
    /// A side, and whether it runs against its rim.
    using Member = std::pair<std::uint32_t, bool>;

    void addItem(const Degrees& degrees) {
        const std::uint32_t index = scene_.items();
        gpu::Item& item = items_[index];
        const SurfacePatch* patch = index < scene_.patches ? &surface_.patches[index] : nullptr;
        item.kind = !patch              ? gpu::itemIsCurve
                    : patch->degenerate ? gpu::itemIsAbsent
                                        : gpu::itemIsPatch;
        item.firstPoint = scene_.firstPoints.back();
        for (size_t along = 0; along < 2; ++along) {
            item.given[along] = degrees[along];
            item.degrees[along] = std::max(degrees[along], leastDegree);
            item.fewest[along] = patch ? patch->fewestSegments[along] : 1;
        }
        scene_.degrees.push_back(degrees);
        scene_.firstPoints.push_back(item.firstPoint + (degrees[0] + 1) * (degrees[1] + 1));
    }

    std::uint32_t matrixFor(const BasisChange& change) {
        const auto [entry, isNew] = scene_.matrices.try_emplace(change, scene_.matrixWords);
        scene_.matrixWords += isNew ? (change.from + 1) * (change.to + 1) : 0;
        return entry->second;
    }

    std::uint32_t placeNet(std::uint32_t points) {
        return static_cast<std::uint32_t>(
            std::exchange(scene_.netsEnd, scene_.netsEnd + gpu::netHeader + points));
    }

    std::uint32_t pointAtCorner(std::uint32_t corner) const {
        const gpu::Item& item = items_[corner / 4];
        return item.firstPoint + corner % 2 * item.given[0] * (item.given[1] + 1) +
               corner / 2 % 2 * item.given[1];
    }

    std::span<const Stretch> stretchesOf(std::uint32_t side) const {
        return std::ranges::equal_range(stretches_, side, {}, &Stretch::side);
    }

    const gpu::Rim& rimOf(std::uint32_t side) const {
        return rims_[items_[side / 4].rims[side % 4] / 2];
    }

    /// Until listCorners(), a rim's corners are their numbers.
    void addRim(std::span<const Member> members, bool isPole) {
        const auto [first, firstReversed] = members[0];
        gpu::Rim rim{0,
                     0,
                     countOf(sides_),
                     isPole ? 0 : countOf(members),
                     {cornerOfSide(first, firstReversed ? 1 : 0),
                      cornerOfSide(first, firstReversed ? 0 : 1)}};
        for (const auto& [side, reversed] : members) {
            rim.degree = isPole ? 0 : std::max(rim.degree, items_[side / 4].given[side % 4 / 2]);
            items_[side / 4].rims[side % 4] = 2 * countOf(rims_) + (reversed ? 1 : 0);
            items_[side / 4].poles |= isPole ? 1U << side % 4 : 0;
            for (const std::uint32_t end : {0U, 1U})
                corners_.join(rim.corners[isPole ? 0 : end],
                              cornerOfSide(side, reversed ? 1 - end : end));
        }
        for (const auto& [side, reversed] : members.first(rim.sides)) {
            const gpu::Item& item = items_[side / 4];
            const std::uint32_t along = side % 4 / 2;
            // A side that is shared in part is held at its curve for p = q, as on the host.
            const BasisChange::Ratio ratio = stretchesOf(side).empty()
                                                 ? static_cast<BasisChange::Ratio>(along)
                                                 : BasisChange::One;
            sides_.push_back({pointAtCorner(cornerOfSide(side, 0)),
                              along == 0 ? item.given[1] + 1 : 1, item.given[along],
                              matrixFor({ratio, item.given[along], rim.degree}),
                              reversed ? 1U : 0U});
        }
        rim.curve = placeNet(rim.degree + 1);
        rims_.push_back(rim);
        scene_.mostSides = std::max(scene_.mostSides, rim.sides);
    }

    void addRims(const Topology& topology) {
        std::vector<Member> members;
        for (size_t seam = 0; seam < topology.groups(); ++seam) {
            members.clear();
            for (const PatchSide& edge : topology.group(seam))
                members.emplace_back(4 * edge.patch + edge.side, edge.reversed);
            if (!surface_.seams[seam].points.empty())
                addRim(members, members.size() == 1);
        }
        for (std::uint32_t side = 0; side < 4 * items_.size(); ++side) {
            const std::uint32_t kind = items_[side / 4].kind;
            if (kind == gpu::itemIsCurve
                    ? side % 4 == 0
                    : kind == gpu::itemIsPatch &&
                          surface_.patches[side / 4].sides[side % 4].seam == gpu::none)
                addRim(std::array{Member{side, false}}, false);
        }
    }

    /// The ends of stretches are numbered after the corners.
    std::uint32_t endOfStretch(size_t stretch, std::uint32_t end) const {
        return static_cast<std::uint32_t>(4 * items_.size() + 2 * stretch + end);
    }

    void joinStretchEnds() {
        for (size_t k = 0; k < stretches_.size(); ++k) {
            const Stretch& stretch = stretches_[k];
            corners_.join(endOfStretch(k, 0), stretch.from == 0 ? cornerOfSide(stretch.side, 0)
                                                                : endOfStretch(k - 1, 1));
            if (stretch.to == gpu::wholeMarks)
                corners_.join(endOfStretch(k, 1), cornerOfSide(stretch.side, 1));
            for (std::uint32_t end = 0; end < 2 && stretch.partner != gpu::none; ++end)
                corners_.join(endOfStretch(k, end),
                              endOfStretch(stretch.partner, stretch.against ? 1 - end : end));
        }
    }

    void listCorners() {
        std::vector<std::uint32_t> lists(4 * items_.size());
        for (std::uint32_t corner = 0; corner < lists.size(); ++corner)
            ++lists[corners_.root(corner)];
        for (std::uint32_t& list : lists) {
            const std::uint32_t members = std::exchange(list, countOf(cornerWords_));
            cornerWords_.resize(list + (members > 0 ? 1 + members : 0));
        }
        for (std::uint32_t corner = 0; corner < lists.size(); ++corner) {
            const std::uint32_t list = lists[corners_.root(corner)];
            cornerWords_[list + ++cornerWords_[list]] = pointAtCorner(corner);
        }
        cornerPlaces_.assign(endOfStretch(stretches_.size(), 0), gpu::none);
        for (gpu::Rim& rim : rims_) {
            for (const std::uint32_t end : {0U, 1U}) {
                const std::uint32_t root = corners_.root(rim.corners[end]);
                cornerPlaces_[root] = rim.curve + end;
                rim.corners[end] = lists[root];
            }
        }
    }

    /// The earlier of two partners gives the seam its curve and its direction.
    gpu::SeamUse useOf(size_t index) {
        const Stretch& stretch = stretches_[index];
        const size_t owner = std::min<size_t>(index, stretch.partner);
        const Stretch& owned = stretches_[owner];
        return {stretch.side / 4,
                stretch.side % 4,
                stretch.from,
                stretch.to,
                owner != index && stretch.against ? 1U : 0U,
                countOf(uses_),
                rimOf(owned.side).curve,
                owned.from,
                owned.to,
                cornerPlaces_[corners_.root(endOfStretch(owner, 0))],
                cornerPlaces_[corners_.root(endOfStretch(owner, 1))]};
    }

    void addUses() {
        std::vector<std::uint32_t> firstOnRim(rims_.size(), gpu::none), ofStretches;
        for (std::uint32_t side = 0; side < 4 * scene_.patches; ++side) {
            gpu::Item& item = items_[side / 4];
            const std::uint32_t link = item.rims[side % 4],
                                use = item.uses[side % 4] = countOf(uses_);
            for (size_t k = stretchesOf(side).size(); k > 0; --k) {
                ofStretches.push_back(countOf(uses_));
                uses_.push_back(useOf(ofStretches.size() - 1));
            }
            if (item.kind == gpu::itemIsAbsent || uses_.size() > use)
                continue;
            uses_.push_back({side / 4, side % 4, 0, gpu::wholeMarks, link % 2, use,
                             rimOf(side).curve, 0, gpu::wholeMarks, gpu::none, gpu::none});
            firstOnRim[link / 2] = std::min(firstOnRim[link / 2], use);
            std::swap(uses_[use].next, uses_[firstOnRim[link / 2]].next);
        }
        for (size_t k = 0; k < stretches_.size(); ++k)
            if (stretches_[k].partner != gpu::none)
                uses_[ofStretches[k]].next = ofStretches[stretches_[k].partner];
    }

    /// At most what sizesOf() in border.glsl finds for the root at no detail.
    std::uint32_t leastVerticesOf(std::uint32_t index) const {
        const gpu::Item& item = items_[index];
        if (item.kind != gpu::itemIsPatch)
            return item.kind == gpu::itemIsCurve ? 2 : 0;
        std::uint32_t around = 0;
        for (std::uint32_t use = item.uses[0]; use < uses_.size() && uses_[use].item == index;
             ++use) {
            std::uint32_t segments = item.fewest[uses_[use].side / 2];
            for (std::uint32_t other = uses_[use].next; other != use; other = uses_[other].next)
                segments =
                    std::max(segments, items_[uses_[other].item].fewest[uses_[other].side / 2]);
            around += segments;
        }
        return around +
               (around > 4 ? (std::max(item.fewest[0], 2U) - 1) * (std::max(item.fewest[1], 2U) - 1)
                           : 0);
    }

    void finishItem(std::uint32_t index) {
        gpu::Item& item = items_[index];
        const std::uint32_t movedSides = item.kind == gpu::itemIsPatch && !scene_.isSealed ? 4 : 0;
        for (std::uint32_t side = 0; side < movedSides; ++side)
            item.degrees[side / 2] =
                std::max(item.degrees[side / 2], rimOf(4 * index + side).degree);
        for (std::uint32_t side = 0; side < movedSides; ++side)
            item.rimMatrices[side] = matrixFor(
                {BasisChange::One, rimOf(4 * index + side).degree, item.degrees[side / 2]});
        for (size_t along = 0; along < 2; ++along) {
            item.matrices[along] = matrixFor(
                {static_cast<BasisChange::Ratio>(along), item.given[along], item.degrees[along]});
            scene_.highest[along] = std::max(scene_.highest[along], item.degrees[along]);
        }
        item.net = placeNet((item.degrees[0] + 1) * (item.degrees[1] + 1));
        scene_.leastVertices += leastVerticesOf(index);
    }

    /// Makes room for a table, and returns the index of its first entry.
    template <class T>
    std::uint32_t reserve(const std::vector<T>& table) {
        constexpr std::uint32_t words = sizeof(T) / sizeof(float);
        const std::uint32_t first = gpu::divideUp(countOf(scene_.words), words);
        scene_.words.resize((first + table.size()) * words);
        return first;
    }

    template <class T>
    void write(const std::vector<T>& table, std::uint32_t first) {
        if (!table.empty())
            std::memcpy(&scene_.words[first * sizeof(T) / sizeof(float)], table.data(),
                        table.size() * sizeof(T));
    }

    /// Puts the tables in one buffer, and makes their indices count from its start.
    void pack() {
        reserve(items_);
        const std::uint32_t rims = reserve(rims_), sides = reserve(sides_), uses = reserve(uses_),
                            corners = reserve(cornerWords_);
        for (gpu::Item& item : items_) {
            for (size_t side = 0; side < 4; ++side) {
                item.rims[side] += 2 * rims;
                item.uses[side] += uses;
            }
        }
        for (gpu::Rim& rim : rims_) {
            rim.firstSide += sides;
            rim.corners[0] += corners;
            rim.corners[1] += corners;
        }
        for (gpu::SeamUse& use : uses_)
            use.next += uses;
        write(items_, 0);
        write(rims_, rims);
        write(sides_, sides);
        write(uses_, uses);
        write(cornerWords_, corners);
        scene_.firstRim = rims;
        scene_.rims = countOf(rims_);
    }

    const Surface& surface_;
    std::span<const Stretch> stretches_;
    Scene scene_;
    std::vector<gpu::Item> items_;
    std::vector<gpu::Rim> rims_;
    std::vector<gpu::RimSide> sides_;
    std::vector<gpu::SeamUse> uses_;
    DisjointSets corners_;
    std::vector<std::uint32_t> cornerWords_;
    std::vector<std::uint32_t> cornerPlaces_; ///< By the root of a set, where some rim has it.
};

} // namespace

Scene makeScene(const Model& model, bool isSealed, const Surface& surface, const Topology& topology,
                std::span<const Stretch> stretches) {
    return SceneBuilder(model, isSealed, surface, stretches).build(topology);
}

} // namespace pqtess
