#include "io/read/step/step_styles.hpp"

#include "support/text.hpp"

namespace pqtess::step {
namespace {

std::optional<Colour> namedColour(const std::string& name) {
    // The bits of each index are its red, green and blue.
    constexpr std::array<std::string_view, 8> names{"black", "red",     "green", "yellow",
                                                    "blue",  "magenta", "cyan",  "white"};
    const auto index =
        static_cast<size_t>(std::ranges::find(names, lowerCase(name)) - names.begin());
    return index < names.size() ? std::optional(Colour(index & 1, index >> 1 & 1, index >> 2))
                                : std::nullopt;
}

/// Takes the first colour and transparency that a style gives to the back of a surface, or else to
/// its front. Styles nest in many ways, all of them short.
void gatherLook(const Value& style, bool ofBack, int& stepsLeft, Look& look) {
    if (--stepsLeft < 0 || (!style.isReference() && !style.isList()))
        return;
    const Entity* entity = style.isReference() ? &style.entity() : nullptr;
    if (entity && entity->type == "SURFACE_STYLE_USAGE" &&
        (entity->arguments(1)[0].raw() == ".NEGATIVE.") != ofBack)
        return;
    if (entity && entity->is("COLOUR_RGB")) {
        const std::vector<Value> rgb = entity->attributes("COLOUR_RGB", 1, 3);
        look = look.within({Colour(
            glm::clamp(Vec3(rgb[0].number(), rgb[1].number(), rgb[2].number()), 0.0, 1.0))});
    } else if (entity && entity->type == "DRAUGHTING_PRE_DEFINED_COLOUR") {
        look = look.within({namedColour(entity->arguments(1)[0].text())});
    } else if (entity && entity->type == "SURFACE_STYLE_TRANSPARENT") {
        look = look.within(
            {{}, static_cast<float>(std::clamp(1 - entity->arguments(1)[0].number(), 0.0, 1.0))});
    } else if (!entity || entity->type.starts_with("PRESENTATION_STYLE") ||
               entity->type.starts_with("SURFACE_S") ||
               entity->type.starts_with("FILL_AREA_STYLE")) {
        for (const Value& inner : entity ? entity->arguments(0) : style.items())
            gatherLook(inner, ofBack, stepsLeft, look);
    }
}

bool isStyledItem(const Entity& entity) {
    return entity.type == "STYLED_ITEM" || entity.type.ends_with("OVER_RIDING_STYLED_ITEM");
}

} // namespace

Styles::Styles(const ExchangeFile& file) {
    // Overrides win, and what is hidden may be a styled item.
    std::array<std::vector<const Entity*>, 3> passes;
    for (const Entity* entity : file.entities())
        if (isStyledItem(*entity) || entity->type == "INVISIBILITY")
            passes[entity->type == "STYLED_ITEM"    ? 0
                   : entity->type == "INVISIBILITY" ? 2
                                                    : 1]
                .push_back(entity);
    for (const std::vector<const Entity*>& pass : passes) {
        for (const Entity* entity : pass) {
            try {
                isStyledItem(*entity) ? addStyledItem(*entity) : hide(*entity, 0);
            } catch (const Error& error) {
                file.source().findings->add(
                    diagnostic(code::repairedInput, 1, "{}; this style is ignored", error.what()));
            }
        }
    }
}

void Styles::addStyledItem(const Entity& entity) {
    const bool isDependent = entity.type.starts_with("CONTEXT_DEPENDENT");
    const std::vector<Value> values = entity.arguments(isDependent ? 5 : 3);
    if (!values[2].isReference())
        return;
    ContextLook own{&values[2].entity(), {}, {}};
    // The back shows only where the front has no style.
    for (const bool ofBack : {false, true})
        if (int stepsLeft = 100; !own.look.colour)
            gatherLook(values[1], ofBack, stepsLeft, own.look);
    // A style is whole: one with a colour takes no transparency from what its item lies in.
    if (own.look.colour)
        own.look.alpha = own.look.alpha.value_or(1);
    for (const Value& context : isDependent ? values[4].items() : std::vector<Value>())
        own.contexts.push_back(&context.entity());
    // The older way: the style names a representation that stands for an instance.
    for (const Value& style : values[1].isList() ? values[1].items() : std::vector<Value>())
        if (style.isReference() && style.entity().type == "PRESENTATION_STYLE_BY_CONTEXT")
            own.contexts.push_back(&style.entity().arguments(2)[1].entity());
    if (own.contexts.empty()) {
        looks_[own.item] = own.look.within(looks_[own.item]);
    } else {
        contextLookOf_[&entity] = inContexts_.size();
        inContexts_.push_back(std::move(own));
    }
}

void Styles::hide(const Entity& entity, int depth) {
    constexpr int deepest = 2; // An invisibility, of a layer, of styled items.
    const bool isLayer = entity.type == "PRESENTATION_LAYER_ASSIGNMENT";
    if ((entity.type == "INVISIBILITY" && depth == 0) || (isLayer && depth < deepest)) {
        for (const Value& item : entity.arguments(isLayer ? 3 : 1)[isLayer ? 2 : 0].items())
            hide(item.entity(), depth + 1);
    } else if (const auto own = contextLookOf_.find(&entity); own != contextLookOf_.end()) {
        inContexts_[own->second].look.hidden = true;
    } else {
        looks_[isStyledItem(entity) ? &entity.arguments(3)[2].entity() : &entity].hidden = true;
    }
}

} // namespace pqtess::step
