// The parts that decide when, and along which route, a source sends.
#include <gtest/gtest.h>

#include "channel/generations/dispatcher.hpp"
#include "channel/generations/handover.hpp"
#include "channel/network/unfolding.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

constexpr Time one_ms = 1'000'000'000;

// A link of 10 Mbit/s on average, which stops for half of each second.
Network with_a_link_that_stalls(Network network, std::size_t link) {
    network.links[link].settings.trace = std::make_shared<const Trace>(
        std::vector<Time>{0, 500 * one_ms}, 1000 * one_ms, Trace::Columns{{"rate", {20e6, 0}}});
    network.links[link].settings.trace_span = 1000 * one_ms;
    return network;
}

RoundKey first_round(GenerationId generation) {
    return Header{generation}.round_key();
}

void send_flight(Flights& flights, GenerationId generation, std::size_t tokens, Time now, std::uint32_t route = 0) {
    for (std::size_t i = 0; i < tokens; ++i) flights.issue(first_round(generation), route);
    for (std::size_t i = 0; i < tokens; ++i) flights.send(first_round(generation), route, now);
}

Ack answer_to(GenerationId generation) {
    return {Ack::Kind::lacking, {generation}};
}

TEST(RoundTrip, FollowsTheEquationsOfRfc6298) {
    RoundTrip round_trip(800, 400);
    round_trip.add(1600);
    EXPECT_EQ(round_trip.smoothed(), 900);
    EXPECT_EQ(round_trip.timeout(), 900 + 4 * 500);
}

TEST(Flights, ALaterTokenThatArrivesEndsAnEarlierFlight) {
    const Session session = session_of(line(1), "uncoded", with_feedback());
    Flights flights(session, 0);
    send_flight(flights, 0, 3, 0);
    send_flight(flights, 1, 3, 1);
    flights.acknowledge(answer_to(0), 2);
    flights.acknowledge(answer_to(1), 3);
    flights.expire(3);
    ASSERT_EQ(flights.ended().size(), 1U);
    EXPECT_EQ(flights.ended()[0].arrived, 1U);
    EXPECT_EQ(flights.under_way(0), 2U);
}

TEST(Flights, TheTimeoutComesToTheMeasuredRoundTripWhateverWasPlanned) {
    const Session session = session_of(with_a_link_that_stalls(line(1), 0), "uncoded", with_feedback());
    Flights flights(session, 0);
    Time now = 0;
    for (GenerationId generation = 0; generation < 200; ++generation) {
        send_flight(flights, generation, 1, now);
        flights.expire((now += 30 * one_ms) - 1);
        flights.acknowledge(answer_to(generation), now);
    }
    flights.expire(now += 1000 * one_ms);
    flights.ended().clear();
    send_flight(flights, 200, 1, now);
    EXPECT_NEAR(to_seconds(flights.next_timeout() - now), 0.03, 1e-6);
}

TEST(Flights, SilenceEndsEveryFlightUnlessALinkMayHaveStalled) {
    for (const bool stalls : {false, true}) {
        const Session session =
            session_of(stalls ? with_a_link_that_stalls(line(2), 1) : line(2), "uncoded", with_feedback());
        Flights flights(session, 0);
        for (GenerationId generation = 0; generation < 20; ++generation) send_flight(flights, generation, 1, 0);
        const Time first = flights.next_timeout();
        while (flights.next_timeout() <= 8 * first) flights.expire(flights.next_timeout());
        EXPECT_EQ(flights.ended().size(), stalls ? 3U : 20U);  // after 1, 3 and 7 timeouts
    }
}

struct Sender {
    Sender(const Network& network, const std::string& kind, const Traffic& traffic)
        : session(session_of(network, kind, traffic)) {}

    // The routes of a round of 20 tokens for the first sink.
    std::vector<std::uint32_t> round(GenerationId generation, Time now) {
        std::vector<std::uint32_t> routes;
        routes.reserve(20);
        dispatcher.begin_round(now);
        for (int i = 0; i < 20; ++i) {
            routes.push_back(session.first_plan().mixes ? dispatcher.take_route(0, 0, false).value_or(0)
                                                        : dispatcher.take_tree(0, std::array{0UL})[0].route);
        }
        dispatcher.end_round();
        for (const std::uint32_t route : routes) flights.issue(first_round(generation), route);
        return routes;
    }

