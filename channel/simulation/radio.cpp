#include "channel/simulation/radio.hpp"

#include <utility>

#include "channel/lattice/noise.hpp"

namespace lrpcsim::channel {

Radio::Radio(const Session& session, std::size_t turn, std::vector<LinkCounts>& counts, OnHeard on_heard)
    : session_(session),
      turn_(session.network().turns[turn]),
      lattice_(session.network().air.lattice, session.scheme().shape().ring),
      counts_(counts),
      on_heard_(std::move(on_heard)),
      rng_(session.node_seed(session.network().links[turn_.talks[0]].to)) {
    for (const Turn::Listener& listener : turn_.listeners) ears_.push_back(session.make_link(listener.ear));
}

std::size_t Radio::talkers() const {
    return packets_.size() - std::ranges::count(packets_, false, &std::optional<Packet>::has_value);
}

void Radio::begin(Packets packets) {
    packets_ = std::move(packets);
    header_ = {};
    for (const std::optional<Packet>& packet : packets_) {
        if (!packet || packet->header.level < header_.level) continue;
        header_ = packet->header;
        ticket_ = packet->ticket;
    }
    if (const Plan& plan = session_.timetable().at(header_.stamp); &plan != plan_) {
        plan_ = &plan;
        duties_ = duties_in(session_.network(), plan, turn_);
        tuned_to_ = 0;
    }
    waiting_.clear();
    for (const Duty& duty : duties_) {
        const LinkPlan& ear = plan_->links[turn_.listeners[duty.listener].ear];
        waiting_.push_back(ear.routes == 0 || ear.carries(header_.route));
    }
    tries_ = 0;
}

void Radio::tune_in() {
    std::size_t present = 0;
    for (std::size_t i = 0; i < packets_.size(); ++i) present |= packets_[i] ? 1U << i : 0;
    const bool fades = session_.network().air.fades;
    if (std::exchange(tuned_to_, present) == present && !fades) return;
    gains_.assign(duties_.size(), Gains(packets_.size()));
    for (std::size_t i = 0; i < duties_.size(); ++i) {
        for (const Turn::Voice& voice : turn_.listeners[duties_[i].listener].voices) {
            if (packets_[voice.talker]) gains_[i][voice.talker] = voice.gain * (fades ? fading(lattice_, rng_) : 1.0);
        }
    }
    aims_ = choose_combinations(lattice_, duties_, gains_);
    // A plain packet has no coefficients to tell of a factor.
    for (std::size_t i = 0; i < aims_.size() && packets_.size() == 1; ++i) aims_[i] = combination_for(gains_[i], {{1}});
}

bool Radio::listen(std::size_t duty, Time now, std::uint64_t slot) {
    const Turn::Listener& listener = turn_.listeners[duties_[duty].listener];
    const std::optional<Combination>& aim = aims_[duty];
    float wanted = 0, present = 0;
    for (const Turn::Voice& voice : listener.voices) {
        wanted += plan_->links[voice.wave].used ? 1 : 0;
        present += plan_->links[voice.wave].used && packets_[voice.talker] ? 1 : 0;
    }
    if (!aim || present == 0) return false;
    const PacketShape shape = session_.scheme().shape();
    const std::size_t first =
        session_.network().links[listener.ear].settings.number("protect_header") != 0 ? shape.coefficients : 0;
    const std::size_t exposed = shape.symbols() - first;
    const double drop_above = session_.traffic().drop_above;
    Packet packet{.header = header_, .ticket = ticket_, .weight = present / wanted};
    for (std::size_t i = 0; i < packets_.size(); ++i) {
        const std::optional<Packet>& sent = packets_[i];
        if (!sent || aim->a[i] == Whole{}) continue;
        Matrix term = sent->symbols;
        if (aim->a[i] != Whole{1}) term *= lattice_.element(aim->a[i]);
        packet.symbols = packet.symbols.rows() == 0 ? std::move(term) : std::move(packet.symbols) + term;
    }
    packet.unheard = drop_above < 1 && error_chance(lattice_, aim->noise, exposed) > drop_above;
    if (const Matrix error = packet.unheard ? Matrix() : lattice_errors(lattice_, gains_[duty], *aim, exposed, rng_);
        error.rows() > 0) {
        packet.symbols.paste(0, first, packet.symbols.column_range(first, exposed) + error);
        packet.misheard = true;
    }
    Link& ear = ears_[duties_[duty].listener];
    const Crossing crossing = ear.hear(packet, now, tries_);
    std::shared_ptr<Hearing> hearing;
    if (!crossing.lost && !crossing.link_damage.empty())
        hearing = std::make_shared<Hearing>(Hearing{slot, {}, {}, aim->snr_db()});
    for (const Turn::Voice& voice : listener.voices) {
        if (!packets_[voice.talker]) continue;
        LinkCounts& counts = counts_[voice.drawn];
        counts = {counts.sent + 1, counts.lost + (crossing.lost ? 1 : 0), counts.damaged + (hearing ? 1 : 0)};
        if (!hearing) continue;
        hearing->links.push_back(voice.drawn);
        hearing->combination.push_back(aim->a[voice.talker]);
    }
    on_heard_(listener.ear, std::move(packet), crossing, std::move(hearing));
    return crossing.lost && tries_ < ear.retries();
}

void Radio::send(Time now, std::uint64_t slot) {
    tune_in();
    for (std::size_t duty = 0; duty < duties_.size(); ++duty)
        waiting_[duty] = waiting_[duty] && listen(duty, now, slot);
    ++tries_;
    if (std::find(waiting_.begin(), waiting_.end(), true) != waiting_.end()) return;
    packets_.clear();
    ticket_.reset();
}

}  // namespace lrpcsim::channel
