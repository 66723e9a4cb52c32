// From a path or from bytes to the text of a model, and to the other files that it refers to.

#include "io/model_formats.hpp"
#include "io/open_file.hpp"
#include "io/read/unpack.hpp"
#include "support/encoding.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"

#include <cerrno>
#include <memory>

namespace pqtess {
namespace {

void checkSize(std::uint64_t bytes, const std::string& name) {
    if (bytes > maxInputBytes)
        fail(ErrorKind::Limit, "{} is larger than the limit of 4 GiB", name);
}

std::string readAll(std::FILE* file, std::uint64_t expected, const std::string& name) {
    checkSize(expected, name);
    std::string bytes;
    for (size_t used = 0;;) {
        bytes.resize(used == 0 ? expected + 1 : used + (1 << 20));
        used += std::fread(&bytes[used], 1, bytes.size() - used, file);
        checkSize(used, name);
        if (std::ferror(file) != 0)
            fail(ErrorKind::Io, "cannot read {}: {}", name, std::generic_category().message(errno));
        if (used < bytes.size()) {
            bytes.resize(used);
            return bytes;
        }
    }
}

/// Formats that are told by their first bytes or their name, since most are not text.
const char* foreignFile(std::string_view bytes, const std::string& name) {
    const std::string extension = extensionOf(name);
    if (bytes.starts_with("PXR-USDC") || bytes.starts_with("#usda") || extension == ".usdz")
        return "USD";
    if (bytes.starts_with("3D Geometry File Format"))
        return "Rhino's 3dm";
    const std::string_view head = bytes.substr(0, 1024);
    return head.find("<svg") != std::string_view::npos &&
                   (head.starts_with('<') || extension == ".svg")
               ? "SVG"
               : nullptr;
}

std::string readFile(const std::filesystem::path& path) {
    const std::string name = textOf(path);
    InputGuard::protect(path);
    std::error_code unknown;
    if (std::filesystem::is_directory(path, unknown))
        fail(ErrorKind::Input, "cannot open {}: it is a folder", name);
    const std::uint64_t size = std::filesystem::file_size(path, unknown);
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(openFile(path, "rb"), &std::fclose);
    if (!file)
        fail(ErrorKind::Input, "cannot open {}: {}", name, std::generic_category().message(errno));
    return readAll(file.get(), unknown ? 0 : size, name);
}

/// A file must not be able to make us open just any other.
std::filesystem::path resolve(const std::filesystem::path& from, std::string reference) {
    namespace fs = std::filesystem;
    if (from.empty())
        fail(ErrorKind::Input,
             "references are followed only from a file, not from a stream or from memory");
    std::ranges::replace(reference, '\\', '/');
    const fs::path relative = fs::path(std::u8string(reference.begin(), reference.end()));
    std::error_code error;
    const fs::path folder = fs::weakly_canonical(fs::absolute(from, error).parent_path(), error);
    fs::path path = fs::weakly_canonical(folder / relative, error);
    if (error ||
        std::mismatch(folder.begin(), folder.end(), path.begin(), path.end()).first != folder.end())
        fail(ErrorKind::Input, "that is not in or below its own folder");
    if (!fs::is_regular_file(path, error))
        fail(ErrorKind::Input, "that is missing, or is no regular file");
    return path;
}

/// Reads one model, with the files that it refers to.
class Loader {
public:
    explicit Loader(const LoadOptions& options) : options_(options) {}

