#pragma once

#include <set>
#include <string>
#include <vector>

#include "apps/text/json.hpp"

// The keys of [ring], [code] and [traffic], which an entry of `schemes` can also set for itself.
namespace lrpcsim::app {

struct SchemeEntry;

// All of them in full, such as "code.k", with those that schemes declare for themselves.
const std::vector<std::string>& scheme_keys();

// "k" and "code.k" both give "code.k". Any other name stays as it is.
std::string full_scheme_key(const std::string& name);
// The reverse: the part after the table's name.
std::string short_scheme_key(const std::string& key);

// The keys, in full, to which one entry of `schemes` gives a value of its own, or values to try.
std::set<std::string> keys_of_entry(const Json& entry);

// Reads each key that does not depend on others from entry.section into the entry, or gives it its default. The entry
// must have its type and network. Throws InputError.
void read_independent_keys(SchemeEntry& entry);

// The values in force of those keys, for the results; apart from keys that have a member in Parameters.
Json independent_values(const SchemeEntry& entry);

}  // namespace lrpcsim::app
