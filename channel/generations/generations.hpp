#pragma once

#include "channel/generations/source.hpp"

namespace lrpcsim::channel {

// The protocol of generations and tokens (docs/model.md, "The schedule"), for one run of a session.
class Generations final : public Protocol {
  public:
    // The session and the payloads must outlive the protocol.
    Generations(const Session& session, PayloadModel& payloads, SourceTask task, double ack_loss)
        : session_(session), payloads_(payloads), task_(task), ack_loss_(ack_loss) {}

    bool uses(std::size_t link) const override { return session_.uses(link); }
    Link make_link(std::size_t link) const override { return session_.make_link(link); }
    std::size_t default_queue(std::size_t link) const override { return session_.default_queue(link); }
    std::unique_ptr<Node> make_node(Context& context) override;

  private:
    const Session& session_;
    PayloadModel& payloads_;
    SourceTask task_;
    double ack_loss_;
};

}  // namespace lrpcsim::channel
