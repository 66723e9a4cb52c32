#pragma once

#include <cstdio>
#include <filesystem>
#include <span>
#include <string_view>

namespace pqtess {

/// A file that appears whole at commit(), or not at all. "-", devices and pipes are written in
/// place.
class OutputFile {
public:
    explicit OutputFile(const std::filesystem::path& path);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    void write(std::string_view bytes);

    template <class T>
    void writeArray(std::span<const T> array) {
        write({reinterpret_cast<const char*>(array.data()), array.size_bytes()});
    }

    void commit();

private:
    void openBeside(const std::filesystem::path& target);
    [[noreturn]] void failWith(int cause) const;

    std::string name_;
    std::FILE* file_ = nullptr;
    std::filesystem::path target_;    ///< Empty when writing in place.
    std::filesystem::path temporary_; ///< Beside the target.
    bool named_ = false;              ///< Whether the temporary is on disk under that name.
};

} // namespace pqtess
