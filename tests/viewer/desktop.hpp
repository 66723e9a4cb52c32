#pragma once

// The viewer's real window on a virtual screen, with a hand on the mouse and an eye on the frames.

#include "support/picture.hpp"

#include <fmt/format.h>

#include <thread>

namespace pqtess::test {

class Desktop {
public:
    /// Opens `pqtess view <arguments>` at the top left of a screen of 900 x 700.
    explicit Desktop(const std::string& arguments) {
        box.run(fmt::format(R"(
            Xvfb -displayfd 3 -screen 0 900x700x24 -fbdir . -nocursor 3>display >/dev/null 2>&1 &
            echo $! >pids
            for _ in $(seq 300); do test -s display && break; sleep 0.1; done
            {{ DISPLAY=:$(<display) pqtess view {} & echo $! >>pids; wait $!; echo $? >status; }} \
                >log 2>&1 &)",
                            arguments));
        REQUIRE(eventually([&] { return frame().at(5, 5) != glm::ivec3(0); }));
        act("windowfocus $window");
    }

    Desktop(const Desktop&) = delete;
    Desktop& operator=(const Desktop&) = delete;
    ~Desktop() { box.run("test -e status && kill $(head -1 pids) || kill $(tac pids)"); }

    /// Runs xdotool, and gives the viewer time to draw what follows from it.
    void act(const std::string& command) const {
        REQUIRE(xdotool(command).status == 0);
        // Each frame shows its own timings, so it differs from the last.
        Picture last = frame();
        for (int frames = 0, quiet = 0; frames < 3 && quiet < 100; ++quiet) {
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
            if (Picture now = frame(); now != last) {
                last = std::move(now);
                ++frames;
                quiet = 0;
            }
        }
    }

    void click(glm::ivec2 at) const { drag(at, at); }

    void drag(glm::ivec2 from, glm::ivec2 to, int button = 1) const {
        act(fmt::format("mousemove {} {}", from.x, from.y));
        act(fmt::format("mousedown {}", button));
        if (to != from)
            act(fmt::format("mousemove {} {}", to.x, to.y));
        act(fmt::format("mouseup {}", button));
    }

    std::string title() const { return xdotool("getwindowname $window").out; }

    /// Xvfb keeps its screen in a file, in the format of xwd.
    Picture frame() const {
        const std::string bytes = readFile(box / "Xvfb_screen0");
        const auto word = [&](std::size_t index) {
            std::size_t value = 0;
            for (const char byte : bytes.substr(4 * index, 4))
                value = 256 * value + static_cast<unsigned char>(byte);
            return value;
        };
        Picture picture{static_cast<int>(word(4)), static_cast<int>(word(5)),
                        std::vector<Picture::Colour>(word(4) * word(5))};
        const char* pixel = &bytes.at(word(0) + 12 * word(19));
        for (Picture::Colour& colour : picture.pixels) {
            colour = {pixel[2], pixel[1], pixel[0]};
            pixel += 4;
        }
        return picture;
    }

    /// Checks that the viewer ends well, with no message from the validation layer.
    void checkEnds() const {
        eventually([&] { return !readFile(box / "status").empty(); });
        CHECK(readFile(box / "status") == "0\n");
        CHECK(readFile(box / "log").empty());
    }

    template <class Condition>
    static bool eventually(const Condition& holds) {
        const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(40);
        while (!holds() && std::chrono::steady_clock::now() < deadline)
            std::this_thread::sleep_for(std::chrono::milliseconds(50));
        return holds();
    }

    Sandbox box;

private:
    Outcome xdotool(const std::string& command) const {
        return box.run("export DISPLAY=:$(<display); window=$(xdotool search --name pqtess)\n"
                       "xdotool " +
                       command);
    }
};

} // namespace pqtess::test
