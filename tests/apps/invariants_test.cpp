// What must hold for any scenario. LRPCSIM_SEEDS=FIRST:COUNT chooses the random ones that are tried.
#include <cstdlib>

#include <gtest/gtest.h>

#include "apps/study/results/tally_json.hpp"
#include "apps/study/runs/network_study.hpp"
#include "apps/text/input_error.hpp"
#include "tests/apps/packet_ledger.hpp"
#include "tests/apps/random_scenario.hpp"
#include "tests/apps/watching_invariants.hpp"

namespace lrpcsim::app {
namespace {

std::pair<std::uint64_t, std::uint64_t> first_seed_and_count() {
    if (const char* given = std::getenv("LRPCSIM_SEEDS"); given != nullptr) {
        const std::string text = given;
        return {std::stoull(text), std::stoull(text.substr(text.find(':') + 1))};
    }
#ifdef LRPCSIM_SANITIZED
    return {1, 12};
#else
    return {1, 120};
#endif
}

Json findings_of(const Document& document, std::size_t threads = 1) {
    return document_of(run_study(load_scenario(document), threads)).at("results");
}

Document changed(Document document, const std::string& assignment) {
    apply_assignment(document, assignment);
    return document;
}

void expect_same(const Json& one, const Json& other, const char* change) {
    EXPECT_EQ(Json::diff(one, other).dump().substr(0, 400), "[]") << change;
}

void expect_every_packet_is_accounted_for(const Entry& entry) {
    const channel::Session session = entry.session(0);
    const channel::Content content = Payload().content(session, entry.generations);
    channel::EventStream events;
    channel::PacketLedger ledger(session, events);
    const channel::Tally observed = channel::simulate_observed(session, content, std::move(events));
    ledger.check(observed);
    expect_same(tally_json(observed), tally_json(channel::simulate(session, content)), "an observer");
}

void expect_nothing_passes_its_limit(const Entry& entry, const EntryResult& result) {
    for (const EntryResult::OnLink& link : result.links)
        EXPECT_LE(link.load, 1 + 1e-9) << link.from << " -> " << link.to;
    // Without a duration, the bound is that of the links' means over a longer time than the run may have seen.
    if (entry.network->duration == 0 && entry.scales.first_change != channel::never) return;
    // Lucky links may let a run pass the bound, by a few standard deviations of its count of packets.
    const bool is_random = entry.scales.impairments_a_second > 0;
    const double luck =
        is_random ? 1 + 4 * std::sqrt((1 + entry.scales.burst_s * double(result.packets_sent) / result.simulated_s) /
                                      double(result.packets_sent + 1))
                  : 1;
    const double bound_bps = entry.rank_bound_bps.value_or(entry.bound_bps);
    EXPECT_LE(bound_bps, entry.bound_bps * (1 + 1e-5));
    EXPECT_LE(result.min_cut_share * result.min_cut_bps, luck * bound_bps);
    EXPECT_LE(result.steady_min_cut_share.value_or(0) * result.min_cut_bps, luck * bound_bps);
}

Document saved_and_read_back(const Scenario& scenario) {
    const StudyPaths paths{std::filesystem::path(testing::TempDir()) /
                           ("lrpcsim-invariants-" + std::to_string(getpid()))};
    const Payload none;
    ScenarioArchive(scenario, none).write(paths);
    return read_document(paths.scenario());
}

void expect_invariants(const Scenario& scenario) {
    const Document& document = scenario.document;
    const Results results = run_study(scenario, 1);
    const Json findings = document_of(results).at("results");
    expect_every_packet_is_accounted_for(scenario.entries[0]);
    expect_watching_agrees_with_the_log(scenario.entries[0]);
    expect_nothing_passes_its_limit(scenario.entries[0], results.entries[0]);
    expect_same(findings, findings_of(changed(document, R"(link[0].outages=[["90000s", "90001s"]])")), "a late outage");
    expect_same(findings, findings_of(changed(document, "payloads=all"), 3), "payloads and threads");
    const Document saved = saved_and_read_back(scenario);
    expect_same(findings, findings_of(saved), "saving");
    EXPECT_LE(load_scenario(saved).warnings.size(), scenario.warnings.size());
    EXPECT_FALSE(results.entries[0].guard_is_proof && results.entries[0].outcomes.corrupted > 0);
    std::filesystem::remove_all(saved.file.parent_path());
}

TEST(RandomScenarios, KeepTheInvariants) {
    const auto [first, count] = first_seed_and_count();
    std::uint64_t refused = 0;
    for (std::uint64_t seed = first; seed < first + count; ++seed) {
        const std::string text = random_scenario(seed);
        SCOPED_TRACE(text);
        std::optional<Scenario> scenario;
        try {
            scenario = load_scenario(parse_document(text, "random.toml"));
        } catch (const InputError&) {
            ++refused;
        }
        if (scenario) {
            EXPECT_NO_THROW(expect_invariants(*scenario));
        }
    }
    EXPECT_LE(refused, 2 + count / 8);
}

}  // namespace
}  // namespace lrpcsim::app
