// The viewer's push constants, as C++ and as GLSL.
#ifndef PQTESS_SCENE_H
#define PQTESS_SCENE_H

#ifdef __cplusplus
#include <glm/mat4x4.hpp>

namespace pqtess::viewer {
using glm::mat4, glm::uint, glm::vec2, glm::vec3;
#endif

struct SceneConstants {
    mat4 viewProjection;
    vec3 eye;
    uint shading;
    vec3 up;     // The camera's.
    float scale; // Surfaces: one over the range of errors or curvatures. Strokes: radius in pixels.
    vec2 viewport;
    uint colour;     // Of strokes, as RGBA bytes. Of surfaces, the layer.
    uint firstIndex; // Of strokes.
    float pull;      // Of strokes, towards the eye, as a share of their depth.
    uint hasColours; // Whether the extras have RGBA bytes for each source, in the place of errors.
    uint cutAxis;    // Of the section plane; 3 for none.
    float cutAt;     // What lies on the eye's side of this is not drawn.
};

// The extras buffer holds the draw of the curves, their first index, then an error for each vertex.
const uint curveIndexWord = 4U;
const uint firstErrorWord = 5U;
const uint hiddenPaint = 1U; // In the place of a colour. No colour is so transparent.
// In the lowest bits of green and blue: whether the model has given the colour, and whether a
// section is capped.
const uint paintIsOwn = 0x100U, paintIsSolid = 0x10000U;

// Surfaces are drawn opaque, as back faces, transparent, to find the caps of a section, or as
// those.
const uint solidLayer = 0U, backLayer = 1U, clearLayer = 2U, countLayer = 3U, capLayer = 4U;

#ifdef __cplusplus
static_assert(sizeof(SceneConstants) == 128);
} // namespace pqtess::viewer
#endif

#endif
