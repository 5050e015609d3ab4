// The build takes the examples out of CONTRIBUTING.md, and links them in here.
#include <gtest/gtest.h>

#include "channel/simulation/simulate.hpp"
#include "lib/codes/sink_decoder.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::detail {
extern const SinkDecoder erasures_decoder;
}

namespace lrpcsim::channel {

LinkModelType fade_model();
SchemeType throttled_scheme();

namespace {

TEST(Contributing, TheLinkModelLosesEverythingFromItsTimeOn) {
    const LinkSettings settings{{{"fade", {2}}}};
    const auto model = fade_model().make({settings, {Ring::get(2, 1), 1, 1}, 1});
    Matrix symbols;
    for (const double seconds : {1.9, 2.0}) {
        Transit transit{symbols, from_seconds(seconds)};
        model->apply(transit);
        EXPECT_EQ(transit.lost, seconds == 2);
    }
}

TEST(Contributing, TheSchemeSendsAtItsShareOfTheRate) {
    const auto seconds_at = [](std::uint64_t percent) {
        SchemeSettings settings{{}, 1, {}, 8};
        settings.own["traffic.percent"] = percent;
        const Session session(std::make_shared<Network>(line(2)), throttled_scheme().make(settings), with_feedback(),
                              1);
        return simulate(session, random_content(session.scheme(), 200, 1)).seconds;
    };
    EXPECT_NEAR(seconds_at(25) / seconds_at(100), 4, 0.05);
}

TEST(Contributing, TheDecoderFillsErasures) {
    const auto code = LrpcCode::random({2, 2, 4, 29, 20, 8, 2}, 1);
    Rng rng(1);
    const Matrix sent = code->encode(Matrix::random(code->ring(), 8, 29, rng)),
                 a = Matrix::random(code->ring(), 10, 20, rng);
    const detail::Reception reception(side_by_side(a, a * sent), 20);
    detail::Memory memory;
    Attempt attempt;
    std::vector<Module> cleared;
    const Matrix answer =
        detail::erasures_decoder.decode({*code, reception, {}, true, nullptr, memory, cleared}, attempt);
    ASSERT_EQ(attempt.failure, Failure::none);
    EXPECT_EQ(detail::codewords_from(*code, answer), sent);
}

}  // namespace
}  // namespace lrpcsim::channel
