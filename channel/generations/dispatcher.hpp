#pragma once

#include <optional>
#include <span>

#include "channel/generations/rate_control.hpp"
#include "channel/generations/round_sizer.hpp"

namespace lrpcsim::channel {

// Gives each token its route, and books the links for it. A link carries one token of every sink in a packet, so a
// round books it for as many packets as the sink that uses it most.
class Dispatcher {
  public:
    Dispatcher(const Session& session, RateControl& rate_control);

    // These enclose a round's calls of take_route() or take_tree(). The round uses the plan in force at `now`.
    void begin_round(Time now);
    void end_round();
    const Plan& plan() const { return *plan_; }     // of the latest round
    std::size_t rounds() const { return rounds_; }  // that have begun

    // Picks a route for one token of a mixed packet. `sink` and `source` are places. With `must_ride`, the token must
    // fit in a packet that this round already has on the route's first link; the result is empty if none has room.
    std::optional<std::uint32_t> take_route(std::size_t sink, std::size_t source, bool must_ride);
    // The packets that the round has on the source's links: in an unfolded network, on its link from the hub.
    std::size_t packets_of(std::size_t source) const { return source_packets_[source]; }
    // Picks one of the source's trees for a plain packet, and returns a token for each of `sinks`.
    Tokens take_tree(std::size_t source, std::span<const std::size_t> sinks);

    // What sizes the rounds from one source to one sink, both given by place.
    RoundSizer& sizer(std::size_t sink, std::size_t source) { return sizers_[sink * sources_ + source]; }

  private:
    // What one sink's tokens, or all plain packets, ask of one link in this round.
    struct Load {
        std::size_t link;
        double each;  // packets for a token
        double packets = 0;
        double price = -1;  // of one more packet; negative until it is asked for
    };
    struct Step {
        std::size_t load;
        double packets;
    };
    // A route of a mixed packet's token, or a tree.
    struct Way {
        std::vector<Step> steps;
        std::vector<std::uint32_t> routes;  // one; or of a tree, by sink
        double share;                       // of the tokens or packets of its group
        double survival;
        double owed = 0;       // by which it is behind that share
        double surcharge = 1;  // on its price, if it was over its window as the round began
    };
    using Group = std::vector<Way>;

    void follow(const Plan& plan);
    double added_by(const Step& step) const;
    double price_of(const Way& way);
    Way* choose(Group& group, bool must_ride);
    void add(const Step& step);

    const Session& session_;
    RateControl& rate_control_;
    std::size_t sources_;
    const Plan* plan_ = nullptr;
    std::vector<Group> groups_;  // the ways among which to choose: by sink and source, or for trees by source
    std::vector<Load> loads_;
    std::vector<double> link_packets_;       // by link, in this round
    std::vector<std::size_t> last_packets_;  // by link: the plain packet that crossed it last
    std::vector<std::size_t> source_packets_;
    std::size_t rounds_ = 0, plain_packets_ = 0;
    std::vector<RoundSizer> sizers_;
};

}  // namespace lrpcsim::channel
