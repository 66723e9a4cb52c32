#include "models.hpp"

#include <pqtess/error.hpp>
#include <pqtess/geometry.hpp>

#include <glm/common.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

namespace pqtess::models {
namespace {

constexpr double turn = 2 * std::numbers::pi;

/// Bicubic patches that meet smoothly, and agree with f and its slopes on a grid over [0,1]^2.
template <class Function>
Model interpolate(const char* name, int across, int along, const Function& f) {
    // The nine control points around each knot, from central differences.
    std::vector<std::array<Vec3, 9>> knots;
    for (int i = 0; i <= across; ++i) {
        for (int j = 0; j <= along; ++j) {
            constexpr double step = 1e-3;
            const auto at = [&](int a, int b) {
                return f((i + a * step) / across, (j + b * step) / along);
            };
            const std::array corners{at(-1, -1), at(-1, 1), at(1, -1), at(1, 1)};
            const Vec3 centre = at(0, 0);
            const Vec3 du = (at(1, 0) - at(-1, 0)) / (6 * step);
            const Vec3 dv = (at(0, 1) - at(0, -1)) / (6 * step);
            const Vec3 twist =
                (corners[0] - corners[1] - corners[2] + corners[3]) / (36 * step * step);
            auto point = knots.emplace_back().begin();
            for (const double a : {-1, 0, 1})
                for (const double b : {-1, 0, 1})
                    *point++ = centre + a * du + b * dv + a * b * twist;
        }
    }
    Model model;
    for (int patch = 0; patch < across * along; ++patch) {
        std::vector<Vec4> points;
        points.reserve(16);
        for (int k = 0; k < 16; ++k) {
            const int knot = (patch / along + k / 8) * (along + 1) + patch % along + k % 4 / 2;
            const int around = (k / 4 + 1) % 3 * 3 + (k % 4 + 1) % 3; // Here, after, before, here.
            points.emplace_back(
                knots[static_cast<std::size_t>(knot)][static_cast<std::size_t>(around)], 1);
        }
        model.patches.emplace_back(3, 3, std::move(points), Shape{}, Shape{}, name);
    }
    return model;
}

/// The Catmull-Rom curve through the points, for t in [0,1] and a little beyond.
Vec3 through(std::span<const Vec3> points, double t) {
    const auto last = static_cast<int>(points.size()) - 1;
    const int span = std::clamp(static_cast<int>(t * last), 0, last - 1);
    const auto at = [&](int k) {
        return points[static_cast<std::size_t>(std::clamp(span + k, 0, last))];
    };
    const double s = t * last - span;
    return at(0) + 0.5 * s *
                       (at(1) - at(-1) +
                        s * (2.0 * at(-1) - 5.0 * at(0) + 4.0 * at(1) - at(2) +
                             s * (3.0 * (at(0) - at(1)) + at(2) - at(-1))));
}

Model vase(double /*seconds*/) {
    // Radius, height and depth of the flutes, from the middle of the foot to the inside of the
    // neck.
    static const std::array<Vec3, 13> profile{{{0, 0, 0},
                                               {0.3, 0, 0},
                                               {0.42, 0.03, 0},
                                               {0.38, 0.2, 0.02},
                                               {0.62, 0.65, 0.06},
                                               {0.78, 1.15, 0.075},
                                               {0.6, 1.6, 0.06},
                                               {0.29, 1.92, 0.03},
                                               {0.29, 2.25, 0.02},
                                               {0.48, 2.5, 0.05},
                                               {0.43, 2.53, 0.05},
                                               {0.25, 2.28, 0.02},
                                               {0.23, 1.95, 0.02}}};
    return interpolate("vase", 16, 12, [](double u, double v) {
        const Vec3 p = through(profile, v);
        const double radius = p.x * (1 + p.z * std::cos(8 * turn * u));
        const double angle = turn * u + 0.75 * p.y;
        return Vec3(radius * std::cos(angle), radius * std::sin(angle), p.y);
    });
}

Model shell(double /*seconds*/) {
    return interpolate("shell", 12, 80, [](double u, double v) {
        const double angle = 5 * turn * v;
        const double size = std::exp(0.088 * (angle - 5 * turn));
        const double shoulder = std::pow(0.5 + 0.5 * std::cos(turn * u - 0.6), 6);
        const double tube =
            1 + 0.035 * std::cos(6 * turn * u) + shoulder * (0.14 + 0.13 * std::cos(8 * angle));
        const double radius = size * (0.6 + 0.56 * tube * std::cos(turn * u));
        return Vec3(radius * std::cos(angle), -radius * std::sin(angle),
                    size * (0.85 * tube * std::sin(turn * u) - 2.1));
    });
}

/// A quarter of the unit circle in the xy plane, as a rational quadratic.
std::array<Vec4, 3> quarter(int index) {
    std::array<Vec4, 3> arc{{{1, 0, 0, 1}, Vec4(1, 1, 0, 1) * std::sqrt(0.5), {0, 1, 0, 1}}};
    for (Vec4& point : arc)
        for (int k = 0; k < index; ++k)
            point = {-point.y, point.x, 0, point.w};
    return arc;
}

/// A circle of radius `tube`, `ring` from the axis, turned about z. Each patch may be rotated in
/// its parameters, which changes nothing at p = q and tears every seam it can below that.
Model revolve(const char* name, double ring, double tube, std::initializer_list<int> quarters,
              bool rotated) {
    Model model;
    for (const int height : quarters) {
        for (int around = 0; around < 4; ++around) {
            std::vector<Vec4> points;
            for (std::size_t k = 0; k < 9; ++k) {
                std::size_t i = k / 3;
                std::size_t j = k % 3;
                for (int turns = rotated ? around + height : 0; turns > 0; --turns)
                    i = std::exchange(j, 2 - i);
                const Vec4 a = quarter(around)[i];
                const Vec4 b = quarter(height)[j];
                const double radius = ring * b.w + tube * b.x;
                points.emplace_back(a.x * radius, a.y * radius, a.w * tube * b.y, a.w * b.w);
            }
            model.patches.emplace_back(2, 2, std::move(points), Shape{}, Shape{}, name);
        }
    }
    return model;
}

Model ball(double /*seconds*/) {
    return revolve("ball", 0, 1, {0, 3}, true);
}

Model torus(double /*seconds*/) {
    return revolve("torus", 1, 0.4, {0, 1, 2, 3}, false);
}

Model sail(double /*seconds*/) {
    constexpr std::array heights{0.0,  0.9, 0.2, 1.0, 0.7, 2.2,  -0.6, 0.1,
                                 -0.3, 1.2, 1.6, 0.0, 0.6, -0.5, 0.5,  0.2};
    std::vector<Vec4> points;
    for (const double x : {0, 1, 2, 3})
        for (const double y : {0, 1, 2, 3})
            points.emplace_back(x, y, heights.at(points.size()), 1);
    return {{Patch(3, 3, std::move(points), {}, {}, "sail")}, {}};
}

Model arch(double /*seconds*/) {
    return {{}, {Curve({{0, 0, 0, 1}, {1, 2, 0, 1}, {3, 2, 0, 1}, {4, 0, 0, 1}})}};
}

Model knot(double /*seconds*/) {
    Model ribbon = interpolate("knot", 12, 1, [](double u, double /*v*/) {
        const double t = turn * u;
        return Vec3(std::sin(t) + 2 * std::sin(2 * t), std::cos(t) - 2 * std::cos(2 * t),
                    -std::sin(3 * t));
    });
    Model model;
    for (const Patch& patch : ribbon.patches)
        model.curves.push_back(isoCurve(patch, Direction::U, 0));
    return model;
}

Model waves(double seconds) {
    return interpolate("waves", 100, 100, [=](double u, double v) {
        Vec3 point(20 * u - 10, 20 * v - 10, 0);
        const Vec3 rest = point;
        // Trochoidal waves: heading, wave number and height.
        for (const Vec3& wave : {Vec3(0.3, 0.9, 0.33), Vec3(1.4, 1.7, 0.14), Vec3(-0.7, 3.1, 0.06),
                                 Vec3(2.3, 5.3, 0.025)}) {
            const double x = std::cos(wave.x);
            const double y = std::sin(wave.x);
            const double phase =
                wave.y * (x * rest.x + y * rest.y) - 1.5 * std::sqrt(wave.y) * seconds;
            point += wave.z * Vec3(x * std::cos(phase), y * std::cos(phase), std::sin(phase));
        }
        return point;
    });
}

constexpr std::array builtins{
    Builtin{"vase", "a twisted, fluted vase with a pole in its foot", vase},
    Builtin{"shell", "a knobbed spiral shell", shell},
    Builtin{"ball", "the exact unit sphere, closed, with its rational patches turned every way",
            ball},
    Builtin{"torus", "an exact torus of radii 1 and 0.4, closed", torus},
    Builtin{"sail", "one bicubic patch, to try p and q on", sail},
    Builtin{"arch", "one cubic curve in the plane", arch},
    Builtin{"knot", "a trefoil of cubic curves", knot},
    Builtin{"flange", "a machined part of trimmed faces, in millimetres", flange},
    Builtin{"waves", "an animated sea", waves, true},
};

} // namespace

std::span<const Builtin> all() {
    return builtins;
}

const Builtin* find(std::string_view name) {
    const auto found = std::find_if(builtins.begin(), builtins.end(),
                                    [&](const Builtin& builtin) { return builtin.name == name; });
    return found == builtins.end() ? nullptr : &*found;
}

Model make(std::string_view name, double seconds) {
    const Builtin* builtin = find(name);
    if (!builtin)
        throw Error(ErrorKind::Input, "there is no built-in model '" + std::string(name) + "'");
    return builtin->make(seconds);
}

Model terrain(int patches, int degree, bool rational) {
    const int columns = static_cast<int>(std::ceil(std::sqrt(patches)));
    Model model;
    for (int patch = 0; patch < patches; ++patch) {
        const int column = patch % columns;
        const int row = patch / columns;
        std::vector<Vec4> points;
        for (int i = 0; i <= degree; ++i) {
            for (int j = 0; j <= degree; ++j) {
                const double x = column + static_cast<double>(i) / degree;
                const double y = row + static_cast<double>(j) / degree;
                const double z =
                    0.4 * std::sin(2.1 * x + std::cos(1.3 * y)) * std::cos(1.7 * y + 0.4);
                points.push_back(Vec4(x, y, z, 1) *
                                 (rational ? 1 + 0.3 * std::sin(3 * x + 2 * y) : 1));
            }
        }
        model.patches.emplace_back(degree, degree, std::move(points));
    }
    return model;
}

Cage jack(double seconds) {
    Cage cage;
    for (int corner = 0; corner < 8; ++corner)
        cage.vertices.push_back(
            glm::mix(Vec3(-1), Vec3(1), glm::bvec3(corner & 1, corner & 2, corner & 4)));
    constexpr std::array<std::array<std::uint32_t, 4>, 6> sides{
        {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}}};
    for (const auto& base : sides) {
        const auto tip = static_cast<std::uint32_t>(cage.vertices.size());
        const Vec3 outward = (cage.vertices[base[0]] + cage.vertices[base[2]]) / 2.0;
        const Vec3 sway = 0.8 * std::sin(2 * seconds + tip) * Vec3(outward.y, outward.z, outward.x);
        for (std::uint32_t k = 0; k < 4; ++k) {
            cage.vertices.push_back(0.6 * cage.vertices[base[k]] + 3.0 * outward + sway);
            cage.faces.push_back({{base[k], base[(k + 1) % 4], tip + (k + 1) % 4, tip + k}});
        }
        cage.faces.push_back({{tip, tip + 1, tip + 2, tip + 3}});
    }
    return cage;
}

} // namespace pqtess::models
