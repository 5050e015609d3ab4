#include "apps/scenario/section.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/text.hpp"

namespace lrpcsim::app {
namespace {

std::string last_part(const std::string& key) {
    return key.substr(key.rfind('.') + 1);
}

std::string advice_for(const std::string& key, const std::vector<std::string>& known, const std::string& prefix) {
    if (const std::string name = lowercase(last_part(key)); name.starts_with("ebn") || name.starts_with("eb_n")) {
        return "there is no such key, and snr_db is another quantity: it is Eb/N0 in dB plus 10 log10(2b), where a "
               "real "
               "dimension carries b bits";
    }
    std::vector<std::string> inside, elsewhere, beside;
    const std::string table = key.substr(0, key.rfind('.') + 1);
    for (const std::string& candidate : known) {
        if (candidate.starts_with(key + ".")) inside.push_back(candidate.substr(key.size() + 1));
        if (last_part(candidate) == last_part(key)) elsewhere.push_back(candidate);
        if (candidate.starts_with(table)) beside.push_back(candidate.substr(table.size()));
    }
    if (!inside.empty())
        return fmt::format("this is a table; give it as {{ {} = ... }}", fmt::join(inside, " = ..., "));
    std::string near = closest(key.substr(table.size()), beside);
    near = !elsewhere.empty() ? elsewhere.front() : !near.empty() ? table + near : closest(key, known);
    if (!near.empty()) return fmt::format("there is no such key; did you mean {}{}?", prefix, near);
    if (beside.empty() || table.empty()) {
        beside.clear();
        for (const std::string& candidate : known) beside.push_back(candidate.substr(0, candidate.find('.')));
        beside.erase(std::unique(beside.begin(), beside.end()), beside.end());
    }
    return fmt::format("there is no such key; use one of {}", fmt::join(beside, ", "));
}

}  // namespace

void Section::set(const std::string& key, const Setting& setting) {
    std::erase_if(settings, [&](const auto& entry) {
        return entry.first == key || entry.first.starts_with(key + ".") || key.starts_with(entry.first + ".");
    });
    if (key == "duration") settings.erase("generations");
    if (key == "generations") settings.erase("duration");
    if (key == "code.interleave") settings.erase("code.payload_bytes");
    if (key == "code.payload_bytes") settings.erase("code.interleave");
    if (const std::string table = key.substr(0, key.rfind('.') + 1); table.ends_with("rank_error.")) {
        if (last_part(key) == "rank") settings.erase(table + "profile");
        for (const char* other : {"rank", "kind"}) {
            if (last_part(key) == "profile") settings.erase(table + other);
        }
    }
    if (!setting.value.is_object()) {
        settings[key] = setting;
        return;
    }
    for (const auto& item : setting.value.items())
        set(key + "." + item.key(), {item.value(), setting.origin, setting.key + "." + item.key()});
}

Section Section::under(const std::string& name) const {
    Section part{origin, prefix + name + "."};
    for (const auto& [key, setting] : settings) {
        if (key.starts_with(name + ".")) part.settings[key.substr(name.size() + 1)] = setting;
    }
    return part;
}

void Section::check_keys(const std::vector<std::string>& known) const {
    for (const auto& entry : settings) {
        if (std::count(known.begin(), known.end(), entry.first) == 0)
            fail(entry.first, advice_for(entry.first, known, prefix));
    }
}

void Section::fail(const std::string& key, const std::string& message) const {
    const auto found = settings.find(key);
    const Setting setting = found != settings.end() ? found->second : Setting{{}, origin, prefix + key};
    throw InputError(fmt::format("{}: {}: {}", setting.origin, setting.key, message));
}

const Json& Section::required(const std::string& key, const std::string& example) const {
    if (!has(key)) fail(key, fmt::format("it is missing; add a line such as {} = {}", last_part(key), example));
    return settings.at(key).value;
}

std::uint64_t Section::as_integer(const std::string& key, const Json& value, std::uint64_t least,
                                  std::uint64_t most) const {
    const double number = value.is_number() ? value.get<double>() : -1;
    const bool whole = number >= 0 && (value.is_number_integer() || (number <= 0x1p53 && number == std::floor(number)));
    if (!whole || value.get<std::uint64_t>() < least || value.get<std::uint64_t>() > most) {
        fail(key, fmt::format("{}; give a whole number from {} to {}", found_for_number(value), least, most));
    }
    return value.get<std::uint64_t>();
}

std::uint64_t Section::integer(const std::string& key, std::uint64_t least, std::uint64_t most,
                               std::uint64_t otherwise) const {
    return has(key) ? as_integer(key, settings.at(key).value, least, most) : otherwise;
}

bool Section::flag(const std::string& key, bool otherwise) const {
    if (!has(key)) return otherwise;
    const Json& value = settings.at(key).value;
    if (!value.is_boolean()) fail(key, fmt::format("found {}; give true or false, without quotes", shown(value)));
    return value.get<bool>();
}

// A node may be named by a number.
std::string Section::as_text(const std::string& key, const Json& value) const {
    if (!value.is_string() && !value.is_number_integer())
        fail(key, fmt::format("found {}; give text in quotes", shown(value)));
    std::string text = plain_text(value);
    if (text.empty() || text.size() > limits::name_bytes)
        fail(key, fmt::format("give 1 to {} bytes of text", limits::name_bytes));
    return text;
}

std::string Section::text(const std::string& key, const std::string& otherwise) const {
    return has(key) ? as_text(key, settings.at(key).value) : otherwise;
}

std::string Section::choice(const std::string& key, const std::vector<std::string>& choices,
                            const std::string& otherwise) const {
    std::string given = has(key) ? plain_text(settings.at(key).value) : otherwise;
    if (std::count(choices.begin(), choices.end(), given) == 0) {
        fail(key, fmt::format(R"({} is unknown; use one of "{}")", in_quotes(given), fmt::join(choices, R"(", ")")));
    }
    return given;
}

double Section::as_quantity(const std::string& key, const Json& value, Parser parse) const {
    if (!value.is_string() && !value.is_number())
        fail(key, fmt::format("found {}; give one value, and use [sweep] for several", shown(value)));
    try {
        return parse(plain_text(value));
    } catch (const InputError& error) {
        fail(key, error.what());
    }
}

double Section::quantity(const std::string& key, Parser parse, double otherwise) const {
    return has(key) ? as_quantity(key, settings.at(key).value, parse) : otherwise;
}

}  // namespace lrpcsim::app
