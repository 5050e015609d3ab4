#pragma once

#include <cmath>
#include <optional>

#include "channel/links/link_model.hpp"
#include "channel/network/network.hpp"

namespace lrpcsim::channel {

// All the keys of a link but its rate and delay.
const std::vector<LinkKey>& link_keys();

// What happened to one try at sending a packet.
struct Crossing {
    Time start = 0, end = 0;  // of the sending
    Time arrival = 0;         // or when it would have arrived
    bool lost = false;
    std::string_view damage;  // the model that damaged it on the link, if any
};

// What a scheme asks of its radios.
struct RadioOptions {
    double drop_above = 1;  // as in LinkContext
    bool repeats_broadcasts = true;
};

// A one-way link. It sends one packet at a time.
class Link {
  public:
    // Simulates network.links[index] for packets of this shape, which take `packet_bits` with their header. `seed` is
    // the run's. Throws ParameterError if the link's or its sender's settings cannot work with these packets.
    Link(const Network& network, std::size_t index, const PacketShape& shape, double packet_bits, std::uint64_t seed,
         RadioOptions radio_options = {});

    // Of a packet of the usual size, or of so many bits, at the link's mean rate.
    Time transmission_time() const { return transmission_time_; }
    Time transmission_time(double bits) const {
        return bits == packet_bits_ || bits == 0 ? transmission_time_
                                                 : std::max<Time>(1, from_seconds(padded(bits) / rate_bps_));
    }
    // From the start of sending to arrival: as a rule, at the least and at the most.
    Time latency() const { return latency_; }
    Time least_latency() const;
    Time longest_latency() const;
    bool rate_changes() const { return rate_trace_ != nullptr; }
    // Its lowest and highest rates during the run, as multiples of the mean.
    double least_rate() const { return least_rate_; }
    double peak_rate() const { return peak_rate_; }
    Time first_change() const;  // the earliest LinkModel::first_change(); 0 if the rate or delay has a trace
    // Long-run figures for the planner, which ignore outages. usable_bps() is the rate left after retries, and
    // loss_share() the share of packets lost on every try. damage_share() is the share of arriving packets that the
    // link or its sender has damaged beyond what an inner code repairs.
    double usable_bps() const { return usable_bps_; }
    double loss_share() const { return std::pow(try_loss(), double(retries_ + 1)); }
    double damage_share() const;
    double try_loss() const;  // of each try
    bool repeats() const { return retries_ > 0 && try_loss() > 0; }
    // The rank of the errors that the link and its sender add to this many packets of one generation.
    MeanAndVariance error_rank(double packets) const;
    // Like damage_share() and error_rank(), but without a faulty sender's damage, for which no plan gives up capacity.
    double own_damage_share() const;
    MeanAndVariance own_error_rank(double packets) const;
    // The mean number of isolated wrong elements in a packet, as an outer code sees it; 0 with an inner code.
    double scattered_errors() const;
    // An upper bound on the rate that any scheme can get across the link. docs/model.md defines it. Rank errors
    // count only if a generation is given.
    double capacity_bps(const std::optional<GenerationSize>& generation = {}) const;
    // The share of tries that are lost whatever the receiver does. The cut-set bound counts only these losses.
    double certain_loss() const;
    LinkModel::Bursts bursts() const;
    // Whether the link's losses and errors are independent of a packet's symbols, which recipes require.
    bool only_adds() const;

    Time free_at() const { return free_at_; }
    // Applies the sender's `pollute` to a packet, and returns the name of the model that damaged it, if any. A faulty
    // sender computes the link's checksum over its own damage, so neither `detect` nor a retry undoes it.
    std::string_view pollute(Transit transit) { return pass(sender_stages_, transit); }
    // Makes one try, and damages the symbols in place. It must not depart before free_at().
    Crossing try_once(Transit transit);
    // Tries until the packet gets through or `retries` is spent. Shows each try to `on_try`, and returns the last.
    template <class OnTry>
    Crossing transmit(Transit transit, const OnTry& on_try) {
        const Matrix as_sent = retries_ > 0 ? transit.symbols : Matrix();
        for (std::size_t retry = 0;; ++retry) {
            const Crossing crossing = try_once(transit);
            on_try(crossing);
            if (!crossing.lost || retry == retries_) return crossing;
            if (!crossing.damage.empty()) transit.symbols = as_sent;
            transit.departure = crossing.end;
        }
    }
    std::size_t retries() const { return retries_; }

  private:
    struct Stage {
        const LinkModelType* type;
        std::unique_ptr<LinkModel> model;
    };
    static std::vector<Stage> stages_for(LinkContext context);
    static std::string_view pass(const std::vector<Stage>& stages, Transit& transit);
    static double intact_share(const std::vector<Stage>& stages);
    // The share of a model's damaged packets that stay damaged; and of all packets, those that are intact or repaired.
    double left_by_inner_code(const Stage& stage) const;
    double usable_share(const std::vector<Stage>& stages) const;
    // The bits that a packet takes on the link. A radio's slot holds whole points of the lattice.
    double padded(double bits) const {
        return point_bits_ > 0 ? std::ceil(bits / point_bits_ - 1e-9) * point_bits_ : bits;
    }
    Time end_of_transmission(Time start, double bits);

    InnerLayout inner_;
    std::vector<Stage> sender_stages_;
    std::vector<Stage> stages_;
    bool from_air_;  // the shared air has added the noise already, and is heard while the senders speak
    double detect_;
    std::size_t retries_;
    double rate_bps_;
    double usable_bps_;
    double least_rate_ = 1, peak_rate_ = 1;
    Rng rng_;
    Time transmission_time_;
    Time latency_;
    Time delay_, least_delay_, longest_delay_;
    double packet_bits_;
    double point_bits_ = 0;  // of a radio
    // The link's trace, if it changes these. The network owns it.
    const Trace* rate_trace_ = nullptr;
    const Trace* delay_trace_ = nullptr;
    double bits_used_ = 0;  // of those that the trace has offered
    Time last_arrival_ = 0;
    Time free_at_ = 0;
};

}  // namespace lrpcsim::channel
