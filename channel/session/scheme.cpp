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
      data_rows_(std::move(data_rows)) {
    if (checksum_ && payload_ <= checksum_symbols(shape.ring)) {
        throw ParameterError("checksum", "a 32-bit checksum would fill the whole payload; raise code.interleave");
    }
    if (!data_rows_.empty()) return;
    data_rows_.resize(size);
    std::iota(data_rows_.begin(), data_rows_.end(), 0);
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
