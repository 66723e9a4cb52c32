#include "io/read/step/step_solids.hpp"

#include "io/read/primitives.hpp"

namespace pqtess::step {

void addPrimitive(BrepBuilder& builder, const Face& face, const Entity& primitive,
                  const Units& units) {
    const std::vector<Value> values = primitive.arguments(3);
    const auto size = [&](size_t k) { return primitive.arguments(k + 1)[k].number(); };
    if (primitive.is("SPHERE"))
        return addWhole(builder, face,
                        sphereOf(frameAt(pointOf(values[2]), {0, 0, 1}, {}), size(1)));
    const Mat4 frame = frameOf(values[1].entity());
    if (primitive.is("TORUS"))
        addWhole(builder, face, torusOf(frame, size(2), size(3)));
    else if (primitive.is("RIGHT_CIRCULAR_CYLINDER"))
        addFrustum(builder, face, frame, size(3), size(3), size(2));
    else if (primitive.is("RIGHT_CIRCULAR_CONE"))
        addFrustum(builder, face, frame, size(3),
                   size(3) + size(2) * std::tan(size(4) * units.radians), size(2));
    else
        addWedge(builder, face, frame, {size(2), size(3), size(4)},
                 size(primitive.is("BLOCK") ? 2 : 5));
}

void addTriangles(BrepBuilder& builder, const Face& face, const Entity& mesh) {
    // After the name, the coordinates, their count and the normals, a face has a link to its
    // surface.
    const size_t first = mesh.type.ends_with("FACE") ? 5 : 4;
    const bool isComplex = mesh.type.starts_with("COMPLEX");
    const std::vector<Value> values = mesh.arguments(first + (isComplex ? 3 : 2));
    const std::vector<Value> points = values[1].entity("COORDINATES_LIST").arguments(3)[2].items();
    const std::vector<Value> chosen = values[first].items();
    const auto cornerOf = [&](const Value& index) {
        Vec3 point(0);
        points[(chosen.empty() ? index : chosen[index.count(chosen.size()) - 1])
                   .count(points.size()) -
               1]
            .numbers({&point.x, 3});
        return point;
    };
    for (size_t list = first + 1; list < first + (isComplex ? 3 : 2); ++list) {
        const bool areFans = list == first + 2;
        for (const Value& run : values[list].items()) {
            const std::vector<Value> indices = run.items();
            for (size_t k = 2; k < indices.size(); ++k) {
                std::array corners{cornerOf(indices[areFans ? 0 : k - 2]), cornerOf(indices[k - 1]),
                                   cornerOf(indices[k])};
                if (!areFans && k % 2 == 1)
                    std::swap(corners[0], corners[1]);
                // Strips repeat an index to turn a corner.
                if (glm::cross(corners[1] - corners[0], corners[2] - corners[0]) != Vec3(0))
                    builder.addPolygon(face, corners);
            }
        }
    }
}

} // namespace pqtess::step
