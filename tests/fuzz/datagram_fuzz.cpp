// The input is a series of datagrams, each after a byte with its length, and every node of a line hears them all.
// Most get a true envelope and checksum, or the fuzzer would never get past those.
#include "channel/live/live_node.hpp"
#include "channel/session/checksum.hpp"
#include "tests/support/networks.hpp"

namespace {

using namespace lrpcsim::channel;

constexpr std::size_t envelope_bytes = 14;
constexpr std::size_t type_offset = 5;

std::string sealed(const Wire& wire, std::string_view body) {
    std::string bytes = wire.encode({0, Hello{}}).substr(0, envelope_bytes);
    bytes[type_offset] = static_cast<char>(body[0] & 3);
    bytes += body.substr(1);
    const std::uint32_t crc = crc32_of(bytes);
    return bytes.append(reinterpret_cast<const char*>(&crc), sizeof crc);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const std::array sessions{
        session_of(line(2), "lrpc", with_feedback(), {3, 2, 1, 11, 4, 2, 2}, true, 2),
        session_of(line(2, {{{"loss", {0.1}}}}), "uncoded", with_feedback(), {2, 8, 1, 11, 4, 2, 2}, true),
        session_of(line(2), "routing", with_feedback(), {2, 8, 1, 11, 4, 2, 2}, true)};
    if (size == 0) return 0;
    const Session& session = sessions.at(data[0] % sessions.size());
    const Wire wire(session);
    for (std::size_t index = 0; index < session.network().nodes.size(); ++index) {
        EventStream events;
        LiveGenerations generations(session, 3, 0);
        LiveNode node(session, generations.protocol(), index,
                      {random_content(session.scheme(), 3, 1), false, 0, 100, longest_run}, events);
        std::string_view rest(reinterpret_cast<const char*>(data) + 1, size - 1);
        for (Time now = 0; !rest.empty(); now += from_seconds(0.02)) {
            node.advance(now, [](std::size_t, const std::string&) {});
            const std::string_view body = rest.substr(1, static_cast<unsigned char>(rest[0]));
            rest.remove_prefix(1 + body.size());
            node.receive(body.empty() || (body[0] & 4) != 0 ? std::string(body) : sealed(wire, body), now);
        }
    }
    return 0;
}
