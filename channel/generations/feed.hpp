#pragma once

#include <map>

#include "channel/generations/payload_model.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// Where a Source gets its generations.
class Feed {
  public:
    struct Block {
        GenerationId id;
        std::shared_ptr<const Rows> rows;
    };

    virtual ~Feed() = default;

    // When the next generation can open; `never` if there is none.
    virtual Time ready_at() const = 0;
    // Hands over a generation that is ready. A source that is behind goes on with the oldest one that can still be in
    // time as a whole, which is `first_in_time` or a later one, or else with the newest. To keep to the order would
    // make every generation a little too late.
    virtual Block take(GenerationId first_in_time) = 0;
};

// What a source is to send.
struct SourceTask {
    GenerationId generations = 0;
    Time until = never;  // no generation opens from then on
    Time slack = 0;      // added to the planned round trip, for a runtime whose nodes take time to compute
};

// The data of the application, in its order.
class OwnData final : public Feed {
  public:
    OwnData(Context& context, const Session& session, PayloadModel& payloads, const SourceTask& task);

    Time ready_at() const override;
    Block take(GenerationId first_in_time) override;

  private:
    Context& context_;
    PayloadModel& payloads_;
    const DataClock& clock_;
    GenerationId generations_, next_ = 0;
    Time until_;
};

}  // namespace lrpcsim::channel
