#pragma once

#include "apps/study/results/inner_fields.hpp"
#include "apps/text/json.hpp"
#include "lrpcsim/linear_algebra.hpp"

namespace lrpcsim::app {

// A line of decoding.jsonl. Members have the names of their keys in docs/formats.md, and are empty where it has none.
struct LogRecord {
    struct Attempt {
        std::string decoder, result;
        std::optional<std::size_t> stripe, syndrome_rank, expansions, support_rank, location_rank, spare_checks;
        std::optional<double> evidence_bits;
    };
    // A packet that was damaged upstream of the sink. `by` is "link" or "node", and `error` names the error model.
    struct Injection {
        double time_s;
        std::string from, to, by, error;
        // On a radio link.
        std::optional<std::uint64_t> slot;
        std::vector<std::string> senders;
        Json combination;
        double effective_snr_db = 0;
    };
    // The packets for this sink that found a link's queue full.
    struct QueueDrop {
        std::string from, to;
        std::size_t packets;
    };

    std::string text;  // the line itself
    std::size_t entry = 0;
    std::string scheme;
    Json point;
    std::uint64_t replication = 0, generation = 0;
    std::string sink, outcome;
    bool is_relay = false;
    std::optional<std::string> stopped_at;
    std::size_t packets = 0, erasures = 0, deviations = 0, own_rows = 0;
    std::optional<std::size_t> on_time, suspect_packets;
    std::string reason, decoder;
    bool untested = false;
    std::vector<Attempt> attempts;
    std::size_t restarts = 0;
    channel::InnerCounts inner_at_sink, inner_upstream;
    std::optional<double> time_s, started_s;
    std::optional<RankProfile> error_profile;
    std::optional<std::size_t> injected;
    std::vector<Injection> injections;
    std::vector<QueueDrop> queue_drops;
    std::optional<std::string> broken_condition;
    std::optional<std::size_t> stripe, stripe_rank;  // both are set if the paper's conditions were tested

    bool was_missed() const { return outcome == "failed" || outcome == "corrupted"; }
};

// Whether the generation failed after a full queue had dropped some of its packets.
inline bool failed_at_a_queue(const LogRecord& record) {
    return record.outcome == "failed" && !record.queue_drops.empty();
}

// `place` names the line in messages. Throws InputError.
LogRecord parse_record(std::string_view line, const std::string& place);

// A short label by which records are grouped: the reason of a failure or else the decoder, and any full queue or broken
// condition.
std::string cause_of(const LogRecord& record);
// The rank profile of the true error, such as "[2, 1]", or "unknown".
std::string profile_text(const LogRecord& record);
// Whether the paper's three conditions can explain the outcome. They cannot if no decoder got as far as Algorithm 1.
bool do_conditions_matter(const LogRecord& record);

}  // namespace lrpcsim::app
