#include "channel/links/link.hpp"

#include <algorithm>
#include <utility>

#include "channel/lattice/lattice.hpp"
#include "channel/links/traced_model.hpp"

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
        std::vector<LinkKey> all{{"detect", LinkKey::Kind::probability}, {"retries", LinkKey::Kind::count},
                                 {"queue", LinkKey::Kind::packets},      {"protect_header", LinkKey::Kind::flag},
                                 {"valuation", LinkKey::Kind::count},    {"trace", LinkKey::Kind::file}};
        for (const LinkModelType& type : model_types()) all.insert(all.end(), type.keys.begin(), type.keys.end());
        return all;
    }();
    return keys;
}

std::vector<Link::Stage> Link::stages_for(LinkContext context) {
    std::vector<Stage> stages;
    const std::uint64_t seed = context.seed;
    for (std::size_t i = 0; i < model_types().size(); ++i) {
        const LinkModelType& type = model_types()[i];
        context.seed = Rng::derive({seed, i});
        const auto traced =
            std::ranges::find_if(type.keys, [&](const LinkKey& key) { return context.settings.changes(key.name); });
        if (auto model = traced == type.keys.end() ? type.make(context) : follow_trace(type, traced->name, context))
            stages.push_back({&type, std::move(model)});
    }
    return stages;
}

Link::Link(const Network& network, std::size_t index, const PacketShape& shape, double packet_bits, std::uint64_t seed,
           RadioOptions radio_options)
    : inner_(shape.inner), rng_({seed, 0, index}) {
    const LinkSpec& spec = network.links[index];
    const NodeSpec& sender = network.nodes[spec.from];
    sender_stages_ = stages_for({sender.pollution, shape, Rng::derive({seed, 1, index})});
    from_air_ = sender.role == Role::air;
    stages_ = stages_for({spec.settings, shape, Rng::derive({seed, 2, index}), &network.air, radio_options.drop_above,
                          network.as_drawn().user_links});
    retries_ = from_air_ ? 0 : std::size_t(spec.settings.number("retries"));
    if (spec.kind == LinkKind::rx_link) {
        point_bits_ = double(Lattice(network.air.lattice, shape.ring).elements()) * shape.ring.element_bits();
        if (!radio_options.repeats_broadcasts && network.turns[spec.turn].listeners.size() > 1) retries_ = 0;
    }
    const double slot_bits = padded(packet_bits);
    detect_ = spec.settings.number("detect");
    rate_bps_ = spec.rate_bps;
    double tries = 1;
    for (std::size_t i = 0; i < retries_; ++i) tries = 1 + tries * try_loss();
    usable_bps_ = rate_bps_ * (packet_bits / slot_bits) / tries;
    transmission_time_ = std::max<Time>(1, from_seconds(slot_bits / spec.rate_bps));
    latency_ = (from_air_ ? 0 : transmission_time_) + spec.delay;
    packet_bits_ = packet_bits;
    delay_ = least_delay_ = longest_delay_ = spec.delay;
    if (spec.settings.changes("rate")) {
        rate_trace_ = spec.settings.trace.get();
        const Trace::Summary& summary = rate_trace_->summary(spec.settings.trace_span);
        least_rate_ = std::min(1.0, summary.least_bps / rate_bps_);
        peak_rate_ = std::max(1.0, summary.peak_bps / rate_bps_);
    }
    if (!spec.settings.changes("delay")) return;
    delay_trace_ = spec.settings.trace.get();
    least_delay_ = from_seconds(delay_trace_->summary(spec.settings.trace_span).least_delay_s);
    longest_delay_ = from_seconds(delay_trace_->summary(spec.settings.trace_span).longest_delay_s);
}

Time Link::least_latency() const {
    return (from_air_ || rate_changes() ? 0 : transmission_time_) + least_delay_;
}

Time Link::first_change() const {
    Time first = rate_trace_ != nullptr || delay_trace_ != nullptr ? 0 : never;
    for (const Stage& stage : stages_) first = std::min(first, stage.model->first_change());
    return first;
}

Time Link::longest_latency() const {
    // More than three retries are rare, so they are left to the source's adaptive timeout.
    Time longest = latency_ - delay_ + longest_delay_ +
                   (repeats() ? Time(std::min<std::size_t>(retries_, 3)) * transmission_time_ : 0);
    for (const Stage& stage : stages_) longest += stage.model->longest_extra_delay();
    return longest;
}

