#include "apps/formats/word_lines.hpp"

#include <fmt/format.h>

#include "apps/formats/steps.hpp"
#include "apps/formats/symbols.hpp"
#include "lrpcsim/linear_algebra.hpp"

namespace lrpcsim::app {

std::string attempts_text(const std::vector<Attempt>& attempts) {
    std::string text = "[";
    for (const Attempt& attempt : attempts) {
        const auto out = std::back_inserter(text);
        fmt::format_to(out, R"({}{{"decoder":"{}","result":"{}")", text.size() > 1 ? "," : "", attempt.decoder,
                       result_name(attempt.failure));
        const auto add = [&](std::string_view key, const std::optional<std::size_t>& value) {
            if (value) fmt::format_to(out, R"(,"{}":{})", key, *value);
        };
        add("stripe", attempt.stripe);
        add("syndrome_rank", attempt.syndrome_rank);
        add("expansions", attempt.expansions);
        add("support_rank", attempt.support_rank);
        add("location_rank", attempt.location_rank);
        add("spare_checks", attempt.spare_checks);
        if (attempt.evidence_bits) fmt::format_to(out, R"(,"evidence_bits":{:.1f})", *attempt.evidence_bits);
        text += '}';
    }
    return text + "]";
}

Json encode_line(const LinearCode& code, std::string_view line, const std::string& place) {
    const Json json = parse_json(line, place);
    const Matrix message = read_word(JsonField{json, place, ""}.member("message"), code.ring(), code.k(), code.m());
    return {{"codeword", word_json(code.encode(message), code.m())}};
}

Json decode_line(const LinearCode& code, const DecoderOptions& options, std::string_view line, const std::string& place,
                 bool with_steps) {
    const Json json = parse_json(line, place);
    const JsonField input{json, place, ""};
    const std::size_t n = code.n(), m = code.m();
    const bool is_word = json.contains("received");
    if (is_word == json.contains("packets"))
        input.fail(R"(give either "received", a word, or "packets", what a sink holds)");
    const Matrix packets =
        is_word ? side_by_side(Matrix::identity(code.ring(), n), read_word(input.member("received"), code.ring(), n, m))
                : read_packets(input.member("packets"), code.ring(), n, m);
    std::optional<detail::StepRecorder> recorder;
    if (with_steps) recorder.emplace();
    const Decoding result = decode_packets(code, packets, options);

    Json answer{{"status", result.ok() ? "ok" : "failed"}};
    if (!result.ok()) {
        answer["reason"] = name(result.failure);
    } else {
        if (is_word) {
            answer["codeword"] = word_json(result.codewords, m);
            answer["message"] = word_json(code.messages_of(result.codewords), m);
        }
        for (std::size_t stripe = 0; !is_word && stripe < result.codewords.columns() / m; ++stripe) {
            answer["codewords"].push_back(word_json(result.codewords, m, stripe));
        }
        answer["error_profile"] = rank_profile(packets.column_range(n, packets.columns() - n) -
                                               packets.column_range(0, n) * result.codewords);
        answer["decoder"] = result.decoder;
        if (result.attempts.back().untested) answer["untested"] = true;
    }
    answer["erasures"] = result.erasures;
    answer["deviations"] = result.deviations;
    answer["attempts"] = Json::parse(attempts_text(result.attempts));
    if (recorder) add_steps(answer, code, recorder->tries.front());
    return answer;
}

}  // namespace lrpcsim::app
