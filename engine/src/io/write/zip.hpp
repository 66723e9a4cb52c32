#pragma once

#include "io/output_file.hpp"

#include <cstdint>
#include <string>
#include <string_view>

namespace pqtess {

/// A zip archive. It is held in memory, compressed, since minizip goes back to fill in sizes and a
/// pipe cannot.
class ZipWriter {
public:
    ZipWriter();
    ZipWriter(const ZipWriter&) = delete;
    ZipWriter& operator=(const ZipWriter&) = delete;
    ~ZipWriter();

    /// Starts the next file. Some readers lack Zip64, so it is used only if it `mayPass4GiB`.
    void begin(const char* name, bool mayPass4GiB = false);
    void write(std::string_view bytes);
    void finish(OutputFile& file);

private:
    void deflatePending(bool isLast);
    void endFile();

    std::string pending_;    ///< Of the current file, and not yet compressed.
    std::uint64_t size_ = 0; ///< Of the rest of it,
    unsigned long crc_ = 0;  ///< and its checksum.
    bool isInFile_ = false;
    std::string bytes_;
    std::size_t position_ = 0;
    void* zip_ = nullptr;
};

} // namespace pqtess
