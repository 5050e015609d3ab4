#pragma once

#include "channel/generations/recoding_queue.hpp"
#include "channel/generations/supplies.hpp"
#include "channel/planning/multicast.hpp"
#include "channel/schemes/scheme_type.hpp"
#include "channel/session/checksum.hpp"

namespace lrpcsim::channel {

// The base class of schemes whose relays mix packets. Each subclass adds its own collector.
class MixingScheme : public Scheme {
  public:
    Plan plan(const PlanningProblem& problem) const override { return plan_mixing(problem, tolerance()); }
    std::unique_ptr<Supply> supply(const Session& session, std::shared_ptr<const Rows> rows) const override {
        return std::make_unique<MixedSupply>(session, std::move(rows));
    }

    std::unique_ptr<TokenQueue> queue_rule(const Session& session, Context& context, std::size_t link,
                                           Rng& rng) const override {
        return std::make_unique<RecodingQueue>(session, context, link, rng);
    }

    // Mixed packets stand or fall together, so one checksum serves all of a source's.
    std::size_t data_symbols(std::size_t packet) const override {
        const bool pays = has_checksum() && (packet + 1) % (data_rows().size() / sources()) == 0;
        return payload() - (pays ? checksum_symbols(shape().ring) : 0);
    }
    Matrix seal(Matrix message) const override {
        if (has_checksum()) write_checksum(message, sources());
        return message;
    }

  protected:
    using Scheme::Scheme;
};

}  // namespace lrpcsim::channel
