#pragma once

#include "channel/generations/token_queue.hpp"
#include "channel/planning/trees.hpp"
#include "channel/schemes/scheme_type.hpp"

namespace lrpcsim::channel {

// The base class of schemes whose packets are never mixed. Each subclass adds its own plan.
// A sink keeps the first copy of each packet that passes its checksum, if there is one.
class PlainScheme : public Scheme {
  public:
    explicit PlainScheme(const SchemeSettings& settings)
        : Scheme(settings, shape_for(settings, 0), settings.generation_size) {}

    Tolerance own_tolerance() const override { return {size(), 0, 0, has_checksum()}; }
    std::unique_ptr<Supply> supply(const Session& session, std::shared_ptr<const Rows> rows) const override;
    std::unique_ptr<TokenQueue> queue_rule(const Session& session, Context& context, std::size_t link,
                                           Rng& rng) const override;
    std::unique_ptr<Collector> collector(bool eager, std::size_t columns) const override;
    bool hands_on_early() const override { return true; }
    std::size_t data_symbols(std::size_t packet) const override;
    Matrix seal(Matrix message) const override;
};

}  // namespace lrpcsim::channel
