#pragma once

// The tree of an assembly, and what can be done to the part that was clicked.

#include "editor.hpp"

namespace pqtess::viewer {

inline constexpr float partsWidth =
    250; ///< Of the panel on the right, which a model with faces has.

/// Highlights what is at a pixel, and names it in the message.
void identify(Editor& editor, glm::dvec2 pixel);

enum class PartAction { Hide, Isolate, ShowAll };
void applyToPicked(Editor& editor, PartAction action);

/// A panel on the right, for a model that has faces.
void showParts(Editor& editor);

} // namespace pqtess::viewer
