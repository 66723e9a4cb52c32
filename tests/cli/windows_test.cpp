// What is different on Windows: wide arguments, text and binary streams, files that are open, the
// console's Ctrl-C, and the exports of a DLL.

#include "support/catch.hpp"
#include "support/files.hpp"

#include <regex>
#include <thread>

#include <windows.h>

namespace pqtess::test {
namespace {

const fs::path programs = PQTESS_BINARY_DIR "/bin";

/// The program, running in a sandbox, with its output in files elsewhere.
class Process {
public:
    Process(const Sandbox& box, const std::wstring& arguments) {
        SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
        const auto create = [&](const char* name) {
            return CreateFileW((streams_ / name).c_str(), GENERIC_WRITE, FILE_SHARE_READ,
                               &inherited, CREATE_ALWAYS, 0, nullptr);
        };
        STARTUPINFOW start{};
        start.cb = sizeof start;
        start.dwFlags = STARTF_USESTDHANDLES;
        start.hStdOutput = create("out");
        start.hStdError = create("err");
        std::wstring line = L"pqtess " + arguments;
        REQUIRE(CreateProcessW((programs / "pqtess.exe").c_str(), line.data(), nullptr, nullptr,
                               TRUE, 0, nullptr, (box / "").c_str(), &start, &process_));
        CloseHandle(start.hStdOutput);
        CloseHandle(start.hStdError);
    }

    void kill() const { TerminateProcess(process_.hProcess, 1); }

    Outcome finish() const {
        constexpr DWORD patience = 60'000;
        if (WaitForSingleObject(process_.hProcess, patience) != WAIT_OBJECT_0)
            kill();
        DWORD status = 0;
        GetExitCodeProcess(process_.hProcess, &status);
        CloseHandle(process_.hProcess);
        CloseHandle(process_.hThread);
        return {static_cast<int>(status), readFile(streams_ / "out"), readFile(streams_ / "err")};
    }

private:
    Sandbox streams_;
    PROCESS_INFORMATION process_{};
};

TEST_CASE("The program reads and writes paths with spaces and accents") {
    const Sandbox box;
    fs::create_directory(box / L"mes pièces");
    fs::copy_file(sourceDir / "tests/io/cad/fixtures/pin.stp", box / L"mes pièces" / L"齿轮 é.stp");
    const Outcome made =
        Process(box, LR"(tessellate "mes pièces\齿轮 é.stp" -o "mes pièces\ось 1.stl")").finish();
    CAPTURE(made.err);
    CHECK(made.status == 0);
    CHECK(fs::file_size(box / L"mes pièces" / L"ось 1.stl") > 84);
    CHECK(Process(box, L"tessellate flange --separate --format obj -o ü№").finish().status == 0);
    CHECK(!filesIn(box / L"ü№").empty());
    CHECK(contains(Process(box, L"info 无.stp").finish().err, "无.stp"));
}

TEST_CASE("Standard output is binary") {
    const Sandbox box;
    CHECK(Process(box, L"tessellate vase --format ply -o a.ply").finish().status == 0);
    const std::string piped = Process(box, L"tessellate vase --format ply -o -").finish().out;
    CHECK(contains(piped, "end_header\n"));
    CHECK((piped == readFile(box / "a.ply")));
}

TEST_CASE("A file is replaced whole, or not at all while another program holds it") {
    const Sandbox box;
    writeFile(box / "a.ply", "old");
    const HANDLE held = CreateFileW((box / "a.ply").c_str(), GENERIC_READ, FILE_SHARE_READ, nullptr,
                                    OPEN_EXISTING, 0, nullptr);
    const Outcome refused = Process(box, L"tessellate vase -o a.ply").finish();
    CloseHandle(held);
    CHECK(refused.status == 3);
    CHECK(contains(refused.err, "cannot write a.ply"));
    CHECK(readFile(box / "a.ply") == "old");
    CHECK(Process(box, L"tessellate vase -o a.ply").finish().status == 0);
    CHECK(readFile(box / "a.ply").starts_with("ply\n"));
    CHECK(box.fileCount() == 1);
}

TEST_CASE("Ctrl-C and a kill during writing leave the old file, and no other") {
    const bool kills = GENERATE(false, true);
    const Sandbox box;
    writeFile(box / "a.ply", "old");
    // Ctrl-C goes to every process of a console. So take a new one, and outlive the event.
    FreeConsole();
    REQUIRE(AllocConsole());
    SetConsoleCtrlHandler(nullptr, FALSE);
    SetConsoleCtrlHandler([](DWORD) { return TRUE; }, TRUE);

    const Process process(box, L"tessellate sail --segments 20000 --backend cpu --ascii -o a.ply");
    for (int wait = 0; wait < 1000 && box.fileCount() == 1; ++wait)
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    CHECK(box.fileCount() == 2);
    if (kills)
        process.kill();
    else
        CHECK(GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0));
    CHECK(process.finish().status == (kills ? 1 : static_cast<int>(STATUS_CONTROL_C_EXIT)));
    CHECK(readFile(box / "a.ply") == "old");
    CHECK(box.fileCount() == 1);
}

TEST_CASE("The DLL exports every function of the C interface by its plain name") {
    const HMODULE library = GetModuleHandleA("libpqtess.dll");
    if (!library)
        SKIP_TEST("the library is a static one");
    const std::string header = readFile(sourceDir / "engine/include/pqtess/c.h");
    const std::regex function(R"((pqtess_\w+)\()");
    int count = 0;
    for (std::sregex_iterator at(header.begin(), header.end(), function), end; at != end; ++at) {
        CAPTURE(at->str(1));
        CHECK(GetProcAddress(library, at->str(1).c_str()) != nullptr);
        ++count;
    }
    CHECK(count > 15);
}

} // namespace
} // namespace pqtess::test
