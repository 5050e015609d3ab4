#pragma once

#include "apps/text/json.hpp"
#include "lrpcsim/decoding.hpp"

// The lines that `encode` and `decode` read, and their answers. `place` names the line in messages.
namespace lrpcsim::app {

// The `result` of an attempt: "ok", or the reason for failing.
inline std::string_view result_name(Failure failure) {
    return failure == Failure::none ? "ok" : name(failure);
}

// Each takes one JSON line of the command `encode` or `decode`, and returns the answer. A failure to decode is an
// answer; a malformed line throws InputError, in which `place` names the line.
Json encode_line(const LinearCode& code, std::string_view line, const std::string& place);
Json decode_line(const LinearCode& code, const DecoderOptions& options, std::string_view line, const std::string& place,
                 bool with_steps = false);

// What each decoder found, as the answers and the log give it: the text of a JSON list.
std::string attempts_text(const std::vector<Attempt>& attempts);

}  // namespace lrpcsim::app
