#version 450
// Writes the vertices and triangles of each job. The lanes that share one write neighbouring vertices.

#include "frame.glsl"

#include "../normal.glsl"
#include "leaf.glsl"
#include "mesh.glsl"
#include "net.glsl"

// A row needs little of what a side does. Bicubics have a kernel for each, from which the compiler
// drops the rest.
layout(constant_id = 2) const uint list = sideJobs;

bool isRow(Job job) {
    return bicubic ? list == rowJobs : has(job.flags, jobIsRow);
}

#include "course.glsl"

#include "strip.glsl"

// The curve that gives a job its positions.
struct Track {
    vec3 origin;
    mat4 points;                // Of a bicubic.
    uint first, stride, degree; // Of any other.
};

Track trackOf(uint prototype, uint owner) {
    const Net net = netAt(itemAt(prototype, owner / 16u).net);
    const uint side = owner / 4u % 4u;
    const uvec2 strides = oriented(uvec2(net.degrees.y + 1u, 1u), side), degrees = oriented(net.degrees, side);
    Track track = Track(net.origin, mat4(0.0), net.first + (side & 1u) * degrees.y * strides.y, strides.x, degrees.x);
    if (bicubic)
        [[unroll]] for (uint k = 0u; k < 4u; ++k)
            track.points[k] = floatsAt(track.first + k * track.stride);
    return track;
}

vec3 positionOn(Track track, Line line, bool onSeam, float t) {
    const vec4 point = bicubic  ? combine(track.points, cubicBasis(t)[0])
                       : onSeam ? curveJet(track.first, track.stride, track.degree, t)[0]
                                : jetOn(line, t).point;
    precise vec3 position = track.origin + point.xyz * (1.0 / point.w);
    return position;
}

// At a pole one tangent vanishes, and its limit is along its derivative towards the inside. No
// row is there.
Frame frameAt(Jet jet, vec2 scales, vec2 inwards) {
    const vec3 p = jet.point.xyz * (1.0 / jet.point.w);
    const vec3 twist = jet.uv.xyz - p * jet.uv.w;
    scales *= 1.0 / jet.point.w;
    vec3 a = (jet.u.xyz - p * jet.u.w) * scales.x, b = (jet.v.xyz - p * jet.v.w) * scales.y;
    const vec2 squares = vec2(dot(a, a), dot(b, b));
    if (list == rowJobs)
        return Frame(p, cross(a, b), squares.x + squares.y);
    a = squares.x < weakestNormal * weakestNormal * squares.y ? twist * (inwards.y * scales.x) : a;
    b = squares.y < weakestNormal * weakestNormal * squares.x ? twist * (inwards.x * scales.y) : b;
    return Frame(p, cross(a, b), dot(a, a) + dot(b, b));
}

