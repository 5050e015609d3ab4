#include "apps/scenario/scheme_reader.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "apps/formats/code_file.hpp"
#include "apps/scenario/network_reader.hpp"
#include "apps/scenario/sweep.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/text.hpp"
#include "apps/text/units.hpp"
#include "channel/lattice/lattice.hpp"
#include "channel/network/unfolding.hpp"
#include "channel/planning/bounds.hpp"
#include "channel/session/session.hpp"
#include "lib/codes/sizes.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t default_n = 32;
constexpr double default_payload_bytes = 1400;

// A value that the user left out may be at fault, so the nearest one that they gave takes the blame.
[[noreturn]] void blame(const Section& section, const ParameterError& error) {
    const std::string key = full_scheme_key(error.parameter());
    for (const std::string& given :
         {key, std::string("code.file"), std::string("code.n"), std::string("code.lambda")}) {
        if (section.has(given))
            throw InputError(fmt::format("{}: {}: {}", section.settings.at(given).origin, key, error.what()));
    }
    section.fail(key, error.what());
}

// The least prime that lets a Gabidulin code exist, and one spare packet be evidence enough.
std::size_t default_m(const CodeParameters& code, double evidence_bits) {
    const double for_evidence = std::ceil(evidence_bits / Ring::get(code.p, code.r, code.s).residue_bits());
    for (std::size_t m = std::max({code.n, code.k + 1 + std::size_t(for_evidence), code.lambda * (code.lambda + 1)});;
         ++m) {
        std::size_t divisor = 2;
        while (divisor * divisor <= m && m % divisor != 0) ++divisor;
        if (divisor * divisor > m) return m;
    }
}

// Each source has as many rows as the others.
std::size_t dealt(std::size_t rows, std::size_t sources) {
    return (rows + sources - 1) / sources * sources;
}

void note_dealing(SchemeEntry& entry, const char* key, std::size_t now) {
    const Section& section = entry.section;
    if (section.has(key) && section.settings.at(key).value.is_number() && section.settings.at(key).value != now)
        entry.warnings.insert(fmt::format("{} = {} is raised to {}, so that the sources have equal shares", key,
                                          shown(section.settings.at(key).value), now));
}

bool has_auto_guard(const Section& section) {
    return section.has("code.guard") && section.settings.at("code.guard").value == "auto";
}

// With "auto", sinks count, and this share only sets the defaults of n and k. The schedule gives a path its share only
// on average, so they leave room for a quarter more.
double read_guard(const Section& section, const channel::Network& drawn) {
    if (has_auto_guard(section)) {
        if (!drawn.has_attackers()) return 0;
        const double share =
            channel::attackers_share(channel::needs_unfolding(drawn) ? channel::unfold(drawn, Ring::get(2, 1)) : drawn);
        return std::min(0.45, std::ceil(125 * share - 1e-6) / 100);
    }
    const double guard = section.quantity("code.guard", parse_probability, 0);
    if (guard >= 0.5) section.fail("code.guard", "no code can outvote half of the packets; give a share below 0.5");
    return guard;
}

