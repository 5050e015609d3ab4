#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "channel/planning/plan.hpp"

// What guard = "auto" counts. A packet's header has a mark for each suspect relay whose output has gone into it. The
// next node sets the mark, so a relay cannot hide its own. A liar can have changed only the packets with its mark, so
// their number bounds the rank of its errors.
namespace lrpcsim::channel {

// A bit for each suspect. Beyond 64 relays, some share a bit, which can only raise a count.
using SuspectMarks = std::uint64_t;

// The relays that a guard suspects under one plan: all whose share of a sink's packets is no larger than the largest
// attacker's. The attackers are among them, and nothing here tells which they are.
struct Suspects {
    std::vector<SuspectMarks> marks;  // by link: those of its senders
    std::size_t in_use = 0;           // the marks that the plan's packets may carry
    std::size_t liars = 0;            // how many of the suspects may lie at once

    Suspects() = default;
    Suspects(const Network& network, const Plan& plan);

    // The largest share of a sink's packets that the plan could give the marks of `liars` suspects. From a half on, the
    // honest packets cannot outvote them.
    double planned_share(const Network& network, const Plan& plan) const;
};

// The marks on the packets that a sink has of one generation.
class SuspectCount {
  public:
    void add(SuspectMarks marks);
    // At most this many of the packets have the mark of one of `liars` suspects, whichever those are.
    std::size_t most(std::size_t liars) const;

  private:
    std::vector<std::size_t> by_mark_;
    std::size_t marked_ = 0;
};

}  // namespace lrpcsim::channel
