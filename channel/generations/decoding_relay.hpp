#pragma once

#include "channel/generations/sink.hpp"
#include "channel/generations/source.hpp"

namespace lrpcsim::channel {

// A sink of one segment, joined to the source of the next by the generations that it has decoded and not yet sent on.
class DecodingRelay final : public Node, private Feed {
  public:
    DecodingRelay(Context& context, const Session& before, const Session& after, PayloadModel& payloads,
                  double ack_loss);

    std::unique_ptr<Queue> make_queue(std::size_t link) override { return source_.make_queue(link); }
    void on_packet(std::size_t link, PacketPtr packet) override { sink_.on_packet(link, std::move(packet)); }
    void on_group_gone(GroupId group) override { sink_.on_group_gone(group); }
    void on_feedback(PacketPtr message) override { source_.on_feedback(std::move(message)); }
    void on_timer() override { source_.on_timer(); }

  private:
    Time ready_at() const override { return backlog_.empty() ? never : 0; }
    Block take(GenerationId first_in_time) override;
    void keep(const Decision& decision);
    void give_up(GenerationId generation, std::string_view reason);
    void return_credit(GenerationId generation);

    Context& context_;
    const Session &before_, &after_;
    std::size_t backlog_limit_;
    std::map<GenerationId, Matrix> backlog_;  // the messages
    Sink sink_;
    Source source_;
};

}  // namespace lrpcsim::channel
