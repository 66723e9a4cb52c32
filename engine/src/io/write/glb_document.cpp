// The root node turns the model upright and scales it to metres. Under it is a node for each part,
// or the tree of an assembly, in which each body is one mesh with a primitive for each part.
#include "io/write/glb_document.hpp"

#include "io/write/palette.hpp"
#include "support/encoding.hpp"

#include <glm/gtc/color_space.hpp>
#include <glm/gtc/type_ptr.hpp>
#include <nlohmann/json.hpp>

#include <numbers>
#include <utility>

namespace pqtess {
namespace {

using Json = nlohmann::json;

constexpr int floatType = 5126, indexType = 5125;
constexpr int vertexTarget = 34962, indexTarget = 34963;
constexpr int linesMode = 1, trianglesMode = 4;

Json named(const std::string& name) {
    return name.empty() ? Json::object() : Json{{"name", toUtf8(name)}};
}

class DocumentBuilder {
public:
    DocumentBuilder(const MeshInfo& info, std::span<const PartBox> boxes)
        : info_(info), palette_(info), nextLine_(3 * info.triangles) {
        json_ = {{"asset", {{"version", "2.0"}, {"generator", "pqtess"}}},
                 {"scene", 0},
                 {"scenes", {{{"nodes", {0}}}}}};
        addView(info.vertices * sizeof(Vertex), vertexTarget, sizeof(Vertex));
        if (info.hasUv)
            addView(info.vertices * sizeof(Vec2f), vertexTarget, sizeof(Vec2f));
        if (info.hasColours)
            colourView_ = addView(info.vertices * sizeof(Colour), vertexTarget, sizeof(Colour));
        indexView_ =
            addView(info.triangles * sizeof(Triangle) + info.lines * sizeof(Line), indexTarget, 0);
        addMaterials();
        json_["buffers"][0] = {{"byteLength", bytes_}};
        addRoot();
        for (size_t k = 0; k < boxes.size(); ++k)
            addPart(k, boxes[k]);
        addTree();
        dropUnused("meshes", "mesh", entriesOf(json_["nodes"]));
        std::vector<Json*> primitives;
        for (Json* mesh : entriesOf(json_["meshes"]))
            std::ranges::copy(entriesOf((*mesh)["primitives"]), std::back_inserter(primitives));
        dropUnused("materials", "material", primitives);
    }

    GlbDocument document() const {
        std::string text = json_.dump(-1, ' ', false, Json::error_handler_t::replace);
        text.append((4 - text.size() % 4) % 4, ' ');
        return {std::move(text), bytes_, pictures_};
    }

private:
    size_t add(const char* list, Json entry) {
        json_[list].push_back(std::move(entry));
        return json_[list].size() - 1;
    }

    size_t addNode(size_t parent, Json node) {
        const size_t child = add("nodes", std::move(node));
        json_["nodes"][parent]["children"].push_back(child);
        return child;
    }

    /// A target or a stride of 0 is left out.
    size_t addView(std::uint64_t bytes, int target, size_t stride) {
        Json view{{"buffer", 0},
                  {"byteOffset", std::exchange(bytes_, bytes_ + (bytes + 3) / 4 * 4)},
                  {"byteLength", bytes}};
        if (target != 0)
            view["target"] = target;
        if (stride > 0)
            view["byteStride"] = stride;
        return add("bufferViews", std::move(view));
    }

    size_t textureOf(const Texture* picture) {
        const auto index =
            static_cast<size_t>(std::ranges::find(pictures_, picture) - pictures_.begin());
        if (index == pictures_.size()) {
            pictures_.push_back(picture);
            const size_t view = addView(picture->bytes.size(), 0, 0);
            add("images", {{"bufferView", view},
                           {"mimeType", picture->isPng() ? "image/png" : "image/jpeg"}});
            add("textures", {{"source", index}});
        }
        return index;
    }

