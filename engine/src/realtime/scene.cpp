#include "realtime/scene.hpp"

#include "geometry/assembly.hpp"
#include "support/fail.hpp"

namespace pqtess {
namespace {

bool haveSameFaces(const Model& a, const Model& b) {
    return a.faces == b.faces && a.edges == b.edges && a.bodies == b.bodies && a.nodes == b.nodes;
}

Kernel surveyKernel(bool bicubic, const RealtimeOptions& options) {
    return {Shader::Survey, {bicubic, options.parameters && options.exactParameters}};
}

} // namespace

std::vector<Kernel> sceneKernels(const RealtimeOptions& options, bool general, bool deforming) {
    std::vector<Kernel> all{{Shader::Place}, surveyKernel(true, options)};
    if (general)
        all.push_back(surveyKernel(false, options));
    if (deforming)
        all.insert(all.end(), {{Shader::Stencils}, {Shader::Rims}, {Shader::Nets}});
    return all;
}

Scene::Scene(const Gpu& gpu, const RealtimeOptions& options)
    : context_{gpu, options, SceneMemory(gpu)}, mostVertices_(mostVerticesFor(gpu, options)) {
    setModel(0, {});
}

Scene::Member& Scene::at(std::uint32_t number) {
    const auto found = members_.find(number);
    if (found == members_.end())
        fail(ErrorKind::Input, "there is no model {}", number);
    return found->second;
}

Load Scene::loadWith(const Load& old, const Placement& placement, std::uint32_t instances) const {
    Load load = load_;
    load.remove(old);
    load.add(placement.loadOf(instances));
    checkLoad(context_.gpu, context_.options, load, placement.extremes().leastVertices);
    return load;
}

Scene::Member& Scene::install(std::uint32_t number, Placement placement, bool keepsMoves) {
    const auto old = members_.find(number);
    const Matrices once{{Mat4(1)}};
    const Matrices& instances = old == members_.end() ? once : old->second.placement.instances();
    const Load load =
        loadWith(old == members_.end() ? Load() : old->second.load(), placement, instances.count());
    placement.setInstances(instances.own, instances.foreign);
    if (keepsMoves && placement.nodes() == old->second.placement.nodes())
        placement.setMoves(old->second.placement.moves().own,
                           old->second.placement.moves().foreign);

    load_ = load;
    hasHadGeneral_ = hasHadGeneral_ || placement.extremes().hasGeneral;
    due_.insert(number);
    isListed_ = false;
    if (old == members_.end())
        return members_.emplace(number, Member{std::move(placement), {}, {}}).first->second;
    old->second.placement = std::move(placement);
    return old->second;
}

void Scene::build(std::uint32_t number, const Model& model, const Vec3& pivot, bool keepsMoves) {
    const size_t nets = model.patches.size() + model.curves.size();
    checkLoad(context_.gpu, context_.options, {}, nets * gpu::verticesOfRoot);
    context_.memory.checkRoom(nets * vectorsOfPatch);
    std::vector<Diagnostic> diagnostics;
    Residents residents = residentsOf(context_, model, makeComplex(model, context_.options.seams),
                                      pivot, &diagnostics);
    auto patches = nets > 0 ? std::make_unique<Patches>(model, context_.options.seams) : nullptr;
    Member& member =
        install(number, {context_.memory, std::move(residents), model, pivot}, keepsMoves);
    member.patches = std::move(patches);
    member.diagnostics = std::move(diagnostics);
}

void Scene::setModel(std::uint32_t number, const Model& model) {
    checkStructure(model);
    const Vec3 pivot = originFor(model.bounds());
    build(number, model, pivot, false);
    if (number != 0 || std::exchange(origin_, pivot) == pivot)
        return;
    for (auto& [other, member] : members_) {
        member.placement.originHasMoved();
        due_.insert(other);
    }
}

void Scene::removeModel(std::uint32_t number) {
    load_.remove(at(number).load());
    members_.erase(number);
    due_.erase(number);
    isListed_ = false;
}

/// The host seals the patches, and the bodies stay as they are.
void Scene::reseal(std::uint32_t number, Model model) {
    const Member& old = at(number);
    const Vec3 pivot = old.placement.pivot();
    Residents residents =
        residentsOf(context_, model, old.patches->sealedFor(model), pivot, nullptr);
    std::ranges::copy_if(old.placement.residents(), std::back_inserter(residents),
                         [](const auto& resident) { return resident->body.has_value(); });
    const Member& member =
        install(number, {context_.memory, std::move(residents), model, pivot}, true);
    member.patches->replace(std::move(model));
}

void Scene::deformed(std::uint32_t number) {
    Member& member = at(number);
    member.placement.deformFirst(member.deformer()->box());
    hasHadDeformer_ = true;
    due_.insert(number);
}

void Scene::deform(std::uint32_t number,
                   const std::function<void(Deformer&, const Model&)>& change) {
    const Member& member = at(number);
    if (!member.patches)
        fail(ErrorKind::Input,
             "model {} has no patch or curve, and no cage, whose points could move", number);
    Deformer& deformer =
        member.patches->deformer(context_.gpu, member.placement.residents()[0]->prototype);
    deformed(number); // Also if the change fails.
    change(deformer, member.patches->model());
    deformed(number);
}

void Scene::updateModel(std::uint32_t number, const Model& model) {
    const Member& member = at(number);
    Patches* patches = member.patches.get();
    if (const size_t has = patches ? patches->model().patches.size() : 0;
        model.patches.size() != has)
        fail(ErrorKind::Input,
             "the model has {} patches where the current one has {}; use setModel()",
             model.patches.size(), has);
    if (!patches || !haveSameFaces(model, patches->model()))
        return build(number, model, Vec3(member.placement.pivot()), true);
    if (const std::optional<Ratios> ratios = commonRatios(model); ratios && patches->isPlain()) {
        Deformer& deformer =
            patches->deformer(context_.gpu, member.placement.residents()[0]->prototype, ratios);
        const bool suits = deformer.takePlainPoints(model);
        deformed(number);
        if (suits) {
            deformer.setRatios(*ratios);
            return patches->takeCageOf(model);
        }
    }
    reseal(number, model);
}

void Scene::setShape(std::uint32_t number, Shape u, Shape v) {
    const Member& member = at(number);
    if (!member.patches)
        return;
    if (member.patches->isPlain() || (member.deformer() && member.deformer()->isDriven())) {
        const Ratios ratios{u.ratio(), v.ratio()};
        member.patches->deformer(context_.gpu, member.placement.residents()[0]->prototype, ratios)
            .setRatios(ratios);
        return deformed(number);
    }
    Model model = member.patches->model();
    model.setShape(u, v);
    reseal(number, std::move(model));
}

void Scene::setInstances(std::uint32_t number, std::span<const Mat4> own,
                         const std::optional<ForeignVectors>& foreign) {
    Member& member = at(number);
    const std::uint32_t old = member.placement.instances().count();
    const Load load =
        loadWith(member.load(), member.placement, foreign ? foreign->count / 4 : countOf(own));
    member.placement.setInstances(own, foreign);
    load_ = load;
    isListed_ = isListed_ && old == member.placement.instances().count();
    due_.insert(number);
}

void Scene::setMoves(std::uint32_t number, std::span<const Mat4> own,
                     const std::optional<ForeignVectors>& foreign) {
    at(number).placement.setMoves(own, foreign);
    due_.insert(number);
}

void Scene::listModels() {
    if (isListed_)
        return;
    entries_.clear();
    numbers_.clear();
    Extremes extremes;
    Load before;
    for (const auto& [number, member] : members_) {
        if (member.load().copies == 0)
            continue;
        gpu::ModelEntry& entry = entries_.emplace_back(member.placement.entry(origin_));
        entry.firstCluster = static_cast<std::uint32_t>(before.clusters);
        entry.firstSource = static_cast<std::uint32_t>(before.sources);
        numbers_.push_back(number);
        before.add(member.load());
        extremes.include(member.placement.extremes());
    }
    directory_ = context_.memory.allocate(entries_.size() * vectorsIn<gpu::ModelEntry>);
    layout_ = layOutFrame(context_.gpu, mostVertices_, load_, extremes);
    layout_.constants.firstModel = directory_.address();
    layout_.constants.models = countOf(entries_);
    isListed_ = true;
    isListUploaded_ = false;
}

VertexSource Scene::sourceOf(std::uint32_t source) {
    if (source >= sources())
        fail(ErrorKind::Input, "source {} is not below the {} that there are", source, sources());
    listModels();
    const auto entry =
        std::prev(std::ranges::upper_bound(entries_, source, {}, &gpu::ModelEntry::firstSource));
    const std::uint32_t number = numbers_[static_cast<size_t>(entry - entries_.begin())];
    VertexSource found = at(number).placement.sourceOf(source - entry->firstSource);
    found.model = number;
    return found;
}

const FrameLayout& Scene::record(const vk::raii::CommandBuffer& commands, Recorder& recorder) {
    listModels();
    // The tables of this frame's passes: an entry for each model, and a range for each prototype.
    std::uint64_t room = 0;
    for (const std::uint32_t number : due_)
        room += vectorsIn<gpu::ModelEntry> + at(number).placement.residents().size();
    const SceneMemory::Block tables = context_.memory.allocate(room);
    recorder.start(commands, context_.memory);
    const SharedBuffer& buffer = context_.memory.buffer();

    Uploads uploads;
    std::vector<const Resident*> unsurveyed;
    std::vector<const Member*> deforming, placing;
    for (const std::uint32_t number : due_) {
        Member& member = at(number);
        if (member.placement.stage(uploads, origin_, unsurveyed))
            placing.push_back(&member);
        if (!member.deformer() || !member.deformer()->isDue())
            continue;
        member.deformer()->stage(uploads);
        deforming.push_back(&member);
        if (std::ranges::count(unsurveyed, member.placement.residents()[0].get()) == 0)
            unsurveyed.push_back(member.placement.residents()[0].get());
    }
    if (!std::exchange(isListUploaded_, true))
        uploads.add(buffer, directory_.offset(), entries_);

    // Models whose matrices are all in the scene are placed together, and the others one by one.
    const auto isForeign = [](const Member* member) {
        return member->placement.instances().foreign || member->placement.moves().foreign;
    };
    const auto foreign = std::ranges::stable_partition(placing, std::not_fn(isForeign));
    std::vector<gpu::ModelEntry> entries;
    gpu::TableConstants together{tables.address(), countOf(placing) - countOf(foreign), 0};
    for (const Member* member : placing) {
        gpu::ModelEntry& entry = entries.emplace_back(member->placement.entry(origin_));
        if (!isForeign(member))
            entry.firstCluster = std::exchange(
                together.count, together.count + gpu::divideUp(entry.copies, gpu::groupSize));
    }
    std::vector<gpu::ItemRange> ranges;
    ranges.reserve(unsurveyed.size());
    gpu::TableConstants items{tables.address() + countOf(entries) * vectorsIn<gpu::ModelEntry>,
                              countOf(unsurveyed), 0};
    for (const Resident* resident : unsurveyed)
        ranges.push_back({std::exchange(items.count, items.count + resident->prototype.items),
                          resident->block.address(),
                          {}});
    uploads.add(buffer, tables.offset(), std::move(entries));
    uploads.add(buffer, items.first * sizeof(Words), std::move(ranges));
    recorder.upload(uploads);

    for (int step = 0; step < 3; ++step)
        for (const Member* member : deforming)
            member->deformer()->record(recorder, step,
                                       member->placement.residents()[0]->block.address(), origin_);
    if (items.count + together.count > 0)
        recorder.bind(recorder.nothing(), recorder.nothing(), recorder.nothing());
    recordSurveys(recorder, items, std::ranges::any_of(unsurveyed, [](const Resident* own) {
                      return own->prototype.hasGeneral;
                  }));
    if (together.count > 0)
        recorder.run({Shader::Place}, together, together.count * gpu::groupSize);
    for (std::uint32_t k = together.entries; k < placing.size(); ++k) {
        const auto rangeOf = [&](const Matrices& own) {
            return own.foreign && own.count() > 0 ? own.foreign->range() : recorder.nothing();
        };
        recorder.bind(rangeOf(placing[k]->placement.instances()),
                      rangeOf(placing[k]->placement.moves()), recorder.nothing());
        recorder.run({Shader::Place},
                     gpu::TableConstants{tables.address() + k * vectorsIn<gpu::ModelEntry>, 1, 0},
                     static_cast<std::uint32_t>(placing[k]->load().copies));
    }
    std::erase_if(due_, [&](std::uint32_t number) {
        const Member& member = at(number);
        return !isForeign(&member) && !(member.deformer() && member.deformer()->isDue());
    });
    return layout_;
}

void Scene::recordSurveys(Recorder& recorder, const gpu::TableConstants& table,
                          bool hasGeneral) const {
    for (const bool bicubic : {true, false})
        if (table.count > 0 && (bicubic || hasGeneral))
            recorder.run(surveyKernel(bicubic, context_.options), table, table.count);
}

} // namespace pqtess
