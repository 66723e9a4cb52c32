#include "support/catch.hpp"
#include "support/invariant.hpp"

#include <csignal>
#include <sys/wait.h>
#include <unistd.h>

namespace pqtess::test {
namespace {

static_assert(!std::is_base_of_v<Error, InternalError>, "A handler of bad input would catch it.");

TEST_CASE("With assertions on, a broken invariant is a crash that no handler of errors can hide") {
    REQUIRE(assertionsAreOn());
    const pid_t child = fork();
    if (child == 0) {
        std::signal(SIGABRT, SIG_DFL);
        try {
            PQTESS_ASSERT(getpid() == 0);
        } catch (...) {
        }
        _exit(0);
    }
    int status = 0;
    waitpid(child, &status, 0);
    CHECK((WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT));
}

} // namespace
} // namespace pqtess::test
