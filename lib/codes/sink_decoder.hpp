#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "lib/codes/check_system.hpp"
#include "lrpcsim/decoding.hpp"
#include "lrpcsim/detail/steps.hpp"

namespace lrpcsim::detail {

// The solution of the first few stripes, which later packets only add syndromes to.
struct SyndromeSample {
    std::unique_ptr<CheckSystem> system;
    std::size_t packets_in_system = 0;
    CheckSystem::Solution solution;
    std::size_t packets = 0;  // that the syndromes cover
    Matrix echelon_form;      // of the syndromes, over S; not kept if `pivots` is empty
    Pivots pivots;
};

// What a decoder keeps from one try to the next while packets arrive. It saves work, and never changes an outcome.
struct Memory {
    Attempt last;
    bool hopeless = false;      // no further packet can make it succeed
    bool out_of_order = false;  // the last attempt is not the one that a first try would report
    std::size_t hard_stripe = 0;
    SyndromeSample sample;
};

// The input of one try at decoding a generation.
struct Problem {
    const LinearCode& code;
    const Reception& reception;
    const DecoderOptions& options;
    bool wants_codewords;   // and not only their messages
    const Matrix* packets;  // as they arrived; null unless there may be another try
    Memory& memory;
    // Locations beside which no other can hide from the checks of this reception. The decoders of one try share them.
    std::vector<Module>& cleared_locations;

    std::size_t stripes() const { return reception.width() / code.m(); }
};

// One decoder, as LRPCSIM_SINK_DECODERS lists it.
struct SinkDecoder {
    std::string_view name;
    // Why it cannot work with this code; empty if it can. Null if it works with all.
    std::string (*obstacle)(const LinearCode& code);
    // Returns the n rows of the codewords or the k of their messages, or sets attempt.failure.
    Matrix (*decode)(const Problem& problem, Attempt& attempt);
    DecoderTraits traits;  // "auto" tries those that do not need one support
    // Implements the public erasures_taken_as_errors(), for a code that the decoder can work with. Null means 0.
    std::size_t (*erasures_taken_as_errors)(const LinearCode& code) = nullptr;
};

// Every decoder, in the order in which "auto" tries them. Each is defined in the file of its name.
#define LRPCSIM_SINK_DECODERS(entry) \
    entry(basic_decoder) entry(expanded_decoder) entry(joint_decoder) entry(interleaved_decoder)

#define LRPCSIM_DECLARE(decoder) extern const SinkDecoder decoder;
LRPCSIM_SINK_DECODERS(LRPCSIM_DECLARE)
#undef LRPCSIM_DECLARE

// For use as `return refuse(attempt, why)`.
inline Matrix refuse(Attempt& attempt, Failure failure) {
    attempt.failure = failure;
    return {};
}

// A decoder returns either the n codeword rows or the k message rows. These two convert either form to the one named.
inline Matrix codewords_from(const LinearCode& code, Matrix rows) {
    return rows.rows() == code.n() ? std::move(rows) : code.encode(rows);
}
inline Matrix messages_from(const LinearCode& code, Matrix rows) {
    return rows.rows() == code.k() ? std::move(rows) : code.messages_of(rows);
}

// Throws ParameterError if the decoder has an obstacle.
void check_decoder(std::string_view decoder, const LinearCode& code);

// decode_packets(), for a caller that has reduced the packets already. Unless it wants codewords, `codewords` may
// have either form. The second is for one try of several, with a memory for each decoder.
Decoding decode(const LinearCode& code, const Reception& reception, const DecoderOptions& options,
                bool wants_codewords);
Decoding decode(const LinearCode& code, const Reception& reception, const DecoderOptions& options,
                const Matrix* packets, std::vector<Memory>& memories);

}  // namespace lrpcsim::detail
