#version 450

layout(vertices = 16) out;
layout(push_constant) uniform Tiling { uint tiles, level; };

layout(location = 0) in vec3 pointIn[];
layout(location = 1) in uvec2 patchAndTileIn[];
layout(location = 0) out vec3 point[];
layout(location = 1) patch out uvec2 patchAndTile;

void main() {
    point[gl_InvocationID] = pointIn[gl_InvocationID];
    if (gl_InvocationID == 0) {
        patchAndTile = patchAndTileIn[0];
        gl_TessLevelOuter = float[4](level, level, level, level);
        gl_TessLevelInner = float[2](level, level);
    }
}
