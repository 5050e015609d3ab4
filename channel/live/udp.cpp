#include "channel/live/udp.hpp"

#include <chrono>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>
#include <boost/asio/steady_timer.hpp>

namespace lrpcsim::channel {
namespace {

namespace asio = boost::asio;
using asio::ip::udp;
using Clock = std::chrono::steady_clock;

// A sink does not read while it decodes. The system may grant less.
constexpr int socket_buffer_bytes = 8 << 20;

std::string text_of(const Address& address) {
    return address.host + ":" + std::to_string(address.port);
}

udp::endpoint resolve(asio::io_context& context, const Address& address, const std::optional<udp>& protocol) {
    udp::resolver resolver(context);
    boost::system::error_code error;
    const auto found =
        resolver.resolve(address.host, std::to_string(address.port), udp::resolver::numeric_service, error);
    // A name such as localhost may have both kinds of address, and every node must pick the same.
    for (const udp& wanted : {protocol.value_or(udp::v4()), protocol.value_or(udp::v6())}) {
        for (const auto& entry : found) {
            if (entry.endpoint().protocol() == wanted) return entry.endpoint();
        }
    }
    throw std::runtime_error("cannot use the address " + text_of(address) + " (" +
                             (error ? error.message() : "IPv4 and IPv6 are mixed") + "); correct it");
}

}  // namespace

struct UdpSocket::State {
    asio::io_context context;
    udp::socket socket{context};
};

UdpSocket::UdpSocket(const Address& address) : state_(std::make_unique<State>()) {
    const udp::endpoint endpoint = resolve(state_->context, address, {});
    boost::system::error_code error;
    state_->socket.open(endpoint.protocol(), error);
    if (!error) state_->socket.bind(endpoint, error);
    if (error)
        throw std::runtime_error("cannot listen on " + text_of(address) + " (" + error.message() +
                                 "); give the node another address");
    state_->socket.set_option(asio::socket_base::receive_buffer_size(socket_buffer_bytes), error);
}

UdpSocket::UdpSocket(int descriptor) : state_(std::make_unique<State>()) {
    state_->socket.assign(udp::v4(), descriptor);
}

UdpSocket::UdpSocket(UdpSocket&&) noexcept = default;
UdpSocket& UdpSocket::operator=(UdpSocket&&) noexcept = default;
UdpSocket::~UdpSocket() = default;

std::uint16_t UdpSocket::port() const {
    return state_->socket.local_endpoint().port();
}

int UdpSocket::descriptor() const {
    return state_->socket.native_handle();
}

void UdpSocket::run(LiveNode& node, const std::vector<Address>& addresses, const std::function<void()>& tick) {
    udp::socket& socket = state_->socket;
    std::vector<udp::endpoint> endpoints;
    endpoints.reserve(addresses.size());
    for (const Address& address : addresses)
        endpoints.push_back(address.host.empty()
                                ? udp::endpoint()
                                : resolve(state_->context, address, socket.local_endpoint().protocol()));
    socket.non_blocking(true);
    const Clock::time_point start = Clock::now();
    const auto now = [&] { return Time{std::chrono::nanoseconds(Clock::now() - start).count()} * 1000; };
    // A datagram that cannot be sent is lost, which the protocol allows for.
    const LiveNode::Send send = [&](std::size_t to, const std::string& bytes) {
        boost::system::error_code ignored;
        socket.send_to(asio::buffer(bytes), endpoints[to], 0, ignored);
    };
    // One byte more than any datagram of ours, so that a longer one cannot be cut down to look right.
    std::string buffer(largest_datagram + 1, '\0');
    udp::endpoint sender;
    asio::steady_timer timer(state_->context);
    bool receiving = false;
    // No read may be left pending on `buffer`, however the loop ends.
    const std::shared_ptr<void> on_leaving(nullptr, [&](void*) {
        boost::system::error_code ignored;
        socket.close(ignored);
    });
    for (Time next = node.advance(now(), send); !node.finished(); next = node.advance(now(), send)) {
        tick();
        if (!std::exchange(receiving, true)) {
            socket.async_receive_from(asio::buffer(buffer), sender,
                                      [&](const boost::system::error_code& error, std::size_t size) {
                                          receiving = false;
                                          if (!error) node.receive(std::string_view(buffer).substr(0, size), now());
                                      });
        }
        bool woken = false;
        timer.expires_at(start + std::chrono::nanoseconds(next / 1000 + 1));
        timer.async_wait([&woken](const boost::system::error_code&) { woken = true; });
        state_->context.restart();
        while (receiving && !woken) state_->context.run_one();
        // A cancelled wait still runs its handler, which must happen while `woken` exists.
        timer.cancel();
        while (!woken) state_->context.run_one();
    }
}

}  // namespace lrpcsim::channel
