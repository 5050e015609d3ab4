#pragma once

#include <map>
#include <unordered_set>

#include "channel/generations/payload_model.hpp"
#include "channel/recipes/truth.hpp"
#include "channel/runtime/runtime.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// With `where_needed`, a record's message, packets and rows may have only the first columns of the payload.
enum class Payloads { where_needed, all };

// The one place where the simulator and the protocol know more of each other than a Context tells. It keeps each
// generation's Truth, and uses it to skip work that cannot change a result: it hands the source rows without a payload,
// takes the links' errors as the runtime's ErrorLedger, and hands the sinks collectors that put the two together again.
// No decoder sees the truth, only packets that are made from it. docs/performance.md, "What a run skips", has the
// method.
class SimulatedPayloads final : public PayloadModel, public ErrorLedger {
  public:
    SimulatedPayloads(const Session& session, Payloads payloads, EventStream& events);

    // Null unless packets travel as recipes.
    ErrorLedger* ledger() { return uses_recipes_ ? this : nullptr; }
    // Of a generation that is in the network.
    Truth& truth(GenerationId generation) { return truths_.at(generation); }

    std::shared_ptr<const Rows> rows(Context& context, GenerationId generation) override;
    std::unique_ptr<Collector> collector(GenerationId generation, bool eager) override;
    Screening screen(Packet& packet, Role role) override;

    Matrix& blank() override { return blank_; }
    void add_error(const Matrix& error, Packet& recipe) override {
        truth(GenerationId(recipe.group.id)).add_error(error, recipe.symbols);
    }

  private:
    bool uses_recipes_;
    bool skips_inner_checks_;  // of packets that their last link did not damage
    std::size_t segments_;
    std::shared_ptr<const Rows> no_payloads_;
    Matrix blank_;
    std::map<GenerationId, Truth> truths_;
    std::map<GenerationId, std::size_t> groups_gone_;  // of the one that a generation has in each segment
    std::unordered_set<std::uint64_t> damaged_;        // the transmissions under way, if inner checks are skipped
};

}  // namespace lrpcsim::channel
