#pragma once

#include <functional>
#include <memory>

#include "channel/live/live_node.hpp"

namespace lrpcsim::channel {

struct Address {
    std::string host;
    std::uint16_t port = 0;
};

// A bound UDP socket, which a child process can take over. That way no other program can get the port in between.
class UdpSocket {
  public:
    // Port 0 picks a free one. Throws std::runtime_error.
    explicit UdpSocket(const Address& address);
    // Takes over an inherited IPv4 socket.
    explicit UdpSocket(int descriptor);
    UdpSocket(UdpSocket&&) noexcept;
    UdpSocket& operator=(UdpSocket&&) noexcept;
    ~UdpSocket();

    std::uint16_t port() const;
    int descriptor() const;

    // Drives the node on this socket and the clock until it has finished. `addresses` is by node; an empty host is
    // one that is never sent to. `tick` is called often, and may throw to end the run.
    void run(LiveNode& node, const std::vector<Address>& addresses, const std::function<void()>& tick);

  private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace lrpcsim::channel
