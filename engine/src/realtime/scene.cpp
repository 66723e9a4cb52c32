#include "realtime/scene.hpp"

#include "support/fail.hpp"

#include <cstring>

namespace pqtess {
namespace {

/// Lower degrees are raised to this, so that one fast kernel serves them all.
constexpr std::uint32_t leastDegree = 3;

gpu::PackedSeamUse packed(const gpu::SeamUse& use) {
    return {8 * use.item + 2 * use.side + use.reversed,
            use.from | use.to << 16,
            use.next,
            use.curve,
            use.curveFrom | use.curveTo << 16,
            use.startCorner,
            use.endCorner,
            0};
}

/// Sides are numbered 4 * item + side.
class SceneBuilder {
public:
    SceneBuilder(const Model& model, bool isSealed, const Complex& complex,
                 std::span<const Stretch> stretches)
        : model_(model), complex_(complex), stretches_(stretches),
          items_(model.patches.size() + model.curves.size()) {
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

    Scene build(std::span<const ItemLabel> labels) {
        for (std::uint32_t k = 0; k < scene_.patches; ++k) {
            const ItemLabel label = labels.empty() ? ItemLabel{0, k} : labels[k];
            items_[k].flags = label.flags;
            scene_.hasCells = scene_.hasCells || (label.flags & gpu::itemIsCell) != 0;
            items_[k].source = label.source;
            std::copy_n(&label.normal.x, 3, items_[k].normal);
        }
        addRims();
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
        const SurfacePatch* patch = index < scene_.patches && complex_.faces[index].net
                                        ? &*complex_.faces[index].net
                                        : nullptr;
        item.kind = patch                    ? gpu::itemIsPatch
                    : index < scene_.patches ? gpu::itemIsAbsent
                                             : gpu::itemIsCurve;
        item.firstPoint = scene_.firstPoints.back();
        std::ranges::copy(std::array{0.F, 0.F, 1.F, 0.F, 0.F, 1.F, 1.F, 1.F}, item.uvs);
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

    std::uint32_t pointAtCorner(std::uint32_t index, std::uint32_t corner) const {
        const gpu::Item& item = items_[index];
        return item.firstPoint + corner % 2 * item.given[0] * (item.given[1] + 1) +
               corner / 2 * item.given[1];
    }

    /// That of the complex. The ends of free curves are numbered after those.
    std::uint32_t cornerOf(std::uint32_t index, std::uint32_t corner) const {
        return index < scene_.patches
                   ? complex_.faces[index].net->corners[corner]
                   : countOf(complex_.corners) + 2 * (index - scene_.patches) + corner;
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
                     {cornerOf(first / 4, cornerOfSide(first % 4, firstReversed ? 1 : 0)),
                      cornerOf(first / 4, cornerOfSide(first % 4, firstReversed ? 0 : 1))}};
        for (const auto& [side, reversed] : members) {
            rim.degree = isPole ? 0 : std::max(rim.degree, items_[side / 4].given[side % 4 / 2]);
            items_[side / 4].rims[side % 4] = 2 * countOf(rims_) + (reversed ? 1 : 0);
            items_[side / 4].poles |= isPole ? 1U << side % 4 : 0;
        }
        const auto weightOf = [&](std::uint32_t side) {
            return scene_.isSealed || rim.sides == 1
                       ? 1
                       : stiffnessOf(netOf(model_.patches[side / 4]), side % 4);
        };
        double total = 0;
        for (const auto& [side, reversed] : members.first(rim.sides))
            total += weightOf(side);
        for (const auto& [side, reversed] : members.first(rim.sides)) {
            const gpu::Item& item = items_[side / 4];
            const std::uint32_t along = side % 4 / 2;
            // A side that is shared in part is held at its curve for p = q, as on the host.
            const BasisChange::Ratio ratio = stretchesOf(side).empty()
                                                 ? static_cast<BasisChange::Ratio>(along)
                                                 : BasisChange::One;
            sides_.push_back({pointAtCorner(side / 4, cornerOfSide(side % 4, 0)),
                              along == 0 ? item.given[1] + 1 : 1, item.given[along],
                              matrixFor({ratio, item.given[along], rim.degree}), reversed ? 1U : 0U,
                              static_cast<float>(weightOf(side) / total)});
        }
        rim.curve = placeNet(rim.degree + 1);
        rims_.push_back(rim);
        scene_.mostSides = std::max(scene_.mostSides, rim.sides);
    }

    /// One for each seam, and one for each other side and each curve.
    void addRims() {
        std::vector<Member> members;
        for (const Edge& edge : complex_.edges) {
            members.clear();
            for (const Use& use : edge.uses)
                members.emplace_back(4 * use.face + use.side, use.isAgainstSide());
            if (edge.isSeam())
                addRim(members, false);
        }
        for (std::uint32_t side = 0; side < 4 * items_.size(); ++side) {
            const std::uint32_t kind = items_[side / 4].kind;
            const SideLink link = kind == gpu::itemIsPatch
                                      ? complex_.faces[side / 4].net->sides[side % 4]
                                      : SideLink{};
            if (kind == gpu::itemIsCurve
                    ? side % 4 == 0
                    : kind == gpu::itemIsPatch && (link.pole || link.seam == gpu::none))
                addRim(std::array{Member{side, false}}, link.pole);
        }
    }

    /// Lists the control points that meet in each corner, after their count.
    void listCorners() {
        const auto forEachCorner = [&](const auto& visit) {
            for (std::uint32_t k = 0; k < items_.size(); ++k)
                for (std::uint32_t corner = 0; corner < (items_[k].kind == gpu::itemIsPatch   ? 4
                                                         : items_[k].kind == gpu::itemIsCurve ? 2
                                                                                              : 0);
                     ++corner)
                    visit(cornerOf(k, corner), pointAtCorner(k, corner));
        };
        std::vector<std::uint32_t> lists(complex_.corners.size() +
                                         2 * (items_.size() - scene_.patches));
        forEachCorner([&](std::uint32_t corner, std::uint32_t) { ++lists[corner]; });
        for (std::uint32_t& list : lists) {
            const std::uint32_t members = std::exchange(list, countOf(cornerWords_));
            cornerWords_.resize(list + (members > 0 ? 1 + members : 0));
        }
        forEachCorner([&](std::uint32_t corner, std::uint32_t point) {
            cornerWords_[lists[corner] + ++cornerWords_[lists[corner]]] = point;
        });
        cornerPlaces_.assign(lists.size(), gpu::none);
        for (gpu::Rim& rim : rims_) {
            for (const std::uint32_t end : {0U, 1U}) {
                cornerPlaces_[rim.corners[end]] = rim.curve + end;
                rim.corners[end] = lists[rim.corners[end]];
            }
        }
    }

    std::uint32_t placeOfCorner(std::uint32_t corner) const {
        return corner == gpu::none ? gpu::none : cornerPlaces_[corner];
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
                placeOfCorner(owned.corners[0]),
                placeOfCorner(owned.corners[1])};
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

    std::uint32_t twinOf(std::uint32_t index) const {
        const gpu::SeamUse &own = uses_[index], &other = uses_[own.next];
        const auto isWhole = [](const gpu::SeamUse& use) {
            return use.from == 0 && use.to == gpu::wholeMarks;
        };
        return isWhole(own) && isWhole(other) && other.next == index ? 4 * other.item + other.side
                                                                     : gpu::none;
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
        for (size_t side = 0; side < 4; ++side)
            item.twins[side] = item.kind == gpu::itemIsPatch ? twinOf(item.uses[side]) : gpu::none;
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
        scene_.leastVertices.push_back(scene_.leastVertices.back() + leastVerticesOf(index));
    }

    template <class T>
    void write(const std::vector<T>& table, std::uint32_t first) {
        if (!table.empty())
            std::memcpy(&scene_.words[first * sizeof(T) / sizeof(float)], table.data(),
                        table.size() * sizeof(T));
    }

    /// Puts the tables in one buffer, and makes their indices count from its start.
    void pack() {
        std::vector<gpu::PackedSeamUse> packedUses(uses_.size());
        std::ranges::transform(uses_, packedUses.begin(), packed);
        appendTable(scene_, items_);
        const std::uint32_t rims = appendTable(scene_, rims_), sides = appendTable(scene_, sides_),
                            uses = appendTable(scene_, packedUses),
                            corners = appendTable(scene_, cornerWords_);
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
        for (gpu::PackedSeamUse& use : packedUses)
            use.next += uses;
        write(items_, 0);
        write(rims_, rims);
        write(packedUses, uses);

        scene_.firstRim = rims;
        scene_.rims = countOf(rims_);
    }

    const Model& model_;
    const Complex& complex_;
    std::span<const Stretch> stretches_;
    Scene scene_;
    std::vector<gpu::Item> items_;
    std::vector<gpu::Rim> rims_;
    std::vector<gpu::RimSide> sides_;
    std::vector<gpu::SeamUse> uses_;

    std::vector<std::uint32_t> cornerWords_;
    std::vector<std::uint32_t> cornerPlaces_; ///< By corner, where some rim has it.
};

} // namespace

Scene makeScene(const Model& model, bool isSealed, const Complex& complex,
                std::span<const Stretch> stretches, std::span<const ItemLabel> labels) {
    return SceneBuilder(model, isSealed, complex, stretches).build(labels);
}

void useTextures(const Model& model, Scene& scene) {
    for (size_t k = 0; k < model.patches.size(); ++k) {
        if (const auto& uvs = model.patches[k].look().uvs) {
            const std::array<Vec2f, 4> corners{(*uvs)[0], (*uvs)[1], (*uvs)[2], (*uvs)[3]};
            std::memcpy(
                &scene.words[(k * sizeof(gpu::Item) + offsetof(gpu::Item, uvs)) / sizeof(float)],
                corners.data(), sizeof(corners));
        }
    }
}

} // namespace pqtess
