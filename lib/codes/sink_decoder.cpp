#include "lib/codes/sink_decoder.hpp"

#include <algorithm>
#include <array>

#include "lib/codes/evidence.hpp"
#include "lib/codes/guard.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim {
namespace {

#define LRPCSIM_ADDRESS(decoder) &detail::decoder,
constexpr std::array decoders{LRPCSIM_SINK_DECODERS(LRPCSIM_ADDRESS)};
#undef LRPCSIM_ADDRESS

std::string obstacle_of(const detail::SinkDecoder& decoder, const LinearCode& code) {
    return decoder.obstacle == nullptr ? std::string() : decoder.obstacle(code);
}

bool is_wanted(const detail::SinkDecoder& decoder, std::string_view wanted, const LinearCode& code) {
    return wanted == "auto" ? !decoder.traits.needs_one_support && obstacle_of(decoder, code).empty()
                            : decoder.name == wanted;
}

// When all fail, a decoder that found an answer has the most to say; after it, the first that got to work.
Failure most_telling(const std::vector<Attempt>& attempts) {
    const auto weight = [](const Attempt& attempt) {
        return attempt.failure == Failure::weak_evidence ? 2 : attempt.failure == Failure::too_many_erasures ? 0 : 1;
    };
    return std::max_element(attempts.begin(), attempts.end(), [&](auto& a, auto& b) { return weight(a) < weight(b); })
        ->failure;
}

// Calls try_decoder(its place in the list, attempt) for each decoder that is wanted, until one succeeds.
template <class Try>
Decoding try_in_turn(const LinearCode& code, const detail::Reception& reception, std::string_view wanted,
                     const Try& try_decoder) {
    Decoding result;
    result.erasures = reception.erasures();
    result.deviations = reception.deviation_rank();
    if (reception.free_rank() <= code.k() || detail::has_an_unchecked_block(code, reception)) {
        result.failure = Failure::too_few_packets;
        return result;
    }
    for (std::size_t i = 0; i < decoders.size(); ++i) {
        const detail::SinkDecoder& decoder = *decoders.at(i);
        if (!is_wanted(decoder, wanted, code)) continue;
        Attempt& attempt = result.attempts.emplace_back(Attempt{decoder.name});
        Matrix answer = try_decoder(i, attempt);
        if (attempt.failure == Failure::none) {
            result.codewords = std::move(answer);
            result.decoder = decoder.name;
            return result;
        }
    }
    result.failure = most_telling(result.attempts);
    return result;
}

// As try_in_turn(), for somebody who watches.
template <class Try>
Decoding try_and_record(const LinearCode& code, const detail::Reception& reception, std::string_view wanted,
                        const Try& try_decoder, detail::StepRecorder& recorder) {
    detail::RecordedTry& recorded = recorder.tries.emplace_back();
    recorded.coefficients = reception.coefficients();
    recorded.payload = reception.payload(0, reception.width());
    Decoding result = try_in_turn(code, reception, wanted, [&](std::size_t i, Attempt& attempt) {
        recorded.decoders.emplace_back();
        recorder.is_in_a_decoder = true;
        Matrix answer = try_decoder(i, attempt);
        recorder.is_in_a_decoder = false;
        recorded.decoders.back().attempt = attempt;
        return answer;
    });
    recorded.failure = result.failure;
    return result;
}

Decoding decode_guarded(const LinearCode& code, const detail::Reception& reception, std::size_t packets,
                        const DecoderOptions& options) {
    detail::check_guard(options.guard);
    Decoding result = detail::decode(code, reception, options, true);
    if (!result.ok() || options.guard == 0 ||
        detail::test_guard(code, reception, code.messages_of(result.codewords)).passes(options.guard, packets))
        return result;
    return {Failure::attack_possible, {}, {}, result.erasures, result.deviations, std::move(result.attempts)};
}

}  // namespace

std::vector<std::string> decoder_names() {
    std::vector<std::string> names;
    names.reserve(decoders.size());
    for (const auto* decoder : decoders) names.emplace_back(decoder->name);
    return names;
}

