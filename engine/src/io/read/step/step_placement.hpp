#pragma once

// How STEP places one representation in another.

#include "io/read/step/step_geometry.hpp"

#include <glm/matrix.hpp>

namespace pqtess::step {

/// A frame that is given in the units of a representation.
inline Mat4 frameIn(const Entity& representation, const Entity& placement) {
    Mat4 frame = frameOf(placement);
    frame[3] =
        Vec4(Vec3(frame[3]) *
                 unitsOf(representation.attributes("REPRESENTATION", 0, 3)[2].entity()).millimetres,
             1);
    return frame;
}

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

    Mat4 transform() const {
        if (!places())
            return Mat4(1);
        const Entity& how =
            entity->attributes("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION", 4, 1)[0].entity();
        if (!how.is("ITEM_DEFINED_TRANSFORMATION"))
            return frameIn(*second, how);
        const std::vector<Value> items = how.arguments(4);
        const Entity *from = &items[2].entity(), *to = &items[3].entity();
        // Some exporters give the two frames the other way round.
        if (!(holds(*first, *from) && holds(*second, *to)) && holds(*first, *to) &&
            holds(*second, *from))
            std::swap(from, to);
        return frameIn(*second, *to) * glm::inverse(frameIn(*first, *from));
    }
};

} // namespace pqtess::step
