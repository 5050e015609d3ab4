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

// Runs a search on made-up results, so that the best point is known.
template <class Goodput>
SettingSearch searched(const Entry& entry, double work, const Goodput& goodput_bps) {
    SettingSearch search(entry);
    std::set<std::pair<std::string, std::size_t>> tried;
    for (auto stage = search.next_stage(); !stage.empty(); stage = search.next_stage()) {
        for (const std::size_t point : stage) {
            const Trial& trial = search.trial(point);
            EXPECT_TRUE(tried.emplace(trial.settings.dump(), trial.level).second);
            const Entry& candidate = entry.candidate_with(trial.settings);
            const double generations = goodput_bps(candidate) / candidate.scheme->data_bits();
            RunResult result{{.generations = 100000, .seconds = 20, .sinks = {{generations > 0 ? 100000U : 0U}}}};
            result.steady.batches.assign(20, {generations, 1});
            result.trial.work = work;
            search.add(point, result);
        }
    }
    return search;
}

const Entry& best_of(const Entry& entry, const SettingSearch& search) {
    return entry.candidate_with(search.trial(search.best()).settings);
}

double peaking_at(std::size_t peak, const Entry& candidate) {
    return 1e6 / (1 + std::abs(std::log(double(candidate.parameters.generation_size) / double(peak))));
}

TEST(SettingSearch, ClimbsToAPeakThatIsNoStartingPointAndKeepsFeedbackInATie) {
    const Scenario scenario = on_one_link("schemes = [{ scheme = 'uncoded', tune = 'auto' }]");
    const Entry& entry = scenario.entries[0];
    for (const std::size_t peak : {3, 12}) {
        const SettingSearch search = searched(entry, 0.001, [&](const Entry& one) { return peaking_at(peak, one); });
        EXPECT_EQ(best_of(entry, search).parameters.generation_size, peak);
        EXPECT_TRUE(best_of(entry, search).traffic.feedback);
        EXPECT_EQ(search.summary().end, SearchSummary::converged);
        EXPECT_EQ(search.further_trials_expected(), 0);
    }
}

TEST(SettingSearch, EndsWhenItsWorkIsSpentUnlessItIsGivenMore) {
    const auto goodput = [](const Entry& one) { return peaking_at(96, one); };
    const std::string schemes = "schemes = [{ scheme = 'uncoded', tune = 'auto' }]\n";
    const Scenario usual = on_one_link(schemes), patient = on_one_link(schemes + "search_effort = 50");
    const SearchSummary summary = searched(usual.entries[0], 0.45, goodput).summary();
    EXPECT_EQ(summary.end, SearchSummary::work);
    EXPECT_LE(summary.trials, 7U);
    EXPECT_EQ(best_of(patient.entries[0], searched(patient.entries[0], 0.45, goodput)).parameters.generation_size, 96U);
}

TEST(SettingSearch, TriesNothingMoreOnceItHasReachedTheBound) {
    const Scenario scenario = on_one_link("schemes = [{ scheme = 'uncoded', tune = 'auto' }]");
    const Entry& entry = scenario.entries[0];
    EXPECT_EQ(searched(entry, 0.001, [&](const Entry&) { return 0.99 * entry.bound_bps; }).summary().trials, 1U);
}

TEST(SettingSearch, GivesUpWhenNoStartDeliversAnything) {
    const Scenario scenario = on_one_link("schemes = [{ scheme = 'uncoded', tune = 'auto' }]");
    const SearchSummary summary = searched(scenario.entries[0], 0.001, [](const Entry&) { return 0.0; }).summary();
    EXPECT_EQ(summary.end, SearchSummary::hopeless);
    EXPECT_LE(summary.trials, 12U);
}

TEST(Trial, EndsEarlyIfItIsBehindOrTooCostlyAndCountsTheSameWorkEachTime) {
    const Scenario scenario = on_one_link("schemes = [{ scheme = 'lrpc', tune = 'auto' }]");
    const Entry& entry = scenario.entries[0];
    const TrialReport whole = run_trial(entry, {entry.tuned}).trial;
    EXPECT_EQ(whole.end, TrialReport::complete);
    EXPECT_EQ(run_trial(entry, {entry.tuned}).trial.work, whole.work);
    const TrialReport behind = run_trial(entry, {entry.tuned, 0, 2 * entry.bound_bps}).trial;
    EXPECT_EQ(behind.end, TrialReport::behind);
    EXPECT_LT(behind.work, whole.work / 5);
    const TrialReport costly = run_trial(entry, {entry.tuned, 0, 0, whole.work / 2}).trial;
    EXPECT_EQ(costly.end, TrialReport::too_costly);
    EXPECT_NEAR(costly.goodput_bps / 5.5e6, 1, 0.3);
}

}  // namespace
}  // namespace lrpcsim::app
