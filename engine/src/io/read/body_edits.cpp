#include "io/read/body_edits.hpp"

#include "geometry/box.hpp"
#include "geometry/box_tree.hpp"
#include "support/fail.hpp"
#include "support/limits.hpp"

#include <algorithm>

namespace pqtess {
namespace {

std::vector<std::vector<size_t>> facesOfBodies(const Model& model) {
    std::vector<std::vector<size_t>> faces(model.bodies.size());
    for (size_t k = 0; k < model.faces.size(); ++k)
        faces[*model.faces[k].body].push_back(k);
    return faces;
}

/// Returns the new faces. They get edges of their own, since bodies share none.
std::vector<size_t> copyFaces(Model& model, std::span<const size_t> faces, size_t body) {
    if (model.faces.size() + faces.size() > maxNodes)
        fail(ErrorKind::Limit, "the faces of copies with a look of their own pass the limit of {}",
             maxNodes);
    std::map<size_t, size_t> edges;
    std::vector<size_t> copies;
    for (const size_t k : faces) {
        Face face = model.faces[k];
        face.body = body;
        for (Loop& loop : face.loops) {
            for (EdgeUse& use : loop) {
                const auto [known, isNew] = edges.try_emplace(*use.edge, model.edges.size());
                if (isNew)
                    model.edges.push_back(model.edges[*use.edge]);
                use.edge = known->second;
            }
        }
        copies.push_back(model.faces.size());
        model.faces.push_back(std::move(face));
    }
    return copies;
}

Bounds boxOfFace(const Model& model, const Face& face) {
    Bounds box = face.loops.empty() ? boxOf(face.surface.points) : emptyBox;
    for (const Loop& loop : face.loops)
        for (const EdgeUse& use : loop)
            include(box, boxOf(model.edges[*use.edge].points));
    return box;
}

/// For each of a body's faces, whether it comes near one with another label.
std::vector<bool> nearOthers(const Model& model, std::span<const size_t> faces,
                             std::span<const size_t> labels) {
    constexpr double reachShare = 1e-3; // Of the body: half of the widest gap that is sewn.
    std::vector<Bounds> boxes;
    Bounds whole = emptyBox;
    for (const size_t k : faces)
        include(whole, boxes.emplace_back(boxOfFace(model, model.faces[k])));
    const double reach = reachShare * whole.diagonal();
    std::vector<FloatBox> widened;
    widened.reserve(boxes.size());
    // A face that could not be read has no box, and may be anywhere.
    for (const Bounds& box : boxes)
        if (const Bounds& own = holdsAny(box) ? box : whole; std::isfinite(reach))
            widened.push_back({own.min - whole.min - reach, own.max - whole.min + reach});
    std::vector<bool> isNear(faces.size(), widened.empty());
    if (!widened.empty())
        BoxTree(widened).forEachPair([&](std::uint32_t i, std::uint32_t j) {
            if (labels[faces[i]] != labels[faces[j]])
                isNear[i] = isNear[j] = true;
        });
    return isNear;
}

} // namespace

void repaintBodies(Model& model, const Repaints& repaints) {
    if (repaints.empty())
        return;
    const std::vector<std::vector<size_t>> facesOf = facesOfBodies(model);
    std::vector<size_t> users(model.bodies.size());
    for (const Node& node : model.nodes)
        for (const size_t body : node.bodies)
            ++users[body];
    for (const auto& [key, nodes] : repaints) {
        const auto& [given, paints] = key;
        const bool isShared = (users[given] -= nodes.size()) > 0;
        const size_t body = isShared ? model.bodies.size() : given;
        if (isShared)
            model.bodies.push_back(model.bodies[given]);
        for (const size_t node : nodes)
            std::ranges::replace(model.nodes[node].bodies, given, body);
        for (const size_t k : isShared ? copyFaces(model, facesOf[given], body) : facesOf[given]) {
            Face& face = model.faces[k];
            for (const auto& [entity, rgba, hidden] : paints) {
                if (entity.value_or(face.entity) != face.entity)
                    continue;
                if (rgba[3] >= 0)
                    std::tie(face.colour, face.alpha) =
                        std::pair(Colour(rgba[0], rgba[1], rgba[2]), rgba[3]);
                if (hidden) {
                    face.body.reset();
                    model.bodies[body].solid = false;
                }
            }
        }
    }
    std::erase_if(model.faces, [](const Face& face) { return !face.body; });
}

void separateSheets(Model& model, std::span<const NamedSheet> sheets, const Repaints& repaints) {
    if (sheets.empty())
        return;
    const std::vector<std::vector<size_t>> facesOf = facesOfBodies(model);
    std::vector<size_t> labels(model.faces.size(), sheets.size());
    std::map<size_t, std::vector<size_t>> parted; // From each body that has sheets to its new ones.
    for (size_t k = 0; k < sheets.size(); ++k) {
        for (size_t face = sheets[k].firstFace; face < sheets[k].endFace; ++face) {
            labels[face] = k;
            parted.try_emplace(*model.faces[face].body);
        }
    }
    std::vector<bool> isJoined(sheets.size() + 1);
    std::vector<size_t> facesLeft(model.bodies.size());
    for (const auto& [body, added] : parted) {
        const auto repaint = repaints.lower_bound({body, {}});
        const std::vector<bool> isNear = repaint != repaints.end() && repaint->first.first == body
                                             ? std::vector(facesOf[body].size(), true)
                                             : nearOthers(model, facesOf[body], labels);
        for (size_t k = 0; k < isNear.size(); ++k)
            isJoined[labels[facesOf[body][k]]] = isJoined[labels[facesOf[body][k]]] || isNear[k];
        facesLeft[body] = facesOf[body].size();
    }
    for (size_t k = 0; k < sheets.size(); ++k) {
        const auto& [name, first, end] = sheets[k];
        const std::span<Face> faces = std::span(model.faces).subspan(first, end - first);
        if (isJoined[k] || faces.empty()) {
            for (Face& face : faces)
                face.name = face.name.empty() ? name : face.name;
            continue;
        }
        size_t body = *faces[0].body;
        facesLeft[body] -= faces.size();
        if (facesLeft[body] > 0) {
            model.bodies.push_back(model.bodies[body]);
            body = parted[body].emplace_back(model.bodies.size() - 1);
        }
        model.bodies[body].name = name;
        for (Face& face : faces)
            face.body = body;
    }
    for (Node& node : model.nodes)
        for (const size_t body : std::vector(node.bodies))
            if (const auto found = parted.find(body); found != parted.end())
                node.bodies.insert(node.bodies.end(), found->second.begin(), found->second.end());
}

} // namespace pqtess
