#pragma once

#include <algorithm>
#include <memory>

#include "channel/planning/timetable.hpp"
#include "channel/session/data_clock.hpp"
#include "channel/session/scheme.hpp"
#include "channel/session/suspects.hpp"
#include "channel/session/traffic.hpp"

namespace lrpcsim::channel {

// One scheme on one network: all that the nodes agree on beforehand. Where relays decode, it describes only the first
// segment (see segments.hpp), and holds a Session for each segment that follows.
class Session {
  public:
    // Plans the run. Throws ParameterError if a link cannot work with the scheme's packets. Planning can be slow, so
    // the caller may pass the `timetable` of a session that differs only in its seed, or in the draw of its code.
    // `relay` is the sender of a later segment.
    Session(std::shared_ptr<const Network> network, std::shared_ptr<const Scheme> scheme, const Traffic& traffic,
            std::uint64_t seed, std::shared_ptr<const Timetable> timetable = {}, std::optional<std::size_t> relay = {});

    // With the roles that nodes have in this segment; and with those that the scenario gives them.
    const Network& network() const { return *network_; }
    const Network& whole_network() const { return *whole_network_; }
    const Scheme& scheme() const { return *scheme_; }
    const Traffic& traffic() const { return traffic_; }
    const Timetable& timetable() const { return *timetable_; }
    const std::shared_ptr<const Timetable>& shared_timetable() const { return timetable_; }
    // A node may use only the plan that is in force, or that of a token which it holds: the later ones lie in the
    // future.
    const Plan& first_plan() const { return timetable_->plans().front(); }
    const Plan& plan_at(Time time) const { return timetable_->at(time); }
    const Plan& plan_of(std::uint32_t route) const { return timetable_->plan_of(route); }
    const Route& route(std::uint32_t route) const { return timetable_->route(route); }
    const DataClock& data_clock() const { return data_clock_; }
    // From the opening of one generation to that of the next: the plan's time, unless the data comes more slowly.
    Time generation_time(const Plan& plan) const {
        return std::max(plan.generation_time, data_clock_.generation_time());
    }
    // With a deadline: the least time in which a packet that starts on this link can reach a sink.
    Time time_to_a_sink(const Plan& plan, std::size_t link) const { return figures(plan).times_to_a_sink[link]; }
    // The same from the source, over any link.
    Time time_to_a_sink(const Plan& plan) const { return figures(plan).least_time_to_a_sink; }
    // Only if the scheme counts them.
    const Suspects& suspects(const Plan& plan) const { return figures(plan).suspects; }
    // Whether a sink tries to decode as packets arrive, and not only after the last.
    bool sinks_are_eager() const { return traffic_.feedback || data_clock_.has_rate(); }
    // The sinks' node indices. A sink's "place", here and elsewhere, is its index in this list.
    const std::vector<std::size_t>& sinks() const { return sinks_; }

    // The links into and out of a node that some plan uses.
    const std::vector<std::size_t>& inputs(std::size_t node) const { return inputs_[node]; }
    const std::vector<std::size_t>& outputs(std::size_t node) const { return outputs_[node]; }
    bool uses(std::size_t link) const { return is_used_[link]; }
    // The index in Route::hops of the link out of a real source. In an unfolded network, hop 0 leaves the hub.
    std::size_t first_real_hop() const { return network_->folded ? 1 : 0; }
    Time ack_delay(std::size_t sink_place) const { return ack_delays_[sink_place]; }

    // A packet's size on a link: the fixed header, the tokens that do not fit it, and its symbols at log2 |R| bits
    // each. The tokens depend on the plan, by default the first.
    double packet_bits(const Plan& plan) const { return bits_without_tokens_ + 8 * double(figures(plan).token_bytes); }
    double packet_bits() const { return packet_bits(first_plan()); }
    std::size_t token_bytes() const { return figures_.front().token_bytes; }

    // A new, idle Link for network().links[index], with random streams derived from the session's seed.
    Link make_link(std::size_t index) const;
    std::vector<Link> make_links() const;
    std::uint64_t node_seed(std::size_t node) const { return Rng::derive({seed_, 3, node}); }
    std::uint64_t ack_seed() const { return Rng::derive({seed_, 5}); }
    std::uint64_t attack_seed() const { return Rng::derive({seed_, 6}); }
    std::uint64_t content_seed() const { return Rng::derive({seed_, 4}); }

    // The most generations that may be open at once: Traffic::window, or else as many as fit a fixed memory budget.
    std::size_t window() const { return window_; }
    // The time for one of the plan's packets at a rate.
    Time interval_at(const Plan& plan, double rate_bps) const {
        return std::max<Time>(1, from_seconds(packet_bits(plan) / rate_bps));
    }
    // The limit on the packets that wait for a link that sets no `queue`.
    std::size_t default_queue(std::size_t link) const;

    // The segments that begin at this one's sinks; and this one with all that lie behind it, each after its feeder.
    const std::vector<std::shared_ptr<const Session>>& next_segments() const { return next_segments_; }
    std::vector<const Session*> segments() const;
    // Of segments(): the one whose packets a node receives, and the one that begins at a relay that decodes.
    const Session& segment_into(std::size_t node) const;
    const Session& segment_after(std::size_t relay) const;
    // A generation has a group in each segment. The generation's number is the low half of the group's.
    GroupId group_of(GenerationId generation) const { return first_group_ | generation; }
    bool has_group(GroupId group) const { return group == group_of(GenerationId(group)); }
    const Session& segment_with(GroupId group) const {
        return has_group(group) ? *this : segment_after((group >> 32) - 1);
    }
    // The longest time for a generation in segments(), under the plans in force.
    Time slowest_generation_time(Time now) const;
    // The most generations that may wait at the relay where `next` begins, or with feedback be on their way to it.
    std::size_t backlog_limit(const Session& next) const;

  private:
    struct PlanFigures {
        std::size_t token_bytes;
        Suspects suspects;
        std::vector<Time> times_to_a_sink;  // by link
        Time least_time_to_a_sink = 0;
    };

    const PlanFigures& figures(const Plan& plan) const { return figures_[timetable_->index_of(plan)]; }
    std::shared_ptr<const Timetable> make_timetable() const;
    Link make_link(std::size_t index, double bits) const;

    std::shared_ptr<const Network> whole_network_, network_;
    std::shared_ptr<const Scheme> scheme_;
    Traffic traffic_;
    std::uint64_t seed_;
    double bits_without_tokens_;
    std::vector<std::size_t> sinks_;
    std::shared_ptr<const Timetable> timetable_;
    std::size_t window_;
    std::vector<PlanFigures> figures_;  // by plan
    std::vector<std::vector<std::size_t>> inputs_, outputs_;
    std::vector<bool> is_used_;
    std::vector<Time> ack_delays_;
    DataClock data_clock_;
    GroupId first_group_;
    std::vector<std::shared_ptr<const Session>> next_segments_;
};

// The bytes that a packet's symbols take in memory.
std::size_t packet_memory(const PacketShape& shape);

}  // namespace lrpcsim::channel
