#include "io/write/zip.hpp"

#include "support/fail.hpp"

#include <minizip/zip.h>

#include <utility>

namespace pqtess {
namespace {

void checkZip(bool succeeded) {
    if (!succeeded)
        fail(ErrorKind::Io, "cannot compress the mesh: out of memory");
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
    checkZip(zipOpenNewFileInZip64(zip_, name, &entry, nullptr, 0, nullptr, 0, nullptr, Z_DEFLATED,
                                   Z_BEST_SPEED, mayPass4GiB ? 1 : 0) == ZIP_OK);
}

void ZipWriter::write(std::string_view bytes) {
    checkZip(zipWriteInFileInZip(zip_, bytes.data(), static_cast<unsigned>(bytes.size())) ==
             ZIP_OK);
}

void ZipWriter::finish(OutputFile& file) {
    checkZip(zipClose(std::exchange(zip_, nullptr), nullptr) == ZIP_OK);
    file.write(bytes_);
}

} // namespace pqtess
