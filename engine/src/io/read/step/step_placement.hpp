#pragma once

// How STEP places one representation in another.

#include "io/read/step/step_geometry.hpp"

#include <glm/matrix.hpp>

#include <unordered_map>

namespace pqtess::step {

/// Reads frames into millimetres. It remembers the unit of each representation, since finding that
/// means passing all of its items, and an assembly has one for each instance.
class Frames {
public:
    Mat4 in(const Entity& representation, const Entity& placement) {
        if (!millimetres_.contains(&representation))
            millimetres_[&representation] =
                unitsOf(representation.attributes("REPRESENTATION", 0, 3)[2].entity()).millimetres;
        Mat4 frame = frameOf(placement);
        frame[3] = Vec4(Vec3(frame[3]) * millimetres_[&representation], 1);
        return frame;
    }

private:
    std::unordered_map<const Entity*, double> millimetres_;
};

/// By its text, since an assembly lists a frame for each of its many instances.
inline bool holds(const Entity& representation, const Entity& item) {
    constexpr size_t longestSearch = 4096; // Keeps an assembly linear; its parts' lists are short.
    const std::string_view list = representation.list;
    return list.size() > longestSearch ||
           list.find(fmt::format("#{},", item.id)) != std::string_view::npos ||
           list.find(fmt::format("#{})", item.id)) != std::string_view::npos;
}

/// A relationship between two representations, which may place the first in the second.
struct Relation {
    const Entity* entity;
    const Entity *first, *second;

    explicit Relation(const Entity& relationship) : entity(&relationship) {
        const std::vector<Value> values =
            relationship.attributes("REPRESENTATION_RELATIONSHIP", 0, 4);
        first = &values[2].entity();
        second = &values[3].entity();
    }

    bool places() const { return entity->is("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION"); }

    Mat4 transform(Frames& frames) const {
        if (!places())
            return Mat4(1);
        const Entity& how =
            entity->attributes("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", 4, 1)[0].entity();
        if (!how.is("ITEM_DEFINED_TRANSFORMATION"))
            return frames.in(*second, how);
        const std::vector<Value> items = how.arguments(4);
        const Entity *from = &items[2].entity(), *to = &items[3].entity();
        // Some exporters give the two frames the other way round.
        if (!(holds(*first, *from) && holds(*second, *to)) && holds(*first, *to) &&
            holds(*second, *from))
            std::swap(from, to);
        return frames.in(*second, *to) * glm::inverse(frames.in(*first, *from));
    }
};

} // namespace pqtess::step
