#pragma once

#include <vector>

#include "channel/generations/token_packet.hpp"
#include "channel/session/content.hpp"

namespace lrpcsim::channel {

// A Context with no runtime behind it, which keeps what a node does.
class TestContext final : public Context {
  public:
    TestContext(std::size_t node, const EventStream& events, Content content = {})
        : Context(node, events), content_(std::move(content)) {}

    using Context::set_now;

    void send(std::size_t /*link*/, PacketPtr packet) override { sent.push_back(*as<TokenPacket>(std::move(packet))); }
    bool is_free(std::size_t /*link*/) const override { return true; }
    void await_free(std::size_t /*link*/) override {}
    void send_feedback(const SideChannel& /*channel*/, PacketPtr message) override {
        feedback.push_back(*as<Feedback>(std::move(message)));
    }
    void set_timer(Time time) override { timer = std::min(timer, std::max(time, now())); }
    Group open_group(GroupId id) override { return {id}; }
    Matrix take_data(std::uint32_t block) override { return content_.message(block); }

    std::vector<TokenPacket> sent;
    std::vector<Feedback> feedback;
    Time timer = never;

  private:
    Content content_;
};

}  // namespace lrpcsim::channel
