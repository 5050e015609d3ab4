#pragma once

#include <memory>

#include "channel/runtime/events.hpp"
#include "channel/runtime/queue.hpp"

namespace lrpcsim::channel {

// The way back for acknowledgements and the like. It uses no link and has no limit on its rate.
struct SideChannel {
    std::size_t to;  // a node
    Time delay = 0;
    double loss = 0;
};

// All that a node may know and do. It cannot tell a simulation from a socket, or a wire from a radio. Links are indices
// into the network, and must lead out of this node.
class Context {
  public:
    virtual ~Context() = default;

    std::size_t node() const { return node_; }
    Time now() const { return now_; }

    // Puts a packet into the link's queue, which drops it if it is full.
    virtual void send(std::size_t link, PacketPtr packet) = 0;
    // Whether a packet that is sent now would leave at once.
    virtual bool is_free(std::size_t link) const = 0;
    // Asks for one call of Node::on_free(), as soon as the link is free.
    virtual void await_free(std::size_t link) = 0;
    virtual void send_feedback(const SideChannel& channel, PacketPtr message) = 0;

    // Asks for a call of Node::on_timer(). A node has one timer, which runs out at the earliest time that has been set
    // since it last ran out, and after every packet that arrives at that time.
    virtual void set_timer(Time time) = 0;

    // The label for a new group's packets. Every node hears on_group_gone() when no copy of it is left.
    virtual Group open_group(GroupId id) = 0;

    // At a source: a block of the data, with a row for each data packet.
    virtual Matrix take_data(std::uint32_t block) = 0;
    // At a sink: hands one data packet to the application.
    void deliver(std::uint32_t block, std::size_t row, const Matrix& symbols) const {
        publish(Delivered{now_, node_, block, row, symbols});
    }

    // Tells any observers of something. Nothing comes back.
    template <class Event>
    void publish(const Event& event) const {
        if (!events_.is_watched<Event>()) return;
        const ComputingFor observers(events_, Computing::nobody, node_);
        events_.publish(event);
    }

  protected:
    Context(std::size_t node, const EventStream& events) : node_(node), events_(events) {}

    void set_now(Time now) { now_ = now; }

  private:
    std::size_t node_;
    const EventStream& events_;
    Time now_ = 0;
};

// One node of a protocol. It does no I/O and reads no clock: the runtime calls it, and it acts through its Context.
class Node {
  public:
    virtual ~Node() = default;

    // The queue rule for one of its links out. It is called once for each, before anything else.
    virtual std::unique_ptr<Queue> make_queue(std::size_t /*link*/) { return std::make_unique<FifoQueue>(); }

    virtual void on_start() {}
    virtual void on_packet(std::size_t link, PacketPtr packet) = 0;
    virtual void on_feedback(PacketPtr /*message*/) {}
    virtual void on_timer() {}
    virtual void on_free(std::size_t /*link*/) {}
    // No more packets of the group will come. Only a node with a link in is told.
    virtual void on_group_gone(GroupId /*group*/) {}
};

// A way to get data from sources to sinks, for one run.
class Protocol {
  public:
    virtual ~Protocol() = default;

    // Whether a link may ever carry a packet. The runtime makes only these links, and only the nodes at their ends.
    virtual bool uses(std::size_t link) const = 0;
    // The link, with its models made for this protocol's packets.
    virtual Link make_link(std::size_t link) const = 0;
    // The limit on the packets that wait for a link, unless the link sets `queue`.
    virtual std::size_t default_queue(std::size_t link) const = 0;
    // The context outlives the node.
    virtual std::unique_ptr<Node> make_node(Context& context) = 0;
};

}  // namespace lrpcsim::channel
