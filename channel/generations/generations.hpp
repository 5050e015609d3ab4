#pragma once

#include "channel/generations/source.hpp"

namespace lrpcsim::channel {

// The protocol of generations and tokens (docs/model.md, "The schedule"), for one run of a session.
class Generations final : public Protocol {
  public:
    // The session and the payloads must outlive the protocol.
    Generations(const Session& session, PayloadModel& payloads, SourceTask task, double ack_loss);

    bool uses(std::size_t link) const override { return segment_of(link).uses(link); }
    Link make_link(std::size_t link) const override { return segment_of(link).make_link(link); }
    std::size_t default_queue(std::size_t link) const override { return segment_of(link).default_queue(link); }
    std::unique_ptr<Node> make_node(Context& context) override;

  private:
    // The first, if no segment uses the link.
    const Session& segment_of(std::size_t link) const;

    std::vector<const Session*> segments_;
    PayloadModel& payloads_;
    SourceTask task_;
    std::optional<OwnData> own_data_;
    double ack_loss_;
};

}  // namespace lrpcsim::channel
