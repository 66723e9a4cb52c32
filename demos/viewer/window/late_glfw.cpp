// Opens GLFW when a window is first wanted. Loading it and X11 at the start would be a tenth of a
// run on a small CAD file, and a server would need them installed for nothing.
//
// Each function here stands in for GLFW's own, for us and for Dear ImGui. The library is still
// offered to the linker, which drops it unless a function is missing from this list.

#ifdef PQTESS_GLFW_LIBRARY

#include <pqtess/error.hpp>

#include <vulkan/vulkan_core.h>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <dlfcn.h>

#include <cstdio>
#include <cstdlib>
#include <tuple>

namespace pqtess::viewer::late {

template <class Function>
struct Signature;
template <class Returned, class... Taken>
struct Signature<Returned(Taken...)> {
    using Result = Returned;
    template <std::size_t K>
    using Parameter = std::tuple_element_t<K, std::tuple<Taken...>>;
};

void* library() noexcept {
    static void* const handle = dlopen(PQTESS_GLFW_LIBRARY, RTLD_NOW | RTLD_LOCAL);
    return handle;
}

/// A library that lacks a function ends the program, as it would under the dynamic linker.
void* find(const char* name) noexcept {
    void* function = library() ? dlsym(library(), name) : nullptr;
    if (!function) {
        std::fprintf(stderr, "pqtess: " PQTESS_GLFW_LIBRARY " has no %s\n", name);
        std::abort();
    }
    return function;
}

} // namespace pqtess::viewer::late

/// It is called before any other, and so is the only one that throws.
int glfwInit() {
    using namespace pqtess;
    if (!viewer::late::library())
        throw Error(ErrorKind::Device,
                    "a window needs " PQTESS_GLFW_LIBRARY ", which cannot be loaded; install GLFW "
                    "(libglfw3 on Debian and Ubuntu), or draw to a file with `pqtess render`");
    return reinterpret_cast<decltype(&glfwInit)>(viewer::late::find("glfwInit"))();
}

// NOLINTBEGIN(bugprone-macro-parentheses, readability-inconsistent-declaration-parameter-name)
#define OF(name) pqtess::viewer::late::Signature<decltype(name)>
#define TYPE(name, k) OF(name)::Parameter<k>
#define FORWARD(name, parameters, arguments)                                                       \
    OF(name)::Result name parameters {                                                             \
        static void* const own = pqtess::viewer::late::find(#name);                                \
        return reinterpret_cast<decltype(&name)>(own) arguments;                                   \
    }
#define FORWARD_0(f) FORWARD(f, (), ())
#define FORWARD_1(f) FORWARD(f, (TYPE(f, 0) a), (a))
#define FORWARD_2(f) FORWARD(f, (TYPE(f, 0) a, TYPE(f, 1) b), (a, b))
#define FORWARD_3(f) FORWARD(f, (TYPE(f, 0) a, TYPE(f, 1) b, TYPE(f, 2) c), (a, b, c))
#define FORWARD_4(f)                                                                               \
    FORWARD(f, (TYPE(f, 0) a, TYPE(f, 1) b, TYPE(f, 2) c, TYPE(f, 3) d), (a, b, c, d))
#define FORWARD_5(f)                                                                               \
    FORWARD(f, (TYPE(f, 0) a, TYPE(f, 1) b, TYPE(f, 2) c, TYPE(f, 3) d, TYPE(f, 4) e),             \
            (a, b, c, d, e))

FORWARD_1(glfwCreateStandardCursor)
FORWARD_5(glfwCreateWindow)
FORWARD_4(glfwCreateWindowSurface)
FORWARD_1(glfwDestroyCursor)
FORWARD_1(glfwGetClipboardString)
FORWARD_3(glfwGetCursorPos)
FORWARD_1(glfwGetError)
FORWARD_3(glfwGetFramebufferSize)
FORWARD_2(glfwGetInputMode)
FORWARD_2(glfwGetJoystickAxes)
FORWARD_2(glfwGetJoystickButtons)
FORWARD_2(glfwGetMouseButton)
FORWARD_1(glfwGetRequiredInstanceExtensions)
FORWARD_0(glfwGetTime)
FORWARD_2(glfwGetWindowAttrib)
FORWARD_3(glfwGetWindowContentScale)
FORWARD_3(glfwGetWindowSize)
FORWARD_1(glfwGetWindowUserPointer)
FORWARD_0(glfwPollEvents)
FORWARD_2(glfwSetCharCallback)
FORWARD_2(glfwSetClipboardString)
FORWARD_2(glfwSetCursor)
FORWARD_2(glfwSetCursorEnterCallback)
FORWARD_3(glfwSetCursorPos)
FORWARD_2(glfwSetDropCallback)
FORWARD_1(glfwSetErrorCallback)
FORWARD_3(glfwSetInputMode)
FORWARD_2(glfwSetKeyCallback)
FORWARD_1(glfwSetMonitorCallback)
FORWARD_2(glfwSetMouseButtonCallback)
FORWARD_2(glfwSetScrollCallback)
FORWARD_2(glfwSetWindowFocusCallback)
FORWARD_2(glfwSetWindowShouldClose)
FORWARD_2(glfwSetWindowTitle)
FORWARD_2(glfwSetWindowUserPointer)
FORWARD_0(glfwTerminate)
FORWARD_0(glfwWaitEvents)
FORWARD_1(glfwWaitEventsTimeout)
FORWARD_2(glfwWindowHint)
FORWARD_1(glfwWindowShouldClose)
// NOLINTEND(bugprone-macro-parentheses, readability-inconsistent-declaration-parameter-name)

#endif
