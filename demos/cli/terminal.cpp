#include "terminal.hpp"

#include "viewer/paths.hpp"

#include <fmt/format.h>

#include <atomic>
#include <csignal>

#include <utility>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <shellapi.h>
#else
#include <unistd.h>
#endif

namespace pqtess::cli {
namespace {

using namespace std::chrono_literals;

std::atomic<int> interruption = 0;
bool barIsShown = false;

void write(const std::string& text) {
    std::fwrite(text.data(), 1, text.size(), stderr);
}

void clearBar() {
    if (std::exchange(barIsShown, false))
        write("\r\033[K");
}

void onSignal(int number) {
    interruption = number;
    std::signal(number, onSignal); // Windows forgets a handler once it has run.
}

/// Work that cannot be asked to stop, such as a driver compiling or a full pipe, is cut off.
void watch(const std::future<void>& finished) {
    for (int late = 0; finished.wait_for(100ms) == std::future_status::timeout;)
        if (interruption != 0 && ++late == 6)
            endIfInterrupted();
}

} // namespace

void prepareStreams() {
#ifdef _WIN32
    _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
#else
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
#endif
}

std::vector<std::string> argumentsInUtf8(int argc, char** argv) {
    std::vector<std::string> words(argv, argv + argc);
#ifdef _WIN32
    // The narrow ones have lost what the code page lacks.
    SetConsoleOutputCP(CP_UTF8);
    if (wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &argc)) {
        words.clear();
        for (int k = 0; k < argc; ++k)
            words.push_back(nameOfPath(wide[k]));
        LocalFree(wide);
    }
#endif
    return words;
}

void say(std::string_view message) {
    clearBar();
    write(fmt::format("pqtess: {}\n", message));
}

Activity::Activity() : watchdog_(watch, finished_.get_future()) {
    std::signal(SIGINT, onSignal);
    std::signal(SIGTERM, onSignal);
#ifdef SIGHUP
    // Under nohup it is ignored, and stays so.
    if (std::signal(SIGHUP, onSignal) == SIG_IGN)
        std::signal(SIGHUP, SIG_IGN);
#endif
}

Activity::~Activity() {
    finished_.set_value();
    watchdog_.join();
    std::signal(SIGINT, SIG_DFL);
    std::signal(SIGTERM, SIG_DFL);
#ifdef SIGHUP
    if (std::signal(SIGHUP, SIG_DFL) == SIG_IGN)
        std::signal(SIGHUP, SIG_IGN);
#endif
    clearBar();
}

bool Activity::update(double done, std::uint64_t vertices) {
    const Clock::time_point now = Clock::now();
    if (done == 0)
        started_ = now;
    if (now - drawn_ > 200ms && isatty(fileno(stderr)) != 0) {
        constexpr std::size_t width = 30;
        const double seconds = std::chrono::duration<double>(now - started_).count();
        const std::string bar(static_cast<std::size_t>(done * width), '#');
        write(done == 0
                  ? "\r\033[Kplanning"
                  : fmt::format("\r\033[K[{:-<{}}] {:3.0f}%  {:.1f} M vertices/s  {:.0f} s left",
                                bar, width, 100 * done,
                                done * static_cast<double>(vertices) / seconds / 1e6,
                                seconds * (1 - done) / done));
        drawn_ = now;
        barIsShown = true;
    }
    return interruption == 0;
}

void endIfInterrupted() {
    if (interruption == 0)
        return;
#ifdef _WIN32
    // The C library would exit with 3, which here means that a device or a disk has failed.
    TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT);
#endif
    std::signal(interruption, SIG_DFL);
    std::raise(interruption);
}

} // namespace pqtess::cli
