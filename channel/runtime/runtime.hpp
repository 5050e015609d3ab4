#pragma once

#include <functional>
#include <vector>

#include "channel/network/network.hpp"
#include "channel/runtime/protocol.hpp"
#include "lrpcsim/random.hpp"

namespace lrpcsim::channel {

// Nodes that lie. They change packets as these leave, so an honest node's code knows nothing of them.
class Adversary {
  public:
    virtual ~Adversary() = default;
    // May change the symbols of a packet that `node` is sending. Returns the attack's name, or nothing if it did not.
    virtual std::string_view tamper(std::size_t node, Packet& packet) = 0;
};

// Takes the errors of links in place of the packets, whose symbols are then only recipes. See channel/recipes.
class ErrorLedger {
  public:
    virtual ~ErrorLedger() = default;
    // A whole packet of zeros, which links are given in place of a recipe. They leave it zero again.
    virtual Matrix& blank() = 0;
    virtual void add_error(const Matrix& error, Packet& recipe) = 0;
};

// What the simulator and the UDP runtime have in common: all but the clock, and the way from one node to the next.
class Runtime {
  public:
    // All that it refers to must outlive the runtime.
    struct Setup {
        const Network& network;
        Protocol& protocol;
        const EventStream& events;
        std::function<Matrix(std::uint32_t block)> data;
        std::uint64_t feedback_seed = 0;
        Adversary* adversary = nullptr;
        ErrorLedger* ledger = nullptr;
    };

    Runtime(const Runtime&) = delete;
    Runtime& operator=(const Runtime&) = delete;
    virtual ~Runtime() = default;

    const Setup& setup() const { return setup_; }

    // Takes a packet to the far end of `packet->last.link`.
    virtual void carry(PacketPtr packet, Time arrival) = 0;
    // Loses the message with the channel's chance, and otherwise takes it to the channel's node.
    void send_feedback(const SideChannel& channel, PacketPtr message, Time now) {
        if (channel.loss == 0 || !feedback_rng_.chance(channel.loss))
            carry_feedback(channel.to, std::move(message), now + channel.delay);
    }

    // Gives a try its id, and publishes Sent, and then Lost or Damaged if either applies.
    void announce(std::size_t link, Packet& packet, const Inputs& inputs, const Crossing& crossing,
                  std::string_view by_sender);

    Group open_group(GroupId id);

  protected:
    explicit Runtime(Setup setup) : setup_(std::move(setup)), feedback_rng_(setup_.feedback_seed) {}

    virtual void carry_feedback(std::size_t node, PacketPtr message, Time arrival) = 0;
    // The groups whose last ticket has gone. The caller empties the list.
    std::vector<GroupId>& groups_gone() { return groups_gone_; }

  private:
    Setup setup_;
    Rng feedback_rng_;
    std::uint64_t transmissions_ = 0;
    std::vector<GroupId> groups_gone_;  // it outlives the tickets, all of which derived classes hold
};

}  // namespace lrpcsim::channel
