#include "common.hpp"
#include "heap.hpp"

#include <tbb/global_control.h>

#include <cstdio>

namespace {

using namespace pqtess;

cli::Status run(int argc, char** argv) {
    cli::Arguments arguments;
    const auto early = cli::parseArguments(cli::argumentsInUtf8(argc, argv), arguments);
    // Reading has no tessellator to limit it.
    std::optional<tbb::global_control> limit;
    if (arguments.tessellator.threads > 0)
        limit.emplace(tbb::global_control::max_allowed_parallelism, arguments.tessellator.threads);
    const InputGuard guard;
    const cli::Status status = early ? *early : arguments.command(arguments);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
        throw Error(ErrorKind::Io,
                    "cannot write standard output: " + std::generic_category().message(errno));
    return status;
}

} // namespace

int main(int argc, char** argv) {
    cli::prepareHeap();
    cli::prepareStreams();
    try {
        return run(argc, argv);
    } catch (const Error& error) {
        cli::say(error.what());
        cli::endIfInterrupted();
        return cli::statusOf(error.kind());
    } catch (const std::bad_alloc&) {
        cli::say("out of memory");
    } catch (const std::exception& error) {
        cli::say(error.what());
    }
    return cli::Failure;
}
