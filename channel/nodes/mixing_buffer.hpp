#pragma once

#include <cstdint>
#include <vector>

#include "channel/network/packet.hpp"

namespace lrpcsim::channel {

// The packets that a relay holds of one generation. Each output mixes those that have been released to it.
class MixingBuffer {
  public:
    MixingBuffer(const Matrix& like, std::size_t outputs, std::size_t expected_packets);

    std::size_t size() const { return packets_.rows(); }
    void add(const Matrix& symbols) { append_padded(packets_, symbols); }
    // `packet` counts from 0 in the order of add().
    void release(std::size_t output, std::size_t packet);
    bool can_mix(std::size_t output) const { return !views_[output].uses.empty(); }
    Matrix mix(std::size_t output, Rng& rng);

  private:
    enum class Use : std::uint8_t { withheld, fresh, mixed };
    struct View {
        std::vector<Use> uses;    // up to the last packet that was released
        std::size_t settled = 0;  // all before this are mixed
    };

    Matrix packets_;
    std::vector<View> views_;
};

}  // namespace lrpcsim::channel
