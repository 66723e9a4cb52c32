// The frame's mesh. Its triangles are the opaque ones and then the clear ones, and the lines follow.

// With parameters each kernel runs again, with their buffer in the place of the vertices.
layout(constant_id = 1) const bool writesParameters = false;

layout(binding = 1) writeonly buffer Vertices { vec2 vertexPairs[]; };
layout(binding = 1) writeonly buffer VertexQuads { vec4 vertexQuads[]; };
layout(binding = 1) writeonly buffer Parameters { uint parameters[]; };
layout(binding = 2) writeonly buffer Indices { uint indices[]; };
layout(binding = 2) writeonly buffer IndexPairs { uvec2 indexPairs[]; };
layout(binding = 2) writeonly buffer IndexQuads { uvec4 indexQuads[]; };

uint firstClearTriangle() {
    return tally.clearDraw.firstIndex / 3u;
}

// Returns false past the end of the list.
bool findJob(uint list, out uint job, out uint lane, out uint lanes) {
    const uint bits = tally.lanes[list];
    lanes = 1u << bits;
    lane = invocation() & lanes - 1u;
    job = invocation() >> bits;
    return job < tally.fills[list].count;
}

// Where a copy stands.
struct Pose {
    mat4x3 columns;
    mat3 forNormals;
};

Pose poseOf(mat3x4 placement, bool mirrors) {
    return Pose(transpose(placement), cofactorsOf(placement) * (mirrors ? -1.0 : 1.0));
}

// Equal positions get equal bits. There are two stores, each aligned to its size.
void storeVertex(uint vertex, Pose pose, vec3 own, vec3 ownNormal) {
    precise vec3 position = fma(pose.columns[0], own.xxx, fma(pose.columns[1], own.yyy, fma(pose.columns[2], own.zzz, pose.columns[3])));
    vec3 normal = ownNormal * pose.forNormals;
    normal *= inversesqrt(dot(normal, normal) + 1e-37);
    const uint pair = 3u * vertex;
    const bool odd = (pair & 1u) != 0u;
    vertexQuads[pair + 1u >> 1u] = odd ? vec4(position.z, normal) : vec4(position, normal.x);
    vertexPairs[odd ? pair : pair + 2u] = odd ? position.xy : normal.yz;
}

void storeParameters(uint vertex, vec2 uv, uint source) {
    parameters[3u * vertex] = floatBitsToUint(uv.x);
    parameters[3u * vertex + 1u] = floatBitsToUint(uv.y);
    parameters[3u * vertex + 2u] = source;
}

void storeTriangle(uint triangle, uvec3 corners, bool mirrors) {
    indices[3u * triangle] = corners.x;
    indices[3u * triangle + 1u] = mirrors ? corners.z : corners.y;
    indices[3u * triangle + 2u] = mirrors ? corners.y : corners.z;
}

// This triangle, whose number is even, and the next: again two stores.
void storeTriangles(uint triangle, uvec3 first, uvec3 second) {
    const uint pair = 3u * (triangle / 2u);
    const bool odd = (pair & 1u) != 0u;
    indexQuads[pair + 1u >> 1u] = odd ? uvec4(first.z, second) : uvec4(first, second.x);
    indexPairs[odd ? pair : pair + 2u] = odd ? first.xy : second.yz;
}

void storeLine(uvec2 ends) {
    const uint word = tally.lineDraw.firstIndex + atomicAdd(tally.lineDraw.indexCount, 2u);
    indices[word] = ends.x;
    indices[word + 1u] = ends.y;
}
