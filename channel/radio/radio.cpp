#include "channel/radio/radio.hpp"

#include <utility>

#include "channel/lattice/noise.hpp"
#include "channel/observers/cost_meter.hpp"

namespace lrpcsim::channel {

Radio::Radio(const Session& session, std::size_t turn, std::vector<LinkCounts>& counts, OnHeard on_heard)
    : session_(session),
      turn_(session.network().turns[turn]),
      lattice_(session.network().air.lattice, session.scheme().shape().ring),
      counts_(counts),
      on_heard_(std::move(on_heard)),
      rng_(session.node_seed(session.network().links[turn_.tx_links[0]].to)) {
    for (const Turn::Listener& listener : turn_.listeners) {
        rx_links_.push_back(session.make_link(listener.rx_link));
        for (const Turn::Signal& signal : listener.signals)
            has_trace_ = has_trace_ || session.network().as_drawn().links[signal.drawn].settings.changes("snr_db");
    }
    for (const std::size_t tx_link : turn_.tx_links)
        transmitters_.push_back({{session, tx_link, transmitters_.size()}});
}

std::optional<RoundKey> Radio::round() const {
    for (const Transmitter& transmitter : transmitters_) {
        if (transmitter.packet) return transmitter.packet->header.round_key();
    }
    return {};
}

void Radio::load(std::size_t transmitter, TokenPacket packet) {
    if (const Plan& plan = session_.timetable().plan_of(packet.tokens.front().route); &plan != plan_) {
        plan_ = &plan;
        tasks_ = listener_tasks_in(session_.network(), plan, turn_);
        receptions_.clear();
        for (const ListenerTask& task : tasks_)
            receptions_.push_back(
                {turn_.listeners[task.listener].rx_link, false, std::vector<bool>(transmitters_.size())});
        tuned_to_ = 0;
    }
    transmitters_[transmitter].handover.begin(packet);
    transmitters_[transmitter].packet = std::move(packet);
    transmitters_[transmitter].tries = 0;
}

double Radio::gain_at(const Turn::Signal& signal, Time now) const {
    const LinkSettings& settings = session_.network().as_drawn().links[signal.drawn].settings;
    if (!settings.changes("snr_db")) return signal.gain;
    return signal.gain * std::pow(10, (settings.trace->value("snr_db", now) - settings.number("snr_db")) / 20);
}

void Radio::tune_in(Time now) {
    std::size_t present = 0;
    for (std::size_t i = 0; i < transmitters_.size(); ++i) present |= holds(i) ? 1U << i : 0;
    const bool fades = session_.network().air.fades;
    if (std::exchange(tuned_to_, present) == present && !fades && !has_trace_) return;
    gains_.assign(tasks_.size(), Gains(transmitters_.size()));
    for (std::size_t i = 0; i < tasks_.size(); ++i) {
        for (const Turn::Signal& signal : turn_.listeners[tasks_[i].listener].signals) {
            if (holds(signal.transmitter))
                gains_[i][signal.transmitter] = gain_at(signal, now) * (fades ? fading(lattice_, rng_) : 1.0);
        }
    }
    aims_ = choose_combinations(lattice_, tasks_, gains_);
    // A lone transmitter gets the coefficient 1, because a plain packet has no coefficients to record another factor.
    for (std::size_t i = 0; i < aims_.size() && transmitters_.size() == 1; ++i)
        aims_[i] = combination_for(gains_[i], {{1}});
}

// Without feedback a sink has use for every mixed packet that it overhears.
bool Radio::is_awaited(std::size_t task) const {
    const bool overhears = plan_->mixes && !session_.traffic().feedback;
    return std::ranges::any_of(turn_.listeners[tasks_[task].listener].signals, [&](const Turn::Signal& signal) {
        const Transmitter& transmitter = transmitters_[signal.transmitter];
        return transmitter.packet && plan_->links[signal.air_link].used &&
               ((overhears && transmitter.tries == 0) || transmitter.handover.awaits(receptions_[task].rx_link));
    });
}

TokenPacket Radio::decode(std::size_t task) {
    const Combination& aim = *aims_[task];
    TokenPacket packet;
    for (std::size_t i = 0; i < transmitters_.size(); ++i) {
        const std::optional<TokenPacket>& sent = transmitters_[i].packet;
        receptions_[task].holds[i] = sent && aim.a[i] != LatticeInteger{};
        if (!receptions_[task].holds[i]) continue;
        Matrix term = sent->symbols;
        if (aim.a[i] != LatticeInteger{1}) term *= lattice_.element(aim.a[i]);
        packet.symbols = packet.symbols.rows() == 0 ? std::move(term) : std::move(packet.symbols) + term;
        packet.header = sent->header;
        packet.ticket = sent->ticket;
    }
    if (transmitters_.size() > 1) packet.header.row = mixture;

    const PacketShape shape = session_.scheme().shape();
    const LinkSettings& settings = session_.network().links[receptions_[task].rx_link].settings;
    const std::size_t first = settings.number("protect_header") != 0 ? shape.coefficients : 0;
    const std::size_t exposed = shape.symbols() - first;
    const double drop_above = session_.traffic().drop_above;
    packet.unheard =
        drop_above < 1 && shape.chance_of_damage(expected_errors(lattice_, aim.noise, exposed)) > drop_above;
    if (const Matrix error = packet.unheard ? Matrix() : lattice_errors(lattice_, gains_[task], aim, exposed, rng_);
        error.rows() > 0) {
        packet.symbols.paste(0, first, packet.symbols.column_range(first, exposed) + error);
        packet.misheard = true;
    }
    return packet;
}

Radio::Heard Radio::listen(std::size_t task, Time now) {
    Heard heard{task, decode(task)};
    TokenPacket& packet = heard.packet;
    heard.crossing = {rx_links_[tasks_[task].listener].try_once({packet.symbols, now, packet.header.key(), 0,
                                                                 std::exchange(packet.misheard, false) ? "lattice" : "",
                                                                 std::exchange(packet.unheard, false)})};
    if (!heard.crossing.lost && !heard.crossing.damage.empty())
        heard.radio_reception = std::make_shared<RadioReception>(
            RadioReception{std::uint64_t(now / slot_time()), {}, {}, aims_[task]->snr_db()});
    for (const Turn::Signal& signal : turn_.listeners[tasks_[task].listener].signals) {
        if (!holds(signal.transmitter)) continue;
        LinkCounts& counts = counts_[signal.drawn];
        counts = {counts.sent + 1, counts.lost + (heard.crossing.lost ? 1 : 0),
                  counts.damaged + (heard.radio_reception ? 1 : 0)};
        if (!heard.radio_reception) continue;
        heard.radio_reception->links.push_back(signal.drawn);
        heard.radio_reception->combination.push_back(aims_[task]->a[signal.transmitter]);
    }
    // A packet that the scheme turns down has passed the link's own check, so the link does not repeat it.
    const std::size_t node = session_.network().links[receptions_[task].rx_link].to;
    const Role role = session_.network().nodes[node].role;
    const CostMeter::Charge charge(node);
    receptions_[task].has_heard = !heard.crossing.lost && session_.scheme().screen(heard.packet, role);
    return heard;
}

std::size_t Radio::send(Time now) {
    tune_in(now);
    boost::container::small_vector<Heard, 4> all_heard;
    std::size_t retries = 0, sent = 0;
    for (std::size_t task = 0; task < tasks_.size(); ++task) {
        receptions_[task].has_heard = false;
        if (!aims_[task] || !is_awaited(task)) continue;
        if (all_heard.emplace_back(listen(task, now)).crossing.lost)
            retries = std::max(retries, rx_links_[tasks_[task].listener].retries());
    }
    ++first_transmitter_;
    for (std::size_t i = 0; i < transmitters_.size(); ++i) {
        Transmitter& transmitter = transmitters_[(first_transmitter_ + i) % transmitters_.size()];
        if (!transmitter.packet) continue;
        ++sent;
        transmitter.handover.give_out(receptions_, transmitter.tries++ < retries);
        if (transmitter.handover.is_done()) transmitter.packet.reset();
    }
    for (Heard& heard : all_heard) {
        Handover::Reception& reception = receptions_[heard.task];
        heard.packet.tokens = std::exchange(reception.tokens, {});
        on_heard_(reception.rx_link, std::move(heard.packet), heard.crossing, std::move(heard.radio_reception));
    }
    return sent;
}

void Radio::close(GenerationId generation) {
    for (Transmitter& transmitter : transmitters_) transmitter.handover.close(generation);
}

}  // namespace lrpcsim::channel
