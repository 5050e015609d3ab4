#pragma once

#include <set>

#include "channel/generations/token_packet.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// Keeps a source from sending more than the relays that decode at the end of its segment can pass on.
//
// With feedback, each such relay gives the source credit for Session::backlog_limit() generations, and returns one
// whenever it is done with a generation. Without feedback, the source keeps to the planned pace of the slowest segment
// behind it.
class FlowControl {
  public:
    explicit FlowControl(const Session& session);

    // The earliest time at which a generation may open; `never` while the source has no credit.
    Time opens_at() const;
    void open(GenerationId generation, Time now);
    void add(const Credit& credit);

  private:
    struct Account {
        std::size_t relay;
        std::size_t limit;
        std::set<GenerationId> open;
    };

    const Session& session_;
    std::vector<Account> accounts_;
    Time next_opening_ = 0;
};

}  // namespace lrpcsim::channel
