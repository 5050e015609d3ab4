#include "apps/scenario/entry.hpp"

#include <fmt/format.h>

#include "apps/formats/code_file.hpp"
#include "apps/formats/wrong_data.hpp"
#include "apps/scenario/attack_warnings.hpp"
#include "apps/scenario/network_reader.hpp"
#include "apps/scenario/tuning.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/units.hpp"
#include "channel/planning/bounds.hpp"

namespace lrpcsim::app {
namespace {

constexpr double sound_evidence_bits = 20;
// With `precision` and no `generations`: the data packets after which a run ends all the same.
constexpr std::uint64_t most_data_packets = 50'000'000;
constexpr double precise_window_bytes = 640 << 20;

// What a run holds at once: a generation at each relay and sink, and without feedback all that is on the links.
void check_memory_and_time(const Entry& entry, const channel::Session& session, const Section& top) {
    const auto packet = double(channel::packet_memory(entry.scheme->shape()));
    const auto size = double(entry.scheme->size());
    double held = 0, packets_per_second = 0;
    for (const channel::Session* segment : session.segments()) {
        for (std::size_t node = 0; node < entry.network->nodes.size(); ++node)
            held += segment->inputs(node).empty() ? 0 : size;
        for (const auto& next : segment->next_segments())
            held += size * std::min<double>(entry.generations, double(segment->backlog_limit(*next)));
    }
    for (const std::size_t link : session.outputs(entry.network->source()))
        packets_per_second += session.first_plan().links[link].rate_bps / session.packet_bits();
    const double all = double(entry.generations) * double(entry.traffic.packets);
    if (!entry.traffic.feedback) held += 2 * std::min(all, packets_per_second * entry.scales.round_trip_s / 2);
    if (held * packet > double(limits::network_memory)) {
        top.fail(
            "code.payload_bytes",
            fmt::format(
                "the network would hold {:.0f} MiB of packets at once, and the limit is {}; use smaller packets or "
                "generations, a smaller network, or lower rates and delays",
                held * packet / limits::mebibyte, limits::network_memory / limits::mebibyte));
    }
    const double least_packets =
        entry.traffic.feedback ? double(entry.generations) * double(entry.scheme->data_rows().size()) : all;
    if (least_packets / packets_per_second + entry.scales.round_trip_s >= channel::to_seconds(channel::longest_run)) {
        top.fail("generations",
                 "the run would pass the limit of 26 days of simulated time; use fewer generations, faster links or "
                 "shorter delays");
    }
}

// Returns the session that the budget was fitted to.
channel::Session fit_budget(Entry& entry, const Section& section) {
    const std::string key = entry.traffic.feedback ? "traffic.max_packets" : "traffic.packets";
    entry.traffic.default_packets = section.has(key) ? 0 : entry.traffic.packets;
    channel::Session session = entry.session(0);
    const auto split = [](const channel::Session* segment) { return segment->first_plan().source_split; };
    const channel::Plan& plan = std::ranges::max(session.segments(), {}, split)->first_plan();
    std::size_t& packets = entry.traffic.packets;
    if (!section.has(key)) {
        (entry.traffic.feedback ? entry.parameters.max_packets : entry.parameters.packets) = packets =
            std::min(channel::max_packets_limit,
                     std::size_t(std::round(double(packets) * plan.budget_growth(entry.traffic.feedback))));
    }
    const std::size_t least = std::min(entry.scheme->least_packets(), entry.scheme->size());
    if (const auto needed = std::size_t(double(least) * plan.source_split + 1e-6); packets < needed) {
        entry.warnings.insert(fmt::format(
            "{}: a sink needs at least {} packets{}, and the source sends {}; raise {}", entry.name, least,
            needed > least ? fmt::format(", which takes {} over all the source's links", needed) : "", packets, key));
    }
    return session;
}

void warn_of_code(Entry& entry, WrongChances& chances) {
    const channel::Scheme& scheme = *entry.scheme;
    const DecoderOptions& decoder = entry.settings.decoder;
    const std::shared_ptr<const LinearCode> code = scheme.code();
    if (!code || entry.settings.user_decoder) return;
    if (scheme.least_packets() > code->n()) {
        entry.warnings.insert(
            fmt::format("{}: m = {} is too small to give {} bits of evidence, so a sink accepts {}; raise code.m",
                        entry.name, code->m(), decoder.evidence_bits,
                        decoder.refuse_untested ? "nothing" : "only a whole generation, after the last packet"));
    }
    if (scheme.has_checksum() || code->blocks() > 1 || decoder.refuse_untested ||
        decoder_traits(decoder.decoder).always_tests || entry.traffic.packets < code->n())
        return;
    const auto [known, is_new] = chances.try_emplace({entry.kind, entry.settings.code});
    if (is_new) known->second = wrong_answer_chance(*code);
    entry.wrong_answer_chance = known->second;
    if (const std::string warning = wrong_data_warning(known->second); !warning.empty()) {
        entry.warnings.insert(
            fmt::format("{}: {}; raise code.m, or set traffic.checksum or code.refuse_untested", entry.name, warning));
    }
}

void warn_of_weak_evidence(Entry& entry) {
    const double bits = entry.settings.decoder.evidence_bits;
    if (!channel::scheme_type(entry.kind).weighs_evidence || entry.scheme->has_checksum() ||
        bits >= sound_evidence_bits)
        return;
    entry.warnings.insert(
        fmt::format("{}: with {} bits of evidence, up to 1 in {} tests lets wrong data through, and a generation can "
                    "take many; raise code.evidence_bits, or set traffic.checksum",
                    entry.name, bits, std::exp2(bits)));
}

void find_bounds(Entry& entry, const channel::Session& session) {
    const channel::Network& network = *entry.network;
    const std::vector<channel::Link> links = session.make_links();
    // Under a deadline, one source's packets count though another's are late.
    const bool may_be_unequal =
        network.source_count() > 1 && network.turns.empty() && entry.traffic.deadline != channel::never;
    const auto bound_for = [&](const std::optional<channel::GenerationSize>& generation) {
        return std::max(
            channel::bound_bps(network, links, generation),
            may_be_unequal ? channel::unequal_sources_bps(network, entry.traffic.rate_bps, links, generation) : 0);
    };
    entry.bound_bps = bound_for({});
    if (!network.rank_errors().empty()) {
        entry.rank_bound_bps = bound_for(channel::GenerationSize{entry.scheme->data_bits(), session.packet_bits(),
                                                                 entry.traffic.feedback ? 0 : entry.traffic.packets});
    }
    if (network.has_attackers()) entry.honest_bound_bps = channel::honest_bound_bps(network, links);
    if (network.folded) entry.min_cut_bps = channel::raw_cut_bps(network);
    if (may_be_unequal)
        entry.min_cut_bps = std::max(entry.min_cut_bps, channel::unequal_sources_bps(network, entry.traffic.rate_bps));
    entry.computation_bps = channel::computation_bps(network, entry.scheme->shape());
}

// A first length, which is often enough; and a window that keeps the links busy through several rounds.
void prepare_for_precision(Entry& entry, const channel::Session& session) {
    const double in_a_round_trip = entry.scales.round_trip_s / entry.scales.generation_s;
    if (entry.most_generations == 0) entry.most_generations = most_data_packets / entry.scheme->data_rows().size();
    entry.generations = channel::GenerationId(
        std::min<double>(entry.most_generations, 200 + 80 * in_a_round_trip / std::sqrt(entry.replications)));
    const auto generation_bytes = double(entry.scheme->size() * channel::packet_memory(entry.scheme->shape()));
    const auto window = std::size_t(std::min({12 * in_a_round_trip, precise_window_bytes / generation_bytes, 1e6}));
    if (entry.traffic.window == 0 && window > session.window()) entry.parameters.window = entry.traffic.window = window;
}

// With a duration, `generations` is only an estimate, for the checks of memory and time.
void fit_to_time(Entry& entry, const channel::Session& session, const Section& section) {
    const channel::DataClock& clock = session.data_clock();
    const double seconds = channel::to_seconds(entry.network->duration),
                 made_s = channel::to_seconds(clock.generation_time());
    if (seconds > 0) {
        const double generations = seconds / (clock.has_rate() ? made_s : entry.scales.generation_s);
        if (generations > double(limits::generations))
            section.fail("duration",
                         fmt::format("the run would have over {} generations; shorten it", limits::generations));
        entry.generations = channel::GenerationId(std::ceil(seconds / entry.scales.generation_s));
    } else if (made_s * entry.generations >= channel::to_seconds(channel::longest_run) / 2) {
        section.fail("traffic.rate",
                     "making the data would take over 13 days; raise the rate, or use fewer generations");
    }
    if (!clock.has_rate()) return;
    const channel::Time least = session.time_to_a_sink(session.first_plan());
    if (least > entry.traffic.deadline) {
        entry.warnings.insert(fmt::format("{}: no packet can reach a sink in under {}, which is past the deadline",
                                          entry.name, format_duration(channel::to_seconds(least))));
    }
    // A repeat is asked for at the end of a generation's round, which costs plain packets time that they need not wait.
    if (!session.first_plan().mixes && entry.traffic.feedback && clock.packets() > 1 &&
        entry.scales.impairments_a_second > 0 && !section.has("traffic.generation_size") &&
        least + session.first_plan().round_trip < entry.traffic.deadline) {
        entry.warnings.insert(entry.name +
                              ": a lost packet is repeated only once its whole generation has been made; "
                              "generation_size = 1 repeats it at once");
    }
}

Entry entry_for(Entry entry, const SchemeEntry& source) {
    entry.name = source.name;
    entry.kind = source.type->name;
    entry.parameters = source.resolved();
    entry.settings = source.settings;
    entry.settings.make_code = nullptr;
    entry.traffic = source.traffic;
    entry.chose_window = source.traffic.window > 0;
    entry.tuned = source.tuned;
    entry.network = source.settings.network;
    entry.warnings = source.warnings;
    entry.is_searched = source.is_searched;
    if (!source.is_ranked) entry.not_ranked = "it is shown for reference";
    return entry;
}

}  // namespace

Entry complete_entry(Entry common, const SchemeEntry& source, const Document& document, WrongChances& chances) {
    Entry entry = entry_for(std::move(common), source);
    entry.scheme = SchemeReader::build(source);
    try {
        entry.timetable = fit_budget(entry, source.section).shared_timetable();
        const channel::Session session = entry.session(0);
        // A sweep could not hold the many plans of outages for all its entries.
        if (entry.timetable->plans().size() > 1) entry.timetable.reset();
        entry.packet_bits = session.packet_bits();
        entry.plan = summary_of(session);
        if (const std::string warning = solver_warning(entry.plan); !warning.empty())
            entry.warnings.insert(entry.name + ": " + warning);
        entry.scales = channel::time_scales(session);
        find_bounds(entry, session);
        warn_of_attacks(entry, session);
        if (entry.precision) prepare_for_precision(entry, session);
        fit_to_time(entry, session, source.section);
        check_memory_and_time(entry, session, source.section);
    } catch (const ParameterError& error) {
        blame_link_key(document, error.parameter(), error.what());
    }
    warn_of_code(entry, chances);
    warn_of_weak_evidence(entry);
    return entry;
}

const Entry& Entry::candidate(std::size_t index) const {
    return candidates.empty() ? *this : candidates.at(index);
}

const Entry& Entry::candidate_with(const Json& values) const {
    if (tuning) return tuning->entry_with(values.is_null() ? Json::object() : values);
    const auto found = std::ranges::find(candidates, values, &Entry::tuned);
    return found == candidates.end() ? *this : *found;
}

// The first replication has the code that the seed gives.
std::shared_ptr<const channel::Scheme> Entry::scheme_of(std::size_t replication) const {
    if (replication == 0 || !has_own_codes()) return scheme;
    channel::SchemeSettings own = settings;
    own.make_code = [&] {
        return draw_code(family_of(*scheme->code()), settings.code, Rng::derive({seed, replication}),
                         {scheme->sources(), lrpc_family_named(parameters.family.value_or(""))});
    };
    return channel::scheme_type(kind).make(own);
}

channel::Session Entry::session(std::size_t replication, bool tunes) const {
    return {network, scheme_of(replication), traffic,
            tunes ? Rng::derive({seed, point_index, replication, 1}) : Rng::derive({seed, point_index, replication}),
            timetable};
}

}  // namespace lrpcsim::app
