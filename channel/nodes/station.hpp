#pragma once

#include <algorithm>

#include "channel/nodes/sink.hpp"
#include "channel/nodes/source.hpp"

namespace lrpcsim::channel {

// A whole node with its links out: what a runtime drives.
class Station {
  public:
    // Only the part that fits the node's role is used.
    struct Hooks {
        GenerationId generations = 0;
        Source::OnOpen on_open;
        Time slack = 0;
        Sink::OnRuling on_ruling;
        Sink::CollectorFor collector_for;
    };
    Station(const Session& session, std::size_t node, Hooks hooks);

    // Null unless it has links out; and unless this is the source of a network that is not unfolded.
    Sender* sender() const { return sender_.get(); }
    Source* source() const { return source_; }
    const std::vector<Link>& links() const { return links_; }

    // A packet arrived over a link of the network.
    std::optional<Ack> receive(std::size_t link, const Packet& packet, Time now);
    void close(GenerationId generation);

    // Sends what can be sent now, with emit(link's index, link, packet), which must have the link transmit it. Returns
    // when to call again, unless something arrives first.
    template <class Emit>
    Time pump(Time now, const Emit& emit) {
        for (std::size_t output = 0; output < links_.size(); ++output) {
            if (links_[output].free_at() > now || sender_->ready_at(output) > now) continue;
            if (std::optional<Packet> packet = sender_->send(output, now))
                emit(outputs_[output], links_[output], std::move(*packet));
        }
        Time next = never;
        for (std::size_t output = 0; output < links_.size(); ++output) {
            next = std::min(next, std::max({now, links_[output].free_at(), sender_->ready_at(output)}));
        }
        return next;
    }

  private:
    const Session& session_;
    const std::vector<std::size_t>& outputs_;
    std::vector<Link> links_;
    std::unique_ptr<Sender> sender_;
    Source* source_ = nullptr;
    std::optional<Sink> sink_;
};

}  // namespace lrpcsim::channel
