#pragma once

#include <pqtess/diagnostic.hpp>

#include <stdexcept>
#include <string>

namespace pqtess {

enum class ErrorKind {
    Input,    ///< A bad argument or file, or one that is missing.
    Limit,    ///< A request past a limit of pqtess, of float32 or of the output format.
    Check,    ///< A face cannot be meshed, or a computed vertex is not finite.
    Device,   ///< Vulkan is missing or has failed.
    Io,       ///< Reading or writing has failed.
    Cancelled ///< A progress callback returned false.
};

/// What pqtess throws, std::bad_alloc and InternalError aside. what() names the cause and place.
class Error : public std::runtime_error {
public:
    Error(ErrorKind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
    ErrorKind kind() const noexcept { return kind_; }

private:
    ErrorKind kind_;
};

/// A broken invariant: a fault in pqtess itself, which no input should cause. It is no Error, so
/// that nothing which deals with bad input can take it for that. Please report it.
class InternalError : public std::logic_error {
public:
    using std::logic_error::logic_error;
};

} // namespace pqtess
