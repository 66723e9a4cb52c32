#pragma once

// Checks on runs of the program.

#include "support/catch.hpp"
#include "support/files.hpp"

#include <nlohmann/json.hpp>

namespace pqtess::test {

#ifdef PQTESS_HAS_WINDOW
inline constexpr bool hasWindow = true;
#else
inline constexpr bool hasWindow = false;
#endif

/// A command on a display of its own. A server that resets after its last client signals xvfb-run,
/// which may be cleaning up just then.
inline std::string onDisplay(const std::string& command) {
    return "xvfb-run -a -s '-screen 0 1280x1024x24 -noreset' " + command;
}

/// The result of `pqtess <arguments> --json`, which must succeed.
inline nlohmann::json resultOf(const Sandbox& box, const std::string& arguments) {
    const Outcome outcome = box.run("pqtess " + arguments + " --json");
    CAPTURE(arguments, outcome.err);
    REQUIRE(outcome.status == 0);
    return nlohmann::json::parse(outcome.out);
}

/// Checks that a script ends with this status, and says all these things on standard error.
inline void checkFails(const Sandbox& box, const std::string& script, int status,
                       std::initializer_list<std::string_view> parts) {
    const Outcome outcome = box.run(script);
    CAPTURE(script, outcome.err, outcome.out);
    CHECK(outcome.status == status);
    for (const std::string_view part : parts)
        CHECK(contains(outcome.err, part));
}

/// Sets the environment of a command so that the Vulkan loader has this fault.
inline std::string withFault(const std::string& fault) {
    return "LD_LIBRARY_PATH='" PQTESS_BINARY_DIR "/tests/faulty' PQTESS_FAULT=" + fault + " ";
}

} // namespace pqtess::test
