#pragma once

#include <sstream>
#include <string>
#include <vector>

#include "lrpcsim/decoding.hpp"

namespace lrpcsim {

// All that the decoders found, for comparing.
inline std::string findings_text(const std::vector<Attempt>& attempts) {
    std::ostringstream text;
    for (const Attempt& attempt : attempts) {
        text << attempt.decoder << ' ' << name(attempt.failure) << ' ' << attempt.evidence_bits.value_or(-1);
        for (const auto& count : {attempt.stripe, attempt.syndrome_rank, attempt.expansions, attempt.support_rank,
                                  attempt.location_rank, attempt.spare_checks}) {
            text << ' ' << (count ? std::to_string(*count) : "-");
        }
        text << "; ";
    }
    return text.str();
}

}  // namespace lrpcsim