CodeParameters read_parameters(const Section& section, const DecoderOptions& decoder, std::size_t sources) {
    const auto number = [&](const char* key, std::size_t most, std::size_t otherwise) {
        return static_cast<unsigned>(section.integer(key, 1, most, otherwise));
    };
    // Someone who writes p = 251 means that field, not GR(251², 4).
    const bool own_ring = section.has("ring.p");
    // The Eisenstein integers carry only rings with s = 2.
    const std::size_t default_s = own_ring ? 1 : section.text("air.lattice", "") == "eisenstein" ? 2 : 4;
    CodeParameters code{number("ring.p", UINT32_MAX, 2), number("ring.r", 32, own_ring ? 1 : 2),
                        number("ring.s", max_s, default_s)};
    code.lambda = number("code.lambda", max_lambda, 2);
    // Under a guard, each error within it costs one packet, and the guard itself another.
    const double rate = std::min(0.5, 1 - 2 * decoder.guard);
    const auto n_for_k = [&] {
        return std::min(max_n, std::size_t(std::ceil(number("code.k", max_n - 1, 0) / rate - 1e-9)));
    };
    code.n = number("code.n", max_n,
                    !section.has("code.k") ? default_n
                    : decoder.guard > 0.25 ? n_for_k()
                                           : 2 * std::size_t{number("code.k", max_n - 1, 0)});
    code.k = number("code.k", max_n - 1,
                    std::max<std::size_t>(decoder.guard > 0 ? 1 : 0, std::size_t(double(code.n) * rate + 1e-9)));
    // A sink that counts waits longer whenever chance favours the attackers, and only rows that it lacks can help it.
    if (decoder.guard > 0 && has_auto_guard(section) && !section.has("code.n"))
        code.n = std::min(max_n, code.n + std::max<std::size_t>(4, code.n / 4));
    if (sources > 1 && code.k < code.n) {
        // A block has at least two checks, or it could correct nothing.
        const std::size_t least = section.has("code.n") || section.has("code.k") ? 1 : 2 * sources;
        code.n = dealt(std::max(code.k, least), sources) + dealt(std::max(code.n - code.k, least), sources);
        code.k = dealt(std::max(code.k, least), sources);
    }
    code.m = number("code.m", max_m, default_m(code, decoder.evidence_bits));
    return code;
}

void check_agreement(const Section& section, const CodeParameters& in_file) {
    const Json values = parameters_json(in_file);
    for (const auto& item : values.items()) {
        const std::string key = full_scheme_key(item.key());
        if (!section.has(key) || section.settings.at(key).value == item.value()) continue;
        section.fail(key, fmt::format("the code file has {} = {}; remove this key, or code.file", item.key(),
                                      shown(item.value())));
    }
}

LrpcFamily read_family(const Section& section) {
    return lrpc_family_named(section.choice("code.family", lrpc_family_names(), lrpc_family_names().front()));
}

std::size_t read_interleave(const Section& section, const CodeParameters& code) {
    if (section.has("code.interleave") && section.has("code.payload_bytes")) {
        section.fail("code.payload_bytes", "code.interleave sets the payload too; keep one of them");
    }
    const double stripe_bytes = double(code.m) * Ring::get(code.p, code.r, code.s).element_bits() / 8;
    const double wanted = section.quantity("code.payload_bytes", parse_bytes, default_payload_bytes);
    const double stripes = section.has("code.interleave")
                               ? double(section.integer("code.interleave", 1, limits::interleave, 1))
                               : std::ceil(wanted / stripe_bytes - 1e-9);
    if (stripes < 1 || (stripes - 1) * stripe_bytes >= double(limits::payload_bytes)) {
        section.fail(section.has("code.interleave") ? "code.interleave" : "code.payload_bytes",
                     fmt::format("the payload would be {:.0f} bytes; use 1 to {}", stripes * stripe_bytes,
                                 limits::payload_bytes));
    }
    return static_cast<std::size_t>(stripes);
}

void read_rate_and_deadline(const Section& section, channel::Traffic& traffic) {
    traffic.rate_bps = section.quantity("traffic.rate", parse_rate, 0);
    if (traffic.rate_bps > 0 && traffic.feedback && section.has("traffic.packets"))
        traffic.packets_ahead = section.integer("traffic.packets", 1, traffic.packets, 0);
    if (!section.has("traffic.deadline")) return;
    if (traffic.rate_bps == 0)
        section.fail("traffic.deadline",
                     R"(a deadline counts from when data is made; add a line such as traffic.rate = "1Mbps")");
    traffic.deadline = channel::from_seconds(section.quantity("traffic.deadline", parse_duration, 0));
}

