#pragma once

#include <map>
#include <string>
#include <vector>

#include "apps/text/json.hpp"

namespace lrpcsim::app {

struct Setting {
    Json value;
    std::string origin;  // "FILE:LINE", or "--set"
    std::string key;     // in full, as the user wrote it
};

// A table of a scenario, with nested tables flattened into dotted keys. Getters check the value, and throw
// InputError with its place, its full key and a remedy.
class Section {
  public:
    std::string origin;
    std::string prefix;  // of its keys in messages, such as "link[2]."
    std::map<std::string, Setting> settings;

    bool has(const std::string& key) const { return settings.count(key) > 0; }
    // Takes the place of the key, of the keys under it, and of any key that says the same in another way.
    // A table becomes a key for each of its entries.
    void set(const std::string& key, const Setting& setting);
    // The keys under "name.", without that.
    Section under(const std::string& name) const;
    void check_keys(const std::vector<std::string>& known) const;

    [[noreturn]] void fail(const std::string& key, const std::string& message) const;
    const Json& required(const std::string& key, const std::string& example) const;
    std::uint64_t integer(const std::string& key, std::uint64_t least, std::uint64_t most,
                          std::uint64_t otherwise) const;
    bool flag(const std::string& key, bool otherwise) const;
    std::string text(const std::string& key, const std::string& otherwise) const;
    std::string choice(const std::string& key, const std::vector<std::string>& choices,
                       const std::string& otherwise) const;
    // A number, or text with a unit.
    using Parser = double (*)(std::string_view);
    double quantity(const std::string& key, Parser parse, double otherwise) const;

    // The same for a value inside the key's list.
    std::uint64_t as_integer(const std::string& key, const Json& value, std::uint64_t least, std::uint64_t most) const;
    std::string as_text(const std::string& key, const Json& value) const;
    double as_quantity(const std::string& key, const Json& value, Parser parse) const;
};

}  // namespace lrpcsim::app
