#include "apps/study/runs/entry_runs.hpp"

#include <gtest/gtest.h>

#include "apps/scenario/scenario.hpp"
#include "apps/scenario/tuning.hpp"

namespace lrpcsim::app {
namespace {

Scenario on_one_link(const std::string& keys) {
    return load_scenario(parse_document(keys + R"(
        node = [{ id = "s", role = "source" }, { id = "t", role = "sink" }]
        link = [{ from = "s", to = "t", corrupt = 0.05 }]
        code = { k = 4, payload_bytes = 100 })",
                                        "one-link.toml"));
}

RunResult simulated(const Entry& entry, const app::Run& run) {
    const Entry& candidate = entry.candidate(run.candidate);
    const channel::Session session = candidate.session(run.replication, run.tunes);
    RunResult result{simulate(session, random_content(session.scheme(), run.generations, 1))};
    result.steady = steady_part(result.tally, candidate.scales);
    return result;
}

EntryRuns finished(const Entry& entry, bool backwards = false, bool fixed_length = false) {
    EntryRuns runs(entry, 0, fixed_length);
    while (!runs.missing().empty()) {
        const app::Run run = backwards ? *runs.missing().rbegin() : *runs.missing().begin();
        runs.add(run, simulated(entry, run));
    }
    return runs;
}

TEST(EntryRuns, TheOrderOfResultsChangesNothing) {
    const Scenario scenario = on_one_link("schemes = ['uncoded']\ngenerations = 20\nreplications = 4");
    const EntryRuns one = finished(scenario.entries[0]), other = finished(scenario.entries[0], true);
    EXPECT_EQ(one.total().tally.generations, 80U);
    for (std::size_t i = 0; i < 4; ++i)
        EXPECT_EQ(one.total().delivered.at(i).amount, other.total().delivered.at(i).amount);
}

TEST(EntryRuns, GrowUntilThePrecisionIsMetUnlessTheLengthIsFixed) {
    const Scenario scenario = on_one_link("schemes = [{ scheme = 'uncoded', generation_size = 4 }]\nprecision = '2%'");
    const Entry& entry = scenario.entries[0];
    const auto half_width = [&](const EntryRuns& runs) {
        return relative_half_width(entry, steady_goodput(entry, runs.total()).value());
    };
    EXPECT_LE(half_width(finished(entry)), 0.02);
    EXPECT_GT(half_width(finished(entry, false, true)), 0.02);
}

// Without a check, one damaged packet in a generation spoils it: 0.95^2 of the short ones survive, and 0.95^16 of the
// long.
TEST(EntryRuns, ARaceChoosesTheBestOfAList) {
    const Scenario scenario =
        on_one_link("schemes = [{ scheme = 'uncoded', tune = { generation_size = [16, 2, 8] } }]\ngenerations = 150");
    EXPECT_EQ(finished(scenario.entries[0]).chosen().parameters.generation_size, 2U);
}

// The trials' results are made up, so that the best point is known: goodput peaks at one size of generation.
TEST(SettingSearch, ClimbsToAPeakThatIsNoStartingPoint) {
    const Scenario scenario = on_one_link("schemes = [{ scheme = 'uncoded', tune = 'auto' }]");
    const Entry& entry = scenario.entries[0];
    const auto size_at = [&](std::size_t point) { return entry.candidate(point).parameters.generation_size; };
    for (const std::size_t peak : {3, 12}) {
        SettingSearch search(entry);
        std::set<std::pair<std::size_t, std::size_t>> tried;
        for (auto stage = search.next_stage(); !stage.empty(); stage = search.next_stage()) {
            for (const SettingSearch::Trial& trial : stage) {
                EXPECT_TRUE(tried.emplace(trial.point, trial.level).second);
                const double bits = 1e6 / (1 + std::abs(std::log(double(size_at(trial.point)) / double(peak))));
                const double generations = bits / entry.candidate(trial.point).scheme->data_bits();
                RunResult result{{.generations = 100000, .seconds = 20, .sinks = {{100000}}}};
                result.steady.batches.assign(20, {generations, 1});
                search.add(trial, result);
            }
        }
        EXPECT_EQ(size_at(search.best()), peak);
        EXPECT_EQ(search.further_trials_expected(), 0);
    }
}

TEST(SettingSearch, EndsWhenNoSettingIsPossible) {
    const Scenario scenario = on_one_link("schemes = [{ scheme = 'uncoded', tune = 'auto' }]");
    SettingSearch search(scenario.entries[0]);
    std::size_t trials = 0;
    for (auto stage = search.next_stage(); !stage.empty(); stage = search.next_stage()) {
        for (const SettingSearch::Trial& trial : stage) search.add(trial, {});
        ASSERT_LT(trials += stage.size(), 100U);
    }
    EXPECT_GT(trials, 0U);
}

}  // namespace
}  // namespace lrpcsim::app
