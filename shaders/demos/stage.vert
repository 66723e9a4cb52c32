#version 450
// With stage.tesc and stage.tese: bicubic patches on the tessellation stage, for comparison.

layout(binding = 0) readonly buffer Nets { vec4 nets[]; };

layout(location = 0) out vec3 point;
layout(location = 1) out uvec2 patchAndTile;

void main() {
    point = nets[gl_VertexIndex].xyz;
    patchAndTile = uvec2(gl_VertexIndex / 16, gl_InstanceIndex);
}
