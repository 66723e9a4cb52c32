#include "vulkan/profiler.hpp"

#include "support/invariant.hpp"

#include <cstring>

namespace pqtess {
namespace {

constexpr std::uint32_t mostPasses = 31; // About twice what a frame has.

} // namespace

Profiler::Profiler(const Gpu& gpu, bool enabled)
    : enabled_(enabled), secondsPerTick_(1e-9 * gpu.properties().limits.timestampPeriod) {
    passes_.reserve(enabled ? mostPasses : 0);
    if (enabled && gpu.properties().limits.timestampComputeAndGraphics)
        timestamps_ = gpu.device().createQueryPool(
            {.queryType = vk::QueryType::eTimestamp, .queryCount = mostPasses + 1});
}

void Profiler::start(const vk::raii::CommandBuffer& commands) {
    passes_.clear();
    if (*timestamps_) {
        commands.resetQueryPool(*timestamps_, 0, mostPasses + 1);
        commands.writeTimestamp(vk::PipelineStageFlagBits::eBottomOfPipe, *timestamps_, 0);
    }
}

void Profiler::endPass(const vk::raii::CommandBuffer& commands, const char* name,
                       std::uint64_t workgroups) {
    add(commands, {name, workgroups, std::nullopt});
}

void Profiler::endIndirectPass(const vk::raii::CommandBuffer& commands, const char* name,
                               vk::DeviceSize offset) {
    add(commands, {name, 0, offset});
}

void Profiler::add(const vk::raii::CommandBuffer& commands, const Pass& pass) {
    if (!enabled_)
        return;
    PQTESS_ASSERT(passes_.size() < mostPasses);
    passes_.push_back(pass);
    if (*timestamps_)
        commands.writeTimestamp(vk::PipelineStageFlagBits::eBottomOfPipe, *timestamps_,
                                static_cast<std::uint32_t>(passes_.size()));
}

std::vector<PassProfile> Profiler::read(const Buffer& arguments) const {
    std::vector<std::uint64_t> ticks;
    if (const auto count = static_cast<std::uint32_t>(passes_.size() + 1);
        *timestamps_ && count > 1) {
        // The result is a pair in older headers and a struct in newer ones.
        auto [result, values] = timestamps_.getResults<std::uint64_t>(
            0, count, count * sizeof(std::uint64_t), sizeof(std::uint64_t),
            vk::QueryResultFlagBits::e64 | vk::QueryResultFlagBits::eWait);
        ticks = std::move(values);
    }
    std::vector<PassProfile> profiles;
    for (size_t k = 0; k < passes_.size(); ++k) {
        const Pass& pass = passes_[k];
        if (profiles.empty() || profiles.back().name != pass.name)
            profiles.push_back({pass.name, std::nullopt});
        PassProfile& sum = profiles.back();
        vk::DispatchIndirectCommand groups{};
        if (pass.offset)
            std::memcpy(static_cast<void*>(&groups), arguments.read() + *pass.offset,
                        sizeof(groups));
        sum.workgroups += pass.workgroups + std::uint64_t{groups.x} * groups.y * groups.z;
        // A counter of fewer than 64 bits may wrap, which loses that one time.
        if (!ticks.empty())
            sum.seconds =
                sum.seconds.value_or(0) +
                secondsPerTick_ * static_cast<double>(std::max(ticks[k + 1], ticks[k]) - ticks[k]);
    }
    return profiles;
}

} // namespace pqtess
