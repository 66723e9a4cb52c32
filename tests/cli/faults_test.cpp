// Each fault gives a clear error and the right status, and leaves an existing output as it was.

#include "support/program.hpp"

namespace pqtess::test {
namespace {

const std::string small = "pqtess tessellate vase --segments 100 -o out.ply";
const std::string endless = "pqtess tessellate sail --segments 20000 --ascii -o out.ply";

struct WithOldOutput {
    WithOldOutput() { writeFile(box / "out.ply", "old"); }

    void checkIntact() const {
        CHECK(readFile(box / "out.ply") == "old");
        CHECK(box.fileCount() == 1);
    }

    Sandbox box;
};

/// Starts a command, and sends it a signal once it has written a megabyte.
std::string interrupted(const std::string& command, const std::string& signal) {
    return "set -m; " + command + R"( & job=$!
        until awk '/wchar/ { exit $2 < 1000000 }' /proc/$job/io; do
            test -d /proc/$job || exit; sleep 0.02
        done
        kill -)" +
           signal + " $job; wait $job";
}

TEST_CASE_METHOD(WithOldOutput, "Without a driver gpu says what to install, and auto is cpu") {
    const std::string none = "VK_ICD_FILENAMES=/none.json ";
    checkFails(box, none + small + " --backend gpu", 3, {"mesa-vulkan-drivers"});
    checkFails(box, none + "pqtess devices", 3, {"mesa-vulkan-drivers"});
    checkIntact();
    CHECK(contains(box.run(none + small).out, "on cpu"));
}

TEST_CASE_METHOD(WithOldOutput, "Without a loader gpu says what to install, and auto is cpu") {
    const Sandbox libraries;
    for (const char* name : {"libvulkan.so", "libvulkan.so.1"})
        writeFile(libraries / name, "");
    const std::string none = "LD_LIBRARY_PATH='" + (libraries / "").string() + "' ";
    checkFails(box, none + small + " --backend gpu", 3, {"libvulkan1"});
    checkIntact();
    CHECK(contains(box.run(none + small).out, "on cpu"));
}

TEST_CASE("A loader from before portability drivers serves too") {
    CHECK(Sandbox().run(withFault("old-loader") + "pqtess validate sail --segments 4").status == 0);
}

TEST_CASE_METHOD(WithOldOutput, "An unknown device is refused with the list of those there are") {
    const std::string name = resultOf(box, "devices")["devices"][0]["name"];
    checkFails(box, small + " --device nonesuch", 3, {"nonesuch", name});
    checkFails(box, small + " --device 99", 3, {"99", name});
    checkIntact();
}

TEST_CASE_METHOD(WithOldOutput, "A failing device exits 3 and leaks nothing", "[gpu]") {
    const auto [fault, cause] = GENERATE(table<std::string, std::string>(
        {{"no-memory", "memory"}, {"lost-device", "lost"}, {"no-pipeline", "Vulkan"}}));
    const Outcome outcome = box.run(withFault(fault) + small + " --backend gpu");
    CAPTURE(fault, outcome.err, outcome.out);
    CHECK(outcome.status == 3);
    CHECK(contains(outcome.err, cause));
    CHECK(outcome.out.empty());
    checkIntact();
}

TEST_CASE("A device that is short of memory gives the same mesh in smaller chunks", "[gpu]") {
    const Outcome outcome =
        Sandbox().run(small + " --backend gpu && mv out.ply whole.ply && " +
                      withFault("little-memory") + small + " --backend gpu && cmp *.ply");
    CAPTURE(outcome.err, outcome.out);
    CHECK(outcome.status == 0);
}

TEST_CASE_METHOD(WithOldOutput, "A full disk and a closed pipe exit 3") {
    checkFails(box, "ulimit -f 100; " + small, 3, {"cannot write out.ply", "too large"});
    checkFails(box, "pqtess tessellate vase -o /dev/full", 3, {"No space left"});
    checkFails(box, "pqtess info vase >/dev/full", 3, {"standard output", "No space left"});
    checkFails(box, "set -o pipefail; pqtess tessellate vase --segments 100 -o - | head -c 9", 3,
               {"standard output", "Broken pipe"});
    checkIntact();
}

TEST_CASE_METHOD(WithOldOutput, "Ctrl-C and a kill during writing leave no partial file") {
    const std::string backend = GENERATE(" --backend cpu", " --backend gpu");
    CHECK(box.run(interrupted(endless + backend, "INT")).status == 128 + 2);
    checkIntact();
    CHECK(box.run(interrupted(endless + backend, "KILL")).status == 128 + 9);
    checkIntact();
}

TEST_CASE("A progress bar appears on a terminal, and only there") {
    const Sandbox box;
    const std::string slow = "pqtess tessellate vase --segments 100 -o - | (sleep 1; wc -c)";
    CHECK(contains(box.run("script -qec '" + slow + "' /dev/null").out, "M vertices/s"));
    CHECK(!contains(box.run(slow).err, "M vertices/s"));
}

TEST_CASE("The pipeline cache survives corruption and concurrent runs", "[gpu]") {
    const Outcome outcome = Sandbox().run(R"(set -e; export PQTESS_CACHE_DIR=$PWD/cache
        check() { pqtess validate sail --segments 4; }
        check & first=$!; check; wait $first
        files=(cache/*); test ${#files[@]} = 1; test -s "${files[0]}"
        head -c 4000 /dev/zero | tr '\0' x >"${files[0]}"
        check; if grep -q xxxx "${files[0]}"; then exit 1; fi)");
    CAPTURE(outcome.err);
    CHECK(outcome.status == 0);
}

TEST_CASE("The validation layer is on, with its synchronization checks", "[gpu][small]") {
    const Outcome outcome = Sandbox().run(withFault("no-barriers") + small + " --backend gpu");
    CHECK(outcome.status != 0);
    CHECK(contains(outcome.out + outcome.err, "SYNC-HAZARD"));
}

TEST_CASE("Each limit refuses within 1 GiB", "[memory]") {
    const Sandbox box;
    writeFile(box / "degree.bpt", "1\n32 32\n0 0 0\n");
    writeFile(box / "patches.bpt", "10000001\n3 3\n0 0 0\n");
    writeFile(box / "deep.json", std::string(1'000'000, '['));
    writeFile(box / "huge.bpt", "");
    fs::resize_file(box / "huge.bpt", (std::uintmax_t{4} << 30) + 1);
    const std::vector<std::pair<std::string, std::string_view>> cases{
        {"degree.bpt", "to 31"},
        {"patches.bpt", "10000000"},
        {"deep.json", "64 levels"},
        {"huge.bpt", "4 GiB"},
        {"sail --segments 65537", "65536"},
        {"waves --segments 65536", "4294967295"},
        {"vase --segments 4000 -o a.glb", "4 GiB"},
        {"waves --tolerance 1e-9", "smallest"}};
    // The cap on processor time shows that none starts the work.
    for (const auto& [arguments, limit] : cases)
        checkFails(box, "ulimit -v 1048576 -t 4; pqtess tessellate --threads 2 " + arguments, 2,
                   {limit});
}

TEST_CASE("A hundred million vertices stream within 512 MiB", "[memory]") {
    const std::string backend = GENERATE("cpu", "gpu");
    const Sandbox box;
    const Outcome outcome = box.run(
        "set -o pipefail; command time -f %M -o peak pqtess tessellate torus --segments 2500 "
        "--json -o - --backend " +
        backend + " | wc -c");
    CAPTURE(backend, outcome.err);
    REQUIRE(outcome.status == 0);
    const auto made = nlohmann::json::parse(outcome.err);
    const std::uint64_t vertices = made["vertices"];
    const std::uint64_t triangles = made["triangles"];
    CHECK(vertices >= 100'000'000);
    CHECK(std::stoull(outcome.out) - 24 * vertices - 13 * triangles < 400);
    CHECK(std::stoi(readFile(box / "peak")) < 512 * 1024);
}

} // namespace
} // namespace pqtess::test