void read_traffic(SchemeEntry& entry) {
    const Section& section = entry.section;
    channel::SchemeSettings& settings = entry.settings;
    channel::Traffic& traffic = entry.traffic;
    const Json size =
        section.has("traffic.generation_size") ? section.settings.at("traffic.generation_size").value : Json("n");
    settings.generation_size = size == "n" ? settings.code.n
                               : size == "k"
                                   ? settings.code.k
                                   : section.integer("traffic.generation_size", 1, limits::generation_size, 0);
    if (!entry.type->code_family.empty()) settings.generation_size = settings.code.n;
    settings.generation_size = dealt(settings.generation_size, settings.network->source_count());
    if (entry.type->code_family.empty()) note_dealing(entry, "traffic.generation_size", settings.generation_size);
    const std::size_t n = std::max(settings.code.n, settings.generation_size);
    traffic.feedback =
        section.choice("traffic.feedback", {"none", "ack"}, section.has("traffic.packets") ? "none" : "ack") == "ack";
    const std::size_t packets = section.integer("traffic.packets", 1, channel::max_packets_limit, n + (n + 3) / 4);
    const std::size_t max_packets = section.integer("traffic.max_packets", 1, channel::max_packets_limit,
                                                    std::max(8 * n, section.has("traffic.rate") ? packets : 0));
    traffic.packets = traffic.feedback ? max_packets : packets;
    read_rate_and_deadline(section, traffic);

    const Ring& ring = Ring::get(settings.code.p, settings.code.r, settings.code.s);
    const std::size_t packet =
        channel::packet_memory({ring, settings.generation_size, settings.interleave * settings.code.m});
    const auto check = [&](const char* key, std::uint64_t count, std::uint64_t limit, const char* remedy) {
        if (count * packet <= limit) return;
        section.fail(
            key,
            fmt::format(
                "{} packets of this size would take {} MiB of memory, and the limit is {}; {}, or shorten the payload",
                count, count * packet / limits::mebibyte, limit / limits::mebibyte, remedy));
    };
    check(traffic.feedback ? "traffic.max_packets" : "traffic.packets", std::max(traffic.packets, n),
          limits::generation_memory, "send fewer a generation");
    check("traffic.window", traffic.window * n, 8 * limits::network_memory, "use a smaller window");
}

// A key that another scheme declares is checked too, since it may stand in [traffic] for all of them.
void read_own_keys(SchemeEntry& entry) {
    const Section& section = entry.section;
    for (const channel::SchemeType& type : channel::scheme_types()) {
        for (const channel::SchemeKey& key : type.keys) {
            const std::string name(key.name);
            std::optional<channel::SchemeSettings::Value> given;
            if (section.has(name) && key.words.empty())
                given = key.is_flag ? std::uint64_t{section.flag(name, false)}
                                    : section.integer(name, key.least, key.most, 0);
            if (section.has(name) && !key.words.empty()) given = section.choice(name, key.words, "");
            if (&type == entry.type) entry.settings.own[name] = given ? *given : key.otherwise(entry.settings);
        }
    }
}

