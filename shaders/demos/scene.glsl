#include "scene.h"

layout(push_constant) uniform Constants { SceneConstants scene; };

// In the order of viewer::Shading.
const uint lit = 0u, wireframe = 1u, normals = 2u, patches = 3u, zebra = 4u, errors = 5u, gaussian = 6u, mean = 7u;
