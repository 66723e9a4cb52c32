#pragma once

// Nets to test with, and the paper's definition to hold them to.

#include <pqtess/cage.hpp>

#include <functional>
#include <random>

namespace pqtess::test {

class Random {
public:
    explicit Random(unsigned seed) : engine_(seed) {}

    double between(double low, double high) {
        return low + (high - low) * static_cast<double>(engine_()) / 0x1p32;
    }
    int below(int count) { return static_cast<int>(engine_() % static_cast<unsigned>(count)); }
    /// In the cube from -1 to 1.
    std::vector<Vec4> points(int count, bool rational = false);
    Curve curve(int degree, Shape shape, bool rational = false) {
        return Curve(points(degree + 1, rational), shape);
    }
    Patch patch(int m, int n, Shape u, Shape v, bool rational = false) {
        return {m, n, points((m + 1) * (n + 1), rational), u, v};
    }

private:
    std::mt19937 engine_;
};

inline const std::vector<Shape> someShapes{{1, 1},     {0.7, 0.7}, {1, 0.999999},
                                           {0.8, 0.5}, {2, 0.5},   {1, 0.01}};

/// The basis as the paper defines it, with its powers of p. It shares nothing with the library.
std::vector<double> definedBasis(int degree, double t, Shape shape);
Vec3 definedPoint(const Curve& curve, double t);
Vec3 definedPoint(const Patch& patch, double u, double v);

Patch patchFrom(int m, int n, const std::function<Vec3(int, int)>& point);
/// The same surface at p = q, with its parameters turned by a quarter.
Patch turned(const Patch& patch, int quarters = 1);
Model transformed(const Model& model, double scale, const Vec3& shift);
/// Each patch and curve gets its index as its name, and so its own part of a mesh.
Model numbered(const Model& model);

/// The cube from -1 to 1 with bulging faces of different degrees, turned different ways.
Model bulgingCube(double bulge);

/// A box with a roof, whose gables are a pentagon and a triangle. It has a crease and a corner.
Cage house(double sharpness);

} // namespace pqtess::test
