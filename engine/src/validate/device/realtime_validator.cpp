// Runs the trials, and finds whom to blame.
//
// Some failures no model can cause: a vertex that is not where its own parameters say, or a frame
// that differs from the one before. Cracks, backward triangles and errors in pixels can have either
// cause. To tell which, the device then draws a control: a small model that is known to be sound,
// and that needs the same kernels. If that fails too, the driver is at fault.

#include "backends/float_net.hpp"
#include "support/diagnostics.hpp"
#include "support/fail.hpp"
#include "support/stopwatch.hpp"
#include "validate/device/rig.hpp"
#include "validate/device/shots.hpp"

#include <pqtess/cage.hpp>

namespace pqtess {
namespace {

constexpr std::uint64_t ampleBudget = 256 << 20;
/// For each vertex of the whole view: room for it twice, with its indices and parameters.
constexpr std::uint64_t tightBytesPerVertex = 128;
constexpr std::uint32_t slots = 2;

/// A dome, as patches that share whole sides and parts of one, or as a face with a hole. Above
/// degree 3 the general kernels take over.
Model controlFor(const Model& model) {
    std::vector<Vec4> points;
    for (const double x : {0, 1, 2, 3})
        for (const double y : {0, 1, 2, 3})
            points.emplace_back(x, y, x * (3 - x) * y * (3 - y) / 2, 1);
    Model control;
    if (!model.faces.empty()) {
        const std::vector<double> knots{0, 0, 0, 0, 1, 1, 1, 1};
        const auto square = [](double low, double high) {
            return Loop{{.trim = SplineCurve{1,
                                             {0, 0, 1, 2, 3, 4, 4},
                                             {{low, low, 0, 1},
                                              {high, low, 0, 1},
                                              {high, high, 0, 1},
                                              {low, high, 0, 1},
                                              {low, low, 0, 1}}}}};
        };
        control.faces.push_back({{3, 3, knots, knots, points}, {square(0, 1), square(0.4, 0.6)}});
    }
    if (!model.patches.empty()) {
        const bool isHigh = std::ranges::any_of(model.patches, [](const Patch& patch) {
            return std::max(patch.degreeU(), patch.degreeV()) > 3;
        });
        for (Vec4& point : points)
            point.x += 4;
        const Patch dome(3, 3, points);
        const auto [left, right] = split(isHigh ? elevate(dome, 1, 1) : dome, Direction::U, 0.3);
        const auto [front, back] = split(right, Direction::V, 0.6);
        control.patches = {left, front, back};
    }
    control.curves.emplace_back(std::vector<Vec4>{{0, -1, 0, 1}, {1, -1, 2, 1}, {3, -1, 0, 1}});
    return control;
}

/// The vectors that a trial's buffer holds, as vulkan.hpp describes them.
std::vector<Vec4f> inputFor(FrameTrial trial, const Model& model, const Shot& shot,
                            const Vec3& origin) {
    std::vector<Vec4f> vectors;
    const auto add = [&](const Mat4& map, const Vec4& point) {
        const Vec4 moved = map * point;
        vectors.emplace_back(moved - moved.w * Vec4(origin, 0));
    };
    if (trial == FrameTrial::CopiesFromBuffer) {
        for (const Mat4& copy : shot.copies)
            for (const Vec4& column :
                 {Vec4(1, 0, 0, 0), Vec4(0, 1, 0, 0), Vec4(0, 0, 1, 0), Vec4(origin, 1)})
                add(copy, column);
    } else if (trial == FrameTrial::PointsFromBuffer) {
        for (const Patch& patch : model.patches)
            for (const Vec4& point : patch.points())
                add(shot.copies[0], point);
        for (const Curve& curve : model.curves)
            for (const Vec4& point : curve.points())
                add(shot.copies[0], point);
    } else if (model.subdivision) {
        for (const Vec3& vertex : model.subdivision->cage.vertices)
            add(shot.copies[0], Vec4(vertex, 1));
    } else {
        fail(ErrorKind::Input, "this trial needs a model that subdivide() has made");
    }
    return vectors;
}

} // namespace

const char* nameOf(FrameTrial trial) {
    constexpr std::array names{"whole",          "close-up",     "copies",      "copies, buffer",
                               "points, buffer", "cage, buffer", "three views", "full budget"};
    return names.at(static_cast<size_t>(trial));
}

struct RealtimeValidator::State {
    explicit State(const RealtimeValidationOptions& chosen)
        : options(chosen), rig(chosen.device), tessellator(makeTessellator(ampleBudget)) {}

    RealtimeTessellator makeTessellator(std::uint64_t budget) const {
        return RealtimeTessellator(rig.handles(), {.framesInFlight = slots,
                                                   .budgetBytes = budget,
                                                   .parameters = true,
                                                   .seams = options.seams,
                                                   .keepGoing = options.keepGoing,
                                                   .edges = true,
                                                   .exactParameters = false});
    }

