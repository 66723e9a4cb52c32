// Each seam, each other side and each curve gets a rim, which lists the sides that it is the mean
// of. Each patch and curve gets a mould, which names its rims and its changes of basis.

#include "realtime/deformer.hpp"

namespace pqtess {
namespace {

/// Sides are numbered 4 * mould + side. Until the end, an index counts within its own table.
class TableBuilder {
public:
    TableBuilder(const Model& model, const Complex& complex, std::uint32_t items)
        : model_(model), complex_(complex), patches_(countOf(model.patches)) {
        for (const Patch& patch : model.patches)
            addMould(countOf(moulds_), patch.degreeU(), patch.degreeV());
        for (std::uint32_t k = 0; k < model.curves.size(); ++k)
            addMould(items - countOf(model.curves) + k, model.curves[k].degree(), 0);
    }

    DeformTables build() {
        addRims();
        listCorners();
        for (std::uint32_t k = 0; k < moulds_.size(); ++k)
            if (isPresent(k))
                addMatrices(k);
        std::erase_if(moulds_, [&](const gpu::Mould& mould) {
            return mould.item < patches_ && !isPresent(mould.item);
        });

        made_.words.resize(made_.matrixWords);
        const std::uint32_t corners = appendTable(made_.words, cornerWords_),
                            sides = appendTable(made_.words, sides_);
        for (gpu::Rim& rim : rims_)
            rim = {rim.curve,
                   rim.degree,
                   rim.firstSide + sides,
                   rim.sides,
                   {rim.corners[0] + corners, rim.corners[1] + corners}};
        made_.firstRim = appendTable(made_.words, rims_);
        for (gpu::Mould& mould : moulds_)
            for (std::uint32_t& rim : mould.rims)
                rim += 2 * made_.firstRim;
        made_.firstMould = appendTable(made_.words, moulds_);
        made_.rims = countOf(rims_);
        made_.moulds = countOf(moulds_);
        return std::move(made_);
    }

private:
    /// A side, and whether it runs against its rim.
    using Member = std::pair<std::uint32_t, bool>;

    bool isPresent(std::uint32_t index) const {
        return index >= patches_ || complex_.faces[index].net;
    }

    void addMould(std::uint32_t item, int degreeU, int degreeV) {
        const auto [m, n] = made_.degrees.emplace_back(
            Degrees{static_cast<std::uint32_t>(degreeU), static_cast<std::uint32_t>(degreeV)});
        moulds_.push_back({item, made_.firstPoints.back(), {m, n}, {}, {}, {}});
        made_.firstPoints.push_back(made_.firstPoints.back() + (m + 1) * (n + 1));
    }

    std::uint32_t matrixFor(const BasisChange& change) {
        const auto [entry, isNew] = made_.matrices.try_emplace(change, made_.matrixWords);
        made_.matrixWords += isNew ? (change.from + 1) * (change.to + 1) : 0;
        return entry->second;
    }

    std::uint32_t pointAtCorner(std::uint32_t index, std::uint32_t corner) const {
        const gpu::Mould& mould = moulds_[index];
        return mould.firstPoint + corner % 2 * mould.given[0] * (mould.given[1] + 1) +
               corner / 2 * mould.given[1];
    }

    /// That of the complex. The ends of curves are numbered after those.
    std::uint32_t cornerOf(std::uint32_t index, std::uint32_t corner) const {
        return index < patches_ ? complex_.faces[index].net->corners[corner]
                                : countOf(complex_.corners) + 2 * (index - patches_) + corner;
    }

    /// A side that is shared in part is held at its curve for p = q, as on the host.
    bool isHeld(std::uint32_t side) const {
        return side / 4 < patches_ &&
               std::ranges::any_of(complex_.faces[side / 4].loops[0], [&](const Use& use) {
                   return use.side == side % 4 && !use.isWholeSide;
               });
    }