    /// `path` is empty unless the bytes come from a file.
    Model load(std::string_view bytes, std::string_view name, const std::filesystem::path& path) {
        Model model = read(bytes, name, path, options_.format);
        if (model.empty())
            fail(ErrorKind::Input, "{}: it has no patches and no curves", printable(name));
        size_t hidden = 0;
        const auto show = [&](bool& isHidden) {
            isHidden = isHidden && !options_.showHidden;
            hidden += isHidden ? 1U : 0U;
        };
        for (Body& body : model.bodies)
            show(body.hidden);
        for (Node& node : model.nodes)
            show(node.hidden);
        if (hidden > 0)
            findings_.add(
                diagnostic(code::hiddenLeftOut, hidden,
                           "{}: left out {} hidden bod{} or instance{}; --hidden includes them",
                           printable(name), hidden, hidden == 1 ? "y" : "ies", pluralOf(hidden)));
        // Those that the model file has kept come first.
        std::ranges::move(findings_.list(), std::back_inserter(model.diagnostics));
        for (const Diagnostic& found : model.diagnostics)
            tell(options_.onNote, found);
        return model;
    }

private:
    Model read(std::string_view bytes, std::string_view name, const std::filesystem::path& path,
               ModelFormat format) {
        Source source{{},
                      printable(name),
                      options_.keepGoing,
                      options_.showHidden,
                      &findings_,
                      std::bind_front(&Loader::follow, this, path),
                      [path](const std::string& other) { return readFile(resolve(path, other)); }};
        checkSize(bytes.size(), source.name);
        std::optional<std::string> unpacked;
        std::string storage;
        try {
            if (const char* foreign = foreignFile(bytes, source.name))
                fail(ErrorKind::Input,
                     "this is {}, which pqtess does not read; export STEP, IGES or OBJ", foreign);
            unpacked = unpack(bytes);
            source.text = decodeText(unpacked ? *unpacked : bytes, storage);
        } catch (const Error& error) {
            fail(error.kind(), "{}: {}", source.name, error.what());
        }
        if (Tokenizer(source.text).next().empty())
            fail(ErrorKind::Input, "{}: it is empty, or has only comments", source.name);
        if (!options_.subdivide || !isObj(source.text)) {
            if (options_.subdivide)
                source.report(code::reading, "it is not an OBJ, so there is no cage to subdivide");
            return readAs(source, format);
        }
        Cage cage = readCage(source);
        try {
            Model model = subdivide(std::move(cage), options_.cageTolerance);
            model.up = upAxisOfObj(source.text);
            return model;
        } catch (const Error& error) {
            fail(error.kind(), "{}: {}", source.name, error.what());
        }
    }

    std::shared_ptr<const Model> follow(const std::filesystem::path& from,
                                        const std::string& reference) {
        namespace fs = std::filesystem;
        const fs::path path = resolve(from, reference);
        std::error_code error;
        if (chain_.empty())
            chain_.push_back(fs::weakly_canonical(from, error));
        if (std::ranges::count(chain_, path) > 0)
            fail(ErrorKind::Input, "that makes the assembly contain itself");
        if (std::ssize(chain_) > maxNesting)
            fail(ErrorKind::Limit, "files are nested deeper than the limit of {}", maxNesting);
        std::shared_ptr<const Model>& model = followed_[path];
        if (!model) {
            chain_.push_back(path);
            const std::unique_ptr<std::vector<fs::path>, void (*)(std::vector<fs::path>*)> guard(
                &chain_, [](std::vector<fs::path>* chain) { chain->pop_back(); });
            model = std::make_shared<const Model>(
                read(readFile(path),
                     textOf(from.parent_path() / std::u8string(reference.begin(), reference.end())),
                     path, ModelFormat::Step));
        }
        followedFaces_ += model->faces.size();
        if (followedFaces_ > maxNodes)
            fail(ErrorKind::Limit,
                 "the faces of the files that are referred to pass the limit of {}", maxNodes);
        return model;
    }

    const LoadOptions& options_;
    Findings findings_;
    std::vector<std::filesystem::path> chain_; ///< The files that are being read.
    std::map<std::filesystem::path, std::shared_ptr<const Model>> followed_;
    std::uint64_t followedFaces_ = 0;
};

} // namespace

Model parse(std::string_view bytes, std::string_view name, const LoadOptions& options) {
    return Loader(options).load(bytes, name, {});
}

Model load(const std::filesystem::path& path, const LoadOptions& options) {
    if (path == "-") {
        InputGuard::protect(path);
        return parse(readAll(stdin, 0, "standard input"), "standard input", options);
    }
    std::error_code ignored;
    return Loader(options).load(readFile(path), textOf(path),
                                std::filesystem::is_regular_file(path, ignored) ? path : "");
}

} // namespace pqtess
