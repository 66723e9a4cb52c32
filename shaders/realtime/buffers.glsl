// The buffers that all real-time passes see: the scene, and the frame's work.

#extension GL_EXT_control_flow_attributes : require

#include "../include/realtime.h"

layout(local_size_x = groupSize) in;

layout(binding = 0) readonly buffer Items { Item items[]; };
layout(binding = 0) readonly buffer Rims { Rim rims[]; };
layout(binding = 0) readonly buffer RimSides { RimSide rimSides[]; };
layout(binding = 0) readonly buffer SceneWords { uint sceneWords[]; };
layout(binding = 0) readonly buffer SceneVectors { uvec4 sceneVectors[]; };
layout(binding = 0) readonly buffer Instances { Instance instances[]; };
layout(binding = 0) readonly buffer Clusters { Cluster clusters[]; };
layout(binding = 0) readonly buffer CoarseMeshes { CoarseMesh coarseMeshes[]; };

layout(binding = 3) buffer Tallies { Tally tally; };
layout(binding = 3) buffer Nets { vec4 nets[]; };
layout(binding = 3) coherent buffer Nodes { TreeNode nodes[]; };
layout(binding = 3) coherent buffer NodeVectors { uvec4 nodeVectors[]; };
layout(binding = 3) buffer Owners { uvec2 owners[]; }; // Each is a RootOwner.
layout(binding = 3) buffer Shown { uint shown[]; };
layout(binding = 3) buffer Demands { uvec2 demands[]; }; // Each is a Demand.
layout(binding = 3) buffer Leaves { uint leaves[]; };
layout(binding = 3) buffer Spans { uvec2 spans[]; }; // Each is a VertexSpan.
layout(binding = 3) buffer Copies { CoarseCopy copies[]; };

uint invocation() {
    return (gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x) * groupSize + gl_LocalInvocationID.x;
}
