#include "lib/codes/sink_decoder.hpp"

#include <algorithm>
#include <array>

#include "lib/ring/rows.hpp"

namespace lrpcsim {
namespace {

#define LRPCSIM_ADDRESS(decoder) &detail::decoder,
constexpr std::array decoders{LRPCSIM_SINK_DECODERS(LRPCSIM_ADDRESS)};
#undef LRPCSIM_ADDRESS

std::string obstacle_of(const detail::SinkDecoder& decoder, const LinearCode& code) {
    return decoder.obstacle == nullptr ? std::string() : decoder.obstacle(code);
}

// When all fail, a decoder that found an answer has the most to say; after it, the first that got to work.
Failure most_telling(const std::vector<Attempt>& attempts) {
    const auto weight = [](const Attempt& attempt) {
        return attempt.failure == Failure::weak_evidence ? 2 : attempt.failure == Failure::too_many_erasures ? 0 : 1;
    };
    return std::max_element(attempts.begin(), attempts.end(), [&](auto& a, auto& b) { return weight(a) < weight(b); })
        ->failure;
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

Decoding detail::decode(const Problem& problem) {
    const std::string_view wanted = problem.options.decoder;
    if (const std::string obstacle = decoder_obstacle(wanted, problem.code); !obstacle.empty()) {
        throw ParameterError("decoder", obstacle);
    }
    Decoding result;
    result.erasures = problem.reception.erasures();
    result.deviations = problem.reception.deviations().rows();
    if (problem.reception.free_rank() <= problem.code.k()) {
        result.failure = Failure::too_few_packets;
        return result;
    }
    for (const auto* decoder : decoders) {
        if (wanted == "auto" ? !obstacle_of(*decoder, problem.code).empty() : decoder->name != wanted) continue;
        Attempt& attempt = result.attempts.emplace_back();
        attempt.decoder = decoder->name;
        Matrix codewords = decoder->decode(problem, attempt);
        if (attempt.failure == Failure::none) {
            result.codewords = std::move(codewords);
            result.decoder = decoder->name;
            return result;
        }
    }
    result.failure = most_telling(result.attempts);
    return result;
}

Decoding decode_word(const LinearCode& code, const Matrix& received, const DecoderOptions& options) {
    detail::require(&received.ring() == &code.ring() && received.rows() == code.n() && received.columns() > 0 &&
                        received.columns() % code.m() == 0,
                    "a received word has n rows of whole symbols over the code's ring");
    return detail::decode({code, detail::Reception(received), options});
}

Decoding decode_packets(const LinearCode& code, const Matrix& packets, const DecoderOptions& options) {
    detail::require(&packets.ring() == &code.ring() && packets.columns() > code.n() &&
                        (packets.columns() - code.n()) % code.m() == 0,
                    "a packet has n coefficients and then whole symbols, over the code's ring");
    return detail::decode({code, detail::Reception(packets, code.n()), options});
}

}  // namespace lrpcsim