// The entry's type, name and own keys. Returns those keys as they would tell it from another of its kind.
std::string read_entry(const Section& top, const Json& item, std::size_t index, SchemeEntry& entry, Section& tune) {
    const std::string origin = top.has("schemes") ? top.settings.at("schemes").origin : top.origin;
    const std::string prefix = fmt::format("schemes[{}]", index);
    Section holder{origin};
    holder.set(prefix, {item.is_object() ? item : Json{{"scheme", item}}, origin, prefix});
    Section own = holder.under(prefix);
    tune = own.under("tune");
    if (own.has("tune") && own.settings.at("tune").value != "auto")
        own.fail("tune",
                 R"(give a table of keys with the values to try, such as { generation_size = [1, 2, 4] }, or "auto")");
    entry.is_searched = own.settings.erase("tune") > 0;
    std::erase_if(own.settings, [](const auto& setting) { return setting.first.starts_with("tune."); });
    std::vector<std::string> known{"scheme", "name", "tune", "ranked"};
    for (const std::string& key : scheme_keys()) known.push_back(own.has(key) ? key : short_scheme_key(key));
    own.check_keys(known);
    if (!own.has("scheme")) own.required("scheme", R"("uncoded")");
    std::vector<std::string> names;
    for (const channel::SchemeType& type : channel::scheme_types()) names.emplace_back(type.name);
    entry.type = &channel::scheme_type(own.choice("scheme", names, ""));
    entry.name = own.text("name", "");
    entry.is_ranked = own.flag("ranked", true);
    entry.section = top;
    Json overrides = Json::object();
    for (const auto& [key, setting] : own.settings) {
        if (key == "scheme" || key == "name" || key == "ranked") continue;
        entry.section.set(full_scheme_key(key), setting);
        overrides[key] = setting.value;
    }
    for (const auto& [key, setting] : tune.settings) {
        if (own.has(short_scheme_key(full_scheme_key(key))) || own.has(full_scheme_key(key)))
            tune.fail(key, "the entry sets this key too; keep one of them");
        overrides[key] = "tuned";
    }
    if (entry.is_searched) overrides["tune"] = "auto";
    return point_text(overrides);
}

std::vector<SchemeEntry> candidates_for(const SchemeEntry& entry, const Section& tune) {
    std::vector<std::string> known;
    for (const std::string& key : scheme_keys()) {
        if (key != "code.file") known.push_back(tune.has(key) ? key : short_scheme_key(key));
    }
    tune.check_keys(known);
    std::vector<SchemeEntry> candidates{entry};
    for (const auto& [key, setting] : tune.settings) {
        if (!setting.value.is_array() || setting.value.empty())
            tune.fail(key, "give a list of the values to try, such as [1, 2, 4]");
        if (candidates.size() * setting.value.size() > limits::candidates)
            tune.fail(key, fmt::format("there are more than {} settings to try; use fewer values", limits::candidates));
        std::vector<SchemeEntry> more;
        for (const SchemeEntry& candidate : candidates) {
            for (const Json& value : setting.value) {
                more.emplace_back(candidate).section.set(full_scheme_key(key), {value, setting.origin, setting.key});
                more.back().tuned[full_scheme_key(key)] = value;
            }
        }
        candidates = std::move(more);
    }
    return candidates;
}

}  // namespace

Parameters SchemeEntry::resolved() const {
    Parameters values{settings.code, settings.interleave, settings.decoder.decoder,
                      std::uint64_t(settings.decoder.evidence_bits), traffic.feedback ? "ack" : "none"};
    (traffic.feedback ? values.max_packets : values.packets) = traffic.packets;
    if (traffic.packets_ahead > 0) values.packets = traffic.packets_ahead;
    if (traffic.rate_bps > 0) values.rate_bps = traffic.rate_bps;
    if (traffic.deadline != channel::never) values.deadline = fmt::format("{}s", channel::to_seconds(traffic.deadline));
    values.generation_size = settings.generation_size;
    values.checksum = settings.checksum;
    if (read_family(section) != LrpcFamily::random) values.family = section.text("code.family", "");
    values.window = traffic.window;
    values.inner_parity = settings.inner_parity;
    values.refuse_untested = settings.decoder.refuse_untested;
    values.code_per_replication = section.flag("code.per_replication", false);
    values.guard = settings.decoder.guard;
    values.secret = settings.secret_code;
    values.own = independent_values(*this);
    for (const auto& [key, value] : settings.own) {
        const bool is_flag = std::ranges::find(type->keys, key, &channel::SchemeKey::name)->is_flag;
        values.own[key] =
            is_flag ? Json(settings.number(key) != 0) : std::visit([](const auto& one) { return Json(one); }, value);
    }
    return values;
}

