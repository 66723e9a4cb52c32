#include "io/read/unpack.hpp"

#include "support/fail.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"

#include <minizip/unzip.h>

#include <memory>
#include <utility>

namespace pqtess {
namespace {

/// CAD text packs to between a fifth and a twentieth. What packs far better is made to fill memory.
constexpr std::uint64_t mostRatio = 100, freeBytes = 64 << 20;
constexpr unsigned blockBytes = 1 << 20;

/// Calls read(room) for the next bytes, until it gives none. `taken()` is the packed bytes that it
/// has used. Those earn the right to unpack more, but that cannot be saved up, so padding gains
/// nothing.
template <class Taken, class Read>
std::string gather(const Taken& taken, const Read& read) {
    std::string text;
    std::uint64_t allowed = freeBytes, paid = taken();
    for (size_t used = 0, added = 1; added > 0;) {
        text.resize(used + blockBytes);
        text.resize(used += added = read(&text[used]));
        const std::uint64_t before = std::exchange(paid, std::max<std::uint64_t>(paid, taken()));
        allowed = std::min(allowed + mostRatio * (paid - before), used + freeBytes);
        if (used > maxInputBytes)
            fail(ErrorKind::Limit, "it unpacks to more than the limit of 4 GiB");
        if (used > allowed)
            fail(ErrorKind::Limit,
                 "a stretch of it unpacks to more than the limit of {} times its size and {} MiB; "
                 "if it is a model, "
                 "unpack it first",
                 mostRatio, freeBytes >> 20);
    }
    return text;
}

[[noreturn]] void refuseDamaged() {
    fail(ErrorKind::Input, "it is compressed, but damaged or cut short");
}

std::string gunzip(std::string_view bytes) {
    constexpr int gzipWindow = 16 + MAX_WBITS;
    z_stream stream{};
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    stream.avail_in = static_cast<uInt>(std::min<size_t>(bytes.size(), UINT32_MAX));
    if (inflateInit2(&stream, gzipWindow) != Z_OK)
        throw std::bad_alloc();
    const std::unique_ptr<z_stream, int (*)(z_stream*)> guard(&stream, inflateEnd);
    bool ended = false;
    const auto taken = [&] { return bytes.size() - stream.avail_in; };
    return gather(taken, [&](char* room) {
        stream.next_out = reinterpret_cast<Bytef*>(room);
        stream.avail_out = blockBytes;
        while (!ended && stream.avail_out > 0) {
            const int status = inflate(&stream, Z_NO_FLUSH);
            if (status != Z_OK && status != Z_STREAM_END)
                refuseDamaged();
            // Files that were packed in parts have one member after another.
            ended = status == Z_STREAM_END && !(stream.avail_in > 1 && stream.next_in[0] == 0x1F &&
                                                inflateReset(&stream) == Z_OK);
        }
        return size_t{blockBytes - stream.avail_out};
    });
}

struct MemoryFile {
    std::string_view bytes;
    std::uint64_t at = 0;
};

zlib_filefunc64_def readerOf(MemoryFile& file) {
    zlib_filefunc64_def io{};
    io.opaque = &file;
    io.zopen64_file = [](void* self, const void*, int) { return self; };
    io.zread_file = [](void* self, void*, void* out, uLong size) {
        auto& [bytes, at] = *static_cast<MemoryFile*>(self);
        const size_t count = at < bytes.size() ? bytes.copy(static_cast<char*>(out), size, at) : 0;
        at += count;
        return static_cast<uLong>(count);
    };
    io.ztell64_file = [](void* self, void*) {
        return ZPOS64_T{static_cast<MemoryFile*>(self)->at};
    };
    io.zseek64_file = [](void* self, void*, ZPOS64_T offset, int from) {
        auto& [bytes, at] = *static_cast<MemoryFile*>(self);
        at = offset + (from == ZLIB_FILEFUNC_SEEK_SET   ? 0
                       : from == ZLIB_FILEFUNC_SEEK_CUR ? at
                                                        : bytes.size());
        return 0L;
    };
    io.zclose_file = io.zerror_file = [](void*, void*) { return 0; };
    return io;
}

std::string unzip(std::string_view bytes) {
    MemoryFile file{bytes};
    zlib_filefunc64_def io = readerOf(file);
    const std::unique_ptr<std::remove_pointer_t<unzFile>, int (*)(unzFile)> zip(
        unzOpen2_64("", &io), unzClose);
    if (!zip)
        refuseDamaged();
    // The only file, or else the only one that is named as a CAD model.
    std::array<std::vector<unz64_file_pos>, 2> places;
    for (int status = unzGoToFirstFile(zip.get()); status == UNZ_OK;
         status = unzGoToNextFile(zip.get())) {
        std::array<char, 1024> buffer{};
        unzGetCurrentFileInfo64(zip.get(), nullptr, buffer.data(), buffer.size() - 1, nullptr, 0,
                                nullptr, 0);
        const std::string name = lowerCase(buffer.data());
        const bool isCad = name.ends_with(".stp") || name.ends_with(".step") ||
                           name.ends_with(".igs") || name.ends_with(".iges");
        if (!name.ends_with('/') && !name.starts_with("__macosx/"))
            unzGetFilePos64(zip.get(), &places[isCad ? 1 : 0].emplace_back());
    }
    const std::vector<unz64_file_pos>& models = places[places[1].empty() ? 0 : 1];
    if (models.size() != 1)
        fail(ErrorKind::Input, "it is a zip archive of {} files, not of one model; unpack it first",
             models.size());
    if (unzGoToFilePos64(zip.get(), models.data()) != UNZ_OK ||
        unzOpenCurrentFile(zip.get()) != UNZ_OK)
        refuseDamaged();
    const auto taken = [&] { return unzGetCurrentFileZStreamPos64(zip.get()); };
    std::string text = gather(taken, [&](char* room) {
        const int count = unzReadCurrentFile(zip.get(), room, blockBytes);
        if (count < 0)
            refuseDamaged();
        return static_cast<size_t>(count);
    });
    if (unzCloseCurrentFile(zip.get()) != UNZ_OK)
        refuseDamaged();
    return text;
}

} // namespace

std::optional<std::string> unpack(std::string_view bytes) {
    if (bytes.starts_with("\x1F\x8B"))
        return gunzip(bytes);
    return bytes.starts_with("PK\x03\x04") ? std::optional(unzip(bytes)) : std::nullopt;
}

} // namespace pqtess
