#include "io/read/primitives.hpp"

namespace pqtess {

void addWedge(BrepBuilder& builder, const Face& face, const Mat4& frame, const Vec3& size,
              double topX) {
    if (!(std::min({size.x, size.y, size.z}) > 0 && topX >= 0))
        fail(ErrorKind::Input, "the sizes of a block or wedge must be positive");
    // The bits of a corner's number are its x, y and z.
    for (const std::array<int, 4>& side : {std::array{0, 2, 3, 1},
                                           {4, 5, 7, 6},
                                           {0, 1, 5, 4},
                                           {2, 6, 7, 3},
                                           {0, 4, 6, 2},
                                           {1, 3, 7, 5}}) {
        std::vector<Vec3> corners;
        for (const int k : side) {
            const Vec3 local((k & 1) * ((k & 2) != 0 ? topX : size.x), (k >> 1 & 1) * size.y,
                             (k >> 2) * size.z);
            if (const Vec3 corner = transformed(frame, local);
                std::ranges::count(corners, corner) == 0)
                corners.push_back(corner);
        }
        if (corners.size() > 2)
            builder.addPolygon(face, corners);
    }
}

void addFrustum(BrepBuilder& builder, const Face& face, const Mat4& frame, double base, double top,
                double height) {
    if (!(height > 0 && std::min(base, top) >= 0 && base + top > 0))
        fail(ErrorKind::Input, "the sizes of a cylinder or cone must be positive");
    Face side = face;
    FaceDraft mantle{coneOf(frame, base, std::atan2(top - base, height))};
    for (const bool isTop : {false, true}) {
        Mat4 level = frame;
        level[3] += frame[2] * (isTop ? height : 0);
        const double radius = isTop ? top : base;
        if (radius == 0) {
            mantle.vertexLoops.emplace_back(level[3]);
            continue;
        }
        const Conic circle{Conic::Ellipse, level[3], radius * level[0], radius * level[1]};
        const size_t edge =
            builder.addEdge(isTop ? 1 : 0, [=] { return circle.part(0, fullTurn); });
        side.loops.push_back({{edge, isTop}});
        Face cap = face;
        cap.loops = {{{edge, !isTop}}};
        cap.reversed = !isTop;
        builder.addFace(std::move(cap), [=] { return FaceDraft{planeOf(level)}; });
    }
    builder.addFace(std::move(side), [=] { return mantle; });
}

void addWhole(BrepBuilder& builder, const Face& face, const SourceSurface& surface) {
    builder.addFace(face, [=] { return FaceDraft{surface}; });
}

} // namespace pqtess
