#pragma once

#include "channel/session/scheme.hpp"

namespace lrpcsim::channel {

// Where nodes get the parts that touch a generation's payload. This class does all the work, as a real node must. A
// simulation derives from it to skip work that cannot change a result (see channel/recipes).
class PayloadModel {
  public:
    explicit PayloadModel(const Scheme& scheme) : scheme_(scheme) {}
    virtual ~PayloadModel() = default;

    // At a source: takes the generation's data, and gives the rows to send.
    virtual std::shared_ptr<const Rows> rows(Context& context, GenerationId generation) {
        return std::make_shared<const Rows>(scheme_.encode(context.take_data(generation)));
    }
    // At a sink: as Scheme::collector(), for whole packets.
    virtual std::unique_ptr<Collector> collector(GenerationId /*generation*/, bool eager) {
        return scheme_.collector(eager, scheme_.shape().payload);
    }
    // At a node that has received the packet: as Scheme::screen().
    virtual Screening screen(Packet& packet, Role role) { return scheme_.screen(packet.symbols, role); }

  protected:
    const Scheme& scheme() const { return scheme_; }

  private:
    const Scheme& scheme_;
};

}  // namespace lrpcsim::channel
