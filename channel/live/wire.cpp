#include "channel/live/wire.hpp"

#include <array>
#include <cstring>
#include <set>

#include "channel/session/checksum.hpp"

namespace lrpcsim::channel {
namespace {

constexpr std::string_view magic = "LRPC";
constexpr std::size_t envelope_bytes = 14, header_bytes = 18, token_bytes = 10, crc_bytes = 4;
constexpr std::size_t data_prefix_bytes = 10;  // the link, the sequence number and the number of tokens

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

// Under a scheme that mixes, the wire counts rows from 1, and has 0 for a mixture.
std::uint16_t first_row_on_wire(const Session& session) {
    return session.scheme().shape().coefficients > 0 ? 1 : 0;
}

void put_header(std::string& bytes, const Header& header, const Session& session) {
    put(bytes, header.generation, header.attempt, std::uint16_t(header.row + first_row_on_wire(session)), header.round,
        header.batch, header.position, header.repair);
}

Header take_header(std::string_view& bytes, const Session& session) {
    using std::uint16_t, std::uint32_t;
    Header header{take<uint32_t>(bytes), take<uint16_t>(bytes), take<uint16_t>(bytes), take<uint16_t>(bytes),
                  take<uint16_t>(bytes), take<uint32_t>(bytes), take<uint16_t>(bytes)};
    header.row -= first_row_on_wire(session);
    return header;
}

// The most tokens in one packet: a repair packet's tally has one for each route over its link.
std::size_t most_tokens(const Session& session) {
    std::size_t most = session.sinks().size();
    for (const Plan& plan : session.timetable().plans()) {
        std::vector<std::size_t> routes(plan.links.size());
        for (const Route& route : plan.routes) {
            for (const Route::Hop& hop : route.hops)
                most = std::max(most, routes[hop.link] += plan.links[hop.link].repairs ? 1 : 0);
        }
    }
    return most;
}

// Of all that the nodes must agree on for a datagram to mean the same to them.
std::uint32_t fingerprint_of(const Session& session) {
    const Scheme& scheme = session.scheme();
    const PacketShape shape = scheme.shape();
    std::string facts;
    put<std::uint64_t>(facts, shape.ring.characteristic());
    for (const std::uint32_t digit : shape.ring.modulus()) put(facts, digit);
    for (const std::uint64_t fact :
         {shape.coefficients, shape.payload, shape.inner.parity, scheme.size(), session.traffic().packets})
        put(facts, fact);
    put(facts, scheme.has_checksum(), session.traffic().feedback);
    for (const LinkSpec& link : session.network().links) put(facts, std::uint32_t(link.from), std::uint32_t(link.to));
    for (std::uint32_t route = 0; route < session.timetable().route_count(); ++route) {
        for (const Route::Hop& hop : session.timetable().route(route).hops)
            put(facts, route, std::uint32_t(hop.link), session.plan_of(route).links[hop.link].repairs);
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
    constexpr std::array<std::string_view, fault_count> names{"truncated", "foreign",      "repeated",
                                                              "late",      "out_of_range", "other_version"};
    return names.at(static_cast<std::size_t>(fault));
}

std::optional<int> version_of(std::string_view bytes) {
    if (!bytes.starts_with(magic) || bytes.size() == magic.size()) return {};
    return std::uint8_t(bytes[magic.size()]);
}

Wire::Wire(const Session& session)
    : session_(session),
      packer_(session.scheme().shape().ring, session.scheme().shape().symbols(), {session.scheme().shape().symbols()},
              Packer::Covers::all_entries),
      fingerprint_(fingerprint_of(session)) {
    if (const std::size_t size = largest_bytes(); size > largest_datagram) {
        throw ParameterError("code.payload_bytes",
                             "a packet would take " + std::to_string(size) + " bytes, and a UDP datagram holds " +
                                 std::to_string(largest_datagram) + "; lower code.payload_bytes or code.interleave");
    }
}

std::size_t Wire::largest_bytes() const {
    return envelope_bytes + data_prefix_bytes + header_bytes + token_bytes * most_tokens(session_) + packer_.bytes() +
           crc_bytes;
}

std::string Wire::encode(const Datagram& datagram) const {
    std::string bytes(magic);
    put(bytes, wire_version, std::uint8_t(datagram.content.index()), fingerprint_, datagram.run);
    if (const auto* message = std::get_if<DataMessage>(&datagram.content)) {
        put(bytes, message->link, message->sequence, std::uint16_t(message->packet.tokens.size()));
        put_header(bytes, message->packet.header, session_);
        for (const Token& token : message->packet.tokens)
            put(bytes, token.route, token.hop, token.count, token.round_size);
        bytes += packer_.pack(message->packet.symbols);
    } else if (const auto* answer = std::get_if<Ack>(&datagram.content)) {
        put(bytes, answer->route, answer->kind, answer->arrived, answer->lacks);
        put_header(bytes, answer->header, session_);
    } else if (const auto* call = std::get_if<Beacon>(&datagram.content)) {
        put(bytes, call->generations, call->oldest_open, call->carries_file, call->finished);
    } else {
        put(bytes, std::get<Hello>(datagram.content).node, std::get<Hello>(datagram.content).finished);
    }
    put(bytes, crc32_of(bytes));
    return bytes;
}

// A link's batch has a packet for each token of a round at the most, and the source's budget bounds those.
bool Wire::in_range(const Header& header) const {
    const std::size_t budget = session_.traffic().packets;
    const bool may_be_mixed = first_row_on_wire(session_) > 0;
    return (header.row < session_.scheme().size() || (may_be_mixed && header.row == mixture)) &&
           header.round <= budget && header.attempt <= header.round &&
           header.position <= budget * session_.sinks().size() && (header.repair == 0 || header.position > 0);
}

bool Wire::in_range(const DataMessage& message) const {
    const TokenPacket& packet = message.packet;
    if (message.link >= session_.network().links.size() || !in_range(packet.header) || packet.symbols.rows() == 0 ||
        packet.tokens.empty())
        return false;
    std::set<std::size_t> served;  // sinks; or in a tally, routes
    return std::ranges::all_of(packet.tokens, [&](const Token& token) {
        if (token.route >= session_.timetable().route_count()) return false;
        const Route& route = session_.timetable().route(token.route);
        const bool is_tally = packet.header.repair > 0;
        const Plan& plan = session_.plan_of(token.route);
        if (&plan != &session_.plan_of(packet.tokens.front().route) || (is_tally && !plan.links[message.link].repairs))
            return false;
        return token.hop < route.hops.size() && route.hops[token.hop].link == message.link && token.count > 0 &&
               token.round_size <= session_.traffic().packets &&
               token.count <= (is_tally ? packet.header.position : 1) &&
               served.insert(is_tally ? token.route : route.sink).second;
    });
}

std::variant<Datagram, Fault> Wire::decode(std::string_view bytes) const {
    if (!bytes.starts_with(magic.substr(0, bytes.size()))) return Fault::foreign;
    if (bytes.size() < envelope_bytes) return Fault::truncated;
    std::string_view rest = bytes.substr(magic.size());
    const auto version = take<std::uint8_t>(rest), type = take<std::uint8_t>(rest);
    if (version != wire_version) return Fault::other_version;
    if (take<std::uint32_t>(rest) != fingerprint_ || type > hello) return Fault::foreign;
    const auto run = take<std::uint32_t>(rest);
    std::size_t body_bytes = std::array{
        data_prefix_bytes + header_bytes + packer_.bytes(), 9 + header_bytes, std::size_t{10},
        std::size_t{5}}.at(type);
    if (type == data && rest.size() >= data_prefix_bytes) {
        std::string_view count = rest.substr(data_prefix_bytes - sizeof(std::uint16_t));
        body_bytes += token_bytes * take<std::uint16_t>(count);
    }
    if (rest.size() < body_bytes + crc_bytes) return Fault::truncated;
    std::string_view trailer = rest.substr(body_bytes);
    if (trailer.size() != crc_bytes ||
        take<std::uint32_t>(trailer) != crc32_of(bytes.substr(0, bytes.size() - crc_bytes)))
        return Fault::foreign;

    const auto first = take<std::uint32_t>(rest);
    if (type == data) {
        DataMessage message{first, take<std::uint32_t>(rest)};
        const auto tokens = take<std::uint16_t>(rest);
        message.packet.header = take_header(rest, session_);
        for (std::size_t i = 0; i < tokens; ++i) {
            // Only radios change a token's route, and they do not run live.
            const auto route = take<std::uint32_t>(rest);
            message.packet.tokens.push_back(
                Token{route, route, take<std::uint16_t>(rest), take<std::uint16_t>(rest), take<std::uint16_t>(rest)});
        }
        message.packet.symbols = packer_.unpack(rest.substr(0, packer_.bytes()));
        if (!in_range(message)) return Fault::out_of_range;
        TokenPacket& packet = message.packet;
        packet.group = {packet.header.generation, packet.header.attempt};
        packet.bits = session_.packet_bits(session_.plan_of(packet.tokens.front().route));
        packet.last = {std::uint64_t{message.sequence} + 1, message.link};
        return Datagram{run, std::move(message)};
    }
    if (type == ack) {
        const Ack::Kind kind{take<std::uint8_t>(rest)};
        const auto arrived = take<std::uint16_t>(rest), lacks = take<std::uint16_t>(rest);
        const Ack answer{kind, take_header(rest, session_), first, arrived, lacks};
        const bool kind_fits = kind == Ack::Kind::accepted || kind == Ack::Kind::lacking ||
                               kind == (session_.first_plan().mixes ? Ack::Kind::spoilt : Ack::Kind::row);
        if (!kind_fits || first >= session_.timetable().route_count() || !in_range(answer.header))
            return Fault::out_of_range;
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
