#pragma once

#include "apps/study/log/cases.hpp"
#include "apps/study/log/log_line.hpp"
#include "lrpcsim/detail/steps.hpp"

namespace lrpcsim::app {

// All that happened to one generation in one run. Links and nodes are those that the user drew.
struct WatchedGeneration {
    // One try at sending a packet over a link, or one listener's hearing of a radio slot. Ids count from 1.
    struct Transmission {
        std::size_t id, link;
        std::vector<std::size_t> senders;  // several if radios talked at once
        double sent_s, end_s;
        std::optional<double> arrived_s;
        std::vector<std::size_t> inputs;
        std::string_view damage;  // the model or attack that damaged it here
        bool is_damaged = false;
        bool is_spoilt = false;
        std::string_view dropped;  // why the node that received it dropped it
        std::size_t attempt = 0;
        Matrix coefficients;  // as it arrived; of a plain packet, those of its row
        // If a sink took it: the free rank that it added and left, and the profile of the true error after it.
        std::optional<std::size_t> rank_added, rank;
        std::optional<RankProfile> error_profile;
    };
    struct Try {
        std::size_t after;  // the sink's last transmission; 0 if it had none
        double time_s;
        std::size_t packets;
        detail::RecordedTry recorded;
    };
    // A sink, or a relay that decodes.
    struct Decider {
        LogRecord record;
        Case known;
        double decided_s = 0;
        std::vector<Try> tries;
    };

    std::shared_ptr<const channel::Scheme> scheme;
    std::shared_ptr<const channel::Network> network;
    std::vector<Transmission> transmissions;
    std::map<std::size_t, Decider> deciders;  // by node
};

// Runs the session until the generation has left the network. The result is empty if the source never sent it.
// `on_progress` is told the share of the earlier generations that have begun.
WatchedGeneration watch_generation(const channel::Session& session, const channel::Content& content,
                                   const LogFormatter& formatter, channel::GenerationId generation,
                                   const std::function<void(double share)>& on_progress);

}  // namespace lrpcsim::app
