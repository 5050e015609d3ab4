#include "channel/nodes/supplies.hpp"

#include <algorithm>

namespace lrpcsim::channel {

std::size_t MixedSupply::target_after(std::size_t sent, const Pacer& pacer, bool time_to_spare) const {
    const std::size_t multiple = session_.plan().round_multiple;
    return (pacer.target_after(sent, time_to_spare) + multiple - 1) / multiple * multiple;
}

void MixedSupply::fill(Packet& packet, std::size_t sent, std::size_t target, Rng& rng) {
    const std::size_t n = rows_->size();
    const bool is_systematic = session_.traffic().systematic && sent < count_;
    const bool may_stop_early = session_.traffic().feedback || session_.traffic().packets < n;
    if (const Matrix* opening = session_.scheme().opening(); is_systematic && may_stop_early && opening != nullptr) {
        const Matrix coefficients = opening->row(first_ + sent);
        packet.symbols = side_by_side(coefficients, rows_->combinations(coefficients));
    } else if (is_systematic) {
        // Encoding a round's parity rows together is cheaper.
        const Matrix& rows =
            rows_->first(first_ + sent < rows_->first().rows() ? 0 : first_ + std::min(count_, target));
        packet.symbols = Matrix(rows.ring(), 1, n + rows.columns());
        packet.symbols.set(0, first_ + sent, {1});
        packet.symbols.paste(0, n, rows.row(first_ + sent));
    } else {
        Matrix coefficients(rows_->first().ring(), 1, n);
        coefficients.paste(0, first_, Matrix::random(coefficients.ring(), 1, count_, rng));
        packet.symbols = side_by_side(coefficients, coefficients * rows_->all());
    }
}

PlainSupply::PlainSupply(const Session& session, std::shared_ptr<const Rows> rows, std::size_t source)
    : rows_(std::move(rows)), count_(rows_->size() / session.scheme().sources()), first_(source * count_) {
    for (const std::size_t sink : session.sinks())
        held_.insert(held_.end(), count_, session.network().origin_at(sink) == source);
}

bool PlainSupply::is_missed(std::size_t slot) const {
    for (std::size_t at = slot; at < held_.size(); at += count_) {
        if (!held_[at]) return true;
    }
    return false;
}

std::size_t PlainSupply::target_after(std::size_t sent, const Pacer& /*pacer*/, bool /*time_to_spare*/) const {
    std::size_t missed = 0;
    for (std::size_t slot = 0; slot < count_; ++slot) missed += is_missed(slot) ? 1 : 0;
    return sent + std::max<std::size_t>(missed, 1);
}

void PlainSupply::fill(Packet& packet, std::size_t /*sent*/, std::size_t /*target*/, Rng& /*rng*/) {
    for (std::size_t tried = 0; tried < count_; ++tried) {
        packet.header.slot = first_ + next_slot_++ % count_;
        if (is_missed(packet.header.slot - first_)) break;
    }
    packet.symbols = rows_->all().row(packet.header.slot);
}

void PlainSupply::acknowledge(const Ack& ack) {
    const auto first = held_.begin() + std::ptrdiff_t(ack.sink * count_);
    if (const std::size_t own = ack.header.slot - first_; ack.kind == Ack::Kind::slot && own < count_)
        first[std::ptrdiff_t(own)] = true;
    if (ack.kind == Ack::Kind::accepted) std::fill_n(first, count_, true);
}

// A lone source waits for each sink's last word instead, from which it learns the round trip.
bool PlainSupply::is_done() const {
    return count_ < rows_->size() && std::find(held_.begin(), held_.end(), false) == held_.end();
}

}  // namespace lrpcsim::channel