// Where the tangents still give no normal, those vertices are done again with the normal from ever
// larger steps towards the patch's centre.
void storeVertices(Job job, Leaf leaf, Place place, Course course, uint lane, uint lanes) {
    const Pose pose = poseOf(copyAt(leaf.root.copy).placement, place.mirrors);
    const Net net = netAt(leaf.item.net);
    const bool isPoint = has(job.flags, jobIsPoint), alongU = runsAlongU(job.side) || isPoint, onSeam = course.owner != none;
    if (isPoint) {
        const float along = course.across;
        course.across = course.own.from;
        course.own = course.onOwner = Steps(along, along, 0.0);
    }
    const vec2 scales = alongU ? floatsAt(leaf.item.net + 1u).xy : floatsAt(leaf.item.net + 1u).yx;
    const vec3 cellNormal = has(leaf.item.flags, itemIsCell) ? floatsAt(leaf.item.net - 1u).xyz : vec3(0.0);
    const bool hasOneNormal = has(leaf.item.flags, itemIsFlat | itemIsCurve), against = onSeam && has(course.owner, sideIsAgainst);
    const vec3 start = course.corners.x != none ? floatsAt(leaf.root.prototype + course.corners.x).xyz : vec3(0.0);
    const vec3 end = course.corners.y != none ? floatsAt(leaf.root.prototype + course.corners.y).xyz : vec3(0.0);
    Track track = Track(net.origin, mat4(0.0), 0u, 0u, 0u);
    // The line of a bicubic on its own side has that side's points, bit for bit.
    const bool needsLine = !(hasOneNormal && onSeam), isOnLine = !onSeam || (bicubic && needsLine && course.owner / 4u == 4u * leaf.number + job.side);
    if (!isOnLine && !course.isPole && course.range.x + (course.corners.x != none ? 1u : 0u) + (course.corners.y != none ? 1u : 0u) < course.range.y)
        track = trackOf(leaf.root.prototype, course.owner);

    const float inwardsAcross = course.across < 0.5 ? 1.0 : -1.0;
    uvec2 left = uvec2(course.range.x + lane, course.range.y);
    float step = 0.0;
    do {
        Line line = Line(net, alongU, 0.0, mat4(0.0), mat4(0.0), mat4(0.0));
        if (needsLine)
            line = lineAt(net, alongU, course.across + step * inwardsAcross, false);
        if (step == 0.0 && isOnLine)
            track.points = line.points;
        uvec2 weak = uvec2(none, 0u);
        uint k = left.x;
        do GUARDED {
            const float t = parameterAt(course.own, k, job.segments), inwards = t < 0.5 ? 1.0 : -1.0;
            const Frame tangents = frameAt(jetOn(line, t + step * inwards), scales, vec2(inwards, inwardsAcross));
            vec3 normal = hasNormal(tangents) ? tangents.crossed : vec3(0.0, 0.0, 1.0);
            // Where the sides of a cell meet in a straight line, its tangents can give either direction.
            const float facing = dot(normal, cellNormal);
            normal = hasOneNormal ? cellNormal : facing < 0.0 || (facing == 0.0 && !alongU) ? -normal : normal;
            if (!hasOneNormal && !hasNormal(tangents))
                weak = uvec2(min(weak.x, k), k + 1u);

            Line atRest = line;
            atRest.across = course.across;
            vec3 position = positionOn(track, atRest, onSeam, isRow(job) ? t : parameterAt(course.onOwner, against ? job.segments - k : k, job.segments));
            position = course.isPole || (k == 0u && course.corners.x != none) ? start : k == job.segments && course.corners.y != none ? end : position;
            storeVertex(vertexOf(job, place, k), pose, position, normal);
        } while ((k += lanes) < left.y);
        left = weak;
        step = max(4.0 * step, firstLimitStep / 4.0);
    } while (left.x < left.y && step <= lastLimitStep);
}

void storeAllParameters(Job job, Leaf leaf, Place place, Course course, uint lane, uint lanes) {
    const bool hasUvs = has(leaf.item.flags, itemHasUvs);
    const vec4 low = hasUvs ? floatsAt(leaf.item.net - 2u) : vec4(0.0), high = hasUvs ? floatsAt(leaf.item.net - 1u) : vec4(0.0);
    for (uint k = course.range.x + lane; k < course.range.y; k += lanes) {
        const vec2 own = vec2(parameterAt(course.own, k, job.segments), course.across), t = runsAlongU(job.side) ? own : own.yx;
        storeParameters(vertexOf(job, place, k), hasUvs ? mix(mix(low.xy, low.zw, t.x), mix(high.xy, high.zw, t.x), t.y) : t,
                        has(leaf.item.flags, itemIsCurve) ? none : leaf.root.firstSource + leaf.item.source);
    }
}

void main() {
    uint index, lane, lanes;
    if (!findJob(list, index, lane, lanes))
        return;
    Job job = jobAt(addressOfJob(index, list));
    if (list == rowJobs) {
        job.flags = jobIsRow;
        job.side = 0u;
    }
    const Leaf leaf = leafOf(nodeAt(job.node));
    const Place place = placeOf(job.node);
    const Course course = courseOf(job, leaf, place);
    if (writesParameters) {
        storeAllParameters(job, leaf, place, course, lane, lanes);
        return;
    }
    storeIndices(job, leaf, place, course, lane, lanes);
    if (course.range.x + lane < course.range.y)
        storeVertices(job, leaf, place, course, lane, lanes);
}
