// Plain packets down one tree.
#include "channel/schemes/plain.hpp"

namespace lrpcsim::channel {
namespace {

class Routing final : public PlainScheme {
  public:
    using PlainScheme::PlainScheme;
    Plan plan(const Network& network, const std::vector<Link>& links, const Traffic& /*traffic*/) const override {
        return plan_tree(network, links);
    }
};

}  // namespace

SchemeType routing_scheme() {
    return {.name = "routing", .make = make_scheme<Routing>, .mixes = false, .if_corrupted = use_a_code_or_a_checksum};
}

}  // namespace lrpcsim::channel
