#pragma once

#include <vector>

#include "channel/runtime/port.hpp"

namespace lrpcsim::channel {

// Runs one Node: it is the node's Context, and owns its timer and its ports. A runtime hands it what arrives, and calls
// advance() after that and whenever next_time() has come.
class Host final : public Context {
  public:
    // `outputs` are the node's links out that the protocol uses, in rising order.
    Host(Runtime& runtime, std::size_t node, const std::vector<std::size_t>& outputs);

    void start(Time now);
    void receive(PacketPtr packet, Time now);
    void receive_feedback(PacketPtr message, Time now);
    void close(GroupId group, Time now);

    // Sends on each free wire that has a packet. With `runs_timer`, it first runs the timer, if that has run out.
    void advance(Time now, bool runs_timer = true);
    Time next_time() const;

    // Leaves it to a medium to pull the packets of one of the node's links.
    Port& give_to_medium(std::size_t link);
    // Sets the time that the node sees, before a medium pulls from its queues.
    using Context::set_now;

    void send(std::size_t link, PacketPtr packet) override { ports_[place_of(link)].offer(std::move(packet), now()); }
    bool is_free(std::size_t link) const override;
    void await_free(std::size_t link) override;
    void send_feedback(const SideChannel& channel, PacketPtr message) override {
        runtime_.send_feedback(channel, std::move(message), now());
    }
    void set_timer(Time time) override { timer_ = std::min(timer_, std::max(time, now())); }
    Group open_group(GroupId id) override { return runtime_.open_group(id); }
    Matrix take_data(std::uint32_t block) override;

  private:
    std::size_t place_of(std::size_t link) const;
    void send_on_wires();
    void report_free_links();
    template <class Call>
    void call(Time now, const Call& call);

    Runtime& runtime_;
    std::vector<std::size_t> outputs_;
    std::unique_ptr<Node> node_;
    std::vector<Port> ports_;  // in the order of `outputs_`
    std::vector<Port*> wires_;
    std::vector<std::size_t> awaited_;  // links that the node waits for
    Time timer_ = never;
};

}  // namespace lrpcsim::channel
