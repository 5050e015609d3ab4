#include "channel/nodes/mixing_buffer.hpp"

#include <algorithm>
#include <utility>

namespace lrpcsim::channel {

MixingBuffer::MixingBuffer(const Matrix& like, std::size_t outputs, std::size_t expected_packets)
    : packets_(like.ring(), 0, like.columns()), views_(outputs) {
    packets_.reserve_rows(expected_packets);
    for (View& view : views_) view.uses.reserve(4 * expected_packets);
}

void MixingBuffer::release(std::size_t output, std::size_t packet) {
    std::vector<Use>& uses = views_[output].uses;
    while (uses.size() <= packet) uses.push_back(Use::withheld);
    uses[packet] = Use::fresh;
}

// A packet that has not been sent on yet gets a unit, and later ones wait their turn. The coefficients are then
// triangular, so even with q = 2 no combination is wasted.
Matrix MixingBuffer::mix(std::size_t output, Rng& rng) {
    const Ring& ring = packets_.ring();
    auto& [uses, settled] = views_[output];
    Matrix coefficients = Matrix::random(ring, 1, uses.size(), rng);
    for (std::size_t i = settled; i < uses.size(); ++i) {
        if (uses[i] == Use::withheld) {
            coefficients.set(0, i, {});
        } else if (std::exchange(uses[i], Use::mixed) == Use::fresh) {
            coefficients.make_unit(0, i);
        }
    }
    while (settled < uses.size() && uses[settled] == Use::mixed) ++settled;
    if (uses.size() < size()) coefficients = side_by_side(coefficients, Matrix(ring, 1, size() - uses.size()));
    return coefficients * packets_;
}

}  // namespace lrpcsim::channel
