#pragma once

#include <variant>

#include "channel/session/scheme.hpp"
#include "channel/session/suspects.hpp"

namespace lrpcsim::channel {

// One round of one generation. Older generations have lower keys.
using RoundKey = std::uint64_t;

// The fixed header. Links never damage it.
struct Header {
    GenerationId generation = 0;
    std::uint16_t attempt = 0;    // grows when a sink starts a spoilt generation over
    std::uint16_t row = mixture;  // which of its source's systematic packets it is, if nothing has been mixed into it
    std::uint16_t round = 0;
    // A batch is what a link sends of one round before its repair packets. Only a link that repairs fills these in.
    std::uint16_t batch = 0;     // counts the batches of its link
    std::uint32_t position = 0;  // how many packets of the batch came before it, not counting repair packets
    std::uint16_t repair = 0;    // which repair packet it is, from 1; or 0 if it is none

    RoundKey round_key() const { return std::uint64_t{generation} << 16 | round; }
};

// A header label that stands for one independent packet on its way to one sink along one route (docs/model.md, "The
// schedule"). Route numbers are those of Timetable::route().
struct Token {
    std::uint32_t route;
    std::uint32_t issued_route;    // the source's choice; `route` differs after a radio's Handover
    std::uint16_t hop = 0;         // the place in its route of the link that it is to cross, or is crossing
    std::uint16_t count = 1;       // more than 1 only in a tally, which counts a batch's tokens by route
    std::uint16_t round_size = 1;  // the tokens that its source issued to its sink in this round

    bool is_like(const Token& other) const { return route == other.route && issued_route == other.issued_route; }
};
// Boost does not promise that a move cannot throw, and without that a growing vector of packets would copy them.
struct Tokens : boost::container::small_vector<Token, 2> {
    using small_vector::small_vector;
    Tokens(const Tokens&) = default;
    Tokens(Tokens&&) noexcept = default;
    Tokens& operator=(const Tokens&) = default;
    Tokens& operator=(Tokens&&) noexcept = default;
    ~Tokens() = default;
};

// Finds the entry of `tally` that has the routes of `token`, or adds one with the count 0.
inline Token& entry_in(Tokens& tally, const Token& token) {
    for (Token& entry : tally) {
        if (entry.is_like(token)) return entry;
    }
    return tally.emplace_back(Token{token.route, token.issued_route, token.hop, 0, token.round_size});
}

// Its symbols are the coefficients, if packets are mixed, and then the payload. Its group is its generation.
struct TokenPacket final : Packet {
    Header header;
    Tokens tokens;  // at most one for each sink; but in a repair packet, a tally of its batch's tokens
    SuspectMarks marks = 0;
    // Set if the link layer has already checked the packet for its receiver, and given it the tokens to carry on.
    std::optional<Screening> screening;
};
using TokenPacketPtr = std::unique_ptr<TokenPacket>;

// A sink's answer to one packet.
struct Ack {
    enum class Kind : std::uint8_t {
        accepted,  // the whole generation
        row,       // one plain packet
        spoilt,    // the checksum failed, and only starting over can help
        lacking,   // the sink needs more packets
    };
    Kind kind = Kind::accepted;
    Header header;              // of the packet that caused it
    std::uint32_t route = 0;    // the token's issued route, which identifies the sink and the source
    std::uint16_t arrived = 0;  // tokens of this attempt from that source, so far
    std::uint16_t lacks = 0;    // packets that the sink knows it still needs, from all sources together
};

// One of several sources tells the hub, which stands for them all, that a packet has left its queue.
struct SendNotice {
    RoundKey round;
    Tokens tokens;
};

// A relay that decodes tells its sender that it no longer holds a generation, and so has room for another.
struct Credit {
    std::size_t relay;
    GenerationId generation;
};

// What travels on the side channel.
struct Feedback final : Packet {
    explicit Feedback(std::variant<Ack, SendNotice, Credit> given) : content(std::move(given)) {}
    std::variant<Ack, SendNotice, Credit> content;
};

}  // namespace lrpcsim::channel
