#pragma once

#include "vulkan/host_array.hpp"

namespace pqtess {

/// Where kernels write the vertices or the triangles of a chunk, and their way to the host.
///
///     the host's array is    memory is shared           memory is not
///     not given              own buffer, read in place  own buffer, copied to its mirror
///     given                  straight into the array    own buffer, copied into the array
class Output {
public:
    explicit Output(size_t elementBytes) : elementBytes_(elementBytes) {}

    /// For `count` elements of the mesh from `first` on. `array`, if any, is for the whole mesh.
    void prepare(const Gpu& gpu, std::uint64_t first, std::uint64_t count, const HostArray* array);
    void free() { own_ = {}; }

    const vk::DescriptorBufferInfo& binding() const { return binding_; }
    /// The element of the mesh that the binding starts at.
    std::uint32_t firstBound() const { return static_cast<std::uint32_t>(firstBound_); }
    void recordReadback(const vk::raii::CommandBuffer& commands) const;

    /// After the readback. Empty if the elements are in the host's array.
    template <class Element>
    std::span<const Element> read() const {
        if (array_ != nullptr)
            return {};
        return {reinterpret_cast<const Element*>(own_.onHost().read()), count_};
    }

private:
    bool bindArray(const Gpu& gpu);

    size_t elementBytes_;
    MirroredBuffer own_;
    const HostArray* array_ = nullptr;
    vk::DescriptorBufferInfo binding_;
    std::uint64_t first_ = 0;
    std::uint64_t firstBound_ = 0;
    size_t count_ = 0;
};

} // namespace pqtess