    Session session;
    Flights flights{session, 0};
    RateControl control{session, flights, 0};
    Dispatcher dispatcher{session, control};
};

TEST(RateControl, PacesByTheSlowestLinkUntilTheWindowIsFull) {
    Network network = line(2);
    network.links[1].rate_bps = 1e6;
    Sender sender(network, "uncoded", with_feedback());
    sender.round(0, 0);
    const Time paced = sender.control.opens_at(0);
    EXPECT_NEAR(to_seconds(paced), 20 * sender.session.packet_bits() / 1e6, 1e-9);
    EXPECT_EQ(sender.control.opens_at(paced), never);
    for (int i = 0; i < 10; ++i) sender.flights.acknowledge(answer_to(0), paced);
    EXPECT_EQ(sender.control.opens_at(paced), paced);
}

TEST(RateControl, AStreamWithoutFeedbackWaitsOnlyForItsOwnLink) {
    Traffic traffic = without_feedback(20);
    traffic.rate_bps = 1e6;
    Sender sender(line(2), "uncoded", traffic);
    sender.round(0, 0);
    for (int i = 0; i < 20; ++i) {
        EXPECT_EQ(sender.control.opens_at(0), never);
        sender.flights.send(first_round(0), 0, 0);
    }
    EXPECT_EQ(sender.control.opens_at(0), 0);
}

TEST(Dispatcher, SplitsARoundAsTheRatesAreAndAvoidsAFullWindow) {
    Network network = diamond();
    network.links[0].rate_bps = 2.5e6;
    for (const char* kind : {"uncoded", "multipath"}) {
        Sender sender(network, kind, with_feedback());
        const std::uint32_t slow = sender.session.route(0).hops[0].link == 0 ? 0 : 1;
        std::ptrdiff_t on_slow = 0;
        for (GenerationId generation = 0; generation < 50; ++generation) {
            const std::vector<std::uint32_t> routes = sender.round(generation, 0);
            on_slow += std::ranges::count(routes, slow);
            for (const std::uint32_t route : routes)
                sender.flights.acknowledge({Ack::Kind::lacking, {generation}, route}, 0);
        }
        EXPECT_NEAR(double(on_slow), 200, 4) << kind;
        send_flight(sender.flights, 50, 500, 0, 1 - slow);
        EXPECT_GT(std::ranges::count(sender.round(51, 0), slow), 15) << kind;
    }
}

// The source is a radio with two listeners, each of which has a wire to the sink.
TEST(Handover, AnyListenerThatHeardCarriesAMixedTokenOn) {
    Network drawn = diamond();
    for (const std::size_t link : {0, 1}) drawn.links[link].settings = {{{"air", {1}}, {"loss", {0.5}}}};
    const CodeParameters code{2, 2, 1, 23, 20, 8, 2};
    const Session session = session_of(unfold(drawn, Ring::get(2, 2)), "uncoded", with_feedback(), code);
    const std::vector<Route::Hop>& hops = session.route(0).hops;
    const Turn& turn = session.network().turns[session.network().links[hops[1].link].turn];
    TokenPacket packet;
    packet.tokens = {{0, 0, 1}};
    TokenHandover handover(session, hops[1].link, 0);
    handover.begin(packet);
    std::vector<Listening> listeners;
    for (const Turn::Listener& listener : turn.listeners)
        listeners.push_back({listener.rx_link, {true}, std::make_unique<TokenPacket>()});
    EXPECT_FALSE(handover.give_out(listeners, true));
    Listening& other = listeners[listeners[0].rx_link == hops[3].link ? 1 : 0];
    other.has_heard = true;
    EXPECT_TRUE(handover.give_out(listeners, true));
    const Tokens& taken = static_cast<TokenPacket&>(*other.packet).tokens;
    ASSERT_EQ(taken.size(), 1U);
    EXPECT_EQ(session.route(taken[0].route).hops[taken[0].hop].link, other.rx_link);
    EXPECT_EQ(taken[0].issued_route, 0U);
}

}  // namespace
}  // namespace lrpcsim::channel
