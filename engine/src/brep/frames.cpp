#include "brep/frames.hpp"

#include <glm/ext/matrix_transform.hpp>

#include <utility>

namespace pqtess {
namespace {

/// Bodies are moved once that gains more than one bit of float32.
constexpr double worthMoving = 2;

/// A model that a program has made may have such edges. Those bodies cannot be moved apart.
bool bodiesShareEdges(const Model& model) {
    std::vector<const Face*> users(model.edges.size());
    for (const Face& face : model.faces)
        for (const Loop& loop : face.loops)
            for (const EdgeUse& use : loop)
                if (const Face* other = use.edge ? std::exchange(users[*use.edge], &face) : nullptr;
                    other && other->body != face.body)
                    return true;
    return false;
}

} // namespace

BodyFrames framesOf(const Model& model) {
    BodyFrames frames{std::vector(model.bodies.size(), Vec3(0)), boxesOf(model), {}};
    frames.placed = frames.boxes.whole(model.nodes);
    frames.diagonal = frames.boxes.scaleOf(model, true).diagonal();
    if (frames.boxes.whole().diagonal() <= worthMoving * frames.placed.diagonal() ||
        bodiesShareEdges(model))
        return frames;
    // What has no body stands where it is placed, so the bodies join it there.
    const Vec3 target = originFor(frames.placed);
    for (size_t k = 0; k < model.bodies.size(); ++k) {
        Bounds& box = frames.boxes.bodies[k];
        if (holdsAny(box) && distanceTo(box, target) > frames.placed.diagonal()) {
            frames.shifts[k] = target - box.centre();
            box = {box.min + frames.shifts[k], box.max + frames.shifts[k]};
        }
    }
    return frames;
}

std::vector<Node> nodesFor(const Model& model, const BodyFrames& frames) {
    std::vector<Node> nodes = shownNodes(model);
    const auto isMoved = [&](size_t body) { return frames.shifts[body] != Vec3(0); };
    for (size_t k = 0; k < model.nodes.size(); ++k) {
        for (const size_t body : model.nodes[k].bodies)
            if (isMoved(body) && !model.nodes[k].hidden)
                nodes.push_back({model.bodies[body].name,
                                 k,
                                 glm::translate(Mat4(1), -frames.shifts[body]),
                                 {body},
                                 model.nodes[k].colour,
                                 model.nodes[k].alpha});
        std::erase_if(nodes[k].bodies, isMoved);
    }
    return nodes;
}

} // namespace pqtess
