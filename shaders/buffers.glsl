// The four buffers that every kernel sees, each through as many views as it has kinds of content.

#extension GL_EXT_control_flow_attributes : require

#include "include/dispatch.h"
#include "include/jobs.h"

layout(local_size_x = groupSize) in;

layout(binding = 0) readonly buffer Nets { vec4 nets[]; };
layout(binding = 0) readonly buffer Ticks { uint ticks[]; };
layout(binding = 1) buffer Vertices { vec2 vertexWords[]; };
layout(binding = 1) buffer VertexQuads { vec4 vertexQuads[]; };
layout(binding = 2) writeonly buffer Indices { uint indices[]; };
layout(binding = 3) buffer Lists { JobList lists[]; };
layout(binding = 3) buffer CellJobs { CellJob cellJobs[]; };
layout(binding = 3) buffer StripJobs { StripJob stripJobs[]; };
layout(binding = 3) buffer WorkQuads { uvec4 workQuads[]; };
layout(binding = 3) buffer Repairs { Repair repairs[]; };

uint invocation() {
    return (gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x) * groupSize + gl_LocalInvocationID.x;
}

// The hottest jobs go in wide loads. Through views of their own they would go word by word.
GridJob loadGridJob(uint index) {
    const uvec4 a = workQuads[2u * index], b = workQuads[2u * index + 1u];
    return GridJob(a.x, a.y, a.z, a.w, b.x, b.y, b.z, b.w);
}

EdgeJob loadEdgeJob(uint index) {
    const uvec4 a = workQuads[3u * index], b = workQuads[3u * index + 1u], c = workQuads[3u * index + 2u];
    return EdgeJob(Run(a.x, a.y, a.z, a.w, b.x, b.y), b.z, b.w, c.x, c.y, uint[2](0u, 0u));
}