// The rate of a radio depends on the ring.
void SchemeReader::unfold_network(SchemeEntry& entry) {
    std::shared_ptr<const channel::Network>& network = entry.settings.network;
    if (!channel::needs_unfolding(*network)) return;
    const Ring& ring = Ring::get(entry.settings.code.p, entry.settings.code.r, entry.settings.code.s);
    std::shared_ptr<const channel::Network>& known = unfolded_[{network, &ring}];
    if (!known) known = std::make_shared<const channel::Network>(channel::unfold(*network, ring));
    network = known;
    try {
        if (!network->turns.empty()) channel::Lattice(network->air.lattice, ring);
    } catch (const ParameterError& error) {
        const auto given = [&](const char* key) { return entry.section.has(key); };
        entry.section.fail(given("air.lattice") ? "air.lattice"
                           : given("code.file") ? "code.file"
                                                : "ring.s",
                           error.what());
    }
}

void SchemeReader::read_code(const Document& document, std::uint64_t seed, SchemeEntry& entry) {
    const Section& section = entry.section;
    channel::SchemeSettings& settings = entry.settings;
    std::vector<std::string> decoders = decoder_names();
    decoders.insert(decoders.begin(), "auto");
    if (const std::string name = section.text("code.decoder", ""); name.starts_with(Plugins::prefix)) {
        if (!document.plugins.decoders.contains(name))
            section.fail("code.decoder",
                         "this decoder is a function in Python; run the scenario there, and give that function");
        settings.user_decoder = document.plugins.decoders.at(decoders.emplace_back(name));
    }
    settings.decoder.decoder = section.choice("code.decoder", decoders, "auto");
    settings.decoder.guard = entry.type->code_family.empty() ? 0 : read_guard(section, *settings.network);
    settings.counts_suspects =
        !entry.type->code_family.empty() && has_auto_guard(section) && settings.network->has_attackers();
    read_independent_keys(entry);
    if (section.flag("code.per_replication", false) && section.has("code.file"))
        section.fail("code.per_replication", "code.file settles the code; keep one of them");
    std::shared_ptr<const LinearCode> from_file;
    const std::size_t sources = settings.network->sources().size();
    const LrpcFamily f = read_family(section);
    if (section.has("code.file")) {
        const std::string name = section.text("code.file", "");
        try {
            if (loaded_.count(name) == 0)
                loaded_[name] = document.plugins.files.contains(name)
                                    ? parse_code_file(*document.plugins.files.at(name), name).code
                                    : load_code(document.resolve(name));
        } catch (const InputError& error) {
            section.fail("code.file", error.what());
        }
        from_file = loaded_.at(name);
        if (sources > 1 && from_file->blocks() != sources)
            section.fail(
                "code.file",
                fmt::format(
                    "{0} sources need a direct sum of {0} codes; remove this key, or take the code from such a study",
                    sources));
        settings.code = parameters_of(*from_file);
        check_agreement(section, settings.code);
        if (const auto* lrpc = dynamic_cast<const LrpcCode*>(from_file.get());
            lrpc != nullptr && f == LrpcFamily::bounded_degree && !has_bounded_degree(lrpc->definition()))
            section.fail("code.family", "the code file is not of bounded degree; remove this key, or code.file");
        if (settings.code.lambda == 0) settings.code.lambda = section.integer("code.lambda", 1, max_lambda, 2);
    } else {
        settings.code = read_parameters(section, settings.decoder, sources);
        note_dealing(entry, "code.n", settings.code.n);
        note_dealing(entry, "code.k", settings.code.k);
    }
    unfold_network(entry);
    const std::string family(entry.type->code_family);
    settings.make_code = [this, from_file, family, f, seed, sources, parameters = settings.code] {
        if (from_file && family_of(*from_file) == family) return from_file;
        const std::lock_guard lock(mutex_);
        std::shared_ptr<const LinearCode>& code = drawn_[{family, f, parameters, seed, sources}];
        if (!code) code = draw_code(family, parameters, seed, {sources, f});
        return code;
    };
    if (!family.empty() && !(from_file && family_of(*from_file) == family)) {
        check_code_parameters(family, settings.code, f);
        // Which codes a search has come to depends on the threads, so only those that are listed count.
        if (entry.is_listed && drawn_.try_emplace({family, f, settings.code, seed, sources}).second &&
            (drawn_bytes_ += code_memory(settings.code)) > limits::all_codes_memory) {
            section.fail(
                "sweep",
                fmt::format(
                    "its codes together would take over {} MiB; split the sweep, or use replications in place of seeds",
                    limits::all_codes_memory / limits::mebibyte));
        }
    }
    detail::check_sizes(settings.code);
    settings.interleave = read_interleave(section, settings.code);
    read_traffic(entry);
    read_own_keys(entry);
}

