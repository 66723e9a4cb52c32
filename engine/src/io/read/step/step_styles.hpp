#pragma once

// What the author has set for the look of a STEP file: colours, transparency and what is hidden.

#include "io/read/step/exchange_file.hpp"

#include <unordered_map>

namespace pqtess::step {

struct Look {
    std::optional<Colour> colour{};
    std::optional<float> alpha{};
    bool hidden = false;

    /// With what it does not set taken from what it lies in.
    Look within(const Look& outer) const {
        return {colour ? colour : outer.colour, alpha ? alpha : outer.alpha,
                hidden || outer.hidden};
    }
};

/// A look that an item has only in some instances. Each context is a relationship that places a
/// part, a usage occurrence, or a mapped item.
struct ContextLook {
    const Entity* item;
    std::vector<const Entity*> contexts;
    Look look;
};

class Styles {
public:
    /// A damaged style costs a note.
    explicit Styles(const ExchangeFile& file);

    Look of(const Entity& item, const Look& inherited = {}) const {
        const auto own = looks_.find(&item);
        return own != looks_.end() ? own->second.within(inherited) : inherited;
    }
    std::span<const ContextLook> inContexts() const { return inContexts_; }

private:
    void addStyledItem(const Entity& entity);
    void hide(const Entity& entity, int depth);

    std::unordered_map<const Entity*, Look> looks_;
    std::vector<ContextLook> inContexts_;
    std::unordered_map<const Entity*, size_t> contextLookOf_; ///< By its styled item.
};

} // namespace pqtess::step