    /// glTF's default would be bare metal, with the backs of an open surface culled.
    void addMaterials() {
        for (size_t k = 0; k < palette_.colours.size(); ++k) {
            const glm::vec4& colour = palette_.colours[k];
            const Vec3 linear = glm::convertSRGBToLinear(Vec3(colour));
            Json paint{{"baseColorFactor", {linear.r, linear.g, linear.b, colour.a}},
                       {"metallicFactor", 0},
                       {"roughnessFactor", 0.6}};
            if (palette_.textures[k] != nullptr && info_.hasUv)
                paint["baseColorTexture"] = {{"index", textureOf(palette_.textures[k])}};
            add("materials", {{"doubleSided", info_.openEdges > 0},
                              {"alphaMode", colour.a < 1 ? "BLEND" : "OPAQUE"},
                              {"pbrMetallicRoughness", std::move(paint)}});
        }
    }

    void addRoot() {
        Json root = named("pqtess");
        const double scale = info_.metresPerUnit > 0 ? info_.metresPerUnit : 1;
        Vec3 origin = info_.nodes.empty() ? scale * info_.origin : Vec3(0);
        if (info_.up == UpAxis::Z) {
            root["rotation"] = {-std::numbers::sqrt2 / 2, 0, 0, std::numbers::sqrt2 / 2};
            origin = {origin.x, origin.z, -origin.y};
        }
        if (scale != 1)
            root["scale"] = {scale, scale, scale};
        root["translation"] = {origin.x, origin.y, origin.z};
        add("nodes", std::move(root));
    }

    static Json accessor(size_t view, std::uint64_t offset, std::uint64_t count, const char* type,
                         int component = floatType) {
        return {{"bufferView", view},
                {"byteOffset", offset},
                {"count", count},
                {"type", type},
                {"componentType", component}};
    }

    Json primitive(size_t part, const PartBox& box, int mode, std::uint64_t& nextIndex,
                   std::uint64_t indices) {
        const std::uint64_t count = info_.parts[part].vertices;
        Json positions = accessor(0, nextVertex_ * sizeof(Vertex), count, "VEC3");
        positions["min"] = {box.min.x, box.min.y, box.min.z};
        positions["max"] = {box.max.x, box.max.y, box.max.z};
        Json attributes{{"POSITION", add("accessors", std::move(positions))}};
        if (mode == trianglesMode)
            attributes["NORMAL"] =
                add("accessors",
                    accessor(0, nextVertex_ * sizeof(Vertex) + sizeof(Vec3f), count, "VEC3"));
        if (info_.hasUv)
            attributes["TEXCOORD_0"] =
                add("accessors", accessor(1, nextVertex_ * sizeof(Vec2f), count, "VEC2"));
        if (info_.hasColours)
            attributes["COLOR_0"] = add(
                "accessors", accessor(colourView_, nextVertex_ * sizeof(Colour), count, "VEC3"));
        const std::uint64_t offset = 4 * std::exchange(nextIndex, nextIndex + indices);
        Json made{{"attributes", attributes},
                  {"mode", mode},
                  {"material", palette_.ofPart[part]},
                  {"indices",
                   add("accessors", accessor(indexView_, offset, indices, "SCALAR", indexType))}};
        if (const MeshPart& source = info_.parts[part]; source.faceId)
            made["extras"] = {{"faceId", *source.faceId}, {"name", toUtf8(source.name)}};
        return made;
    }

    /// In an assembly, the root cannot carry the origin, since the nodes' transforms come between.
    Json meshNode(size_t mesh) const {
        Json node = named(json_["meshes"][mesh].value("name", ""));
        node["mesh"] = mesh;
        if (!info_.nodes.empty() && info_.origin != Vec3(0))
            node["translation"] = {info_.origin.x, info_.origin.y, info_.origin.z};
        return node;
    }

