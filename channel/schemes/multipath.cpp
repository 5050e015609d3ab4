// Plain packets down several trees at once: the most that a network can carry without mixing.
#include "channel/schemes/plain.hpp"

namespace lrpcsim::channel {
namespace {

class Multipath final : public PlainScheme {
  public:
    using PlainScheme::PlainScheme;
    Plan plan(const Network& network, const std::vector<Link>& links, const Traffic& /*traffic*/) const override {
        return plan_trees(network, links);
    }
};

}  // namespace

SchemeType multipath_scheme() {
    return {
        .name = "multipath", .make = make_scheme<Multipath>, .mixes = false, .if_corrupted = use_a_code_or_a_checksum};
}

}  // namespace lrpcsim::channel
