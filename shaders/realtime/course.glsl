// Where the vertices of a job are: in the frame, on their patch, and on their seam.
//
// All leaves on a seam take its positions from one side of one patch, the seam's owner, and at the
// same parameters. A corner of a patch has a position of its own. On a line inside a patch, both
// leaves reduce the same net in the same way. So all of them get the same bits.

// Even steps from one parameter to another.
struct Steps {
    float from, to, step;
};

Steps stepsOf(vec2 ends, uint segments) {
    precise float step = (ends.y - ends.x) / float(int(segments));
    return Steps(ends.x, ends.y, step);
}

float parameterAt(Steps steps, uint k, uint segments) {
    precise float t = steps.from + float(int(k)) * steps.step;
    return k == segments ? steps.to : t;
}

// From the marks of a seam to the parameter of a side that has it between these two.
vec2 onSide(uvec2 ends, uvec2 marks) {
    return vec2(ivec2(marks.x * wholeMarks + ends * (marks.y - marks.x))) / float(wholeMarks * wholeMarks);
}

struct Course {
    uvec2 range; // The first and the end of its vertices, counted along its piece or row.
    Steps own;   // Along the side or the row,
    float across;
    uint owner; // The name of a side; or `none` inside a patch.
    Steps onOwner;
    uvec2 corners; // Their addresses at its two ends; or `none`.
    bool isPole;
};

uint vertexOf(Job job, Place place, uint k) {
    if (isRow(job))
        return place.firstVertex + place.around + job.use * place.inside.x + k - 1u;
    const uint ring = falls(job.side) ? job.ring - k : job.ring + k;
    return place.firstVertex + (ring == place.around ? 0u : ring);
}

// A corner of a leaf belongs to its side along v if that lies on the patch's border, and else to the other.
bool ownsCorner(Leaf leaf, uint side, uint end) {
    return has(leaf.item.flags, itemIsCurve) || runsAlongU(side) != isOnPatchBorder(leaf.node, runsAlongU(side) ? 2u + end : side);
}

Course courseOf(Job job, Leaf leaf, Place place) {
    const uint side = job.side, name = 16u * leaf.number + 4u * side, link = linkOf(leaf.item, side);
    const bool onSeam = !isRow(job) && isOnPatchBorder(leaf.node, side);
    const Node node = leaf.node;
    Course course;
    course.range = job.share;
    if (has(job.flags, jobStartsSide) && job.share.x == 0u && !ownsCorner(leaf, side, 0u))
        ++course.range.x;
    if (has(job.flags, jobEndsSide) && job.share.y == job.segments && ownsCorner(leaf, side, 1u))
        ++course.range.y;
    course.isPole = onSeam && has(leaf.item.flags, itemHasPole << side);

    // Of a whole side and its twin, the first is the owner.
    uvec2 marks = uvec2(0u, wholeMarks), ownerMarks = marks;
    course.owner = link < name ? link : name;
    const uint firstCorner = runsAlongU(side) ? 2u * side : side - 2u;
    course.corners = uvec2(cornerOf(leaf.item, firstCorner), cornerOf(leaf.item, firstCorner + (runsAlongU(side) ? 1u : 2u)));
    if (onSeam && has(link, sideIsInParts)) {
        const uint address = leaf.root.prototype + link - sideIsInParts + job.use * (seamUseWords / 4u);
        const uvec4 a = wordsAt(address), b = wordsAt(address + 1u);
        marks = unpackPair(a.y);
        ownerMarks = unpackPair(b.y);
        course.owner = b.x | a.x & sideIsAgainst;
        course.corners = has(a.x, sideIsAgainst) ? b.wz : b.zw;
    }
    const uvec2 ends = isRow(job) ? uvec2(node.from.x, node.from.x + node.size.x) : job.ends;
    course.own = stepsOf(onSide(ends, marks), job.segments);
    course.across = (isRow(job) ? float(int(node.from.y)) + float(int(node.size.y * (job.use + 1u))) / float(int(place.inside.y + 1u))
                        : float(int(levelOf(node, side)))) / float(wholeMarks);
    course.onOwner = stepsOf(onSide(onSeam && has(course.owner, sideIsAgainst) ? wholeMarks - ends.yx : ends, ownerMarks), job.segments);
    course.owner = onSeam ? course.owner : none;
    course.corners = uvec2(course.isPole || (onSeam && ends.x == 0u && course.range.x == 0u) ? course.corners.x : none,
                        onSeam && ends.y == wholeMarks && course.range.y > job.segments ? course.corners.y : none);
    return course;
}
