// Each kind of curve and surface of STEP and IGES by itself, at seeded sizes, against its area.

#include "support/cad_text.hpp"
#include "support/meshing.hpp"

#include <numbers>

namespace pqtess::test {
namespace {

using std::numbers::pi;

/// The area of what `write` adds to a file is what it returns.
template <class Text>
void checkArea(const char* kind, const std::function<double(Text&, double, double)>& write) {
    Random random(206);
    for (int round = 0; round < 3; ++round) {
        Text file;
        const double a = random.between(2, 4), b = random.between(0.5, 1.5);
        const double area = write(file, a, b);
        CAPTURE(kind, a, b);
        CHECK(meshWithNotes(parse(file.text(), "a"), {.tolerance = 5e-4}).solid.area ==
              Approx(area).epsilon(2e-3));
    }
}

/// The area that a curve in the plane z = 0 bounds, with the chord between these ends if it is
/// open.
void checkStepCurve(const char* kind,
                    const std::function<std::string(StepText&, double, double)>& curve,
                    const std::function<double(double, double)>& area,
                    const std::function<std::array<double, 4>(double, double)>& chord = {}) {
    checkArea<StepText>(kind, [&](StepText& s, double a, double b) {
        const auto segment = [&](const std::string& of) {
            return s.add("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{})", of);
        };
        std::string segments = segment(curve(s, a, b));
        if (chord) {
            const auto [x0, y0, x1, y1] = chord(a, b);
            segments +=
                "," + segment(s.add("POLYLINE('',({},{}))", s.point(x0, y0), s.point(x1, y1)));
        }
        s.representation(s.add("CURVE_BOUNDED_SURFACE('',{},({}),.F.)",
                               s.add("PLANE('',{})", s.frame()),
                               s.add("OUTER_BOUNDARY_CURVE('',({}),.F.)", segments)));
        return area(a, b);
    });
}

TEST_CASE("Each curve of STEP bounds the area that its formula gives") {
    using S = StepText;
    const auto ellipse = [](S& s, double a, double b) {
        return s.add("ELLIPSE('',{},{},{})", s.frame(), a, b);
    };
    checkStepCurve("ellipse", ellipse, [](double a, double b) { return pi * a * b; });
    checkStepCurve(
        "replica",
        [&](S& s, double a, double b) {
            return s.add(
                "CURVE_REPLICA('',{},{})", ellipse(s, a, b),
                s.add("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,{},2.,$)", s.point(1, 2)));
        },
        [](double a, double b) { return 4 * pi * a * b; });
    checkStepCurve(
        "curve on a surface",
        [&](S& s, double a, double b) {
            return s.add("PCURVE('',{},{})", s.add("PLANE('',{})", s.frame()),
                         s.add("DEFINITIONAL_REPRESENTATION('',({}),$)", ellipse(s, a, b)));
        },
        [](double a, double b) { return pi * a * b; });
    checkStepCurve(
        "parabola",
        [](S& s, double a, double b) {
            return s.trimmed(s.add("PARABOLA('',{},{})", s.frame(), a), -b, b);
        },
        [](double a, double b) { return 8 * a * a * b * b * b / 3; },
        [](double a, double b) {
            return std::array{a * b * b, 2 * a * b, a * b * b, -2 * a * b};
        });
    checkStepCurve(
        "hyperbola",
        [](S& s, double a, double b) {
            return s.trimmed(s.add("HYPERBOLA('',{},{},{})", s.frame(), a, b), -1, 1);
        },
        [](double a, double b) { return a * b * (std::sinh(1) * std::cosh(1) - 1); },
        [](double a, double b) {
            return std::array{a * std::cosh(1), b * std::sinh(1), a * std::cosh(1),
                              -b * std::sinh(1)};
        });
    for (const char* type : {"BEZIER_CURVE", "QUASI_UNIFORM_CURVE", "UNIFORM_CURVE"}) {
        // A uniform quadratic runs between the middles of its legs.
        const double reach = type[0] == 'U' ? 0.5 : 1;
        checkStepCurve(
            type,
            [=](S& s, double a, double b) {
                return s.add("{}('',2,({},{},{}),.UNSPECIFIED.,.F.,.F.)", type, s.point(a, -b),
                             s.point(0, 0), s.point(a, b));
            },
            [=](double a, double b) { return 2 * a * b * reach * reach / 3; },
            [=](double a, double b) {
                return std::array{a * reach, b * reach, a * reach, -b * reach};
            });
    }
}

TEST_CASE("Each surface of STEP has the area that its formula gives") {
    using S = StepText;
    const auto check = [](const char* kind,
                          const std::function<std::string(S&, double, double)>& surface,
                          const std::function<double(double, double)>& area) {
        checkArea<S>(kind, [&](S& s, double a, double b) {
            s.representation(s.add("GEOMETRIC_SET('',({}))", surface(s, a, b)));
            return area(a, b);
        });
    };
    const auto circle = [](S& s, double a) { return s.add("CIRCLE('',{},{})", s.frame(), a); };
    const auto tube = [](S& s, double a, double b) {
        return s.rectangle(s.add("CYLINDRICAL_SURFACE('',{},{})", s.frame(), a), 0, 2, 0, b);
    };
    check("cylinder", tube, [](double a, double b) { return 2 * a * b; });
    check(
        "cone",
        [](S& s, double a, double b) {
            return s.rectangle(s.add("CONICAL_SURFACE('',{},{},0.5)", s.frame(), a), 0, 2, 0, b);
        },
        [](double a, double b) { return (2 * a + b * std::tan(0.5)) * b / std::cos(0.5); });
    check(
        "sphere",
        [](S& s, double a, double b) {
            return s.rectangle(s.add("SPHERICAL_SURFACE('',{},{})", s.frame(), a), 0, 2, 0, b);
        },
        [](double a, double b) { return 2 * a * a * std::sin(b); });
    check(
        "torus",
        [](S& s, double a, double b) {
            return s.rectangle(s.add("TOROIDAL_SURFACE('',{},{},{})", s.frame(), a, b), 0, 2, 0, 1);
        },
        [](double a, double b) { return 2 * b * (a + b * std::sin(1)); });
    check(
        "extrusion",
        [&](S& s, double a, double b) {
            return s.rectangle(s.add("SURFACE_OF_LINEAR_EXTRUSION('',{},{})", circle(s, a),
                                     s.add("VECTOR('',{},{})", s.direction(0, 0, 1), b)),
                               0, 2, 0, 3);
        },
        [](double a, double b) { return 6 * a * b; });
    check(
        "revolution",
        [](S& s, double a, double b) {
            return s.rectangle(s.add("SURFACE_OF_REVOLUTION('',{},{})",
                                     s.add("POLYLINE('',({},{}))", s.point(b, 0), s.point(a, 0)),
                                     s.add("AXIS1_PLACEMENT('',{},$)", s.point(0, 0))),
                               0, 2, 0, 1);
        },
        [](double a, double b) { return a * a - b * b; });
    check(
        "offset",
        [&](S& s, double a, double b) {
            return s.rectangle(s.add("OFFSET_SURFACE('',{},0.5,.F.)", tube(s, a, b)), 0, 2, 0, b);
        },
        [](double a, double b) { return 2 * (a + 0.5) * b; });
    const auto sheet = [](S& s, double a, double b) {
        return s.add("BEZIER_SURFACE('',1,1,(({},{}),({},{})),.UNSPECIFIED.,.F.,.F.,.F.)",
                     s.point(0, 0), s.point(0, b), s.point(a, 0), s.point(a, b));
    };
    check(
        "offset spline",
        [&](S& s, double a, double b) {
            return s.rectangle(s.add("OFFSET_SURFACE('',{},0.5,.F.)", sheet(s, a, b)), 0, 0.5, 0,
                               1);
        },
        [](double a, double b) { return a * b / 2; });
    check(
        "replica",
        [&](S& s, double a, double b) {
            return s.rectangle(
                s.add("SURFACE_REPLICA('',{},{})", sheet(s, a, b),
                      s.add("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,{},3.,$)",
                            s.point(1, 2))),
                0, 1, 0, 1);
        },
        [](double a, double b) { return 9 * a * b; });
}

TEST_CASE("A faceted STEP solid has the volume of its tetrahedron") {
    StepText s;
    const std::array p{s.point(0, 0), s.point(2, 0), s.point(0, 3), s.point(0, 0, 4)};
    std::vector<std::string> faces;
    for (const auto& [a, b, c] : {Triangle{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}})
        faces.push_back(
            s.add("FACE('',({}))", s.add("FACE_OUTER_BOUND('',{},.T.)",
                                         s.add("POLY_LOOP('',({},{},{}))", p[a], p[b], p[c]))));
    s.representation(s.add("FACETED_BREP('',{})",
                           s.add("CLOSED_SHELL('',({}))", fmt::to_string(fmt::join(faces, ",")))));
    const Solid solid = meshWithNotes(parse(s.text(), "a"), {}).solid;
    CHECK(solid.watertight());
    CHECK(solid.volume == Approx(4));
}

TEST_CASE("Each curve of IGES bounds the area that its formula gives") {
    using G = IgesText;
    const auto bound = [](G& g, double curve) { g.add(108, {0, 0, 1, 0, curve, 0, 0, 0, 0}, 1); };
    const auto closed = [&](G& g, double curve, const std::vector<double>& chord) {
        bound(g, g.add(102, {2, curve, 1.0 * g.add(110, chord)}));
    };
    checkArea<G>("circle", [&](G& g, double a, double b) {
        bound(g, g.add(100, {0, b, 0, a + b, 0, a + b, 0}));
        return pi * a * a;
    });
    checkArea<G>("ellipse", [&](G& g, double a, double b) {
        bound(g, g.add(104, {b * b, 0, a * a, 0, 0, -a * a * b * b, 0, a, 0, a, 0}, 1));
        return pi * a * b;
    });
    checkArea<G>("hyperbola", [&](G& g, double a, double b) {
        const double x = a * std::cosh(1), y = b * std::sinh(1);
        closed(g, g.add(104, {b * b, 0, -a * a, 0, 0, -a * a * b * b, 0, x, -y, x, y}, 2),
               {x, y, 0, x, -y, 0});
        return x * y - a * b;
    });
    checkArea<G>("parabola", [&](G& g, double a, double b) {
        closed(g, g.add(104, {a, 0, 0, 0, -1, 0, 0, -b, a * b * b, b, a * b * b}, 3),
               {b, a * b * b, 0, -b, a * b * b, 0});
        return 4 * a * b * b * b / 3;
    });
    checkArea<G>("polyline", [&](G& g, double a, double b) {
        bound(g, g.add(106, {1, 3, 0, 0, 0, a, 0, 0, b}, 63));
        return a * b / 2;
    });
    checkArea<G>("polynomial", [&](G& g, double a, double b) {
        closed(g, g.add(112, {3, 0, 2, 1, 0, a, 0, 1, 0, 0, 0, 0, 0, b, 0, 0, 0, 0}),
               {a, b * a * a * a, 0, 0, 0, 0});
        return b * a * a * a * a / 4;
    });
    checkArea<G>("plane with a hole", [&](G& g, double a, double b) {
        const auto disc = [&](double r, int form) {
            return 1.0 * g.add(108,
                               {0, 0, 1, 0, 1.0 * g.add(100, {0, 0, 0, r, 0, r, 0}), 0, 0, 0, 0},
                               form);
        };
        g.add(402, {1, 1, disc(a, 1), disc(b, -1)}, 9);
        return pi * (a * a - b * b);
    });
}

TEST_CASE("Each surface of IGES has the area that its formula gives") {
    using G = IgesText;
    const auto arc = [](G& g, double r, double z) {
        return 1.0 * g.add(100, {z, 0, 0, r, 0, -r, 0});
    };
    const auto origin = [](G& g) { return 1.0 * g.add(116, {0, 0, 0}); };
    const auto up = [](G& g) { return 1.0 * g.add(123, {0, 0, 1}); };
    checkArea<G>("tabulated cylinder", [&](G& g, double a, double b) {
        g.add(122, {arc(g, a, 0), a, 0, b});
        return pi * a * b;
    });
    checkArea<G>("offset", [&](G& g, double a, double b) {
        g.add(140, {0, 1, 0, 0.5, 1.0 * g.add(122, {arc(g, a, 0), a, 0, b})});
        return pi * (a + 0.5) * b;
    });
    checkArea<G>("ruled", [&](G& g, double a, double b) {
        g.add(118, {arc(g, a, 0), arc(g, b, 1), 0, 0});
        return pi * (a + b) / 2 * std::hypot(a - b, 1);
    });
    checkArea<G>("ruled by length", [&](G& g, double a, double b) {
        g.add(118,
              {1.0 * g.add(112, {3, 0, 2, 1, 0, 1, 0, a / 2, a / 2, 0, 0, 0, 0, 0, 0, 0, 0, 0}),
               1.0 * g.add(110, {a, b, 0, 0, b, 0}), 1, 0});
        return a * b;
    });
    checkArea<G>("revolution", [&](G& g, double a, double b) {
        g.add(120,
              {1.0 * g.add(110, {0, 0, 0, 0, 0, 1}), 1.0 * g.add(110, {a, 0, 0, a, 0, b}), 0, 2});
        return 2 * a * b;
    });
    checkArea<G>("polynomial", [&](G& g, double a, double b) {
        std::vector<double> values{3, 1, 1, 1, 0, a, 0, b};
        values.resize(8 + 48);
        values[8 + 1] = values[8 + 16 + 4] = 1;
        g.add(114, values);
        return a * b;
    });
    checkArea<G>("sphere", [&](G& g, double, double b) {
        g.add(196, {origin(g), b});
        return 4 * pi * b * b;
    });
    checkArea<G>("torus", [&](G& g, double a, double b) {
        g.add(198, {origin(g), up(g), a, b});
        return 4 * pi * pi * a * b;
    });
    checkArea<G>("cone, bounded in its parameters", [&](G& g, double a, double b) {
        const double cone = g.add(194, {origin(g), up(g), a, 45});
        const double trim = g.add(106, {1, 4, 0, 0, 0, 90, 0, 90, b, 0, b}, 63);
        g.add(144, {cone, 1, 0, 1.0 * g.add(142, {0, cone, trim, 0, 1})});
        return pi / 4 * (2 * a + b) * b * std::sqrt(2);
    });
    checkArea<G>("bounded plane", [&](G& g, double a, double) {
        const double plane = g.add(190, {origin(g), up(g)});
        g.add(143, {0, plane, 1,
                    1.0 * g.add(141, {0, 1, plane, 2, arc(g, a, 0), 2, 0,
                                      1.0 * g.add(110, {a, 0, 0, -a, 0, 0}), 1, 0})});
        return pi * a * a / 2;
    });
    checkArea<G>("scaled instances", [&](G& g, double a, double b) {
        const double figure = g.add(308, {0, 0, 1, 1.0 * g.add(122, {arc(g, a, 0), a, 0, b})});
        g.add(408, {figure, 0, 0, 0, 1});
        g.add(408, {figure, 0, 0, 9, 2}, 0, g.add(124, {0, -1, 0, 1, 1, 0, 0, 2, 0, 0, 1, 3}));
        return 5 * pi * a * b;
    });
}

/// A sheet of one face, whose edges lead through these corners along the curves that are given.
std::string sheetOf(StepText& s, const std::vector<Vec3>& corners,
                    const std::vector<std::string>& curves, const std::string& surface) {
    std::vector<std::string> vertices, uses;
    vertices.reserve(corners.size());
    uses.reserve(corners.size());
    for (const Vec3& corner : corners)
        vertices.push_back(s.add("VERTEX_POINT('',{})", s.point(corner.x, corner.y, corner.z)));
    for (size_t k = 0; k < corners.size(); ++k)
        uses.push_back(s.add("ORIENTED_EDGE('',*,*,{},.T.)",
                             s.add("EDGE_CURVE('',{},{},{},.T.)", vertices[k],
                                   vertices[(k + 1) % corners.size()], curves[k])));
    const std::string face =
        s.add("ADVANCED_FACE('',({}),{},.T.)",
              s.add("FACE_BOUND('',{},.T.)",
                    s.add("EDGE_LOOP('',({}))", fmt::to_string(fmt::join(uses, ",")))),
              surface);
    s.representation(
        s.add("SHELL_BASED_SURFACE_MODEL('',({}))", s.add("OPEN_SHELL('',({}))", face)));
    return s.text();
}

TEST_CASE("A face without a surface is the plane of its edges, if they have one") {
    const auto halves = [](const char* axis) {
        StepText s;
        const std::string flat = s.add("CIRCLE('',{},2.)", s.frame());
        const std::string other =
            s.add("CIRCLE('',{},2.)", s.add("AXIS2_PLACEMENT_3D('',{},{},$)", s.point(0, 0),
                                            s.add("DIRECTION('',({}))", axis)));
        return parse(sheetOf(s, {{2, 0, 0}, {-2, 0, 0}}, {flat, other}, "$"), "a");
    };
    const Model disc = halves("0.,0.,1.");
    CHECK(disc.diagnostics.at(0).code == "repaired-input");
    const Meshed made = meshWithNotes(disc, {.tolerance = 1e-4});
    CHECK(made.solid.area == Approx(4 * pi).epsilon(1e-3));
    CHECK(made.mesh.vertices[0].normal.z == Approx(1));
    checkError(ErrorKind::Check, {"no surface", "not in one plane"}, [&] { halves("0.,1.,1."); });
}

TEST_CASE("A line that passes far from its vertices is taken for their chord") {
    for (const double slant : {0.1, -0.3}) {
        StepText s;
        const auto line = [&](double x, double y, double dx, double dy) {
            return s.add("LINE('',{},{})", s.point(x, y),
                         s.add("VECTOR('',{},1.)", s.direction(dx, dy, 0)));
        };
        const std::vector curves{line(0, 0, 1, slant), line(4, 0, -4, 3), line(0, 3, 0, -1)};
        const std::string plane = s.add("PLANE('',{})", s.frame());
        CHECK(meshWithNotes(
                  parse(sheetOf(s, {{0, 0, 0}, {4, 0, 0}, {0, 3, 0}}, curves, plane), "a"), {})
                  .solid.area == Approx(6));
    }
}

} // namespace
} // namespace pqtess::test
