#version 450

layout(quads, equal_spacing) in;
layout(push_constant) uniform Tiling { uint tiles, level; };
layout(binding = 1) writeonly buffer Vertices { vec2 vertexWords[]; };

layout(location = 0) in vec3 point[];
layout(location = 1) patch in uvec2 patchAndTile;

vec4 basis(float t) {
    const float s = 1.0 - t;
    return vec4(s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t);
}

vec4 slopes(float t) {
    const float s = 1.0 - t;
    return 3.0 * vec4(-s * s, s * (s - 2.0 * t), t * (2.0 * s - t), t * t);
}

void main() {
    const uvec2 tile = uvec2(patchAndTile.y % tiles, patchAndTile.y / tiles);
    const vec2 t = (vec2(tile) + gl_TessCoord.xy) / float(tiles);
    mat4x3 row, rowDv;
    for (int i = 0; i < 4; ++i) {
        const mat4x3 line = mat4x3(point[4 * i], point[4 * i + 1], point[4 * i + 2], point[4 * i + 3]);
        row[i] = line * basis(t.y);
        rowDv[i] = line * slopes(t.y);
    }
    const vec3 position = row * basis(t.x);
    const vec3 normal = normalize(cross(row * slopes(t.x), rowDv * basis(t.x)));

    const uint side = tiles * level + 1u;
    const uvec2 place = uvec2(round(t * float(side - 1u)));
    const uint word = 3u * ((patchAndTile.x * side + place.y) * side + place.x);
    vertexWords[word] = position.xy;
    vertexWords[word + 1u] = vec2(position.z, normal.x);
    vertexWords[word + 2u] = normal.yz;
}
