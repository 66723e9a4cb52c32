// The materials of an OBJ: their diffuse colour, its picture, and their opacity.

#include "io/read/mtl.hpp"

#include "support/encoding.hpp"

#include <glm/gtc/color_space.hpp>

namespace pqtess {
namespace {

/// The rest of a `map_Kd` line. Each option is followed by one word or by some numbers.
std::string_view fileAfterOptions(Tokenizer& tokens, bool& isPlaced) {
    for (Tokenizer ahead = tokens;; tokens = ahead) {
        const std::string_view option = ahead.nextOnLine();
        if (!option.starts_with('-'))
            return tokens.nameOnLine();
        Tokenizer next = ahead;
        ahead.nextOnLine();
        while (const std::optional<double> value = parseNumber(next.nextOnLine())) {
            isPlaced =
                isPlaced || (option == "-s" && *value != 1) || (option == "-o" && *value != 0);
            ahead = next;
        }
    }
}

class MtlReader {
public:
    MtlReader(const Source& obj, std::string folder, Materials& materials)
        : obj_(obj), folder_(std::move(folder)), materials_(materials) {}

    void read(std::string_view text) {
        // Blender writes the colours of its own scene, which are linear.
        const bool isLinear = isWrittenBy(text, "Blender");
        Tokenizer tokens(text);
        Material unnamed, *material = &unnamed;
        bool hasDissolve = false, hasPicture = false;
        const auto share = [&](float otherwise) {
            return static_cast<float>(
                glm::clamp(parseNumber(tokens.nextOnLine()).value_or(otherwise), 0.0, 1.0));
        };
        for (std::string_view keyword = tokens.next(); !keyword.empty();
             tokens.restOfLine(), keyword = tokens.next()) {
            if (keyword == "newmtl") {
                material = &(materials_[std::string(tokens.nameOnLine())] = {});
                hasDissolve = hasPicture = false;
            } else if (keyword == "Kd") {
                Colour colour(share(0.8F));
                colour.g = share(colour.r);
                colour.b = share(colour.r);
                material->colour = isLinear ? glm::convertLinearToSRGB(colour) : colour;
            } else if (keyword == "d") {
                material->alpha = share(1);
                hasDissolve = true;
            } else if (keyword == "Tr" && !hasDissolve) {
                material->alpha = 1 - share(0);
            } else if (keyword == "map_Kd") {
                material->texture = pictureOf(tokens);
            }
            // Beside a picture Maya writes black, and Blender a colour that the picture replaces.
            hasPicture = hasPicture || keyword == "map_Kd";
            if (hasPicture && (material->colour == Colour(0) || (isLinear && material->texture)))
                material->colour.reset();
        }
    }

private:
    std::shared_ptr<const Texture> pictureOf(Tokenizer& tokens) {
        bool isPlaced = false;
        const std::string file(fileAfterOptions(tokens, isPlaced));
        if (isPlaced)
            obj_.report(code::unreadItem, "the scale and offset of the texture {} are not read",
                        quote(file));
        const auto [known, isNew] = pictures_.try_emplace(file);
        if (!isNew)
            return known->second;
        try {
            // Exporters leave the paths of the artist's machine, and the picture beside the model.
            const bool isAbsolute =
                file.starts_with('/') || file.starts_with('\\') || file.find(':') == 1;
            const std::string path =
                folder_ + (isAbsolute ? file.substr(file.find_last_of("/\\:") + 1) : file);
            Texture texture{obj_.readBeside(path), path};
            if (!texture.isPng() && !texture.isJpeg())
                fail(ErrorKind::Input, "that is neither a PNG nor a JPEG");
            known->second = std::make_shared<const Texture>(std::move(texture));
        } catch (const Error& error) {
            obj_.report(code::reading, "it has no texture from {}: {}", quote(file), error.what());
        }
        return known->second;
    }

    const Source& obj_;
    std::string folder_; ///< Of the MTL, from that of the OBJ.
    Materials& materials_;
    std::map<std::string, std::shared_ptr<const Texture>> pictures_;
};

} // namespace

void readMaterials(const Source& obj, std::string_view files, Materials& materials) {
    // A name may have blanks, and a line several names.
    constexpr std::string_view ending = ".mtl ";
    while (!files.empty()) {
        const size_t found = files.find(ending), end = found == std::string_view::npos
                                                           ? files.size()
                                                           : found + ending.size() - 1;
        const std::string file(files.substr(0, end));
        files.remove_prefix(std::min(files.find_first_not_of(' ', end), files.size()));
        try {
            std::string storage;
            const std::string bytes = obj.readBeside(file);
            MtlReader(obj, file.substr(0, file.find_last_of("/\\") + 1), materials)
                .read(decodeText(bytes, storage));
        } catch (const Error& error) {
            obj.report(code::reading, "it has no colours from {}: {}", quote(file), error.what());
        }
    }
}

bool isWrittenBy(std::string_view text, std::string_view program) {
    const std::string_view first = Tokenizer(text).next();
    return text.substr(0, static_cast<size_t>(first.data() - text.data())).find(program) !=
           std::string_view::npos;
}

} // namespace pqtess
