#pragma once

#include "apps/scenario/scheme_reader.hpp"

namespace lrpcsim::app {

// Returns a warning for each key of [ring], [code] or [traffic] that none of `schemes` uses, and for each key of an
// entry of `schemes` that the entry does not use.
std::set<std::string> idle_scheme_keys(const Section& top, const std::vector<SchemeReader::Listed>& schemes);

}  // namespace lrpcsim::app
