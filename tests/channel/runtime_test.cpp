// The runtime, under small protocols that have nothing to do with generations.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "channel/runtime/simulator.hpp"
#include "tests/support/networks.hpp"

namespace lrpcsim::channel {
namespace {

using testing::ElementsAre;

constexpr Time one_packet = 100'000'000, one_delay = 10'000'000;  // 1000 bits at 10 Mbit/s, and a test link's delay

PacketPtr packet_in(Group group = {}) {
    auto packet = std::make_unique<Packet>();
    packet->symbols = Matrix(Ring::get(2, 8), 1, 10);
    packet->group = std::move(group);
    return packet;
}

// On a line, node i sends on link i.
class Forwarder : public Node {
  public:
    Forwarder(Context& own_context, const Network& network)
        : context(own_context), is_last_(context.node() == network.links.size()) {}

    void on_packet(std::size_t /*link*/, PacketPtr packet) override {
        if (!is_last_) return context.send(context.node(), std::move(packet));
        context.deliver(0, 0, packet->symbols);
        context.send_feedback({0, one_delay}, std::make_unique<Packet>());
    }

    Context& context;

  private:
    bool is_last_;
};

// Forwards along a line, from a first node of the test's own.
template <class First>
class OnALine final : public Protocol {
  public:
    explicit OnALine(Network network) : network_(std::move(network)) {}

    bool uses(std::size_t /*link*/) const override { return true; }
    Link make_link(std::size_t link) const override { return {network_, link, {Ring::get(2, 8), 0, 10}, 1000, 1}; }
    std::size_t default_queue(std::size_t /*link*/) const override { return 100; }
    std::unique_ptr<Node> make_node(Context& context) override {
        if (context.node() == 0) return std::make_unique<First>(context, network_);
        return std::make_unique<Forwarder>(context, network_);
    }

    template <class Event, class Value>
    std::vector<Time> run_and_list(Value value) {
        std::vector<Time> values;
        events.subscribe<Event>([&](const Event& event) { values.push_back(Time(value(event))); });
        Simulator({network_, *this, events}).run();
        return values;
    }

    std::vector<Time> delivery_times() {
        return run_and_list<Delivered>([](const Delivered& event) { return event.time; });
    }

    EventStream events;

  private:
    Network network_;
};

struct BurstOfFive : Forwarder {
    using Forwarder::Forwarder;
    void on_start() override {
        const Group group = context.open_group(7);
        for (int i = 0; i < 5; ++i) context.send(0, packet_in(group));
    }
};

TEST(Runtime, ALinkSendsItsQueueInOrderAndDropsWhatExceedsTheLimit) {
    OnALine<BurstOfFive> run(line(1, {{{"queue", {3}}}}));
    std::size_t dropped = 0;
    run.events.subscribe<Dropped>(
        [&](const Dropped& event) { dropped += event.reason == Dropped::Reason::queue_full ? 1 : 0; });
    EXPECT_THAT(run.delivery_times(),
                ElementsAre(one_packet + one_delay, 2 * one_packet + one_delay, 3 * one_packet + one_delay));
    EXPECT_EQ(dropped, 2U);
}

TEST(Runtime, AGroupIsGoneAfterItsLastPacket) {
    OnALine<BurstOfFive> run(line(2));
    std::size_t delivered = 0;
    run.events.subscribe<Delivered>([&](const Delivered&) { ++delivered; });
    EXPECT_THAT(run.run_and_list<GroupGone>([&](const GroupGone& event) { return 10 * event.group + delivered; }),
                ElementsAre(75));
}

TEST(Runtime, EachTryIsAnEventThatNamesItsInput) {
    OnALine<BurstOfFive> run(line(2, {{{"loss", {0.5}}, {"retries", {50}}}}));
    std::set<std::uint64_t> arrived, lost;
    run.events.subscribe<Lost>([&](const Lost& event) { lost.insert(event.packet.last.number); });
    run.events.subscribe<Received>([&](const Received& event) { arrived.insert(event.packet.last.number); });
    const std::vector<Time> sent = run.run_and_list<Sent>([&](const Sent& event) {
        EXPECT_EQ(event.inputs.size(), event.link());
        EXPECT_TRUE(event.link() == 0 || arrived.contains(event.inputs[0].number));
        return event.packet.last.number;
    });
    EXPECT_EQ(arrived.size(), 10U);
    EXPECT_GT(lost.size(), 0U);
    EXPECT_EQ(sent.size(), arrived.size() + lost.size());
}

struct StopAndWait : Forwarder {
    using Forwarder::Forwarder;
    void on_start() override { context.send(0, packet_in()); }
    void on_feedback(PacketPtr /*message*/) override {
        if (--left > 0) on_start();
    }
    int left = 2;
};

TEST(Runtime, FeedbackTakesItsDelayAndNoLink) {
    EXPECT_THAT(OnALine<StopAndWait>(line(1)).delivery_times(),
                ElementsAre(one_packet + one_delay, 2 * one_packet + 3 * one_delay));
}

struct SendsWhenFree : Forwarder {
    using Forwarder::Forwarder;
    void on_start() override {
        context.set_timer(9 * one_packet);
        context.set_timer(5 * one_packet);
    }
    void on_timer() override { context.await_free(0); }
    void on_free(std::size_t link) override {
        EXPECT_TRUE(context.is_free(link));
        PacketPtr packet = packet_in();
        packet->bits = 2000;
        context.send(link, std::move(packet));
        EXPECT_FALSE(context.is_free(link));
        if (--left > 0) context.await_free(link);
    }
    int left = 2;
};

TEST(Runtime, TheEarliestTimerRunsOutAndAPacketTakesItsOwnBits) {
    EXPECT_THAT(OnALine<SendsWhenFree>(line(1)).delivery_times(),
                ElementsAre(7 * one_packet + one_delay, 9 * one_packet + one_delay));
}

TEST(EventQueue, GivesEventsByTimeThenKindThenOrderOfMaking) {
    EventQueue queue(3);
    Rng rng(4);
    std::vector<std::tuple<Time, EventQueue::Kind, std::uint32_t>> made;
    for (std::uint32_t i = 0; i < 500; ++i) {
        const auto& [time, kind, number] = made.emplace_back(i / 20 + rng.below(10), EventQueue::Kind(rng.below(3)), i);
        queue.push(time, kind, rng.below(3), number);
    }
    std::ranges::sort(made);
    for (const auto& expected : made) {
        const EventQueue::Event event = queue.pop();
        ASSERT_EQ(std::tuple(event.time, event.kind(), event.pool_index), expected);
    }
    EXPECT_TRUE(queue.empty());
}

TEST(EventStream, GivesAnEventOnlyToTheObserversOfItsTypeInTheirOrder) {
    EventStream events;
    std::vector<GroupId> seen;
    for (const GroupId factor : {1, 10})
        events.subscribe<GroupGone>([&, factor](const GroupGone& event) { seen.push_back(factor * event.group); });
    events.publish(Computing{3});
    events.publish(GroupGone{4});
    EXPECT_THAT(seen, ElementsAre(4, 40));
    EXPECT_FALSE(events.is_watched<Computing>());
}

}  // namespace
}  // namespace lrpcsim::channel