    /// Until listCorners(), a rim's corners are their numbers.
    void addRim(std::span<const Member> members, bool isPole) {
        const auto [first, firstReversed] = members[0];
        gpu::Rim rim{made_.curveVectors,
                     0,
                     countOf(sides_),
                     isPole ? 0 : countOf(members),
                     {cornerOf(first / 4, cornerOfSide(first % 4, firstReversed ? 1 : 0)),
                      cornerOf(first / 4, cornerOfSide(first % 4, firstReversed ? 0 : 1))}};
        for (const auto& [side, reversed] : members) {
            rim.degree = isPole ? 0 : std::max(rim.degree, moulds_[side / 4].given[side % 4 / 2]);
            moulds_[side / 4].rims[side % 4] = 2 * countOf(rims_) + (reversed ? 1 : 0);
        }
        float total = 0;
        for (const auto& [side, reversed] : members.first(rim.sides)) {
            const gpu::Mould& mould = moulds_[side / 4];
            const std::uint32_t along = side % 4 / 2;
            const BasisChange::Ratio ratio =
                isHeld(side) ? BasisChange::One : static_cast<BasisChange::Ratio>(along);
            const double weight =
                rim.sides == 1 ? 1 : stiffnessOf(netOf(model_.patches[side / 4]), side % 4);
            sides_.push_back({pointAtCorner(side / 4, cornerOfSide(side % 4, 0)),
                              along == 0 ? mould.given[1] + 1 : 1, mould.given[along],
                              matrixFor({ratio, mould.given[along], rim.degree}),
                              reversed ? 1U : 0U, static_cast<float>(std::min(weight, 1e30))});
            total += sides_.back().share;
        }
        for (gpu::RimSide& side : std::span(sides_).last(rim.sides))
            side.share /= total;
        made_.curveVectors += gpu::netHeader + rim.degree + 1;
        rims_.push_back(rim);
    }

    void addRims() {
        std::vector<Member> members;
        for (const Edge& edge : complex_.edges) {
            members.clear();
            for (const Use& use : edge.uses)
                members.emplace_back(4 * use.face + use.side, use.isAgainstSide());
            if (edge.isSeam() && edge.uses[0].face < patches_)
                addRim(members, false);
        }
        for (std::uint32_t side = 0; side < 4 * moulds_.size(); ++side) {
            if (side / 4 >= patches_ ? side % 4 != 0 : !isPresent(side / 4))
                continue;
            const SideLink link =
                side / 4 < patches_ ? complex_.faces[side / 4].net->sides[side % 4] : SideLink{};
            if (link.pole || link.seam == gpu::none)
                addRim(std::array{Member{side, false}}, link.pole);
        }
    }

    /// Lists the control points that meet in each corner, after their count.
    void listCorners() {
        const auto forEachCorner = [&](const auto& visit) {
            for (std::uint32_t k = 0; k < moulds_.size(); ++k)
                for (std::uint32_t corner = 0; corner < (k < patches_ ? 4 : 2) && isPresent(k);
                     ++corner)
                    visit(cornerOf(k, corner), pointAtCorner(k, corner));
        };
        std::vector<std::uint32_t> lists(complex_.corners.size() + 2 * model_.curves.size());
        forEachCorner([&](std::uint32_t corner, std::uint32_t) { ++lists[corner]; });
        for (std::uint32_t& list : lists) {
            const std::uint32_t members = std::exchange(list, countOf(cornerWords_));
            cornerWords_.resize(list + (members > 0 ? 1 + members : 0));
        }
        forEachCorner([&](std::uint32_t corner, std::uint32_t point) {
            cornerWords_[lists[corner] + ++cornerWords_[lists[corner]]] = point;
        });
        for (gpu::Rim& rim : rims_)
            for (std::uint32_t& corner : rim.corners)
                corner = lists[corner];
    }

    void addMatrices(std::uint32_t index) {
        gpu::Mould& mould = moulds_[index];
        const Degrees degrees = index < patches_ ? degreesOnDevice(complex_, complex_.faces[index])
                                                 : Degrees{std::max(mould.given[0], 3U), 3};
        for (size_t side = 0; side < 4 && index < patches_; ++side)
            mould.rimMatrices[side] = matrixFor(
                {BasisChange::One, rims_[mould.rims[side] / 2].degree, degrees[side / 2]});
        for (size_t along = 0; along < 2; ++along)
            mould.matrices[along] = matrixFor(
                {static_cast<BasisChange::Ratio>(along), mould.given[along], degrees[along]});
    }

    const Model& model_;
    const Complex& complex_;
    std::uint32_t patches_;
    std::vector<gpu::Mould> moulds_;
    std::vector<gpu::Rim> rims_;
    std::vector<gpu::RimSide> sides_;
    std::vector<std::uint32_t> cornerWords_;
    DeformTables made_;
};

} // namespace

DeformTables deformTablesOf(const Model& model, const Complex& complex, std::uint32_t items) {
    return TableBuilder(model, complex, items).build();
}

} // namespace pqtess
