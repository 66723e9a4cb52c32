#include "creature.hpp"

#include <glm/ext/matrix_transform.hpp>

#include <algorithm>
#include <numbers>

namespace starfish {
namespace {

using pqtess::Vec3;

constexpr std::uint32_t arms = 5;
constexpr std::uint32_t joints = 3; ///< In each arm. Bone 0 is the disc.
constexpr double sector = 2 * std::numbers::pi / arms;

/// Of the ring of four vertices at a joint.
double reachOf(std::uint32_t joint) {
    return 1.3 + 0.65 * joint;
}

std::uint32_t boneOf(std::uint32_t arm, std::uint32_t joint) {
    return 1 + joints * arm + joint;
}

pqtess::Mat4 turnedBy(double angle) {
    return glm::rotate(pqtess::Mat4(1), angle, Vec3(0, 0, 1));
}

} // namespace

Creature makeCreature() {
    Creature made;
    pqtess::Cage& cage = made.cage;
    std::vector<glm::dvec2> uvs; // As if the flanks were folded out flat.
    const auto addVertex = [&](double angle, const Vec3& at, const Vec3& foldedOut,
                               std::uint32_t inner, std::uint32_t outer) {
        uvs.push_back(glm::dvec2(turnedBy(angle) * pqtess::Vec4(at + foldedOut, 1)) / 6.0 + 0.5);
        cage.vertices.emplace_back(turnedBy(angle) * pqtess::Vec4(at, 1));
        made.skin.push_back({cage.vertices.back(), 0.5F, {inner, outer}, {}});
        return static_cast<std::uint32_t>(cage.vertices.size() - 1);
    };
    // The underside takes one smooth spot of the texture, so there are seams.
    const auto addFace = [&](const std::vector<std::uint32_t>& vertices, bool isBelow) {
        pqtess::CageFace& face = cage.faces.emplace_back(pqtess::CageFace{vertices});
        for (const std::uint32_t vertex : vertices)
            face.uvs.push_back(isBelow ? glm::dvec2(0) : uvs[vertex]);
    };
    std::vector<std::uint32_t> top, bottom;
    for (std::uint32_t arm = 0; arm < arms; ++arm) {
        top.push_back(addVertex(sector * (arm - 0.5), {0.8, 0, 0.75}, Vec3(0), 0, 0));
        bottom.push_back(addVertex(sector * (arm - 0.5), {0.8, 0, 0}, {0.6, 0, 0}, 0, 0));
    }
    for (std::uint32_t arm = 0; arm < arms; ++arm) {
        const std::uint32_t next = (arm + 1) % arms;
        std::vector ring{bottom[arm], bottom[next], top[next], top[arm]};
        for (std::uint32_t joint = 0; joint < joints; ++joint) {
            const double width = 0.42 - 0.12 * joint, height = 0.55 - 0.14 * joint;
            std::vector<std::uint32_t> further;
            for (const glm::dvec2 corner :
                 {glm::dvec2(-width, 0), {width, 0}, {width, height}, {-width, height}})
                further.push_back(addVertex(
                    sector * arm, {reachOf(joint), corner},
                    {0.2 * (corner.y == 0), std::copysign(height - corner.y, corner.x), 0},
                    boneOf(arm, joint), boneOf(arm, std::min(joint + 1, joints - 1))));
            for (std::size_t k = 0; k < 4; ++k)
                addFace({ring[k], ring[(k + 1) % 4], further[(k + 1) % 4], further[k]}, k == 0);
            ring = further;
        }
        addFace(ring, false);
    }
    addFace(top, false);
    addFace({bottom.rbegin(), bottom.rend()}, true);
    return made;
}

std::vector<glm::mat4> poseAt(double seconds) {
    std::vector<glm::mat4> bones{glm::mat4(1)};
    for (std::uint32_t arm = 0; arm < arms; ++arm) {
        pqtess::Mat4 bent(1);
        for (std::uint32_t joint = 0; joint < joints; ++joint) {
            const double lift = 0.25 + 0.25 * std::sin(2 * seconds + 2.1 * arm - 0.8 * joint);
            const Vec3 pivot(reachOf(joint) - 0.65, 0, 0.2);
            bent = glm::translate(glm::rotate(glm::translate(bent, pivot), -lift, Vec3(0, 1, 0)),
                                  -pivot);
            bones.emplace_back(turnedBy(sector * arm) * bent * turnedBy(-sector * arm));
        }
    }
    return bones;
}

std::vector<std::uint8_t> makeWarts() {
    constexpr double spacing = 11, radius = 4.5; // In texels.
    std::vector<std::uint8_t> heights;
    for (std::uint32_t k = 0; k < textureSize * textureSize; ++k) {
        glm::dvec2 cell = glm::dvec2(k % textureSize, k / textureSize) / spacing;
        cell.x += static_cast<int>(cell.y) % 2 * 0.5;
        const double share = std::min(glm::length(glm::fract(cell) - 0.5) * spacing / radius, 1.0);
        heights.push_back(
            static_cast<std::uint8_t>(127.5 + 127.5 * std::cos(std::numbers::pi * share)));
    }
    return heights;
}

} // namespace starfish
