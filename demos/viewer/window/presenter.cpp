#include "presenter.hpp"

#include <algorithm>

namespace pqtess::viewer {

Presenter::Presenter(const Context& context, VkSurfaceKHR surface)
    : context_(context), surface_(context.instance, surface),
      acquired_(context.device.createSemaphore({})), finished_(context.device.createFence({})),
      commands_(context.makeCommands()) {
    if (context.physical.getSurfaceSupportKHR(context.family, *surface_) == VK_FALSE)
        throw Error(ErrorKind::Device,
                    context.info.name +
                        " cannot draw on this display; try another --device, or `pqtess render`");
    if (!(context.physical.getSurfaceCapabilitiesKHR(*surface_).supportedUsageFlags &
          vk::ImageUsageFlagBits::eTransferDst))
        throw Error(
            ErrorKind::Device,
            context.info.name +
                " cannot copy pictures to this display; try another --device, or `pqtess render`");
}

void Presenter::wait() {
    if (std::exchange(pending_, false)) {
        static_cast<void>(
            context_.device.waitForFences(*finished_, VK_TRUE, UINT64_MAX)); // Errors throw.
        context_.device.resetFences(*finished_);
    }
}

void Presenter::rebuild(const vk::SurfaceCapabilitiesKHR& capabilities, vk::Extent2D size) {
    context_.device.waitIdle();
    // The canvas holds display values, which an sRGB format would encode a second time.
    const auto formats = context_.physical.getSurfaceFormatsKHR(*surface_);
    const auto plain = std::ranges::find_if(formats, [](const vk::SurfaceFormatKHR& entry) {
        return entry.format == vk::Format::eB8G8R8A8Unorm ||
               entry.format == vk::Format::eR8G8B8A8Unorm;
    });
    const vk::SurfaceFormatKHR format = plain != formats.end() ? *plain : formats.at(0);
    const auto alphas = static_cast<VkFlags>(capabilities.supportedCompositeAlpha);
    swapchain_ = context_.device.createSwapchainKHR(
        {.surface = *surface_,
         .minImageCount = capabilities.minImageCount,
         .imageFormat = format.format,
         .imageColorSpace = format.colorSpace,
         .imageExtent = size,
         .imageArrayLayers = 1,
         .imageUsage = vk::ImageUsageFlagBits::eTransferDst,
         .preTransform = capabilities.currentTransform,
         .compositeAlpha = static_cast<vk::CompositeAlphaFlagBitsKHR>(alphas & (~alphas + 1)),
         .presentMode = vk::PresentModeKHR::eFifo,
         .clipped = VK_TRUE,
         .oldSwapchain = *swapchain_});
    const auto images = swapchain_.getImages();
    images_.assign(images.begin(), images.end());
    while (drawn_.size() < images_.size())
        drawn_.push_back(context_.device.createSemaphore({}));
    size_ = size;
    stale_ = false;
}

std::optional<vk::Extent2D> Presenter::begin(vk::Extent2D windowSize) {
    const vk::SurfaceCapabilitiesKHR capabilities =
        context_.physical.getSurfaceCapabilitiesKHR(*surface_);
    const vk::Extent2D wanted =
        capabilities.currentExtent.width == UINT32_MAX ? windowSize : capabilities.currentExtent;
    const vk::Extent2D &least = capabilities.minImageExtent, &most = capabilities.maxImageExtent;
    if (std::min({wanted.width, wanted.height, most.width, most.height}) == 0)
        return std::nullopt;
    const vk::Extent2D size{std::clamp(wanted.width, least.width, most.width),
                            std::clamp(wanted.height, least.height, most.height)};
    try {
        if (stale_ || size != size_)
            rebuild(capabilities, size);
        const auto [result, image] = swapchain_.acquireNextImage(UINT64_MAX, *acquired_);
        image_ = image;
    } catch (const vk::OutOfDateKHRError&) {
        stale_ = true;
        return std::nullopt;
    }
    commands_.begin({});
    return size;
}

void Presenter::present(vk::Image image) {
    using vk::ImageLayout;
    const std::array<vk::Offset3D, 2> all{
        {{0, 0, 0}, {static_cast<int>(size_.width), static_cast<int>(size_.height), 1}}};
    changeLayout(commands_, images_[image_], ImageLayout::eUndefined,
                 ImageLayout::eTransferDstOptimal);
    commands_.blitImage(image, ImageLayout::eTransferSrcOptimal, images_[image_],
                        ImageLayout::eTransferDstOptimal,
                        vk::ImageBlit{colourLayer, all, colourLayer, all}, vk::Filter::eNearest);
    changeLayout(commands_, images_[image_], ImageLayout::eTransferDstOptimal,
                 ImageLayout::ePresentSrcKHR);
    commands_.end();

    const vk::PipelineStageFlags stage = vk::PipelineStageFlagBits::eAllCommands;
    context_.queue.submit(vk::SubmitInfo{.waitSemaphoreCount = 1,
                                         .pWaitSemaphores = &*acquired_,
                                         .pWaitDstStageMask = &stage,
                                         .commandBufferCount = 1,
                                         .pCommandBuffers = &*commands_,
                                         .signalSemaphoreCount = 1,
                                         .pSignalSemaphores = &*drawn_[image_]},
                          *finished_);
    pending_ = true;
    try {
        stale_ = context_.queue.presentKHR({.waitSemaphoreCount = 1,
                                            .pWaitSemaphores = &*drawn_[image_],
                                            .swapchainCount = 1,
                                            .pSwapchains = &*swapchain_,
                                            .pImageIndices = &image_}) != vk::Result::eSuccess;
    } catch (const vk::OutOfDateKHRError&) {
        stale_ = true;
    }
}

} // namespace pqtess::viewer
