// Deflate is most of the time that a 3MF takes. So a file is cut into pieces that are compressed on
// all threads, each ending on a whole byte, and minizip only stores what they make together.

#include "io/write/zip.hpp"

#include "support/fail.hpp"
#include "support/parallel.hpp"

#include <minizip/zip.h>
#include <zlib.h>

#include <utility>
#include <vector>

namespace pqtess {
namespace {

/// Each piece starts without a dictionary, which at this size costs under 1%.
constexpr size_t pieceBytes = 1 << 18, piecesAtOnce = 32;

void checkZip(bool succeeded) {
    if (!succeeded)
        fail(ErrorKind::Io, "cannot compress the mesh: out of memory");
}

struct Deflated {
    std::vector<Bytef> bytes;
    uLong crc = 0;
};

Deflated deflated(std::span<char> piece, bool isLast) {
    constexpr int rawStream = -MAX_WBITS, usualMemory = 8;
    constexpr size_t flushBytes = 16; // Beyond the bound for a stream that ends.
    const auto size = static_cast<uInt>(piece.size());
    Deflated out{std::vector<Bytef>(compressBound(size) + flushBytes)};
    z_stream stream{};
    checkZip(deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, rawStream, usualMemory,
                          Z_DEFAULT_STRATEGY) == Z_OK);
    stream.next_in = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_in = size;
    stream.next_out = out.bytes.data();
    stream.avail_out = static_cast<uInt>(out.bytes.size());
    out.crc = crc32(0, stream.next_in, size);
    const int result = deflate(&stream, isLast ? Z_FINISH : Z_SYNC_FLUSH);
    deflateEnd(&stream);
    checkZip(result == (isLast ? Z_STREAM_END : Z_OK) && stream.avail_out > 0);
    out.bytes.resize(out.bytes.size() - stream.avail_out);
    return out;
}

} // namespace

ZipWriter::ZipWriter() {
    zlib_filefunc64_def io{};
    io.opaque = this;
    io.zopen64_file = [](void* self, const void*, int) { return self; };
    io.zread_file = [](void*, void*, void*, uLong) { return uLong{0}; };
    io.zwrite_file = [](void* self, void*, const void* data, uLong size) {
        auto& writer = *static_cast<ZipWriter*>(self);
        try {
            writer.bytes_.replace(writer.position_, size, static_cast<const char*>(data), size);
        } catch (const std::exception&) {
            return uLong{0}; // It must not unwind through C.
        }
        writer.position_ += size;
        return size;
    };
    io.ztell64_file = [](void* self, void*) {
        return ZPOS64_T{static_cast<ZipWriter*>(self)->position_};
    };
    io.zseek64_file = [](void* self, void*, ZPOS64_T offset, int from) {
        auto& writer = *static_cast<ZipWriter*>(self);
        writer.position_ = offset + (from == ZLIB_FILEFUNC_SEEK_SET   ? 0
                                     : from == ZLIB_FILEFUNC_SEEK_CUR ? writer.position_
                                                                      : writer.bytes_.size());
        return 0L;
    };
    io.zclose_file = io.zerror_file = [](void*, void*) { return 0; };
    zip_ = zipOpen2_64("", APPEND_STATUS_CREATE, nullptr, &io);
    checkZip(zip_ != nullptr);
}

ZipWriter::~ZipWriter() {
    if (zip_)
        zipClose(zip_, nullptr);
}

void ZipWriter::begin(const char* name, bool mayPass4GiB) {
    zip_fileinfo entry{};
    entry.tmz_date.tm_mday =
        1; // The format's first day, so that a mesh always gives the same bytes.
    endFile();
    constexpr int isRaw = 1;
    checkZip(zipOpenNewFileInZip2_64(zip_, name, &entry, nullptr, 0, nullptr, 0, nullptr,
                                     Z_DEFLATED, Z_BEST_SPEED, isRaw,
                                     mayPass4GiB ? 1 : 0) == ZIP_OK);
    isInFile_ = true;
}

void ZipWriter::write(std::string_view bytes) {
    pending_ += bytes;
    if (pending_.size() >= piecesAtOnce * pieceBytes)
        deflatePending(false);
}

/// Unless it is the last, it leaves what does not fill a piece.
void ZipWriter::deflatePending(bool isLast) {
    std::vector<Deflated> pieces(pending_.size() / pieceBytes + (isLast ? 1 : 0));
    const auto pieceAt = [&](size_t k) {
        return std::span(pending_).subspan(k * pieceBytes,
                                           std::min(pieceBytes, pending_.size() - k * pieceBytes));
    };
    parallelFor(pieces.size(), [&](size_t k) {
        pieces[k] = deflated(pieceAt(k), isLast && k + 1 == pieces.size());
    });
    for (size_t k = 0; k < pieces.size(); ++k) {
        checkZip(zipWriteInFileInZip(zip_, pieces[k].bytes.data(),
                                     static_cast<unsigned>(pieces[k].bytes.size())) == ZIP_OK);
        crc_ = crc32_combine(crc_, pieces[k].crc, static_cast<z_off_t>(pieceAt(k).size()));
        size_ += pieceAt(k).size();
    }
    pending_.erase(0, pieces.size() * pieceBytes);
}

void ZipWriter::endFile() {
    if (!std::exchange(isInFile_, false))
        return;
    deflatePending(true);
    checkZip(zipCloseFileInZipRaw64(zip_, std::exchange(size_, 0), std::exchange(crc_, 0)) ==
             ZIP_OK);
}

void ZipWriter::finish(OutputFile& file) {
    endFile();
    checkZip(zipClose(std::exchange(zip_, nullptr), nullptr) == ZIP_OK);
    file.write(bytes_);
}

} // namespace pqtess
