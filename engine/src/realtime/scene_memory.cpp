#include "realtime/scene_memory.hpp"

#include "support/fail.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace pqtess {
namespace {

/// A smaller buffer is not worth allocating, nor giving back.
constexpr std::uint64_t smallBytes = 1 << 16;

/// A vast assembly has come from many small blocks, which glibc would keep. Where the device's
/// memory is the host's, the scene would then take its size three times.
void shrinkHeapAfter([[maybe_unused]] std::uint64_t uploaded) {
#ifdef __GLIBC__
    if (uploaded > 256 << 20)
        malloc_trim(0);
#endif
}

} // namespace

void Uploads::add(const SharedBuffer& to, std::uint64_t offset, std::uint64_t bytes, Fill fill) {
    if (bytes > 0)
        all_.push_back({to, {bytes_, offset, bytes}, std::move(fill)});
    bytes_ += (bytes + sizeof(Words) - 1) / sizeof(Words) * sizeof(Words);
}

void Uploads::record(const Gpu& gpu, const vk::raii::CommandBuffer& commands, Buffer& staging,
                     std::vector<SharedBuffer>& used) {
    if (staging.size() < bytes_ || (bytes_ > 0 && staging.size() > 8 * bytes_ + smallBytes) ||
        (bytes_ == 0 && staging.size() > 256 * smallBytes)) {
        staging = {};
        if (bytes_ > 0)
            staging = Buffer(gpu, bytes_ + smallBytes, MemoryUse::Upload);
    }
    for (Upload& upload : all_) {
        std::exchange(upload.fill,
                      {})({staging.mapped() + upload.range.srcOffset, upload.range.size});
        commands.copyBuffer(staging.handle(), upload.to->handle(), upload.range);
        if (used.back() != upload.to)
            used.push_back(upload.to);
    }
    shrinkHeapAfter(bytes_);
    if (std::exchange(bytes_, 0) > 0)
        staging.flush();
    all_.clear();
}

SceneMemory::Block& SceneMemory::Block::operator=(Block&& other) noexcept {
    std::swap(memory_, other.memory_);
    std::swap(address_, other.address_);
    std::swap(size_, other.size_);
    return *this;
}

SceneMemory::Block::~Block() {
    if (size_ > 0)
        memory_->release(address_, size_);
}

SceneMemory::SceneMemory(const Gpu& gpu)
    : gpu_(&gpu), most_(static_cast<std::uint32_t>(gpu.mostBytesInWindows() / sizeof(Words))),
      free_{{0, most_}} {}

void SceneMemory::checkRoom(std::uint64_t vectors) const {
    if (vectors > most_ - taken_)
        fail(ErrorKind::Limit,
             "the scene would take over {} MiB, and this device can bind only {} MiB at once",
             (taken_ + vectors) * sizeof(Words) >> 20, most_ * sizeof(Words) >> 20);
}

SceneMemory::Block SceneMemory::allocate(std::uint64_t vectors) {
    checkRoom(vectors);
    Block block;
    if (vectors == 0)
        return block;
    const auto found =
        std::ranges::find_if(free_, [&](const auto& range) { return range.second >= vectors; });
    if (found == free_.end())
        fail(ErrorKind::Limit, "the scene's memory has no free range of {} MiB in one piece",
             vectors * sizeof(Words) >> 20);
    auto range = free_.extract(found);
    block.memory_ = this;
    block.address_ = range.key();
    block.size_ = static_cast<std::uint32_t>(vectors);
    range.key() += block.size_;
    end_ = std::max(end_, range.key());
    taken_ += block.size_;
    range.mapped() -= block.size_;
    if (range.mapped() > 0)
        free_.insert(std::move(range));
    return block;
}

void SceneMemory::release(std::uint32_t address, std::uint32_t size) {
    taken_ -= size;
    if (const auto after = free_.extract(address + size))
        size += after.mapped();
    const auto next = free_.lower_bound(address);
    if (next != free_.begin() && std::prev(next)->first + std::prev(next)->second == address)
        std::prev(next)->second += size;
    else
        free_.emplace(address, size);
}

std::uint32_t SceneMemory::windows() const {
    // With room for the tables that a frame allocates, so that it need not compile.
    return (end_ + end_ / 2) >> gpu::windowBits > 0 ? gpu_->windows() : 1;
}

void SceneMemory::reserve(const vk::raii::CommandBuffer& commands,
                          std::vector<SharedBuffer>& used) {
    const std::uint64_t bytes = end_ * sizeof(Words), old = buffer_ ? buffer_->size() : 0;
    if (bytes >= old && old < most_ * sizeof(Words)) {
        const SharedBuffer larger = std::make_shared<Buffer>(
            *gpu_,
            std::min<std::uint64_t>(std::max(bytes + smallBytes, old + old / 2),
                                    most_ * sizeof(Words)),
            MemoryUse::Device);
        if (buffer_) {
            commands.copyBuffer(buffer_->handle(), larger->handle(), vk::BufferCopy{.size = old});
            recordBarrier(commands, transfers, transfers);
            used.push_back(buffer_);
        }
        buffer_ = larger;
    }
    used.push_back(buffer_);
}

} // namespace pqtess
