#include "apps/scenario/link_traces.hpp"

#include <fmt/format.h>

#include "apps/scenario/link_reader.hpp"
#include "apps/scenario/network_reader.hpp"
#include "apps/text/files.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"
#include "apps/topology/loss_pattern_file.hpp"
#include "apps/topology/trace_file.hpp"

namespace lrpcsim::app {
namespace {

// A trace may be as short as a millisecond, so by default it is repeated until the run has lasted this long.
constexpr channel::Time least_default_duration = 10'000'000'000'000;

channel::Time duration_of(const Section& top, channel::Time longest_period) {
    if (top.has("duration")) {
        const double seconds = top.quantity("duration", parse_duration, 0);
        if (seconds < 1e-6) top.fail("duration", R"(give a time such as "10s", of 1 us or more)");
        return channel::from_seconds(seconds);
    }
    if (longest_period == 0 || top.has("generations")) return 0;
    return (least_default_duration + longest_period - 1) / longest_period * longest_period;
}

}  // namespace

std::string saved_attribute_trace(const std::string& name) {
    return "trace-" + file_name_for(name);
}

void LinkTraces::number(Section& section, const Document& document, bool is_attribute) {
    for (const char* key : {"trace", "links.trace", "loss_pattern", "links.loss_pattern"}) {
        if (section.has(key)) number(section, key, document, is_attribute);
    }
}

LinkTraces::Loaded LinkTraces::load(const std::string& name, bool is_trace, const Document& document) {
    const std::string bytes = document.read(name, limits::trace_bytes), path = document.resolve(name).string();
    Loaded loaded{name, is_trace};
    std::vector<std::string> notes;
    if (is_trace) {
        TraceFile file = parse_trace(bytes, path);
        std::tie(loaded.trace, notes) = std::tie(file.trace, file.notes);
    } else {
        LossPatternFile file = parse_loss_pattern(bytes, path);
        loaded.loss_pattern = std::make_shared<const channel::LossPattern>(std::move(file.losses));
        notes = file.notes;
    }
    for (const std::string& note : notes) notes_.insert(std::filesystem::path(name).filename().string() + ": " + note);
    return loaded;
}

void LinkTraces::number(Section& section, const std::string& key, const Document& document, bool is_attribute) {
    std::string name = section.text(key, "");
    if (is_attribute) {
        const std::filesystem::path folder =
            std::filesystem::path(document.top.text("topology.file", "")).parent_path();
        const std::string saved = (folder / saved_attribute_trace(name)).string();
        std::error_code absent;
        const std::string file =
            std::filesystem::exists(document.resolve(saved), absent) ? saved : (folder / name).string();
        attribute_files_[name] = file;
        name = file;
    }
    const bool is_trace = key.ends_with("trace");
    auto found =
        std::ranges::find_if(loaded_, [&](const Loaded& one) { return one.name == name && one.is_trace == is_trace; });
    if (found == loaded_.end()) {
        try {
            found = loaded_.insert(found, load(name, is_trace, document));
        } catch (const InputError& error) {
            section.fail(key, error.what());
        }
    }
    section.settings.at(key).value = found - loaded_.begin();
}

void LinkTraces::attach(channel::Network& network, const Document& document) const {
    const auto loaded_for = [&](const channel::LinkSpec& link) {
        return link.settings.has("trace") ? &loaded_.at(std::size_t(link.settings.number("trace"))) : nullptr;
    };
    channel::Time longest_period = 0;
    for (const channel::LinkSpec& link : network.links) {
        if (const Loaded* loaded = loaded_for(link)) longest_period = std::max(longest_period, loaded->trace->period());
    }
    network.duration = duration_of(document.top, longest_period);
    if (document.top.has("duration") && document.top.has("generations"))
        notes_.insert("generations does nothing, as duration takes its place");
    for (channel::LinkSpec& link : network.links) {
        if (link.settings.has("loss_pattern")) {
            if (link.is_radio())
                blame_link_key(document, "loss_pattern",
                               "a radio link cannot follow a loss pattern; use loss or burst");
            link.settings.loss_pattern = loaded_.at(std::size_t(link.settings.number("loss_pattern"))).loss_pattern;
        }
        const Loaded* loaded = loaded_for(link);
        if (loaded == nullptr) continue;
        if (network.nodes[link.to].role == channel::Role::air)
            blame_link_key(document, "trace", "a link into a node with superpose cannot have a trace; use air = true");
        attach(link, *loaded, network.duration, document);
    }
}

void LinkTraces::attach(channel::LinkSpec& link, const Loaded& loaded, channel::Time duration,
                        const Document& document) const {
    const channel::Trace& trace = *loaded.trace;
    const std::string name = printable(std::filesystem::path(loaded.name).filename().string());
    link.settings.values.erase("trace");
    link.settings.trace_span = duration > 0 ? duration : trace.period();
    if (!trace.changing_keys().empty()) link.settings.trace = loaded.trace;
    std::map<std::string, double> values = trace.constants();
    const channel::Trace::Summary& summary = trace.summary(link.settings.trace_span);
    values.insert(summary.means.begin(), summary.means.end());
    for (const auto& [key, value] : values) {
        if (link.is_radio() && (key == "rate" || (key != "snr_db" && trace.changes(key)))) {
            blame_link_key(
                document, "trace",
                fmt::format("{} gives the {}, but a radio's trace can change only snr_db; remove that column, or air",
                            name, key));
        }
        if (key == "rate" && value < 1) {
            blame_link_key(document, "trace",
                           fmt::format("{} lets nothing cross in {}; give a longer duration, or another trace", name,
                                       format_duration(channel::to_seconds(link.settings.trace_span))));
        }
        // A link's own rate or delay, from its entry or a topology file, shows in that it is not the default.
        const channel::LinkSpec usual = default_link(document.top);
        const bool has_own =
            key == "rate" ? link.rate_bps != usual.rate_bps : key == "delay" && link.delay != usual.delay;
        const auto is_given_beside_it = [&own = key](const Section& entry) {
            return entry.has(own) && entry.has("trace");
        };
        if (has_own || link.settings.has(key) || document.top.has("links." + key) ||
            std::ranges::any_of(document.links, is_given_beside_it))
            notes_.insert(fmt::format("{}: the trace gives the {}, in place of the scenario's", name, key));
        if (key == "rate") {
            link.rate_bps = value;
        } else if (key == "delay") {
            link.delay = channel::from_seconds(value);
        } else {
            link.settings.values[key] = {value};
        }
    }
}

}  // namespace lrpcsim::app
