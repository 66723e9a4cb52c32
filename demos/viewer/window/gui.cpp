#include "gui.hpp"

#include "window_shaders.hpp"

#include <glm/common.hpp>
#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <imgui.h>
#include <imgui_impl_glfw.h>

namespace pqtess::viewer {
namespace {

static_assert(sizeof(ImDrawVert) == 20 && sizeof(ImDrawIdx) == 2);

constexpr float fontSize = 15;
float fontPixels = fontSize; ///< On this screen. Like the context of Dear ImGui, there is one.

void chooseFont(ImFontAtlas& atlas, float pixels) {
    for (const char* path :
         {"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", "/usr/share/fonts/TTF/DejaVuSans.ttf",
          "/System/Library/Fonts/Helvetica.ttc", "C:/Windows/Fonts/segoeui.ttf"})
        if (std::error_code ignored;
            std::filesystem::exists(path, ignored) && atlas.AddFontFromFileTTF(path, pixels))
            return;
    ImFontConfig builtin;
    builtin.SizePixels = pixels;
    atlas.AddFontDefault(&builtin);
}

void setStyle(ImGuiStyle& style) {
    style.WindowBorderSize = 0;
    style.WindowPadding = {14, 12};
    style.FrameRounding = style.GrabRounding = style.PopupRounding = 4;
    style.ItemSpacing = {8, 5};
    const auto paint = [&](std::initializer_list<ImGuiCol> parts, ImVec4 colour) {
        for (const ImGuiCol part : parts)
            style.Colors[part] = colour;
    };
    paint({ImGuiCol_WindowBg, ImGuiCol_PopupBg}, {0.07F, 0.08F, 0.1F, 0.97F});
    paint({ImGuiCol_FrameBg, ImGuiCol_Button, ImGuiCol_Header, ImGuiCol_TitleBgActive},
          {0.17F, 0.19F, 0.24F, 1});
    paint({ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive, ImGuiCol_ButtonHovered,
           ImGuiCol_HeaderHovered},
          {0.25F, 0.28F, 0.35F, 1});
    paint(
        {ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive, ImGuiCol_CheckMark, ImGuiCol_ButtonActive},
        {0.9F, 0.58F, 0.33F, 1});
    paint({ImGuiCol_ModalWindowDimBg}, {0, 0, 0, 0.5F});
}

} // namespace

Gui::Gui(const Context& context, const Canvas& canvas, GLFWwindow* window)
    : context_(context), canvas_(canvas),
      layout_(context,
              {vk::DescriptorType::eStorageBuffer, vk::DescriptorType::eCombinedImageSampler},
              vk::ShaderStageFlagBits::eVertex | vk::ShaderStageFlagBits::eFragment),
      set_(layout_.makeSet()),
      pipeline_(canvas.makePipeline(layout_, {spirv::panel_vert, spirv::panel_frag})),
      sampler_(context.device.createSampler(
          {.magFilter = vk::Filter::eLinear, .minFilter = vk::Filter::eLinear})) {
    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    ImGui::GetIO().BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
    setStyle(ImGui::GetStyle());
    // Text is drawn at the screen's scale. Where the system scales the window's units, as on macOS
    // and Wayland, the layout needs only the rest of that.
    float contentScale = 1;
    int units = 0, pixels = 0;
    glfwGetWindowContentScale(window, &contentScale, nullptr);
    glfwGetWindowSize(window, &units, nullptr);
    glfwGetFramebufferSize(window, &pixels, nullptr);
    ImGui::GetIO().FontGlobalScale =
        pixels > 0 ? static_cast<float>(units) / static_cast<float>(pixels) : 1;
    uploadFont(contentScale);
    ImGui::GetStyle().ScaleAllSizes(scaled(1));
    ImGui_ImplGlfw_InitForVulkan(window, true);
}

Gui::~Gui() {
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
}

void Gui::uploadFont(float contentScale) {
    ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
    fontPixels = std::round(fontSize * contentScale);
    chooseFont(atlas, fontPixels);
    unsigned char* pixels = nullptr;
    glm::ivec2 size;
    atlas.GetTexDataAsRGBA32(&pixels, &size.x, &size.y);
    const vk::Extent2D extent{static_cast<std::uint32_t>(size.x),
                              static_cast<std::uint32_t>(size.y)};
    const Image& font =
        font_.emplace(context_, extent, vk::Format::eR8G8B8A8Unorm,
                      vk::ImageUsageFlagBits::eSampled | vk::ImageUsageFlagBits::eTransferDst);
    font.fill(context_, extent,
              std::as_bytes(std::span(pixels, std::size_t{4} * extent.width * extent.height)));
    context_.point(*set_, 1, *sampler_, *font.view);
}

float Gui::scaled(float length) {
    return length * fontPixels * ImGui::GetIO().FontGlobalScale / fontSize;
}

void Gui::beginFrame() {
    ImGui_ImplGlfw_NewFrame();
    ImGui::NewFrame();
}

void Gui::draw(const vk::raii::CommandBuffer& commands) {
    const ImDrawData& data = *ImGui::GetDrawData();
    std::vector<ImDrawVert> vertices;
    std::vector<ImDrawIdx> indices;
    for (int k = 0; k < data.CmdListsCount; ++k) {
        vertices.insert(vertices.end(), data.CmdLists[k]->VtxBuffer.begin(),
                        data.CmdLists[k]->VtxBuffer.end());
        indices.insert(indices.end(), data.CmdLists[k]->IdxBuffer.begin(),
                       data.CmdLists[k]->IdxBuffer.end());
    }
    vertices_.assign(context_, std::as_bytes(std::span(vertices)));
    indices_.assign(context_, std::as_bytes(std::span(indices)));
    context_.point(*set_, {vertices_.handle()});
    commands.bindPipeline(vk::PipelineBindPoint::eGraphics, *pipeline_);
    commands.bindIndexBuffer(indices_.handle(), 0, vk::IndexType::eUint16);
    layout_.bind(commands, *set_, data.DisplaySize);

    const glm::vec2 pixels(canvas_.size().width, canvas_.size().height);
    const auto toPixels = [&](float x, float y) {
        return glm::ivec2(
            glm::clamp(glm::vec2(x * data.FramebufferScale.x, y * data.FramebufferScale.y),
                       glm::vec2(0), pixels));
    };
    int firstVertex = 0;
    int firstIndex = 0;
    for (int k = 0; k < data.CmdListsCount; ++k) {
        for (const ImDrawCmd& part : data.CmdLists[k]->CmdBuffer) {
            const glm::ivec2 corner = toPixels(part.ClipRect.x, part.ClipRect.y);
            const glm::uvec2 size =
                glm::max(toPixels(part.ClipRect.z, part.ClipRect.w) - corner, 0);
            commands.setScissor(0, vk::Rect2D{{corner.x, corner.y}, {size.x, size.y}});
            commands.drawIndexed(part.ElemCount, 1,
                                 static_cast<unsigned>(firstIndex) + part.IdxOffset,
                                 firstVertex + static_cast<int>(part.VtxOffset), 0);
        }
        firstVertex += data.CmdLists[k]->VtxBuffer.Size;
        firstIndex += data.CmdLists[k]->IdxBuffer.Size;
    }
}

} // namespace pqtess::viewer
