#pragma once

#include <string>
#include <string_view>

#include "lib/codes/reception.hpp"
#include "lrpcsim/decoding.hpp"

namespace lrpcsim::detail {

struct Problem {
    const LinearCode& code;
    const Reception& reception;
    const DecoderOptions& options;

    std::size_t stripes() const { return reception.payload().columns() / code.m(); }
};

struct SinkDecoder {
    std::string_view name;
    // Why it cannot work with this code; empty if it can. Null if it works with all.
    std::string (*obstacle)(const LinearCode& code);
    // Returns the codewords, or sets attempt.failure.
    Matrix (*decode)(const Problem& problem, Attempt& attempt);
};

// Every decoder, in the order in which "auto" tries them. Each is defined in the file of its name.
#define LRPCSIM_SINK_DECODERS(entry) entry(basic_decoder) entry(expanded_decoder) entry(joint_decoder)

#define LRPCSIM_DECLARE(decoder) extern const SinkDecoder decoder;
LRPCSIM_SINK_DECODERS(LRPCSIM_DECLARE)
#undef LRPCSIM_DECLARE

// For use as `return refuse(attempt, why)`.
inline Matrix refuse(Attempt& attempt, Failure failure) {
    attempt.failure = failure;
    return {};
}

// decode_packets(), for a caller that has reduced the packets already.
Decoding decode(const Problem& problem);

}  // namespace lrpcsim::detail