std::string decoder_obstacle(std::string_view decoder, const LinearCode& code) {
    if (decoder == "auto") return {};
    std::string known = "auto";
    for (const auto* candidate : decoders) {
        if (candidate->name == decoder) return obstacle_of(*candidate, code);
        known.append(", ").append(candidate->name);
    }
    return "there is no decoder \"" + std::string(decoder) + "\"; use one of " + known;
}

DecoderTraits decoder_traits(std::string_view decoder) {
    if (decoder == "auto") return {.finds_locations = true};
    const auto* const found = std::ranges::find(decoders, decoder, &detail::SinkDecoder::name);
    return found == decoders.end() ? DecoderTraits{} : (*found)->traits;
}

std::size_t erasures_taken_as_errors(std::string_view decoder, const LinearCode& code) {
    detail::check_decoder(decoder, code);
    std::size_t most = 0;
    for (const auto* candidate : decoders) {
        if (candidate->erasures_taken_as_errors != nullptr && is_wanted(*candidate, decoder, code))
            most = std::max(most, candidate->erasures_taken_as_errors(code));
    }
    return most;
}

void detail::check_decoder(std::string_view decoder, const LinearCode& code) {
    if (const std::string obstacle = decoder_obstacle(decoder, code); !obstacle.empty())
        throw ParameterError("decoder", obstacle);
}

Decoding detail::decode(const LinearCode& code, const Reception& reception, const DecoderOptions& options,
                        bool wants_codewords) {
    check_decoder(options.decoder, code);
    std::vector<Module> cleared;
    const auto try_decoder = [&](std::size_t i, Attempt& attempt) {
        Memory none;
        return decoders.at(i)->decode({code, reception, options, wants_codewords, nullptr, none, cleared}, attempt);
    };
    StepRecorder* const recorder = StepRecorder::current;
    Decoding result = recorder != nullptr ? try_and_record(code, reception, options.decoder, try_decoder, *recorder)
                                          : try_in_turn(code, reception, options.decoder, try_decoder);
    if (result.ok() && wants_codewords) result.codewords = codewords_from(code, std::move(result.codewords));
    return result;
}

Decoding detail::decode(const LinearCode& code, const Reception& reception, const DecoderOptions& options,
                        const Matrix* packets, std::vector<Memory>& memories) {
    // What is remembered from earlier tries would leave gaps in the steps.
    if (StepRecorder::current != nullptr) return decode(code, reception, options, false);
    memories.resize(decoders.size());
    std::vector<Module> cleared;
    const auto try_decoder = [&](std::size_t i, Attempt& attempt) {
        Memory& memory = memories[i];
        memory.out_of_order = memory.hopeless;
        if (memory.hopeless) return attempt = memory.last, Matrix();
        Matrix answer = decoders.at(i)->decode({code, reception, options, false, packets, memory, cleared}, attempt);
        memory.last = attempt;
        return answer;
    };
    Decoding result = try_in_turn(code, reception, options.decoder, try_decoder);
    // A success goes on record with the decoders that failed before it, so their findings must be the usual ones.
    for (std::size_t i = 0; i < decoders.size() && result.ok(); ++i) {
        const auto attempt = std::ranges::find(result.attempts, decoders.at(i)->name, &Attempt::decoder);
        if (attempt == result.attempts.end() || !memories[i].out_of_order) continue;
        memories[i] = {};
        try_decoder(i, *attempt = {attempt->decoder});
    }
    return result;
}

Decoding decode_word(const LinearCode& code, const Matrix& received, const DecoderOptions& options) {
    detail::require(&received.ring() == &code.ring() && received.rows() == code.n() && received.columns() > 0 &&
                        received.columns() % code.m() == 0,
                    "a received word has n rows of whole symbols over the code's ring");
    return decode_guarded(code, detail::Reception(received), code.n(), options);
}

Decoding decode_packets(const LinearCode& code, const Matrix& packets, const DecoderOptions& options) {
    detail::require(&packets.ring() == &code.ring() && packets.columns() > code.n() &&
                        (packets.columns() - code.n()) % code.m() == 0,
                    "a packet has n coefficients and then whole symbols, over the code's ring");
    return decode_guarded(code, detail::Reception(packets, code.n()), packets.rows(), options);
}

}  // namespace lrpcsim
