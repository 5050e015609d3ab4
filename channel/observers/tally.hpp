#pragma once

#include <map>
#include <string>
#include <vector>

#include "channel/links/link.hpp"
#include "channel/observers/link_counter.hpp"
#include "channel/observers/record.hpp"
#include "channel/observers/timeline.hpp"

namespace lrpcsim::channel {

// Counts of (generation, sink) pairs: the sink accepted the right data, accepted wrong data, or did not accept.
struct OutcomeCounts {
    std::uint64_t delivered = 0;
    std::uint64_t corrupted = 0;
    std::uint64_t failed = 0;

    std::uint64_t total() const { return delivered + corrupted + failed; }
    void add(Outcome outcome);
    void add(const OutcomeCounts& other);
};

// Latencies in buckets about 1% wide, so that memory does not grow with the run.
struct LatencyHistogram {
    struct Bucket {
        std::uint64_t count = 0;
        double seconds = 0;  // in all
    };
    std::map<int, Bucket> buckets;

    void add(Time latency);
    void add(const LatencyHistogram& other);
    double count() const;
    // In seconds: the mean of the bucket that holds the quantile `share`, from 0 to 1. The histogram must not be empty.
    double quantile(double share) const;
    double mean() const;
};

// How a run that has a duration or a rate went along, in equal steps of time.
struct TimeSeries {
    static constexpr std::size_t step_count = 120;
    struct Step {
        double useful = 0;               // generations that count as goodput, over all sinks
        double delay_s = 0, delays = 0;  // their sum and number: of data packets with a rate, and else of generations
    };
    double step_s = 0;
    std::vector<Step> steps;  // empty in any other run
};

// What became of data that is made at a rate. Packets are counted once for each sink that wants them.
struct StreamCounts {
    double packets = 0;
    double generations_made = 0, generations_unsent = 0;  // the latter were skipped, or still waited at the end
    LatencyHistogram arrival_delays, in_order_delays;     // of the packets that were intact and in time
};

// The sums of one run, or of several.
struct Tally {
    std::uint64_t generations = 0;
    double seconds = 0;
    std::vector<OutcomeCounts> sinks;
    std::vector<OutcomeCounts> relays;                 // those that decode; they count in nothing else
    std::vector<LinkCounts> links;                     // as they are drawn
    std::uint64_t radio_packets = 0;                   // each once, however many hear it
    double intact_symbols = 0;                         // the sum of Record::intact_symbols, for goodput by packet
    InnerCounts inner;                                 // at all nodes
    LatencyHistogram latencies;                        // of delivered generations
    std::map<std::size_t, OutcomeCounts> error_ranks;  // by the rank of the true error
    std::map<std::string, std::uint64_t, std::less<>> reasons;   // of failures
    std::map<std::string, std::uint64_t, std::less<>> decoders;  // that succeeded
    bool window_limited = false;
    Timeline timeline;  // of one simulated run only, if it has no series
    TimeSeries series;
    std::vector<double> useful;  // with a series: by sink, the generations that count as goodput
    StreamCounts stream;

    void add(std::size_t sink_place, const Record& record);
    void add(const Tally& other);
    OutcomeCounts outcomes() const;
};

}  // namespace lrpcsim::channel
