#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "channel/session/generation.hpp"
#include "lrpcsim/receiver.hpp"

namespace lrpcsim::channel {

// What a sink can tell about the damage from the coefficients that it received. docs/model.md defines both counts.
struct SideInformation {
    std::size_t erasures = 0;
    std::size_t deviations = 0;
};

// What a sink made of a generation.
struct Verdict {
    bool accepted = false;
    Matrix message;           // if accepted: a row for each data packet
    std::string_view reason;  // if not: why
    // The mixed packets [A | Y] that it rests on, valid while the collector lives. With plain packets it is null, and
    // `held` says which rows of `message` have arrived.
    const Receiver* receiver = nullptr;
    std::string_view decoder;
    std::vector<Attempt> attempts;
    SideInformation side_information;
    std::vector<bool> held;
    const Matrix* recipes = nullptr;  // in a run on recipes: the recipes of the receiver's packets (see Truth)
    bool has_zero_codeword = false;   // such a run subtracted the codeword from those packets
    std::optional<std::size_t> suspect_packets;  // the last count of Collector::allow_for()
};

// Gathers the packets of one generation at one sink.
class Collector {
  public:
    enum class Progress { none, row, accepted, spoilt, still_spoilt };

    virtual ~Collector() = default;

    // Takes a packet's symbols, without those of the inner code. A plain packet has no coefficients, so `row` says
    // which row of the generation it is. Returns `row` if the sink now holds that plain packet, `accepted` if it has
    // accepted the generation, `spoilt` if only a restart can help, `still_spoilt` if for that reason it has not even
    // kept the packet, and otherwise `none`.
    virtual Progress add(const Matrix& symbols, std::size_t row) = 0;
    // Like add() for a mixture, but may skip decoding. The caller must know that this packet cannot make the sink
    // accept.
    virtual void add_without_trying(const Matrix& symbols) { add(symbols, mixture); }
    // Called before each packet if the scheme counts suspects: with that packet, so many may come from attackers.
    virtual void allow_for(std::size_t /*false_packets*/) {}
    // How many more packets the sink is known to need. Always 0 until the sink has had the scheme's least_packets().
    virtual std::size_t lacks() const { return 0; }
    // The data packets that the sink can hand on before it accepts, and that no earlier call has given.
    struct DataPacket {
        std::size_t place;  // among those of the generation
        Matrix payload;
    };
    virtual std::vector<DataPacket> take_usable_packets() { return {}; }
    // Called once: after `accepted`, or when no more packets will come.
    virtual Verdict finish() = 0;
};

}  // namespace lrpcsim::channel
