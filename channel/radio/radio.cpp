#include "channel/radio/radio.hpp"

#include "channel/lattice/noise.hpp"
#include "channel/radio/listening.hpp"
#include "channel/radio/radio_reception.hpp"

namespace lrpcsim::channel {

Radio::Radio(Runtime& runtime, const RadioAccess& access, std::size_t turn)
    : runtime_(runtime),
      network_(runtime.setup().network),
      access_(access),
      turn_(network_.turns[turn]),
      lattice_(network_.air.lattice, access.shape().ring),
      rng_(access.node_seed(network_.links[turn_.tx_links[0]].to)) {
    for (const Turn::Listener& listener : turn_.listeners) {
        rx_links_.push_back(runtime.setup().protocol.make_link(listener.rx_link));
        for (const Turn::Signal& signal : listener.signals)
            has_trace_ = has_trace_ || network_.as_drawn().links[signal.drawn].settings.changes("snr_db");
    }
    for (const std::size_t tx_link : turn_.tx_links)
        transmitters_.push_back({access.handover(tx_link, transmitters_.size())});
}

std::optional<Queue::Key> Radio::key() const {
    for (const Transmitter& transmitter : transmitters_) {
        if (transmitter.held.packet) return key_;
    }
    return {};
}

void Radio::load(std::size_t transmitter, Port& port, Queue::Key key, Time now) {
    Transmitter& own = transmitters_[transmitter];
    own.held = port.take(key_ = key, now);
    own.damage = port.spoil(*own.held.packet, now);
    own.tries = 0;
    const std::vector<bool>& used = own.handover->begin(*own.held.packet);
    if (std::exchange(used_, &used) == &used) return;
    tasks_ = listener_tasks_in(network_, used, turn_);
    listeners_.clear();
    for (const ListenerTask& task : tasks_)
        listeners_.push_back({turn_.listeners[task.listener].rx_link, std::vector<bool>(transmitters_.size())});
    tuned_to_ = 0;
}

double Radio::gain_at(const Turn::Signal& signal, Time now) const {
    const LinkSettings& settings = network_.as_drawn().links[signal.drawn].settings;
    if (!settings.changes("snr_db")) return signal.gain;
    return signal.gain * std::pow(10, (settings.trace->value("snr_db", now) - settings.number("snr_db")) / 20);
}

void Radio::tune_in(Time now) {
    std::size_t present = 0;
    for (std::size_t i = 0; i < transmitters_.size(); ++i) present |= holds(i) ? 1U << i : 0;
    const bool fades = network_.air.fades;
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

bool Radio::is_awaited(std::size_t task) const {
    return std::ranges::any_of(turn_.listeners[tasks_[task].listener].signals, [&](const Turn::Signal& signal) {
        const Transmitter& transmitter = transmitters_[signal.transmitter];
        return transmitter.held.packet && (*used_)[signal.air_link] &&
               transmitter.handover->is_awaited_by(listeners_[task].rx_link, transmitter.tries == 0);
    });
}

// Gives the listener its packet: the integer combination that it aims at, with the errors that the noise makes.
Transit Radio::decode(std::size_t task, Time now) {
    const Combination& aim = *aims_[task];
    Listening& listener = listeners_[task];
    for (std::size_t i = 0; i < transmitters_.size(); ++i) {
        const Packet* sent = transmitters_[i].held.packet.get();
        listener.holds[i] = sent != nullptr && aim.a[i] != LatticeInteger{};
        if (!listener.holds[i]) continue;
        Matrix term = sent->symbols;
        if (aim.a[i] != LatticeInteger{1}) term *= lattice_.element(aim.a[i]);
        if (listener.packet) {
            listener.packet->symbols += term;
            access_.add_to_header(*listener.packet, *sent);
        } else {
            listener.packet = access_.header_for(*sent, transmitters_.size() > 1);
            listener.packet->symbols = std::move(term);
        }
    }
    Packet& packet = *listener.packet;
    Transit transit{packet.symbols, now, packet.group.label(), packet.bits};
    const PacketShape shape = access_.shape();
    const std::size_t first =
        network_.links[listener.rx_link].settings.number("protect_header") != 0 ? shape.coefficients : 0;
    const std::size_t exposed = shape.symbols() - first;
    transit.lost = access_.drop_above() < 1 &&
                   shape.chance_of_damage(expected_errors(lattice_, aim.noise, exposed)) > access_.drop_above();
    if (const Matrix error = transit.lost ? Matrix() : lattice_errors(lattice_, gains_[task], aim, exposed, rng_);
        error.rows() > 0) {
        packet.symbols.paste(0, first, packet.symbols.column_range(first, exposed) + error);
        transit.damage = "lattice";
    }
    return transit;
}

Crossing Radio::listen(std::size_t task, Time now) {
    Listening& listener = listeners_[task];
    Link& link = rx_links_[tasks_[task].listener];
    const Crossing crossing = link.try_once(decode(task, now));
    const bool is_damaged = !crossing.lost && !crossing.damage.empty();
    Inputs inputs;
    RadioReception reception{listener.packet->group.id, std::uint64_t(now / link.transmission_time())};
    for (const Turn::Signal& signal : turn_.listeners[tasks_[task].listener].signals) {
        if (!holds(signal.transmitter)) continue;
        inputs.push_back(transmitters_[signal.transmitter].held.packet->last);
        if (!is_damaged) continue;
        reception.links.push_back(signal.drawn);
        reception.combination.push_back(aims_[task]->a[signal.transmitter]);
        reception.snr_db = aims_[task]->snr_db();
    }
    runtime_.announce(listener.rx_link, *listener.packet, inputs, crossing, {});
    if (is_damaged) runtime_.setup().events.publish(reception);
    const std::size_t node = network_.links[listener.rx_link].to;
    const ComputingFor computing(runtime_.setup().events, node);
    listener.has_heard = !crossing.lost && access_.passes(node, *listener.packet);
    return crossing;
}

Time Radio::send(Time now) {
    tune_in(now);
    Time end = now;
    for (std::size_t i = 0; i < transmitters_.size(); ++i) {
        Transmitter& transmitter = transmitters_[i];
        if (!transmitter.held.packet) continue;
        end = now + rx_links_.front().transmission_time(transmitter.held.packet->bits);
        runtime_.announce(turn_.tx_links[i], *transmitter.held.packet, transmitter.held.inputs, {now, end, now},
                          std::exchange(transmitter.damage, {}));
    }
    boost::container::small_vector<std::pair<std::size_t, Time>, 4> arrivals;  // tasks, and when
    std::size_t retries = 0;
    for (std::size_t task = 0; task < tasks_.size(); ++task) {
        if (!aims_[task] || !is_awaited(task)) continue;
        const Crossing crossing = listen(task, now);
        if (crossing.lost) retries = std::max(retries, rx_links_[tasks_[task].listener].retries());
        if (!crossing.lost) arrivals.emplace_back(task, crossing.arrival);
    }
    ++first_transmitter_;
    for (std::size_t i = 0; i < transmitters_.size(); ++i) {
        Transmitter& transmitter = transmitters_[(first_transmitter_ + i) % transmitters_.size()];
        if (transmitter.held.packet && transmitter.handover->give_out(listeners_, transmitter.tries++ < retries))
            transmitter.held = {};
    }
    for (const auto& [task, arrival] : arrivals) runtime_.carry(std::move(listeners_[task].packet), arrival);
    for (Listening& listener : listeners_) {
        listener.packet.reset();
        listener.has_heard = false;
    }
    return end;
}

void Radio::close(GroupId group) {
    for (Transmitter& transmitter : transmitters_) transmitter.handover->close(group);
}

}  // namespace lrpcsim::channel
