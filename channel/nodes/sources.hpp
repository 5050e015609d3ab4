#pragma once

#include "channel/nodes/source.hpp"

namespace lrpcsim::channel {

// The hub of an unfolded network: a Source for each real one, on the output that leads to it. All hear every answer and
// follow one policy, so those that mix stay in step. None may run far ahead of the others.
class Sources final : public Sender {
  public:
    Sources(const Session& session, GenerationId generations, Source::OnOpen on_open);

    Time ready_at(std::size_t output) const override { return sources_[output].ready_at(output); }
    std::optional<Packet> send(std::size_t output, Time now) override;
    void acknowledge(const Ack& ack, Time now) override;
    bool window_limited() const override { return std::ranges::any_of(sources_, &Source::window_limited); }

  private:
    void move_horizon();

    Source::OnOpen on_open_;
    GenerationId lead_;
    std::map<GenerationId, Source::Opening> openings_;  // that some source has yet to take
    std::deque<Source> sources_;
};

}  // namespace lrpcsim::channel
