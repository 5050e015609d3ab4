#pragma once

#include <string>
#include <string_view>

namespace lrpcsim::app {

// Replaces &amp;, &uuml;, &#252; and &#xFC;. Any other ampersand stays, since published files hold bare ones.
std::string decode_entities(std::string_view text);

}  // namespace lrpcsim::app
