#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "channel/generations/events.hpp"
#include "channel/radio/radio_reception.hpp"
#include "lrpcsim/linear_algebra.hpp"
#include "lrpcsim/lrpc.hpp"

namespace lrpcsim::channel {

// `accepted` is for a live sink, which cannot tell delivered from corrupted.
enum class Outcome { delivered, corrupted, failed, accepted };
std::string_view name(Outcome outcome);

// A damaged packet that a link passed on.
struct Injection {
    Time time;
    std::size_t link;
    std::string_view model;
    bool by_relay;                                          // the link's sender did it
    std::shared_ptr<const RadioReception> radio_reception;  // on a radio link
};

// By link as drawn: the packets that found its queue full.
using QueueDrops = std::map<std::size_t, std::size_t>;

// What became of one generation at one sink. Empty fields are unknown. The Scorer publishes each as an event.
struct Record {
    const Decision& decision;
    std::size_t sink;  // its node, which may be a relay that decodes
    Outcome outcome = Outcome::failed;
    SideInformation side_information;
    std::size_t own_rows = 0;                  // that the sink had from the start, as a source
    std::optional<Time> started;               // when the generation's first packet left a source
    std::optional<RankProfile> error_profile;  // of the true error E = Y − A·C
    std::size_t intact_symbols = 0;            // in the data packets that the sink ended up with intact
    std::optional<std::size_t> on_time;        // with a deadline: the data packets that the sink had intact in time
    std::vector<Injection> injections;         // upstream of the sink, before its decision
    InnerCounts inner_upstream;                // what the inner code did at other nodes, likewise
    QueueDrops queue_drops;                    // of the packets for this sink, likewise
    std::optional<NotSentOn> not_sent_on;      // if a relay upstream kept the generation from this sink
    // For an LRPC generation that was not delivered: the first stripe that breaks one of the paper's conditions.
    struct Diagnosis {
        Condition condition;
        std::size_t stripe;
        std::size_t support_rank;  // of its errors, erased symbols and deviations together
    };
    std::optional<Diagnosis> diagnosis;
    // The sink's packets [A | Y] and the generation's rows C, with every column, though the run skipped some.
    std::function<std::pair<Matrix, Matrix>()> in_full;

    // Why the sink did not accept.
    std::string_view reason() const { return not_sent_on ? not_sent_on->reason : decision.verdict.reason; }
};

// A record of only what the sink itself knows, as in a live run. `sink` is a node index.
Record observe(std::size_t sink, const Decision& decision);
// Compares a decision, and the packets that it rests on, with the rows that were sent. Every scheme is scored by this
// one function. If the sink is the source `own`, that one's data does not count.
Record score(const Scheme& scheme, std::size_t sink, const Decision& decision, const Receiver& receiver,
             const Rows& sent, std::vector<Injection> injections, std::optional<std::size_t> own = {});

}  // namespace lrpcsim::channel
