#include "channel/session/session.hpp"

#include <algorithm>

#include "channel/network/segments.hpp"
#include "channel/planning/trees.hpp"

namespace lrpcsim::channel {
namespace {

constexpr std::size_t window_budget = std::size_t{192} << 20;
// The other half of the usual 16 bytes says which generation, round and batch a packet belongs to.
constexpr double token_bits_in_header = 64;
// The default queue holds a round trip, which is the usual rule for a router, and this many generations, which come in
// bursts; but never less than the least queue.
constexpr double generations_in_a_queue = 8, least_queue = 256;
// A relay that decodes has room for the generations of this many round trips, since few need more rounds; and for some
// more, which even out the luck of the segments before and after it.
constexpr double round_trips_in_a_backlog = 6, spare_backlog = 4;

// The bytes of tokens that the busiest link needs beyond the fixed header. For each sink, a packet says which of that
// sink's routes over the link its token takes, if any. If some link repairs, each token also gives the size of its
// round, and a repair packet gives a count for every route. A plain packet names its tree, and has a bit for each sink
// behind the link. The `marks` of suspects take a bit each.
std::size_t token_bytes_for(const Plan& plan, const Network& network, std::size_t budget, std::size_t marks) {
    double most = 0;
    std::map<std::pair<std::size_t, std::size_t>, double> routes;  // by link and sink
    for (const Route& route : plan.routes) {
        for (const Route::Hop& hop : route.hops) ++routes[{hop.link, route.sink}];
    }
    std::vector<double> bits(plan.links.size(), plan.mixes ? 0 : std::log2(double(most_trees)));
    const double count_bits = std::ranges::any_of(plan.links, &LinkPlan::repairs) ? std::log2(double(budget) + 1) : 0;
    for (const auto& [place, count] : routes) {
        const std::size_t link = place.first;
        if (network.links[link].kind == LinkKind::supply) continue;
        bits[link] += count_bits + (plan.links[link].repairs ? count * count_bits
                                    : plan.mixes             ? std::log2(count + 1)
                                                             : 1);
        most = std::max(most, bits[link]);
    }
    return std::size_t(std::ceil(std::max(0.0, most + double(marks) - token_bits_in_header) / 8));
}

std::vector<Time> times_to_a_sink(const Plan& plan, const std::vector<Link>& links) {
    std::vector<Time> times(links.size(), longest_run);
    for (const Route& route : plan.routes) {
        const std::vector<Route::Hop>& hops = route.hops;
        Time rest = 0;
        for (auto hop = hops.rbegin(); hop != hops.rend(); ++hop) {
            rest = std::min(longest_run, rest + links[hop->link].least_latency());
            times[hop->link] = std::min(times[hop->link], rest);
        }
    }
    return times;
}

double bits_without_tokens(const Scheme& scheme, const Traffic& traffic) {
    const PacketShape shape = scheme.shape();
    return 8 * double(traffic.header_bytes) + std::ceil(double(shape.symbols()) * shape.ring.element_bits());
}

}  // namespace

std::size_t packet_memory(const PacketShape& shape) {
    return Matrix(shape.ring, 0, shape.symbols()).row_bytes();
}

Session::Session(std::shared_ptr<const Network> network, std::shared_ptr<const Scheme> scheme, const Traffic& traffic,
                 std::uint64_t seed, std::shared_ptr<const Timetable> timetable, std::optional<std::size_t> relay)
    : whole_network_(std::move(network)),
      network_(whole_network_->decoding_relays().empty()
                   ? whole_network_
                   : std::make_shared<const Network>(
                         segment_from(*whole_network_, relay.value_or(whole_network_->source())))),
      scheme_(std::move(scheme)),
      traffic_(traffic),
      seed_(seed),
      bits_without_tokens_(bits_without_tokens(*scheme_, traffic)),
      sinks_(network_->sinks()),
      timetable_(timetable ? std::move(timetable) : make_timetable()),
      inputs_(network_->nodes.size()),
      outputs_(network_->nodes.size()),
      is_used_(network_->links.size()),
      ack_delays_(ack_delays(*network_)),
      data_clock_(*scheme_, traffic),
      first_group_(relay ? GroupId{*relay + 1} << 32 : 0) {
    for (const Plan& plan : timetable_->plans()) {
        const Suspects suspects = scheme_->counts_suspects() ? Suspects(*network_, plan) : Suspects();
        figures_.push_back({token_bytes_for(plan, *network_, traffic.packets, suspects.in_use), suspects});
        for (std::size_t i = 0; i < is_used_.size(); ++i) is_used_[i] = is_used_[i] || plan.links[i].used;
    }
    for (std::size_t i = 0; i < is_used_.size(); ++i) {
        if (!is_used_[i]) continue;
        inputs_[network_->links[i].to].push_back(i);
        outputs_[network_->links[i].from].push_back(i);
    }
    const std::vector<Link> links = data_clock_.has_deadline() ? make_links() : std::vector<Link>();
    for (std::size_t i = 0; i < figures_.size() && data_clock_.has_deadline(); ++i) {
        figures_[i].times_to_a_sink = times_to_a_sink(timetable_->plans()[i], links);
        figures_[i].least_time_to_a_sink = longest_run;
        for (const std::size_t link : outputs_[network_->source()])
            figures_[i].least_time_to_a_sink =
                std::min(figures_[i].least_time_to_a_sink, figures_[i].times_to_a_sink[link]);
    }
    // The source holds an open generation, and so does each sink that has not accepted it, with room to work.
    const std::size_t generation_bytes = scheme_->size() * packet_memory(scheme_->shape());
    window_ = traffic.window > 0 ? traffic.window
                                 : std::max<std::size_t>(2, window_budget / (generation_bytes * (1 + sinks_.size())));
    for (const std::size_t sink : sinks_) {
        if (network_->nodes[sink].decodes)
            next_segments_.push_back(
                std::make_shared<const Session>(whole_network_, scheme_, traffic, seed, nullptr, sink));
    }
}

std::vector<const Session*> Session::segments() const {
    std::vector<const Session*> all{this};
    for (std::size_t i = 0; i < all.size(); ++i) {
        for (const std::shared_ptr<const Session>& next : all[i]->next_segments_) all.push_back(next.get());
    }
    return all;
}

const Session& Session::segment_into(std::size_t node) const {
    for (const Session* segment : segments()) {
        if (!segment->inputs(node).empty()) return *segment;
    }
    return *this;
}

const Session& Session::segment_after(std::size_t relay) const {
    const std::vector<const Session*> all = segments();
    return **std::ranges::find(all, relay, [](const Session* one) { return one->network().source(); });
}

Time Session::slowest_generation_time(Time now) const {
    Time slowest = plan_at(now).generation_time;
    for (const std::shared_ptr<const Session>& next : next_segments_)
        slowest = std::max(slowest, next->slowest_generation_time(now));
    return slowest;
}

std::size_t Session::backlog_limit(const Session& next) const {
    const Time generation = std::max(generation_time(first_plan()), next.slowest_generation_time(0));
    const double in_a_round_trip = to_seconds(first_plan().round_trip) / to_seconds(generation);
    return std::size_t(std::ceil(round_trips_in_a_backlog * in_a_round_trip + spare_backlog));
}

std::shared_ptr<const Timetable> Session::make_timetable() const {
    std::vector<Link> links;
    for (std::size_t i = 0; i < network_->links.size(); ++i) links.push_back(make_link(i, bits_without_tokens_));
    const PlanningProblem problem{*network_,
                                  links,
                                  bits_without_tokens_,
                                  traffic_.feedback,
                                  traffic_.packets,
                                  std::vector<bool>(links.size(), true),
                                  traffic_.plan_options,
                                  traffic_.default_packets};
    return std::make_shared<const Timetable>(problem,
                                             [this](const PlanningProblem& part) { return scheme_->plan(part); });
}

Link Session::make_link(std::size_t index) const {
    return make_link(index, packet_bits());
}

Link Session::make_link(std::size_t index, double bits) const {
    return {*network_, index, scheme_->shape(),
            bits,      seed_, {traffic_.drop_above, traffic_.plan_options.repeats_broadcasts}};
}

std::vector<Link> Session::make_links() const {
    std::vector<Link> links;
    for (std::size_t i = 0; i < network_->links.size(); ++i) links.push_back(make_link(i));
    return links;
}

std::size_t Session::default_queue(std::size_t link) const {
    const LinkSpec& spec = network_->links[link];
    const LinkSpec& physical = spec.kind == LinkKind::tx_link ? network_->as_drawn().links[spec.drawn] : spec;
    const double in_a_round_trip = to_seconds(first_plan().round_trip) * physical.rate_bps / packet_bits();
    return std::size_t(
        std::clamp(in_a_round_trip + generations_in_a_queue * double(traffic_.packets), least_queue, 1e15));
}

}  // namespace lrpcsim::channel
