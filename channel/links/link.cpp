#include "channel/links/link.hpp"

#include <algorithm>
#include <utility>

namespace lrpcsim::channel {
namespace {

const std::vector<LinkModelType>& model_types() {
#define LRPCSIM_CALL(model) model##_model(),
    static const std::vector<LinkModelType> types{LRPCSIM_LINK_MODELS(LRPCSIM_CALL)};
#undef LRPCSIM_CALL
    return types;
}

}  // namespace

const std::vector<LinkKey>& link_keys() {
    static const std::vector<LinkKey> keys = [] {
        std::vector<LinkKey> all{{"detect", LinkKey::Kind::probability},
                                 {"protect_header", LinkKey::Kind::flag},
                                 {"valuation", LinkKey::Kind::count}};
        for (const LinkModelType& type : model_types()) all.insert(all.end(), type.keys.begin(), type.keys.end());
        return all;
    }();
    return keys;
}

std::vector<Link::Stage> Link::stages_for(const LinkSettings& settings, const PacketShape& shape, std::uint64_t seed) {
    std::vector<Stage> stages;
    for (std::size_t i = 0; i < model_types().size(); ++i) {
        const LinkModelType& type = model_types()[i];
        if (auto model = type.make({settings, shape, Rng::derive({seed, i})}))
            stages.push_back({&type, std::move(model)});
    }
    return stages;
}

Link::Link(const Network& network, std::size_t index, const PacketShape& shape, double packet_bits, std::uint64_t seed)
    : rng_({seed, 0, index}) {
    const LinkSpec& spec = network.links[index];
    const NodeSpec& sender = network.nodes[spec.from];
    sender_stages_ = stages_for(sender.pollution, shape, Rng::derive({seed, 1, index}));
    from_air_ = sender.role == Role::air;
    stages_ = stages_for(spec.settings, shape, Rng::derive({seed, 2, index}));
    detect_ = spec.settings.number("detect");
    transmission_time_ = std::max<Time>(1, from_seconds(packet_bits / spec.rate_bps));
    latency_ = (from_air_ ? 0 : transmission_time_) + spec.delay;
}

Time Link::longest_latency() const {
    Time longest = latency_;
    for (const Stage& stage : stages_) longest += stage.model->longest_extra_delay();
    return longest;
}

double Link::loss_share() const {
    double kept = 1;
    double intact = 1;
    for (const Stage& stage : stages_) {
        kept *= 1 - stage.model->loss_share();
        intact *= 1 - stage.model->damage_share();
    }
    return 1 - kept * (1 - detect_ * (1 - intact));
}

double Link::damage_share() const {
    double intact = 1;
    for (const auto* stages : {&sender_stages_, &stages_}) {
        for (const Stage& stage : *stages) intact *= 1 - stage.model->damage_share();
    }
    return 1 - intact;
}

bool Link::only_adds() const {
    const auto adds = [](const Stage& stage) { return stage.type->only_adds; };
    return !from_air_ && std::ranges::all_of(sender_stages_, adds) && std::ranges::all_of(stages_, adds);
}

std::string_view Link::pass(const std::vector<Stage>& stages, Transit& transit) {
    std::string_view damage;
    for (const Stage& stage : stages) {
        if (stage.model->apply(transit)) damage = stage.type->name;
    }
    return damage;
}

Crossing Link::transmit(Packet& packet, Time now) {
    Header& header = packet.header;
    header.sequence = static_cast<std::uint32_t>(counts_.sent++);
    header.run = last_ && last_->key() == header.key() ? last_->run + 1 : 0;
    last_ = header;
    free_at_ = now + transmission_time_;

    Transit transit{packet, now};
    Crossing crossing{};
    // A faulty sender computes the link's checksum over its own damage, so the checksum passes.
    crossing.relay_damage = pass(sender_stages_, transit);
    crossing.link_damage = !from_air_                              ? pass(stages_, transit)
                           : std::exchange(packet.misheard, false) ? "gaussian"
                                                                   : "";
    crossing.arrival = now + latency_ + transit.extra_delay;
    crossing.lost = transit.lost || (!crossing.link_damage.empty() && rng_.chance(detect_));
    if (crossing.lost) {
        ++counts_.lost;
    } else if (!crossing.link_damage.empty() || !crossing.relay_damage.empty()) {
        ++counts_.damaged;
    }
    return crossing;
}

}  // namespace lrpcsim::channel
