#include "channel/nodes/supplies.hpp"

#include <algorithm>

namespace lrpcsim::channel {

std::size_t MixedSupply::target_after(std::size_t sent, const Pacer& pacer, bool time_to_spare) const {
    const std::size_t multiple = session_.plan().round_multiple;
    return (pacer.target_after(sent, time_to_spare) + multiple - 1) / multiple * multiple;
}

void MixedSupply::fill(Packet& packet, std::size_t sent, std::size_t target, Rng& rng) {
    const std::size_t n = rows_->size();
    const bool is_systematic = session_.traffic().systematic && sent < n;
    const bool may_stop_early = session_.traffic().feedback || session_.traffic().packets < n;
    if (const Matrix* opening = session_.scheme().opening(); is_systematic && may_stop_early && opening != nullptr) {
        const Matrix coefficients = opening->row(sent);
        packet.symbols = side_by_side(coefficients, rows_->combinations(coefficients));
    } else if (is_systematic) {
        // Encoding a round's parity rows together is cheaper.
        const Matrix& rows = rows_->first(sent < rows_->first().rows() ? 0 : std::min(n, target));
        packet.symbols = Matrix(rows.ring(), 1, n + rows.columns());
        packet.symbols.set(0, sent, {1});
        packet.symbols.paste(0, n, rows.row(sent));
    } else {
        const Matrix coefficients = Matrix::random(rows_->first().ring(), 1, n, rng);
        packet.symbols = side_by_side(coefficients, coefficients * rows_->all());
    }
}

bool PlainSupply::is_missed(std::size_t slot) const {
    for (std::size_t at = slot; at < held_.size(); at += rows_->size()) {
        if (!held_[at]) return true;
    }
    return false;
}

std::size_t PlainSupply::target_after(std::size_t sent, const Pacer& /*pacer*/, bool /*time_to_spare*/) const {
    std::size_t missed = 0;
    for (std::size_t slot = 0; slot < rows_->size(); ++slot) missed += is_missed(slot) ? 1 : 0;
    return sent + std::max<std::size_t>(missed, 1);
}

void PlainSupply::fill(Packet& packet, std::size_t /*sent*/, std::size_t /*target*/, Rng& /*rng*/) {
    for (std::size_t tried = 0; tried < rows_->size(); ++tried) {
        packet.header.slot = next_slot_++ % rows_->size();
        if (is_missed(packet.header.slot)) break;
    }
    packet.symbols = rows_->all().row(packet.header.slot);
}

void PlainSupply::acknowledge(const Ack& ack) {
    const auto first = held_.begin() + std::ptrdiff_t(ack.sink * rows_->size());
    if (ack.kind == Ack::Kind::slot) first[ack.header.slot] = true;
    if (ack.kind == Ack::Kind::accepted) std::fill_n(first, rows_->size(), true);
}

}  // namespace lrpcsim::channel
