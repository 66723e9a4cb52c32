#pragma once

#include <functional>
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

/// The one exception that pqtess throws, std::bad_alloc aside. what() names the cause and place.
class Error : public std::runtime_error {
public:
    Error(ErrorKind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
    ErrorKind kind() const noexcept { return kind_; }

private:
    ErrorKind kind_;
};

/// Receives one line that the user should see, about something that did not stop the work.
using NoteHandler = std::function<void(const std::string&)>;

} // namespace pqtess
