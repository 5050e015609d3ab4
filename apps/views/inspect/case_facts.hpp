#pragma once

#include <algorithm>

#include "apps/formats/json.hpp"

namespace lrpcsim::app {

// The numbers of one record and of its entry in the results, under the names of the mathematics.
struct CaseFacts {
    CaseFacts(const Json& log_record, const Json& results_entry)
        : record(log_record),
          parameters(results_entry.at("parameters")),
          kind(results_entry.at("kind")),
          size(parameters.at("traffic.generation_size")),
          k(parameters.at("code.k")),
          m(parameters.at("code.m")),
          lambda(parameters.at("code.lambda")),
          stripes(parameters.at("code.interleave")),
          erasures(record.at("erasures")),
          deviations(record.at("deviations")),
          knows_truth(!record.at("error_profile").is_null()) {
        for (const Json& count : record["error_profile"]) t += count.get<std::size_t>();
        support = record.value("stripe_rank", std::min(t + erasures, m));
    }

    bool has_code() const { return kind == "lrpc" || kind == "gabidulin"; }
    bool tried(const char* decoder) const {
        const Json attempts = record.value("attempts", Json::array());
        return std::any_of(attempts.begin(), attempts.end(),
                           [&](const Json& attempt) { return attempt.at("decoder") == decoder; });
    }

    const Json& record;
    const Json& parameters;
    std::string kind;
    std::size_t size, k, m, lambda, stripes, erasures, deviations;
    bool knows_truth;
    std::size_t t = 0;
    std::size_t support = 0;  // what the LRPC decoder must find: the errors and the erased symbols
};

}  // namespace lrpcsim::app
