#include "vulkan/profiler.hpp"

#include "support/invariant.hpp"

#include <cstring>

namespace pqtess {
namespace {

constexpr std::uint32_t mostStamps = 32; // Half as many again as a frame can have.

} // namespace

Profiler::Profiler(const Gpu& gpu, bool enabled)
    : enabled_(enabled), secondsPerTick_(1e-9 * gpu.properties().limits.timestampPeriod) {
    if (enabled && gpu.properties().limits.timestampComputeAndGraphics)
        timestamps_ = gpu.device().createQueryPool(
            {.queryType = vk::QueryType::eTimestamp, .queryCount = mostStamps});
}

void Profiler::start(const vk::raii::CommandBuffer& commands, const char* firstPass) {
    passes_.clear();
    stamps_ = 0;
    if (*timestamps_)
        commands.resetQueryPool(*timestamps_, 0, mostStamps);
    addPass(commands, firstPass, 0);
}

void Profiler::stamp(const vk::raii::CommandBuffer& commands) {
    PQTESS_ASSERT(stamps_ < mostStamps);
    if (*timestamps_)
        commands.writeTimestamp(vk::PipelineStageFlagBits::eBottomOfPipe, *timestamps_, stamps_);
    ++stamps_;
}

void Profiler::addPass(const vk::raii::CommandBuffer& commands, const char* name,
                       std::uint64_t workgroups, std::optional<vk::DeviceSize> offset) {
    if (!enabled_)
        return;
    if (passes_.empty() || passes_.back().name != name)
        stamp(commands);
    passes_.push_back({name, workgroups, offset, stamps_ - 1});
}

void Profiler::finish(const vk::raii::CommandBuffer& commands) {
    if (enabled_)
        stamp(commands);
}

std::vector<PassProfile> Profiler::read(const Buffer& arguments) const {
    std::vector<std::uint64_t> ticks;
    if (*timestamps_ && stamps_ > 0) {
        // The result is a pair in older headers and a struct in newer ones.
        auto [result, values] = timestamps_.getResults<std::uint64_t>(
            0, stamps_, stamps_ * sizeof(std::uint64_t), sizeof(std::uint64_t),
            vk::QueryResultFlagBits::e64 | vk::QueryResultFlagBits::eWait);
        ticks = std::move(values);
    }
    std::vector<PassProfile> profiles;
    std::uint32_t timed = 0;
    for (const auto& [name, workgroups, offset, k] : passes_) {
        auto sum = std::ranges::find(profiles, name, &PassProfile::name);
        if (sum == profiles.end())
            sum = profiles.insert(sum, {name, std::nullopt});
        vk::DispatchIndirectCommand groups{};
        if (offset)
            std::memcpy(static_cast<void*>(&groups), arguments.read() + *offset, sizeof(groups));
        sum->workgroups += workgroups + std::uint64_t{groups.x} * groups.y * groups.z;
        // A counter of fewer than 64 bits may wrap, which loses that one time.
        if (!ticks.empty() && std::exchange(timed, k + 1) == k)
            sum->seconds =
                sum->seconds.value_or(0) +
                secondsPerTick_ * static_cast<double>(std::max(ticks[k + 1], ticks[k]) - ticks[k]);
    }
    return profiles;
}

} // namespace pqtess
