#pragma once

#include <pqtess/error.hpp>

#include <fmt/format.h>

#include <cstddef>

namespace pqtess {

template <class... Args>
[[noreturn]] void fail(ErrorKind kind, fmt::format_string<Args...> format, Args&&... args) {
    throw Error(kind, fmt::format(format, std::forward<Args>(args)...));
}

/// Runs `work`, and puts "`what` `index`: " before the message of any Error.
template <class Work>
decltype(auto) inItem(const char* what, std::size_t index, Work&& work) {
    try {
        return work();
    } catch (const Error& error) {
        if (error.kind() == ErrorKind::Cancelled)
            throw;
        fail(error.kind(), "{} {}: {}", what, index, error.what());
    }
}

} // namespace pqtess
