#pragma once

#include <cstdint>

#include <boost/smart_ptr/local_shared_ptr.hpp>

#include "channel/network/time.hpp"
#include "lrpcsim/matrix.hpp"

namespace lrpcsim::channel {

using GenerationId = std::uint32_t;

// Whatever may still cause a packet of a generation holds a copy of its ticket, so the last copy to go tells the
// simulator that the generation has left the network. Nodes only pass it on; on sockets it is empty.
using Ticket = boost::local_shared_ptr<void>;

inline constexpr std::size_t most_routes = 64;

// The fixed header. Links never damage it.
struct Header {
    GenerationId generation = 0;
    std::uint16_t attempt = 0;   // grows when a spoilt generation starts over
    std::uint16_t slot = 0;      // which data packet this is, if packets are not mixed
    std::uint16_t level = 0;     // how many packets the source had sent when the newest part of this one left it
    std::uint16_t run = 0;       // how many packets in a row before it on this link had its generation and attempt
    std::uint32_t sequence = 0;  // counts the packets of its link

    // When the source sent the packet that led to this one, on its own clock. Relays compare only differences.
    Time stamp = 0;
    std::uint8_t route = 0;  // the tree that a plain packet goes down

    std::uint64_t key() const { return std::uint64_t{generation} << 16 | attempt; }
};

struct Packet {
    Header header;
    Matrix symbols;  // one row: the coefficients, if packets are mixed, and then the payload
    Ticket ticket;
    bool misheard = false;  // damaged in the shared air before it reached its link
    bool unheard = false;   // so noisy there that its receiver drops it
    float weight = 1;       // the share of the talkers that its receiver counts on which were in it
};

// Adds a packet's symbols to those that a node holds. Whichever are shorter count as padded with zeros.
inline void append_padded(Matrix& held, const Matrix& symbols) {
    if (symbols.columns() > held.columns())
        held = side_by_side(held, Matrix(held.ring(), held.rows(), symbols.columns() - held.columns()));
    if (symbols.columns() == held.columns()) return held.append_rows(symbols);
    held.resize_rows(held.rows() + 1);
    held.paste(held.rows() - 1, 0, symbols);
}

struct Ack {
    enum class Kind : std::uint8_t {
        accepted,  // the whole generation
        slot,      // one data packet
        spoilt,    // the checksum failed, and only starting over can help
    };
    Kind kind = Kind::accepted;
    std::uint32_t sink = 0;  // its place among the sinks
    Header header;           // of the packet that caused it, with the highest level that the sink has seen
};

}  // namespace lrpcsim::channel
