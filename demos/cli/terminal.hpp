#pragma once

// Standard error, the progress bar and Ctrl-C: all that depends on the operating system.

#include <chrono>
#include <cstdint>
#include <future>
#include <string>
#include <string_view>
#include <thread>
#include <vector>

namespace pqtess::cli {

/// Makes the standard streams binary, and a closed pipe or a size limit an error instead of death.
void prepareStreams();

std::vector<std::string> argumentsInUtf8(int argc, char** argv);

/// One line on standard error.
void say(std::string_view message);

/// While it lives, Ctrl-C asks the work to stop, and a terminal shows how far it is.
class Activity {
public:
    Activity();
    Activity(const Activity&) = delete;
    Activity& operator=(const Activity&) = delete;
    ~Activity();

    /// As MeshOptions::onProgress.
    bool update(double done, std::uint64_t vertices);

private:
    using Clock = std::chrono::steady_clock;

    Clock::time_point started_ = Clock::now();
    Clock::time_point drawn_ = started_;
    std::promise<void> finished_;
    std::thread watchdog_; ///< Not a jthread, which only the newest of Apple's libraries have.
};

/// Dies of the signal that stopped the work, if one did, as shells expect.
void endIfInterrupted();

} // namespace pqtess::cli
