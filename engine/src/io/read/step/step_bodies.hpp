#pragma once

// The solids, shells and loose surfaces of STEP, with their colours.

#include "io/read/step/step_geometry.hpp"

#include <unordered_map>

namespace pqtess::step {

class BodyReader {
public:
    BodyReader(const ExchangeFile& file, BrepBuilder& builder);

    /// Those among the items of a representation, each read once. Other items are passed over.
    const std::vector<size_t>& bodiesOf(const Entity& representation, const std::string& partName);

private:
    using Paint = std::optional<Colour>;

    Paint paintOf(const Entity& item, const Paint& inherited) const;
    void addItem(const Entity& item, const Paint& paint);
    void addShell(const Entity& shell, bool flipped, const Paint& inherited);
    void addFace(const Entity& entity, bool flipped, const Paint& inherited);
    Loop loopOf(const Entity& edgeLoop);
    void addLooseSurface(const Entity& surface, const Paint& paint);

    BrepBuilder& builder_;
    Units units_; ///< Of the representation that is being read.
    std::unordered_map<const Entity*, Colour> colours_;
    std::unordered_map<const Entity*, std::vector<size_t>> bodies_;
};

} // namespace pqtess::step
