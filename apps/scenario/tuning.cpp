#include "apps/scenario/tuning.hpp"

#include <fmt/format.h>

#include "apps/scenario/network_reader.hpp"
#include "apps/scenario/search/starting_points.hpp"
#include "apps/scenario/sweep.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/units.hpp"

namespace lrpcsim::app {
namespace {

std::optional<SchemeEntry> read_if_possible(SchemeReader& reader, const Document& document, std::uint64_t seed,
                                            const SchemeEntry& given, const Json& settings) {
    try {
        return reader.with_settings(document, seed, given, settings);
    } catch (const InputError&) {
        return {};
    }
}

// Values that lie beyond this one, upwards or downwards. Some keys take only primes, or multiples of the sources.
std::vector<Json> values_beyond(const Json& value, bool upwards) {
    const double number = numeric_value(value).value_or(0), sign = upwards ? 1 : -1;
    if (number != std::floor(number) || !value.is_number_integer())
        return {upwards ? (number + 1) / 2 : number / 2, std::floor(number * (upwards ? 2 : 0.5))};
    std::vector<Json> values{std::int64_t(upwards ? 2 * number : number / 2)};
    for (int step = 1; step <= 8; ++step) values.emplace_back(std::int64_t(number + sign * step));
    return values;
}

}  // namespace

Tuning::Tuning(Entry common, SchemeEntry given, Document document, std::shared_ptr<SchemeReader> reader)
    : common_(std::move(common)),
      given_(std::move(given)),
      document_(std::move(document)),
      reader_(std::move(reader)),
      space_(given_, [this](const Json& settings) {
          return read_if_possible(*reader_, document_, common_.seed, given_, settings);
      }) {}

const Entry& Tuning::entry_with(const Json& settings) const {
    std::unique_lock all(mutex_);
    Prepared& prepared = prepared_[json_text(settings)];
    all.unlock();
    const std::lock_guard lock(prepared.mutex);
    if (!prepared.entry) {
        WrongChances chances;
        Entry& entry = prepared.entry.emplace(complete_entry(
            common_, reader_->with_settings(document_, common_.seed, given_, settings), document_, chances));
        const double bytes = double(entry.scheme->payload()) * entry.scheme->shape().ring.element_bits() / 8;
        if (bytes > payload_allowance * space_.payload_limit() && entry.not_ranked.empty())
            entry.not_ranked = fmt::format("its payload does not fit in {:g} bytes", space_.payload_limit());
    }
    return *prepared.entry;
}

const Entry& Tuning::first_entry() const {
    std::vector<Point> starts;
    try {
        const LinkOutlook outlook(space_);
        starts = starting_points(space_, outlook);
        starts.push_back(outlook.usual_point(starts.front().alphabet));
    } catch (const ParameterError& error) {
        blame_link_key(document_, error.parameter(), error.what());
    }
    for (const bool may_round_up : {false, true}) {
        for (const Point& point : starts) {
            try {
                if (const Json settings = space_.settings(point, may_round_up); !settings.is_null())
                    return entry_with(settings);
            } catch (const InputError&) {
                // Another start may be possible.
            }
        }
    }
    // The scenario's own settings then say what is wrong.
    const Json settings = space_.settings(starts.front(), true);
    return entry_with(settings.is_null() ? Json::object() : settings);
}

void warn_of_edges(SchemeReader::Listed& listed, const Document& document, std::uint64_t seed, SchemeReader& reader) {
    std::vector<SchemeEntry>& candidates = listed.candidates;
    const Json keys = candidates.front().tuned;
    for (const auto& item : keys.items()) {
        const std::string& key = item.key();
        const auto value_of = [&](const SchemeEntry& one) { return numeric_value(one.tuned.at(key)); };
        const auto [least, greatest] = std::ranges::minmax_element(candidates, {}, value_of);
        if (!value_of(*least) || value_of(*least) == value_of(*greatest)) continue;
        for (const auto& [edge, upwards] : {std::pair{least, false}, {greatest, true}}) {
            const Json value = edge->tuned.at(key), in_force = FieldWriter::write(edge->resolved());
            const bool is_length = key == "code.payload_bytes" || key == "code.interleave";
            const channel::PacketShape shape = channel::shape_for(edge->settings, 0);
            if (is_length && upwards &&
                double(shape.payload) * shape.ring.element_bits() / 8 >= double(payload_lengths.back()))
                continue;
            const auto differs = [&, edge = edge](const Json& beyond) {
                Json settings = edge->tuned;
                settings[key] = beyond;
                const std::optional<SchemeEntry> other =
                    read_if_possible(reader, document, seed, listed.given, settings);
                return other && FieldWriter::write(other->resolved()) != in_force;
            };
            if (std::ranges::none_of(values_beyond(value, upwards), differs)) continue;
            for (SchemeEntry& candidate : candidates) {
                if (candidate.tuned.at(key) != value) continue;
                candidate.warnings.insert(fmt::format(
                    R"({}: {} = {} won, and is the {} value in its tune, so a {} one may do better; add such values, or write tune = "auto")",
                    candidate.name, key, plain_text(value), upwards ? "greatest" : "least",
                    upwards ? "greater" : "smaller"));
            }
        }
    }
}

}  // namespace lrpcsim::app
