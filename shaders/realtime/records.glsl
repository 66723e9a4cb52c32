// The records of realtime.h that every leaf needs, read four words at a time. A software driver
// pays for each access, whatever its width, and does not join them as a GPU's compiler does. A vector
// that the caller takes nothing from is not read.

uint packPair(uvec2 pair) {
    return pair.x | pair.y << 16u;
}

uvec2 unpackPair(uint word) {
    return uvec2(word & 0xFFFFu, word >> 16u);
}

uvec4 vectorOf(uint record, uint words, uint k) {
    return sceneVectors[record * (words / 4u) + k];
}

vec4 floatsOf(uint record, uint words, uint k) {
    return uintBitsToFloat(vectorOf(record, words, k));
}

// What a frame needs of an Item.
struct FrameItem {
    uint kind, flags, poles, net;
    uvec2 degrees, fewest;
    uvec4 uses, twins;
    vec3 normal;
    uint source;
    mat4x2 uvs;
};

FrameItem itemAt(uint index) {
    const uvec4 a = vectorOf(index, itemWords, 0u), b = vectorOf(index, itemWords, 1u), e = vectorOf(index, itemWords, 4u);
    return FrameItem(a.x, a.y, a.z, a.w, b.xy, b.zw, vectorOf(index, itemWords, 2u), vectorOf(index, itemWords, 3u),
                     uintBitsToFloat(e.xyz), e.w, mat4x2(floatsOf(index, itemWords, 5u), floatsOf(index, itemWords, 6u)));
}

SeamUse seamUseAt(uint index) {
    const uvec4 a = vectorOf(index, seamUseWords, 0u), b = vectorOf(index, seamUseWords, 1u);
    const PackedSeamUse use = PackedSeamUse(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w);
    const uvec2 marks = unpackPair(use.marks), onCurve = unpackPair(use.curveMarks);
    return SeamUse(use.side / 8u, use.side / 2u % 4u, marks.x, marks.y, use.side % 2u, use.next, use.curve, onCurve.x, onCurve.y,
                   use.startCorner, use.endCorner);
}

// What a frame needs of an Instance that is in view.
struct FrameInstance {
    uint firstItem, items, firstSource;
    bool mirrors;
    mat3x4 placement; // For multiplying from the left: vec4(point, 1) * placement.
    mat3 normalPlacement;
};

FrameInstance instanceAt(uint index) {
    const uvec4 head = vectorOf(index, instanceWords, 2u);
    return FrameInstance(head.x, head.y, head.z, head.w != 0u,
                         mat3x4(floatsOf(index, instanceWords, 3u), floatsOf(index, instanceWords, 4u), floatsOf(index, instanceWords, 5u)),
                         mat3(floatsOf(index, instanceWords, 6u), floatsOf(index, instanceWords, 7u), floatsOf(index, instanceWords, 8u).x));
}

TreeNode nodeAt(uint index) {
    const uvec4 a = nodeVectors[2u * index], b = nodeVectors[2u * index + 1u];
    return TreeNode(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w);
}

// Only the fields for a leaf that is drawn.
void storePlace(uint index, TreeNode node) {
    nodeVectors[2u * index + 1u] = uvec4(node.firstVertex, node.firstTriangle, node.inside, node.counted);
}

void storeNode(uint index, TreeNode node) {
    nodeVectors[2u * index] = uvec4(node.root, node.from, node.size, node.state);
    storePlace(index, node);
}
