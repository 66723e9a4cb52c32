#include "brep/contacts.hpp"

#include "geometry/point_tree.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

/// The start of a use.
struct Start {
    const std::vector<Use>* loop;
    const Use* use;
};

std::vector<Contact> contactsIn(const ComplexFace& face, const Complex& complex) {
    const double reach = contactReach(complex.tolerancesOf(face)),
                 selfReach = selfContactReach(complex.tolerancesOf(face));
    const auto startOf = [&](const Use& use) {
        const Path& path = complex.edges[use.edge].path;
        return use.reversed ? path.back() : path.front();
    };
    size_t count = 0;
    for (const std::vector<Use>& loop : face.loops)
        count += loop.size();
    std::vector<PointTree::Entry> entries;
    std::vector<Start> starts;
    entries.reserve(count);
    starts.reserve(count);
    for (const std::vector<Use>& loop : face.loops) {
        for (const Use& use : loop) {
            entries.push_back({startOf(use), static_cast<std::uint32_t>(starts.size())});
            starts.push_back({&loop, &use});
        }
    }
    const PointTree tree(std::move(entries));
    std::vector<Contact> contacts;
    for (const auto& [loop, use] : starts) {
        const Path& path = complex.edges[use->edge].path;
        const Use* next = use == &loop->back() ? loop->data() : use + 1;
        tree.within(path.box(), reach, [&, loop = loop, use = use](const PointTree::Entry& entry) {
            const Start& other = starts[entry.id];
            const auto isNear = [&](double t) {
                return glm::distance(path.at(t), entry.point) <=
                       (other.loop == loop ? selfReach : reach);
            };
            if (other.use == use || other.use == next)
                return;
            if (const double at = isNear(0)            ? 0
                                  : isNear(path.end()) ? path.end()
                                                       : path.nearest(entry.point);
                isNear(at))
                contacts.push_back(
                    {2 * other.use->edge + (other.use->reversed ? 1 : 0), use->edge, at});
        });
    }
    return contacts;
}

} // namespace

std::vector<Contact> contactsOf(const Complex& complex) {
    return gatherInParallel<Contact>(complex.faces.size(), [&](size_t k, auto& contacts) {
        if (complex.faces[k].chart)
            contacts = contactsIn(complex.faces[k], complex);
    });
}

} // namespace pqtess
