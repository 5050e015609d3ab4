#include <gtest/gtest.h>

#include "channel/recipes/recipe_collector.hpp"
#include "channel/simulation/simulate.hpp"
#include "tests/support/findings.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

struct Log {
    std::vector<std::string> lines;
    std::size_t narrow = 0;  // verdicts that rest on part of the payload
};

Log log_of(const Session& session, Payloads payloads) {
    Log log;
    const auto on_record = [&](const Record& record) {
        const Verdict& verdict = record.decision.verdict;
        std::ostringstream line;
        line << record.decision.generation << ' ' << record.sink << ' ' << name(record.outcome) << ' '
             << record.decision.time << ' ' << record.decision.restarts << ' ' << verdict.reason << ' '
             << findings_text(verdict.attempts) << record.side_information.erasures << ' '
             << record.side_information.deviations << ' ' << record.intact_symbols;
        for (const std::size_t count : record.error_profile.value_or(RankProfile{})) line << ' ' << count;
        if (const auto& diagnosis = record.diagnosis)
            line << name(diagnosis->condition) << diagnosis->stripe << ' ' << diagnosis->support_rank;
        log.lines.push_back(line.str());
        log.narrow += verdict.receiver->packets().columns() < session.scheme().shape().symbols() ? 1 : 0;
    };
    simulate(session, random_content(session.scheme(), 8, 3), on_record, payloads);
    return log;
}

// With so many checks, sinks begin with more erasures than Algorithm 1 could take, and some end with fewer.
TEST(Recipes, TheZeroCodewordChangesNoRecord) {
    for (const CodeParameters& code : {CodeParameters{2, 2, 4, 23, 16, 6, 2}, CodeParameters{2, 2, 1, 53, 20, 6, 2}}) {
        for (const double damage : {0.02, 0.08}) {
            const Session session = session_of(butterfly({{{"corrupt", {damage}}, {"loss", {0.05}}}}), "lrpc",
                                               with_feedback(60), code, false, 36);
            const Log on_recipes = log_of(session, Payloads::where_needed);
            EXPECT_EQ(on_recipes.lines, log_of(session, Payloads::all).lines);
            EXPECT_GT(on_recipes.narrow, 0U);
        }
    }
}

TEST(Recipes, ChangesNoRecordUnderAnyErrorModel) {
    const std::vector<LinkSettings> models{{{{"loss", {0.1}},
                                             {"jitter", {1e-3}},
                                             {"outages", {0.01, 0.02}},
                                             {"burst.enter", {0.02}},
                                             {"burst.leave", {0.3}}}},
                                           {{{"corrupt", {0.03}}, {"detect", {0.3}}}},
                                           {{{"corrupt", {0.03}}, {"valuation", {1}}, {"protect_header", {1}}}},
                                           {{{"symbol_error", {3e-5}}}},
                                           {{{"rank_error.profile", {1, 1}}, {"rank_error.probability", {0.03}}}}};
    std::size_t narrow = 0, whole = 0;
    for (const LinkSettings& model : models) {
        for (const char* kind : {"lrpc", "gabidulin", "uncoded"}) {
            for (int variant = 0; variant < 4; ++variant) {
                Network network = butterfly(model);
                if (variant == 3) network.nodes[3].pollution = {{{"corrupt", {0.05}}}};
                const CodeParameters code =
                    variant < 2 ? CodeParameters{2, 2, 4, 19, 8, 4, 2} : CodeParameters{2, 2, 1, 41, 8, 4, 2};
                const Session session = session_of(
                    network, kind, variant == 1 ? without_feedback(10) : with_feedback(40), code, variant == 2, 36);
                ASSERT_TRUE(recipes_pay(session)) << kind;
                const Log on_recipes = log_of(session, Payloads::where_needed), all = log_of(session, Payloads::all);
                EXPECT_EQ(on_recipes.lines, all.lines) << kind << ' ' << variant;
                EXPECT_EQ(all.narrow, 0U);
                narrow += on_recipes.narrow;
                whole += on_recipes.lines.size() - on_recipes.narrow;
            }
        }
    }
    EXPECT_GT(narrow, 500U);
    EXPECT_GT(whole, 50U);
}

TEST(Recipes, IsOffWhereErrorsDependOnTheSymbols) {
    const LinkSettings noisy{{{"snr_db", {40}}, {"gain", {1.2}}}};
    EXPECT_FALSE(recipes_pay(session_of(line(2, noisy), "lrpc", with_feedback(), {2, 2, 1, 41, 8, 4, 2}, false, 36)));
}

}  // namespace
}  // namespace lrpcsim::channel