    size_t meshFor(const MeshPart& part) {
        if (!part.body || info_.nodes.empty()) {
            const size_t mesh = add("meshes", named(part.name));
            addNode(0, meshNode(mesh));
            return mesh;
        }
        if (!bodyMeshes_.contains(*part.body))
            bodyMeshes_[*part.body] = add("meshes", named(bodyNameOf(info_, part)));
        return bodyMeshes_[*part.body];
    }

    void addPart(size_t index, const PartBox& box) {
        const MeshPart& part = info_.parts[index];
        if (part.triangles + part.lines > 0) {
            Json& primitives = json_["meshes"][meshFor(part)]["primitives"];
            if (part.triangles > 0)
                primitives.push_back(
                    primitive(index, box, trianglesMode, nextTriangle_, 3 * part.triangles));
            if (part.lines > 0)
                primitives.push_back(primitive(index, box, linesMode, nextLine_, 2 * part.lines));
        }
        nextVertex_ += part.vertices;
    }

    /// glTF binds materials to meshes, so a copy in another colour is a mesh on the same accessors.
    size_t recoloured(size_t mesh, std::optional<size_t> material) {
        if (!material)
            return mesh;
        if (!recoloured_.contains({mesh, *material})) {
            Json copy = json_["meshes"][mesh];
            for (Json& primitive : copy["primitives"])
                if (primitive["mode"] == trianglesMode)
                    primitive["material"] = *material;
            recoloured_[{mesh, *material}] = add("meshes", std::move(copy));
        }
        return recoloured_[{mesh, *material}];
    }

    static std::vector<Json*> entriesOf(Json& list) {
        std::vector<Json*> entries;
        for (Json& entry : list)
            entries.push_back(&entry);
        return entries;
    }

    /// A body whose copies are all recoloured leaves its own mesh and material behind.
    void dropUnused(const char* list, const char* key, const std::vector<Json*>& users) {
        std::map<size_t, size_t> places;
        for (const Json* user : users)
            if (user->contains(key))
                places[user->at(key).get<size_t>()] = 0;
        Json kept = Json::array();
        for (auto& [old, place] : places) {
            place = kept.size();
            kept.push_back(std::move(json_[list][old]));
        }
        json_[list] = std::move(kept);
        for (Json* user : users)
            if (user->contains(key))
                user->at(key) = places[user->at(key).get<size_t>()];
    }

    void addTree() {
        std::vector<size_t> made;
        for (const Node& node : info_.nodes) {
            const std::optional<size_t> material = palette_.ofNode[made.size()];
            Json entry = named(node.name);
            if (node.transform != Mat4(1))
                entry["matrix"] = std::vector(glm::value_ptr(node.transform),
                                              glm::value_ptr(node.transform) + 16);
            made.push_back(addNode(node.parent ? made[*node.parent] : 0, std::move(entry)));
            for (const size_t body : node.bodies) {
                if (!bodyMeshes_.contains(body))
                    continue;
                const size_t mesh = recoloured(bodyMeshes_[body], material);
                if (node.bodies.size() == 1 && info_.origin == Vec3(0))
                    json_["nodes"][made.back()]["mesh"] = mesh;
                else
                    addNode(made.back(), meshNode(mesh));
            }
        }
    }

    const MeshInfo& info_;
    Palette palette_;
    Json json_;
    std::map<size_t, size_t> bodyMeshes_;
    std::map<std::pair<size_t, size_t>, size_t> recoloured_;
    std::vector<const Texture*> pictures_;
    size_t colourView_ = 0, indexView_ = 0;
    std::uint64_t bytes_ = 0;
    std::uint64_t nextVertex_ = 0;
    std::uint64_t nextTriangle_ = 0;
    std::uint64_t nextLine_;
};

} // namespace

GlbDocument glbDocumentOf(const MeshInfo& info, std::span<const PartBox> boxes) {
    return DocumentBuilder(info, boxes).document();
}

} // namespace pqtess
