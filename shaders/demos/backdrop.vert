#version 450

layout(location = 0) out vec2 place;

void main() {
    place = vec2(gl_VertexIndex / 2, gl_VertexIndex % 2) * 2.0 - 1.0;
    gl_Position = vec4(place, 0.0, 1.0);
}