    /// Undoes what the last trial has set, and sets what this one needs.
    void stage(FrameTrial trial, const Shot& shot) {
        if (std::exchange(pointsAreMoved, false))
            tessellator.setModel(model);
        tessellator.setInstances(trial == FrameTrial::Copies ? shot.copies : Shot().copies);
        const auto input = [&] {
            const std::vector<Vec4f> vectors = inputFor(trial, model, shot, tessellator.origin());
            return rig.upload(std::as_bytes(std::span(vectors)));
        };
        pointsAreMoved =
            trial == FrameTrial::PointsFromBuffer || trial == FrameTrial::CageFromBuffer;
        if (trial == FrameTrial::CopiesFromBuffer)
            tessellator.setInstancesOf(0, input(), static_cast<std::uint32_t>(shot.copies.size()));
        else if (trial == FrameTrial::PointsFromBuffer)
            tessellator.setPoints(input());
        else if (trial == FrameTrial::CageFromBuffer)
            tessellator.setCageVertices(input());
    }

    FrameReport checkAndRepeat(RealtimeTessellator& from, const Shot& shot) {
        const FrameMesh frame = rig.runFrame(from, 0, shot.views);
        FrameReport report = checkFrame(frame, from, shot, *yardstick, options.positionLimit);
        const std::uint64_t hash = hashOf(frame);
        for (double seconds = 0;
             report.repeats < options.repeats && seconds < options.repeatSeconds;) {
            const auto slot = static_cast<std::uint32_t>(++report.repeats) % slots;
            seconds += secondsOf([&] {
                report.differingRepeats +=
                    hashOf(rig.runFrame(from, slot, shot.views)) == hash ? 0 : 1;
            });
        }
        if (report.differingRepeats > 0)
            report.failures.push_back(
                {"repeats", Culprit::Driver,
                 fmt::format("{} of {} repeats of the same frame differ from it",
                             report.differingRepeats, report.repeats)});
        return report;
    }

    FrameReport run(FrameTrial trial) {
        const Shot shot = shotFor(trial, model, *yardstick);
        stage(trial, shot);
        if (shot.fitsBudget)
            return checkAndRepeat(tessellator, shot);
        const FrameMesh whole =
            rig.runFrame(tessellator, 0, shotFor(FrameTrial::Whole, model, *yardstick).views);
        RealtimeTessellator tight = makeTessellator(
            std::max<std::uint64_t>(tightBytesPerVertex * whole.vertices.size(), 1 << 20));
        tight.setModel(model);
        return checkAndRepeat(tight, shot);
    }

    bool controlPasses(FrameTrial trial) const {
        RealtimeValidator control({.device = options.device, .repeats = 0, .modelsAreSound = true});
        control.setModel(controlFor(model));
        return control.validate(FrameTrial::Whole).passed() &&
               control
                   .validate(trial == FrameTrial::CageFromBuffer ? FrameTrial::PointsFromBuffer
                                                                 : trial)
                   .passed();
    }

    void blame(FrameReport& report) const {
        const auto culprits = [&](Culprit culprit) {
            return std::ranges::count(report.failures, culprit, &FrameFailure::culprit);
        };
        if (culprits(Culprit::Model) == 0)
            return;
        const bool isDriver =
            options.modelsAreSound || culprits(Culprit::Driver) > 0 || !controlPasses(report.trial);
        const std::vector<Diagnostic> flaws = flawsAmong(tessellator.diagnostics());
        for (FrameFailure& failure : report.failures) {
            if (isDriver)
                failure.culprit = Culprit::Driver;
            else if (!flaws.empty())
                failure.reason += fmt::format("; the model has the flaw {}", flaws.back().code);
        }
    }

    RealtimeValidationOptions options;
    Rig rig;
    RealtimeTessellator tessellator;
    Model model;
    std::unique_ptr<Yardstick> yardstick;
    bool pointsAreMoved = false;
};

RealtimeValidator::RealtimeValidator(const RealtimeValidationOptions& options) {
    if (options.repeats < 0 || !(options.positionLimit >= 0))
        fail(ErrorKind::Input, "the repeats {} and the limit {} must not be negative",
             options.repeats, options.positionLimit);
    state_ = onDevice([&] { return std::make_unique<State>(options); });
}

RealtimeValidator::RealtimeValidator(RealtimeValidator&&) noexcept = default;
RealtimeValidator& RealtimeValidator::operator=(RealtimeValidator&&) noexcept = default;
RealtimeValidator::~RealtimeValidator() = default;

const DeviceInfo& RealtimeValidator::device() const {
    return state_->rig.info();
}

std::vector<Diagnostic> RealtimeValidator::setModel(const Model& model) {
    State& state = *state_;
    state.yardstick.reset();
    state.tessellator.setInstances(Shot().copies);
    state.tessellator.setModel(model);
    state.model = model;
    state.yardstick = std::make_unique<Yardstick>(model, state.options.seams);
    return state.tessellator.diagnostics();
}

FrameReport RealtimeValidator::validate(FrameTrial trial) {
    if (!state_->yardstick)
        fail(ErrorKind::Input, "there is no model to validate; call setModel() first");
    FrameReport report = onDevice([&] { return state_->run(trial); });
    report.trial = trial;
    state_->blame(report);
    return report;
}

} // namespace pqtess
