#include "apps/cli/command.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/text/text.hpp"

namespace lrpcsim::app {

Options operator+(Options a, const Options& b) {
    a.insert(a.end(), b.begin(), b.end());
    return a;
}

void Arguments::fail(const std::string& name, const std::string& message) {
    throw InputError(fmt::format("--{}: {}", name, message));
}

std::vector<std::string> Arguments::texts(const std::string& name) const {
    return has(name) ? values.at(name) : std::vector<std::string>();
}

std::string Arguments::text(const std::string& name, const std::string& otherwise) const {
    return has(name) ? values.at(name).back() : otherwise;
}

std::string Arguments::required(const std::string& name) const {
    if (!has(name)) fail(name, fmt::format("`lrpcsim {0}` needs it; see `lrpcsim help {0}`", command));
    return text(name);
}

std::string Arguments::choice(const std::string& name, const std::vector<std::string>& choices) const {
    std::string given = text(name, choices.front());
    if (std::count(choices.begin(), choices.end(), given) == 0) {
        fail(name, fmt::format("{} is unknown; use one of {}", in_quotes(given), fmt::join(choices, ", ")));
    }
    return given;
}

std::uint64_t parse_integer(const std::string& name, const std::string& text, std::uint64_t least, std::uint64_t most) {
    std::string digits = text;
    std::erase(digits, '_');
    const char* end = digits.data() + digits.size();
    std::uint64_t value = 0;
    const auto whole = std::from_chars(digits.data(), end, value);
    bool valid = whole.ec == std::errc() && whole.ptr == end;
    if (double number = -1; !valid && digits.find_first_of("eE") != std::string::npos) {
        valid = std::from_chars(digits.data(), end, number).ptr == end && number >= 0 && number <= 0x1p53 &&
                number == std::floor(number);
        value = valid ? static_cast<std::uint64_t>(number) : 0;
    }
    if (!valid || value < least || value > most) {
        Arguments::fail(name, fmt::format("found {}; give a whole number from {} to {}", in_quotes(text), least, most));
    }
    return value;
}

std::uint64_t Arguments::integer(const std::string& name, std::uint64_t least, std::uint64_t most,
                                 std::uint64_t otherwise) const {
    return has(name) ? parse_integer(name, text(name), least, most) : otherwise;
}

double Arguments::parsed(const std::string& name, double (*parse)(std::string_view), double otherwise) const {
    try {
        return has(name) ? parse(text(name)) : otherwise;
    } catch (const InputError& error) {
        fail(name, error.what());
    }
}

const std::vector<Command>& commands() {
#define LRPCSIM_CALL(command) command##_command(),
    static const std::vector<Command> all{LRPCSIM_COMMANDS(LRPCSIM_CALL)};
#undef LRPCSIM_CALL
    return all;
}

const Command& find_command(const std::string& name) {
    std::vector<std::string> names;
    for (const Command& command : commands()) {
        if (command.name == name) return command;
        names.push_back(command.name);
    }
    const std::string near = name.ends_with(".toml") ? "run " + name : closest(name, names);
    throw InputError(fmt::format("there is no command {}; {}", in_quotes(name),
                                 near.empty() ? "see `lrpcsim --help`" : "did you mean `lrpcsim " + near + "`?"));
}

Options common_options() {
    return {{"verbose", "", "-v: say what is going on; -vv: in detail", true},
            {"quiet", "", "-q: show no warnings and no progress"},
            {"help", "", "-h: show this help"}};
}

}  // namespace lrpcsim::app
