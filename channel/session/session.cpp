#include "channel/session/session.hpp"

#include <algorithm>

namespace lrpcsim::channel {
namespace {

constexpr std::size_t window_budget = std::size_t{192} << 20;
constexpr std::size_t relay_budget = std::size_t{96} << 20;

}  // namespace

double packet_bits(const Scheme& scheme, const Traffic& traffic) {
    const PacketShape shape = scheme.shape();
    return 8 * double(traffic.header_bytes) + std::ceil(double(shape.symbols()) * shape.ring.element_bits());
}

std::size_t packet_memory(const PacketShape& shape) {
    return Matrix(shape.ring, 0, shape.symbols()).row_bytes();
}

Session::Session(std::shared_ptr<const Network> network, std::shared_ptr<const Scheme> scheme, const Traffic& traffic,
                 std::uint64_t seed)
    : network_(std::move(network)),
      scheme_(std::move(scheme)),
      traffic_(traffic),
      seed_(seed),
      packet_bits_(packet_bits(*scheme_, traffic)),
      sinks_(network_->sinks()),
      timetable_({*network_, make_links(), traffic.feedback, traffic.packets,
                  std::vector<bool>(network_->links.size(), true), traffic.tactics, traffic.default_packets},
                 [this](const Terrain& terrain) { return scheme_->plan(terrain); }) {
    // The source holds an open generation, and so does each sink that has not accepted it, with room to work.
    const std::size_t generation_bytes = scheme_->size() * packet_memory(scheme_->shape());
    window_ = traffic.window > 0 ? traffic.window
                                 : std::max<std::size_t>(2, window_budget / (generation_bytes * (1 + sinks_.size())));
    const auto senders = std::count_if(plan().nodes.begin(), plan().nodes.end(),
                                       [](const NodePlan& node) { return !node.outputs.empty(); });
    relay_bytes_ = relay_budget / senders;
}

Link Session::make_link(std::size_t index) const {
    return {*network_,    index, scheme_->shape(),
            packet_bits_, seed_, {traffic_.drop_above, traffic_.tactics.repeats_broadcasts}};
}

std::vector<Link> Session::make_links() const {
    std::vector<Link> links;
    for (std::size_t i = 0; i < network_->links.size(); ++i) links.push_back(make_link(i));
    return links;
}

Time Session::packet_interval(std::size_t link) const {
    return interval_at(plan().links[link].rate_bps);
}

}  // namespace lrpcsim::channel
