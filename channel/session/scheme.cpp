#include "channel/session/scheme.hpp"

#include <numeric>

#include "channel/session/checksum.hpp"

namespace lrpcsim::channel {

Scheme::Scheme(const SchemeSettings& settings, const Ring& ring, std::size_t size, std::vector<std::size_t> data_rows)
    : ring_(ring),
      size_(size),
      payload_(settings.interleave * settings.code.m),
      checksum_(settings.checksum),
      data_rows_(std::move(data_rows)) {
    if (checksum_ && payload_ <= checksum_symbols(ring_)) {
        throw ParameterError("checksum", "a 32-bit checksum would fill the whole payload; raise code.interleave");
    }
}

Scheme::Scheme(const SchemeSettings& settings)
    : Scheme(settings, Ring::get(settings.code.p, settings.code.r, settings.code.s), settings.generation_size,
             std::vector<std::size_t>(settings.generation_size)) {
    std::iota(data_rows_.begin(), data_rows_.end(), 0);
}

// Mixed packets stand or fall together, so one checksum serves them all.
std::size_t Scheme::data_symbols(std::size_t packet) const {
    const bool pays = checksum_ && (!mixes() || packet + 1 == data_rows_.size());
    return payload_ - (pays ? checksum_symbols(ring_) : 0);
}

double Scheme::data_bits() const {
    std::size_t symbols = 0;
    for (std::size_t i = 0; i < data_rows_.size(); ++i) symbols += data_symbols(i);
    return double(symbols) * ring_.element_bits();
}

Matrix Scheme::seal(Matrix message) const {
    if (checksum_) write_checksum(message);
    return message;
}

std::vector<std::string> scheme_names() {
#define LRPCSIM_NAME(scheme) #scheme,
    return {LRPCSIM_SCHEMES(LRPCSIM_NAME)};
#undef LRPCSIM_NAME
}

std::shared_ptr<const Scheme> make_scheme(const std::string& name, const SchemeSettings& settings) {
#define LRPCSIM_MAKE(scheme) \
    if (name == #scheme) return make_##scheme(settings);
    LRPCSIM_SCHEMES(LRPCSIM_MAKE)
#undef LRPCSIM_MAKE
    throw ParameterError("scheme", "there is no scheme \"" + name + "\"");
}

}  // namespace lrpcsim::channel
