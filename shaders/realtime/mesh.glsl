// The vertices of a leaf: its inside, u fastest; sides 0 and 1 with the corners; sides 2 and 3.
// Until vertices.comp replaces it, one on a side holds where it is to be evaluated.

layout(binding = 1) buffer Vertices { uvec2 vertexWords[]; };
layout(binding = 2) writeonly buffer Indices { uint indices[]; };

struct Recipe {
    uvec2 ticks;
    uint curve; // That its position comes from, or `none`.
    uint curveTick;
};

void storeRecipe(uint vertex, Recipe recipe) {
    vertexWords[3u * vertex] = recipe.ticks;
    vertexWords[3u * vertex + 1u] = uvec2(recipe.curve, recipe.curveTick);
}

// Equal positions get equal bits.
void storePlaced(uint vertex, mat4x3 placement, vec3 position, vec3 normal) {
    precise vec3 placed = fma(placement[0], position.xxx, fma(placement[1], position.yyy, fma(placement[2], position.zzz, placement[3])));
    vertexWords[3u * vertex] = floatBitsToUint(placed.xy);
    vertexWords[3u * vertex + 1u] = floatBitsToUint(vec2(placed.z, normal.x));
    vertexWords[3u * vertex + 2u] = floatBitsToUint(normal.yz);
}

// For the passes that have the buffer of parameters bound in the place of the indices.
void storeParameters(uint vertex, vec2 uv, uint source) {
    indices[3u * vertex] = floatBitsToUint(uv.x);
    indices[3u * vertex + 1u] = floatBitsToUint(uv.y);
    indices[3u * vertex + 2u] = source;
}

// The tick nearest to k / n of the way between two marks, for n up to 256.
uint tickBetween(uint from, uint to, uint k, uint n) {
    const uint ticks = (to - from) * ticksPerMark;
    return k == n ? to * ticksPerMark : from * ticksPerMark + quotient(k * ticks + n / 2u, n);
}

struct Inside {
    uint first;
    uvec2 counts; // Of vertices along u and v.
    uvec2 from, to;
};

Inside insideOf(TreeNode node) {
    const uvec2 from = unpackPair(node.from);
    return Inside(node.firstVertex, unpackPair(node.inside), from, from + unpackPair(node.size));
}

VertexSpan spanAt(uint index) {
    const uvec2 words = spans[tally.spans.first + index];
    return VertexSpan(words.x, words.y);
}

Recipe loadRecipe(uint vertex) {
    const uvec2 second = vertexWords[3u * vertex + 1u];
    return Recipe(vertexWords[3u * vertex], second.x, second.y);
}

// The first and the end of a span's share of this many vertices.
uvec2 shareOf(VertexSpan span, uint count) {
    const uvec2 share = unpackPair(span.share);
    return quotient(count * uvec2(share.x, share.x + 1u), share.y);
}

// The column and row of a vertex inside. The half keeps the quotient clear of rounding.
uvec2 placeOf(Inside inside, uint k) {
    const uint row = uint((float(k) + 0.5) / float(inside.counts.x));
    return uvec2(k - row * inside.counts.x, row);
}

void storeTriangle(uint triangle, uint a, uint b, uint c, bool reversed) {
    indices[3u * triangle] = a;
    indices[3u * triangle + 1u] = reversed ? c : b;
    indices[3u * triangle + 2u] = reversed ? b : c;
}
