#include "apps/study/statistics/steady.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "apps/study/runs/network_study.hpp"
#include "tests/support/full_size.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::app {
namespace {

constexpr int seeds = 200;

// One link, small packets, and a point for each seed.
std::vector<EntryResult> many_runs(const std::string& settings) {
    const std::string text = settings + R"(
ring = { p = 251 }
code = { n = 12, k = 6, m = 13, interleave = 2 }
node = [{ id = "s", role = "source" }, { id = "t", role = "sink" }]
link = [{ from = "s", to = "t", rate = "600kbps" }]
sweep = { seed = { from = 1, step = 1, to = )" +
                             std::to_string(seeds) + " } }\n";
    return run_study(load_scenario(parse_document(text, "test.toml")), 2).entries;
}

int covering(const std::vector<EntryResult>& runs, std::optional<Interval> EntryResult::*member, double truth) {
    return int(std::ranges::count_if(runs, [&](const EntryResult& run) {
        const Interval interval = (run.*member).value_or(Interval{-1, -1});
        return interval[0] <= truth && truth <= interval[1];
    }));
}

// Plain repeats deliver every packet that arrives, once.
TEST(Steady, IntervalsCoverTheRateOfPlainRepeats) {
    LRPCSIM_FULL_SIZE_ONLY();
    const double clean_bps = 600e3 * 26 * std::log2(251) / (128 + std::ceil(26 * std::log2(251)));
    for (const auto& [links, kept] : {std::pair{"generations = 200\nlinks.loss = 0.2", 0.8},
                                      {"generations = 100\nlinks.loss = 0.0005", 0.9995},
                                      {"generations = 700\nlinks.burst = { enter = 0.005, leave = 0.045 }", 0.9}}) {
        const std::vector<EntryResult> runs =
            many_runs(std::string("schemes = ['routing']\ntraffic.max_packets = 5000\n") + links);
        EXPECT_GE(covering(runs, &EntryResult::steady_goodput_interval_bps, kept * clean_bps), seeds * 9 / 10) << links;
    }
}

TEST(Steady, IntervalsOnFailureRatesCoverWithAndWithoutBursts) {
    LRPCSIM_FULL_SIZE_ONLY();
    for (const char* links : {"links.loss = 0.12", "links.burst = { enter = 0.002, leave = 0.02 }"}) {
        const std::vector<EntryResult> runs = many_runs(
            std::string("schemes = ['uncoded']\ngenerations = 60\nreplications = 3\ntraffic.packets = 15\n") + links);
        double pooled = 0;
        for (const EntryResult& run : runs) pooled += run.failure_rate.value_or(0) / seeds;
        EXPECT_GE(covering(runs, &EntryResult::failure_rate_interval, pooled), seeds * 9 / 10) << links;
    }
}

// Short packets, on links that are slower to match, so that the runs are quick and the delays matter as much.
std::vector<EntryResult> runs_on(const channel::Network& network, int count, int generations) {
    std::string text = fmt::format(R"(generations = {}
schemes = ["uncoded"]
links.loss = 0.02
ring = {{ p = 251 }}
code = {{ n = 12, m = 13, interleave = 2 }}
sweep.seed = {{ from = 1, step = 1, to = {} }}
)",
                                   generations, count);
    for (std::size_t i = 0; i < network.nodes.size(); ++i) {
        const bool is_sink = network.nodes[i].role == channel::Role::sink;
        text += fmt::format("[[node]]\nid = 'n{}'\nrole = '{}'\n", i, i == 0 ? "source" : is_sink ? "sink" : "relay");
    }
    for (const channel::LinkSpec& link : network.links) {
        text += fmt::format("[[link]]\nfrom = 'n{}'\nto = 'n{}'\nrate = {}\ndelay = '{}s'\n", link.from, link.to,
                            link.rate_bps / 25, channel::to_seconds(link.delay));
    }
    return run_study(load_scenario(parse_document(text, "test.toml")), 2).entries;
}

TEST(Steady, IntervalsOnRandomMeshesCoverTheRateOfALongRun) {
    LRPCSIM_FULL_SIZE_ONLY();
    const int meshes = 5, each = 20;
    int steady = 0, covered = 0;
    for (int seed = 1; seed <= meshes; ++seed) {
        const channel::Network network = channel::mesh(seed);
        const double truth = runs_on(network, 1, 800 * each).at(0).steady_goodput_bps.value_or(0);
        const std::vector<EntryResult> runs = runs_on(network, each, 500);
        steady += int(std::ranges::count_if(runs, [](const auto& run) { return run.steady_goodput_bps.has_value(); }));
        covered += covering(runs, &EntryResult::steady_goodput_interval_bps, truth);
    }
    EXPECT_GE(steady, meshes * each * 8 / 10);
    EXPECT_GE(covered, steady * 88 / 100);
}

channel::Tally run_with(const std::function<double(int)>& seconds_for) {
    channel::Tally tally;
    tally.sinks.resize(1);
    double now = 0;
    for (int generation = 0; generation < 2000; now += seconds_for(generation++)) {
        tally.timeline.open(generation, channel::from_seconds(now));
        tally.timeline.deliver(generation);
    }
    return tally;
}

TEST(Steady, AWarmUpIsCutOffAndADriftIsNotSteady) {
    const channel::TimeScales scales{0.001, 0.01};
    const auto rate_of = [&](const channel::Tally& run) {
        return steady_rate({steady_part(run, scales)}, scales, true);
    };
    EXPECT_NEAR(rate_of(run_with([](int g) { return g < 150 ? 0.01 : 0.02; })).value_or(SteadyRate{}).value, 50, 1e-6);
    EXPECT_FALSE(rate_of(run_with([](int g) { return 0.01 + 1e-5 * g; })));
}

}  // namespace
}  // namespace lrpcsim::app
