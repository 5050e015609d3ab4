#pragma once

#include <optional>

#include "channel/links/link.hpp"

// Reference rates for a network, in bit/s. With several sources, all send equally fast, and a rate counts only the data
// that a sink lacks, averaged over the sinks. With radios, a rate is that of the best schedule.
namespace lrpcsim::channel {

// The min-cut on the links' raw rates, ignoring loss and damage.
double raw_cut_bps(const Network& network);
// The cut-set bound on the links' capacities: no scheme can do better. `links` is from Session::make_links(). With a
// `generation`, rank errors count too, and the bound holds for schemes with such packets and generations.
double bound_bps(const Network& network, const std::vector<Link>& links,
                 const std::optional<GenerationSize>& generation = {});
// Under a deadline single packets count, so quick sources need not keep step with slow ones. This is the min-cut from
// several sources together, each of which makes `each_bps`. It is on the capacities of `links`, or without them on the
// raw rates. The network must have no radios.
double unequal_sources_bps(const Network& network, double each_bps, const std::vector<Link>& links = {},
                           const std::optional<GenerationSize>& generation = {});
// bound_bps() without what attackers send: C − z, if they hold z of the bound C.
double honest_bound_bps(const Network& network, const std::vector<Link>& links);
// z/C, on the raw rates.
double attackers_share(const Network& network);
// The rate if each radio received at Nazer and Gastpar's computation rate, whatever the ring. Empty without radios.
std::optional<double> computation_bps(const Network& network, const PacketShape& shape);

}  // namespace lrpcsim::channel
