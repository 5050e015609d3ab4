#include "channel/session/scheme.hpp"

#include <numeric>

#include "channel/session/checksum.hpp"

namespace lrpcsim::channel {

Scheme::Scheme(const SchemeSettings& settings, const PacketShape& shape, std::size_t size,
               std::vector<std::size_t> data_rows)
    : shape_(shape),
      size_(size),
      sources_(settings.network ? settings.network->source_count() : 1),
      payload_(settings.interleave * settings.code.m),
      checksum_(settings.checksum),
      data_rows_(std::move(data_rows)),
      relays_repair_(settings.relays_repair) {
    if (settings.inner_parity > 0) {
        shape_.inner = {shape.ring, shape.symbols(), settings.inner_parity};
        inner_code_ = InnerCode::make(shape.ring, shape_.inner);
    }
    if (checksum_ && payload_ <= checksum_symbols(shape.ring)) {
        throw ParameterError("checksum", "a 32-bit checksum would fill the whole payload; raise code.interleave");
    }
    if (!data_rows_.empty()) return;
    data_rows_.resize(size);
    std::iota(data_rows_.begin(), data_rows_.end(), 0);
}

// The inner code drops a packet that it cannot repair, so a sink bears any number of errors, at one more packet each.
Tolerance Scheme::tolerance() const {
    const Tolerance own = own_tolerance();
    if (!inner_code_) return own;
    return {own.packets, double(max_packets_limit), 1,
            own.damage_is_loss || relays_repair_ || shape_.coefficients == 0};
}

Screening Scheme::screen(Matrix& symbols, Role role, bool is_inner_codeword) const {
    Screening screening;
    if (inner_code_ && !is_inner_codeword && role != Role::air && (relays_repair_ || role == Role::sink))
        screening.inner = inner_code_->repair(symbols);
    screening.passes = screening.inner.dropped_packets == 0 && admits(symbols);
    return screening;
}

Matrix Scheme::public_packet_error(const Matrix& payload_error) const {
    Matrix error(shape_.ring, 1, shape_.coefficients + shape_.payload);
    error.paste(0, shape_.coefficients, payload_error);
    return error;
}

double Scheme::data_bits() const {
    std::size_t symbols = 0;
    for (std::size_t i = 0; i < data_rows_.size(); ++i) symbols += data_symbols(i);
    return double(symbols) * shape_.ring.element_bits();
}

PacketShape shape_for(const SchemeSettings& settings, std::size_t coefficients) {
    return {Ring::get(settings.code.p, settings.code.r, settings.code.s), coefficients,
            settings.interleave * settings.code.m};
}

}  // namespace lrpcsim::channel