std::vector<SchemeReader::Listed> SchemeReader::read(const Document& document, std::uint64_t seed,
                                                     const std::shared_ptr<const channel::Network>& network) {
    const Section& top = document.top;
    Json list = top.has("schemes") ? top.settings.at("schemes").value : Json{"lrpc", "uncoded", "routing"};
    if (!list.is_array()) list = Json::array({list});
    if (list.empty() || list.size() > limits::schemes)
        top.fail("schemes", fmt::format("list 1 to {} schemes", limits::schemes));
    std::vector<SchemeEntry> entries(list.size());
    std::vector<Section> tunes(list.size());
    std::vector<std::string> differences;
    for (std::size_t i = 0; i < list.size(); ++i)
        differences.push_back(read_entry(top, list[i], i, entries[i], tunes[i]));

    std::multiset<std::string_view> unnamed;
    for (const SchemeEntry& entry : entries) unnamed.insert(entry.name.empty() ? entry.type->name : "");
    std::set<std::string> names;
    std::vector<Listed> all;
    for (std::size_t i = 0; i < entries.size(); ++i) {
        SchemeEntry& entry = entries[i];
        const std::string kind(entry.type->name);
        const bool needs_telling_apart = unnamed.count(kind) > 1 && !differences[i].empty();
        if (entry.name.empty()) entry.name = needs_telling_apart ? fmt::format("{} ({})", kind, differences[i]) : kind;
        if (!names.insert(entry.name).second) {
            top.fail("schemes", in_quotes(entry.name) +
                                    R"( is listed twice; remove one, or write { scheme = "...", name = "..." })");
        }
        entry.settings.network = network;
        all.push_back({entry, entry.is_searched ? std::vector<SchemeEntry>() : candidates_for(entry, tunes[i])});
        for (SchemeEntry& candidate : all.back().candidates) read_candidate(document, seed, candidate);
    }
    return all;
}

void SchemeReader::read_candidate(const Document& document, std::uint64_t seed, SchemeEntry& entry) {
    try {
        const std::lock_guard lock(mutex_);
        read_code(document, seed, entry);
    } catch (const ParameterError& error) {
        if (std::ranges::count(channel::link_keys(), error.parameter(), &channel::LinkKey::name) > 0)
            blame_link_key(document, error.parameter(), error.what());
        blame(entry.section, error);
    }
}

SchemeEntry SchemeReader::with_settings(const Document& document, std::uint64_t seed, SchemeEntry given,
                                        const Json& settings) {
    const std::string origin =
        given.section.has("schemes") ? given.section.settings.at("schemes").origin : given.section.origin;
    for (const auto& item : settings.items()) given.section.set(item.key(), {item.value(), origin, item.key()});
    if (!settings.empty()) given.tuned = settings;
    given.is_listed = false;
    read_candidate(document, seed, given);
    return given;
}

std::shared_ptr<const channel::Scheme> SchemeReader::build(const SchemeEntry& entry) {
    try {
        return entry.type->make(entry.settings);
    } catch (const ParameterError& error) {
        blame(entry.section, error);
    }
}

}  // namespace lrpcsim::app
