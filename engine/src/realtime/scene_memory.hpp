#pragma once

// The one buffer that holds a scene for all frames in flight, and the way into it. Whatever changes
// it is a command of some frame, and frames run in order. So a range can be used again at once.

#include "realtime/words.hpp"
#include "vulkan/gpu.hpp"

#include <functional>
#include <map>

namespace pqtess {

/// Each frame holds those that it uses, so that none goes while the device may read it.
using SharedBuffer = std::shared_ptr<const Buffer>;

/// What is to be copied to the device before a frame's passes.
class Uploads {
public:
    /// Writes the bytes straight into the staging buffer.
    using Fill = std::function<void(std::span<std::byte>)>;

    void add(const SharedBuffer& to, std::uint64_t offset, std::uint64_t bytes, Fill fill);
    template <class T>
    void add(const SharedBuffer& to, std::uint64_t offset, std::vector<T> all) {
        const std::uint64_t bytes = std::span(all).size_bytes();
        if (bytes > 0)
            add(to, offset, bytes, [own = std::move(all)](std::span<std::byte> into) {
                std::ranges::copy(std::as_bytes(std::span(own)), into.begin());
            });
    }
    /// Leaves this empty, and `staging` about as large as was needed.
    void record(const Gpu& gpu, const vk::raii::CommandBuffer& commands, Buffer& staging,
                std::vector<SharedBuffer>& used);

private:
    struct Upload {
        SharedBuffer to;
        vk::BufferCopy range;
        Fill fill;
    };
    std::vector<Upload> all_;
    std::uint64_t bytes_ = 0;
};

class SceneMemory {
public:
    /// A range of vectors, which is free again when this goes.
    class Block {
    public:
        Block() = default;
        Block(Block&& other) noexcept { *this = std::move(other); }
        Block& operator=(Block&& other) noexcept;
        ~Block();

        std::uint32_t address() const { return address_; }
        std::uint64_t offset() const { return address_ * sizeof(Words); }

    private:
        friend SceneMemory;
        SceneMemory* memory_ = nullptr;
        std::uint32_t address_ = 0, size_ = 0;
    };

    explicit SceneMemory(const Gpu& gpu);

    /// Throws if the device could not bind that much more.
    Block allocate(std::uint64_t vectors);
    /// Throws likewise, so that a model can be refused before the work on it.
    void checkRoom(std::uint64_t vectors) const;
    /// Those through which kernels must see all that was ever allocated.
    std::uint32_t windows() const;

    /// Grows the buffer to hold every block.
    void reserve(const vk::raii::CommandBuffer& commands, std::vector<SharedBuffer>& used);
    const SharedBuffer& buffer() const { return buffer_; }

private:
    void release(std::uint32_t address, std::uint32_t size);

    const Gpu* gpu_;
    std::uint32_t most_, end_ = 0, taken_ = 0;
    std::map<std::uint32_t, std::uint32_t> free_; ///< Sizes by address. No two ranges touch.
    SharedBuffer buffer_;
};

} // namespace pqtess
