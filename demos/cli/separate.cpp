#include "separate.hpp"
#include "viewer/paths.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <regex>
#include <set>

namespace pqtess::cli {
namespace {

/// Names that stay inside the folder and differ on every file system, whatever the model says.
class FileNames {
public:
    std::string take(std::string name) {
        constexpr std::size_t longest =
            100; // Well within 255 bytes, with a number and an extension.
        for (char& c : name)
            if (static_cast<unsigned char>(c) < 0x80 && std::isalnum(c) == 0 && c != '-')
                c = '_';
        std::size_t end = std::min(name.size(), longest);
        while (end > 0 && end < name.size() && (name[end] & 0xC0) == 0x80)
            --end;
        name.resize(end);
        name.erase(0, name.find_first_not_of("-_"));
        static const std::regex device("con|prn|aux|nul|(com|lpt)[0-9]", std::regex::icase);
        if (name.empty() || std::regex_match(name, device))
            name = name.empty() ? "body" : name + "_";
        std::string free = name;
        for (int& copy = copies_[keyOf(name)]; !taken_.insert(keyOf(free)).second;)
            free = fmt::format("{}_{}", name, ++copy + 1);
        return free;
    }

private:
    /// Some file systems ignore case, in every script, so all that is not ASCII counts as alike.
    static std::string keyOf(std::string name) {
        for (char& c : name)
            c = static_cast<unsigned char>(c) < 0x80 ? static_cast<char>(std::tolower(c)) : '?';
        return name;
    }

    std::set<std::string> taken_;
    std::map<std::string, int> copies_;
};

std::map<std::optional<std::size_t>, Mesh> bodiesOf(const Mesh& whole) {
    std::map<std::optional<std::size_t>, Mesh> bodies;
    std::vector<std::uint32_t> local;
    auto triangle = whole.triangles.begin();
    auto line = whole.lines.begin();
    for (const MeshPart& part : whole.info.parts) {
        Mesh& body = bodies[part.body];
        body.info.parts.push_back(part);
        for (std::size_t k = local.size(), end = k + part.vertices; k < end; ++k) {
            local.push_back(static_cast<std::uint32_t>(body.vertices.size()));
            body.vertices.push_back(whole.vertices[k]);
            if (!whole.uvs.empty())
                body.uvs.push_back(whole.uvs[k]);
            if (!whole.colours.empty())
                body.colours.push_back(whole.colours[k]);
        }
        for (std::uint64_t k = 0; k < part.triangles; ++k, ++triangle)
            body.triangles.push_back(
                {local[(*triangle)[0]], local[(*triangle)[1]], local[(*triangle)[2]]});
        for (std::uint64_t k = 0; k < part.lines; ++k, ++line)
            body.lines.push_back({local[(*line)[0]], local[(*line)[1]]});
    }
    return bodies;
}

/// The nodes that show a body, and their ancestors.
std::vector<Node> nodesShowing(const std::vector<Node>& all, std::size_t body) {
    std::vector<bool> needed(all.size());
    for (std::size_t k = all.size(); k-- > 0;) {
        needed[k] = needed[k] || std::ranges::count(all[k].bodies, body) > 0;
        if (const std::optional<std::size_t> parent = all[k].parent; needed[k] && parent)
            needed[*parent] = true;
    }
    std::vector<Node> nodes;
    std::vector<std::size_t> index(all.size());
    for (std::size_t k = 0; k < all.size(); ++k) {
        if (!needed[k])
            continue;
        index[k] = nodes.size();
        Node& node = nodes.emplace_back(all[k]);
        std::erase_if(node.bodies, [&](std::size_t other) { return other != body; });
        if (node.parent)
            node.parent = index[*node.parent];
    }
    return nodes;
}

} // namespace

StreamReport writeSeparately(Tessellator& tessellator, const Model& model, MeshOptions options,
                             const std::filesystem::path& folder, const std::string& extension,
                             const SaveOptions& format) {
    const auto now = std::chrono::steady_clock::now;
    const bool holdsOnlyTriangles = extension == ".stl" || extension == ".3mf";
    options.edges = options.edges && !holdsOnlyTriangles;
    options.uv = options.uv || (extension == ".glb" && model.subdivision &&
                                model.subdivision->cage.hasPictures());
    const auto start = now();
    const Mesh whole = tessellator.tessellate(model, options);
    const auto meshed = now();
    std::filesystem::create_directories(folder);
    FileNames names;
    std::vector<std::pair<std::filesystem::path, Mesh>> files;
    for (auto& [body, mesh] : bodiesOf(whole)) {
        MeshInfo& info = mesh.info;
        info.nodes = body ? nodesShowing(whole.info.nodes, *body) : std::vector<Node>();
        if (body && info.nodes.empty() && !whole.info.nodes.empty())
            continue;
        if (mesh.triangles.empty() && holdsOnlyTriangles) {
            options.onNote({"curves-left-out", Severity::Note,
                            "left out the curves, which this format cannot hold"});
            continue;
        }
        info.origin = whole.info.origin;
        info.fitsFloat32 = whole.info.fitsFloat32;
        info.welded = whole.info.welded;
        info.openEdges = whole.info.openEdges;
        info.metresPerUnit = whole.info.metresPerUnit;
        info.up = whole.info.up;
        info.bodies = whole.info.bodies;
        const std::string name = names.take(body ? info.bodies[*body].name : "model") + extension;
        InputGuard::check(files.emplace_back(folder / pathOfName(name), std::move(mesh)).first);
    }
    for (const auto& [path, mesh] : files)
        save(mesh, path, format);
    using Seconds = std::chrono::duration<double>;
    return {whole.info, 0, Seconds(meshed - start).count(), Seconds(now() - meshed).count()};
}

} // namespace pqtess::cli
