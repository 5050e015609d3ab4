#include "channel/live/wire.hpp"

#include <array>
#include <cstring>

#include "channel/session/checksum.hpp"

namespace lrpcsim::channel {
namespace {

constexpr std::string_view magic = "LRPC";
constexpr std::uint8_t wire_version = 1;
constexpr std::size_t envelope_bytes = 14, header_bytes = 24, crc_bytes = 4;
constexpr unsigned slot_bits = 10;  // the route has the rest of the field
enum Type : std::uint8_t { data, ack, beacon, hello };

// Integers go with the lowest byte first, as this machine keeps them.
template <class... T>
void put(std::string& bytes, T... values) {
    (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
}

template <class T>
T take(std::string_view& bytes) {
    T value;
    std::memcpy(&value, bytes.data(), sizeof value);
    bytes.remove_prefix(sizeof value);
    return value;
}

void put_header(std::string& bytes, const Header& header) {
    put(bytes, header.generation, header.attempt, std::uint16_t(header.slot | header.route << slot_bits), header.level,
        header.run, header.sequence, header.stamp);
}

Header take_header(std::string_view& bytes) {
    using std::uint16_t, std::uint32_t;
    Header header{take<uint32_t>(bytes), take<uint16_t>(bytes), take<uint16_t>(bytes), take<uint16_t>(bytes),
                  take<uint16_t>(bytes), take<uint32_t>(bytes), take<Time>(bytes)};
    header.route = header.slot >> slot_bits;
    header.slot %= 1U << slot_bits;
    return header;
}

// Of all that the nodes must agree on for a datagram to mean the same to them.
std::uint32_t fingerprint_of(const Session& session) {
    const Scheme& scheme = session.scheme();
    const PacketShape shape = scheme.shape();
    std::string facts;
    put<std::uint64_t>(facts, shape.ring.characteristic());
    for (const std::uint32_t digit : shape.ring.modulus()) put(facts, digit);
    for (const std::uint64_t fact : {shape.coefficients, shape.payload, scheme.size(), session.traffic().packets})
        put(facts, fact);
    put(facts, scheme.has_checksum(), session.traffic().feedback);
    for (std::size_t i = 0; i < session.network().links.size(); ++i) {
        put(facts, std::uint32_t(session.network().links[i].from), std::uint32_t(session.network().links[i].to),
            session.plan().links[i].used);
        if (session.plan().links[i].routes > 1) put(facts, session.plan().links[i].routes);
    }
    if (const auto code = scheme.code()) {
        const Matrix digits = coefficient_rows(code->transposed_parity_check().row(0));
        for (std::size_t i = 0; i < digits.rows(); ++i) {
            for (std::size_t j = 0; j < digits.columns(); ++j) put(facts, digits.at(i, j)[0]);
        }
    }
    return crc32_of(facts);
}

}  // namespace

std::string_view name(Fault fault) {
    constexpr std::array<std::string_view, fault_count> names{"truncated", "foreign", "repeated", "late",
                                                              "out_of_range"};
    return names.at(static_cast<std::size_t>(fault));
}

Wire::Wire(const Session& session)
    : session_(session),
      packer_(session.scheme().shape().ring, session.scheme().shape().symbols(), {session.scheme().shape().symbols()},
              Packer::Covers::all_entries),
      fingerprint_(fingerprint_of(session)) {
    if (const std::size_t size = envelope_bytes + 4 + header_bytes + packer_.bytes() + crc_bytes;
        size > largest_datagram) {
        throw ParameterError("code.payload_bytes",
                             "a packet would take " + std::to_string(size) + " bytes, and a UDP datagram holds " +
                                 std::to_string(largest_datagram) + "; lower code.payload_bytes or code.interleave");
    }
}

std::string Wire::encode(const Datagram& datagram) const {
    std::string bytes(magic);
    put(bytes, wire_version, std::uint8_t(datagram.content.index()), fingerprint_, datagram.run);
    if (const auto* message = std::get_if<DataMessage>(&datagram.content)) {
        put(bytes, message->link);
        put_header(bytes, message->packet.header);
        bytes += packer_.pack(message->packet.symbols);
    } else if (const auto* answer = std::get_if<Ack>(&datagram.content)) {
        put(bytes, answer->sink, answer->kind);
        put_header(bytes, answer->header);
    } else if (const auto* call = std::get_if<Beacon>(&datagram.content)) {
        put(bytes, call->generations, call->oldest_open, call->carries_file, call->finished);
    } else {
        put(bytes, std::get<Hello>(datagram.content).node, std::get<Hello>(datagram.content).finished);
    }
    put(bytes, crc32_of(bytes));
    return bytes;
}

bool Wire::in_range(const Header& header) const {
    return header.route < session_.timetable().most_streams() && header.slot < session_.scheme().size() &&
           header.level <= session_.traffic().packets && header.attempt <= session_.traffic().packets &&
           header.stamp >= 0 && header.stamp < longest_run;
}

std::variant<Datagram, Fault> Wire::decode(std::string_view bytes) const {
    if (!bytes.starts_with(magic.substr(0, bytes.size()))) return Fault::foreign;
    if (bytes.size() < envelope_bytes) return Fault::truncated;
    std::string_view rest = bytes.substr(magic.size());
    const auto version = take<std::uint8_t>(rest), type = take<std::uint8_t>(rest);
    if (version != wire_version || take<std::uint32_t>(rest) != fingerprint_ || type > hello) return Fault::foreign;
    const auto run = take<std::uint32_t>(rest);
    const std::array<std::size_t, 4> body_bytes{4 + header_bytes + packer_.bytes(), 5 + header_bytes, 10, 5};
    if (rest.size() < body_bytes.at(type) + crc_bytes) return Fault::truncated;
    std::string_view trailer = rest.substr(body_bytes.at(type));
    if (trailer.size() != crc_bytes ||
        take<std::uint32_t>(trailer) != crc32_of(bytes.substr(0, bytes.size() - crc_bytes)))
        return Fault::foreign;

    const auto first = take<std::uint32_t>(rest);
    if (type == data) {
        Packet packet{take_header(rest), packer_.unpack(rest.substr(0, packer_.bytes()))};
        if (first >= session_.plan().links.size() || !session_.plan().links[first].used || !in_range(packet.header) ||
            packet.symbols.rows() == 0) {
            return Fault::out_of_range;
        }
        return Datagram{run, DataMessage{first, std::move(packet)}};
    }
    if (type == ack) {
        const Ack answer{Ack::Kind{take<std::uint8_t>(rest)}, first, take_header(rest)};
        const bool kind_fits =
            answer.kind == Ack::Kind::accepted ||
            answer.kind == (session_.scheme().shape().coefficients > 0 ? Ack::Kind::spoilt : Ack::Kind::slot);
        if (!kind_fits || first >= session_.sinks().size() || !in_range(answer.header)) return Fault::out_of_range;
        return Datagram{run, answer};
    }
    if (type == beacon) {
        const Beacon call{first, take<GenerationId>(rest), take<std::uint8_t>(rest) != 0,
                          take<std::uint8_t>(rest) != 0};
        if (call.oldest_open > call.generations) return Fault::out_of_range;
        return Datagram{run, call};
    }
    if (first >= session_.network().nodes.size()) return Fault::out_of_range;
    return Datagram{run, Hello{first, take<std::uint8_t>(rest) != 0}};
}

}  // namespace lrpcsim::channel
