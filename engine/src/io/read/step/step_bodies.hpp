#pragma once

// The bodies among the items of STEP's representations.

#include "io/read/step/step_geometry.hpp"
#include "io/read/step/step_items.hpp"
#include "io/read/step/step_styles.hpp"

#include <unordered_set>

namespace pqtess::step {

struct Contents {
    std::vector<size_t> bodies;
    std::vector<std::pair<size_t, Mat4>> replicas; ///< Bodies with transforms, in millimetres.
    std::vector<const Entity*> mapped;
    std::vector<size_t> wires;
};

class BodyReader {
public:
    BodyReader(const ExchangeFile& file, const Styles& styles, BrepBuilder& builder);

    /// Each item is read once, or is no shape, or is reported. An aspect of a shape mostly points
    /// at items that are read already, which are then passed over. So is a mesh that stands beside
    /// the exact shape of its part.
    enum Role { Shape, Aspect, BesideExact };
    const Contents& contentsOf(const Entity& representation, const std::string& partName,
                               Role role);

    /// The items of a representation, with those of its sets. A missing one is reported.
    std::vector<std::pair<const Entity*, Look>> itemsOf(const Entity& representation) const;
    /// The body that an item, shell or face has become, or is a part of.
    std::optional<size_t> bodyOf(const Entity& item) const;

private:
    Units checkedUnits(const Entity& context);
    size_t startBody(const std::string& name, bool loose, bool solid, const Look& look);
    size_t solidOf(const Entity& item, const std::string& partName, const Look& look);
    void addReplica(const Entity& item, const std::string& partName, const Look& look,
                    Contents& contents);
    void addWire(const Entity& item, const Look& look, Contents& contents);
    /// Whether a part of a body that is shown is itself hidden. If so, it says that.
    bool leavesOut(const Entity& item, const Look& look);
    void addItem(const Entity& item, const Look& inherited);
    void addShell(const Entity& shell, bool flipped, const Look& inherited);
    void addFace(const Entity& entity, bool flipped, const Look& inherited);
    Loop loopOf(const Entity& edgeLoop);
    void addLooseSurface(const Entity& surface, const Look& look);

    const ExchangeFile& file_;
    const Styles& styles_;
    BrepBuilder& builder_;
    Units units_;     ///< Of the representation that is being read.
    size_t body_ = 0; ///< The latest.
    std::optional<double> assumedRadians_;
    std::unordered_map<const Entity*, Contents> contents_;
    std::unordered_map<const Entity*, size_t> bodyOf_;
    /// Those that some loop passes as the file says. Edges are made after all loops are read.
    std::shared_ptr<std::unordered_set<std::uint64_t>> agreedEdges_ =
        std::make_shared<std::unordered_set<std::uint64_t>>();
};

} // namespace pqtess::step