double Link::intact_share(const std::vector<Stage>& stages) {
    double intact = 1;
    for (const Stage& stage : stages) intact *= 1 - stage.model->damage_share();
    return intact;
}

double Link::left_by_inner_code(const Stage& stage) const {
    const double damaged = stage.model->damage_share();
    return inner_.parity > 0 && damaged > 0 ? std::min(1.0, stage.model->unrepaired_share(inner_) / damaged) : 1;
}

double Link::usable_share(const std::vector<Stage>& stages) const {
    double usable = 1;
    for (const Stage& stage : stages) usable *= 1 - stage.model->damage_share() * left_by_inner_code(stage);
    return usable;
}

double Link::try_loss() const {
    double kept = 1;
    for (const Stage& stage : stages_) kept *= 1 - stage.model->loss_share();
    return 1 - kept * (1 - detect_ * (1 - intact_share(stages_)));
}

double Link::own_damage_share() const {
    const double passed = 1 - detect_ * (1 - intact_share(stages_));
    return passed > 0 ? std::min(1.0, (1 - detect_) * (1 - usable_share(stages_)) / passed) : 0;
}

double Link::damage_share() const {
    return 1 - usable_share(sender_stages_) * (1 - own_damage_share());
}

MeanAndVariance Link::own_error_rank(double packets) const {
    MeanAndVariance rank;
    for (const Stage& stage : stages_)
        rank.add(stage.model->error_rank(packets * (1 - detect_) * left_by_inner_code(stage)));
    return rank;
}

MeanAndVariance Link::error_rank(double packets) const {
    MeanAndVariance rank = own_error_rank(packets);
    for (const Stage& stage : sender_stages_) rank.add(stage.model->error_rank(packets * left_by_inner_code(stage)));
    return rank;
}

double Link::scattered_errors() const {
    double errors = 0;
    for (const Stage& stage : stages_) errors += stage.model->scattered_errors();
    return inner_.parity > 0 ? 0 : errors;
}

double Link::certain_loss() const {
    double kept = 1;
    for (const Stage& stage : stages_) kept *= stage.model->capacity().must_lose ? 1 - stage.model->loss_share() : 1;
    return 1 - kept;
}

// A receiver that knew which packets were destroyed could only do better, so such packets count as erasures and their
// shares multiply. Other kinds of damage may overlap, so only the worst of them counts.
double Link::capacity_bps(const std::optional<GenerationSize>& generation) const {
    double kept = 1 - certain_loss(), worst = 1;
    for (const auto* stages : {&sender_stages_, &stages_}) {
        for (const Stage& stage : *stages) {
            const LinkModel::Capacity capacity = stage.model->capacity();
            kept *= capacity.destroys_whole_packets ? capacity.share : 1;
            worst = std::min(worst, capacity.destroys_whole_packets ? 1 : capacity.share);
            if (generation) worst = std::min(worst, stage.model->rank_capacity_share(*generation).value_or(1));
        }
    }
    return rate_bps_ * kept * std::max(0.0, worst);
}

LinkModel::Bursts Link::bursts() const {
    LinkModel::Bursts longest;
    for (const Stage& stage : stages_) {
        const LinkModel::Bursts own = stage.model->bursts();
        longest = {std::max(longest.length, own.length), std::max(longest.period, own.period)};
    }
    return longest;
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

// What the link could have carried while it was idle is gone.
Time Link::end_of_transmission(Time start, double bits) {
    if (rate_trace_ == nullptr) return start + transmission_time(bits);
    bits_used_ = std::max(bits_used_, rate_trace_->bits_before(start)) + bits;
    return std::max(start, rate_trace_->time_of_bits(bits_used_));
}

Crossing Link::try_once(Transit transit) {
    const Time start = transit.departure;
    const std::string_view own_damage = from_air_ ? "" : pass(stages_, transit);
    const std::string_view damage = transit.damage.empty() ? own_damage : transit.damage;
    free_at_ = std::min(end_of_transmission(start, transit.bits > 0 ? transit.bits : packet_bits_), 2 * longest_run);
    const Time delay = delay_trace_ == nullptr ? delay_ : from_seconds(delay_trace_->value("delay", free_at_));
    // A delay that falls lets no packet overtake another.
    last_arrival_ = std::max(delay_trace_ == nullptr ? 0 : last_arrival_, (from_air_ ? start : free_at_) + delay);
    const bool lost = transit.lost || (!damage.empty() && rng_.chance(detect_));
    return {start, free_at_, last_arrival_ + transit.extra_delay, lost, damage};
}

}  // namespace lrpcsim::channel
