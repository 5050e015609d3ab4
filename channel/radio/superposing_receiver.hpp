#pragma once

#include <map>

#include "channel/links/gaussian.hpp"
#include "channel/radio/access.hpp"
#include "channel/runtime/simulator.hpp"

namespace lrpcsim::channel {

// The medium in front of a receiver with `superpose`: the one link out of a Role::air node. That node's queue lines up
// the senders' packets and gives a row for each, and the receiver hears one noisy integer combination of them.
class SuperposingReceiver final : public Medium {
  public:
    SuperposingReceiver(Simulator& simulator, const RadioAccess& access, std::size_t link);

    Time ready_at() const override { return port_.ready_at(); }
    void run(Time now) override;

  private:
    const Network& network_;
    Port& port_;
    std::map<std::size_t, GaussianChannel> channels_;  // by the link of the first sender
};

}  // namespace lrpcsim::channel
