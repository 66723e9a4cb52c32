#include "brep/contacts.hpp"

#include "geometry/point_tree.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

std::vector<Contact> contactsIn(const ComplexFace& face, const Complex& complex, double reach) {
    std::vector<PointTree::Entry> entries;
    std::vector<std::pair<const std::vector<Use>*, std::uint32_t>> ends;
    for (const std::vector<Use>& loop : face.loops) {
        for (const Use& use : loop) {
            const Path& path = complex.edges[use.edge].path;
            entries.push_back({use.reversed ? path.back() : path.front(),
                               static_cast<std::uint32_t>(ends.size())});
            ends.emplace_back(&loop, 2 * use.edge + (use.reversed ? 1 : 0));
        }
    }
    const PointTree tree(std::move(entries));
    std::vector<Contact> contacts;
    for (const std::vector<Use>& loop : face.loops) {
        for (const Use& use : loop) {
            const Path& path = complex.edges[use.edge].path;
            tree.within(path.box(), reach, [&](const PointTree::Entry& entry) {
                const auto isNear = [&](double t) {
                    return glm::distance(path.at(t), entry.point) <= reach;
                };
                if (ends[entry.id].first == &loop)
                    return;
                if (const double at = isNear(0)            ? 0
                                      : isNear(path.end()) ? path.end()
                                                           : path.nearest(entry.point);
                    isNear(at))
                    contacts.push_back({ends[entry.id].second, use.edge, at});
            });
        }
    }
    return contacts;
}

} // namespace

std::vector<Contact> contactsOf(const Complex& complex) {
    std::vector<std::vector<Contact>> byFace(complex.faces.size());
    parallelFor(byFace.size(), [&](size_t k) {
        if (complex.faces[k].loops.size() > 1)
            byFace[k] = contactsIn(complex.faces[k], complex,
                                   contactReach(complex.tolerancesOf(complex.faces[k])));
    });
    std::vector<Contact> all;
    for (const std::vector<Contact>& some : byFace)
        all.insert(all.end(), some.begin(), some.end());
    return all;
}

} // namespace pqtess
