// The models that `validate` checks when it is given none: those on which a driver is likeliest to
// err.

#include "common.hpp"
#include "models/models.hpp"

#include <random>

namespace pqtess::cli {
namespace {

enum class Weights { None, Mild, Wild };

/// A patch and a curve. It uses the bare engine, whose sequence is the same on every platform.
Model randomModel(std::mt19937& engine, Segments degrees, double ratio, Weights weights) {
    const auto next = [&] { return static_cast<double>(engine()) / 0x1p31 - 1; };
    const auto points = [&](int lines, int each) {
        std::vector<Vec4> net;
        for (int k = 0; k < lines * each; ++k) {
            const Vec4 point{next(), next(), next(), 1};
            // Near u = 1 a heavy line shows whether the tiny shares are accurate.
            const double heavy = k / each == 1 ? 1e6 : 1;
            net.push_back(point * (weights == Weights::Mild   ? 1.25 + 0.75 * next()
                                   : weights == Weights::Wild ? heavy
                                                              : 1));
        }
        return net;
    };
    const Shape shape{1, ratio};
    return {{Patch(degrees.u, degrees.v, points(degrees.u + 1, degrees.v + 1), shape, shape)},
            {Curve(points(degrees.u + 1, 1), shape)}};
}

class Sweep {
public:
    Sweep(Tessellator& tessellator, MeshOptions options, const ValidationLimits& limits)
        : tessellator_(tessellator), options_(std::move(options)), limits_(limits),
          hasDensity_(options_.segments || options_.tolerance || options_.angleDegrees) {}

    /// At each of these densities, or else once at the user's.
    void check(const char* name, const Model& model, std::initializer_list<Segments> densities) {
        for (const Segments segments : densities) {
            if (!hasDensity_)
                options_.segments = segments;
            addRow(name, model.patches[0], tessellator_.validate(model, options_, limits_));
            if (hasDensity_)
                return;
        }
    }

    Findings finish() {
        all_.text += fmt::format(
            "largest errors: {:.3g} of the diagonal (limit {:g}), {:.3g} degrees (limit {:g})\n",
            all_.json["position_error"].get<double>(), limits_.position,
            all_.json["normal_error_degrees"].get<double>(), limits_.normalDegrees);
        return std::move(all_);
    }

private:
    void addRow(const char* name, const Patch& patch, const ValidationReport& r) {
        const std::string density =
            options_.segments ? fmt::format("{}x{}", options_.segments->u, options_.segments->v)
                              : "adaptive";
        const double ratio = patch.shapeU().ratio();
        all_.text +=
            fmt::format("{:>2} x {:<2}  {:8}  {:<8g}  {:8}  {:8}  {:8.1e}  {:7.1e}  {:9}  {:6}{}\n",
                        patch.degreeU(), patch.degreeV(), name, ratio, density, r.vertices,
                        r.positionError, r.normalErrorDegrees, r.undefinedNormals,
                        r.crackedVertices, r.passed ? "" : "  FAILED");
        Json entry = toJson(r);
        entry.update({{"kind", name},
                      {"degrees", {patch.degreeU(), patch.degreeV()}},
                      {"rational", patch.rational()},
                      {"ratio", ratio},
                      {"segments", density}});
        all_.json["cases"].push_back(entry);
        all_.json["passed"] = all_.json["passed"].get<bool>() && r.passed;
        for (const char* key : {"position_error", "normal_error_degrees"})
            all_.json[key] = std::max(all_.json[key].get<double>(), entry[key].get<double>());
    }

    Tessellator& tessellator_;
    MeshOptions options_;
    ValidationLimits limits_;
    bool hasDensity_;
    Findings all_{
        {{"passed", true},
         {"position_error", 0.0},
         {"normal_error_degrees", 0.0},
         {"cases", Json::array()}},
        "degree   kind      q/p       segments  vertices  position  normal   undefined  cracks\n"};
};

} // namespace

Findings sweep(Tessellator& tessellator, MeshOptions options, const Arguments& arguments) {
    using enum Weights;
    constexpr std::array<std::pair<Segments, Weights>, 12> kinds{{{{1, 1}, None},
                                                                  {{2, 2}, Mild},
                                                                  {{3, 3}, None},
                                                                  {{3, 3}, Mild},
                                                                  {{2, 5}, None},
                                                                  {{7, 7}, None},
                                                                  {{10, 4}, Mild},
                                                                  {{15, 15}, None},
                                                                  {{31, 1}, None},
                                                                  {{1, 31}, None},
                                                                  {{31, 31}, None},
                                                                  {{31, 31}, Mild}}};
    const bool convex = options.algorithm == Algorithm::Convex;
    const Segments coarse{5, 3};
    const Segments fine{convex ? 200 : 24};
    std::mt19937 engine(arguments.seed);
    options.onNote = {}; // They would be about models that the user has never seen.
    Sweep all(tessellator, std::move(options), arguments.limits);
    for (const auto& [degrees, weights] : kinds)
        for (const double ratio : {1.0, 0.999999, 0.625, 0.01})
            all.check(weights == None ? "plain" : "rational",
                      randomModel(engine, degrees, ratio, weights), {coarse, fine});
    for (const double ratio : {1.0, 0.9999})
        all.check("1 to 1e6", randomModel(engine, {3, 3}, ratio, Wild),
                  {{convex ? 20'000 : 24, 2}});
    Model closed = models::make("ball");
    for (const double ratio : {1.0, 0.625}) {
        closed.setShape({1, ratio});
        all.check("closed", closed, {coarse, fine});
    }
    return all.finish();
}

} // namespace pqtess::cli
