#include "apps/scenario/search/setting_space.hpp"

#include "apps/scenario/search/network_choices.hpp"
#include "apps/text/units.hpp"

namespace lrpcsim::app {
namespace {

constexpr double checksum_bits = 32;
// A payload that is this share of its limit is long enough: the rest would add under 0.1% of goodput.
constexpr double full_enough = 0.995;
constexpr const char* tag_key = "traffic.tag_bytes";

bool has_a_tag(const channel::SchemeType& type) {
    return std::ranges::count(type.keys, tag_key, &channel::SchemeKey::name) > 0;
}

const Ring& ring_of(const SchemeEntry& entry) {
    return channel::shape_for(entry.settings, 0).ring;
}

std::size_t evidence_elements_of(const SchemeEntry& entry) {
    return std::max<std::size_t>(
        1, std::size_t(std::ceil(entry.settings.decoder.evidence_bits / ring_of(entry).residue_bits() - 1e-9)));
}

// The share of so many elements that whole symbols of m fill.
double filled_share(std::size_t elements, std::size_t m) {
    return double(elements - elements % m) / double(elements);
}

// From `least` on, the first m whose whole symbols fill so many elements well, or else the one that fills most. Larger
// symbols are slower, so none is tried beyond twice the least.
std::size_t filling_m(std::size_t elements, std::size_t least) {
    std::size_t best = std::min(least, elements);
    for (std::size_t m = best; m <= std::min(elements, 2 * least) && filled_share(elements, best) < full_enough; ++m)
        best = filled_share(elements, m) > filled_share(elements, best) ? m : best;
    return best;
}

}  // namespace

std::vector<std::string> searchable_keys(const channel::SchemeType& type, const channel::Network& network) {
    std::vector<std::string> keys{
        std::string(type.size_key), "code.payload_bytes",   "code.interleave",        "code.m",
        "traffic.inner_parity",     "traffic.inner_repair", "traffic.avoid_bad_links"};
    if (!type.code_family.empty()) keys.insert(keys.end(), {"code.n", "code.lambda", "code.family"});
    if (has_a_tag(type)) keys.emplace_back(tag_key);
    for (const channel::SchemeKey& key : type.keys) {
        if (key.is_searched) keys.emplace_back(key.name);
    }
    for (const auto& choice : plan_choices(type, network)) keys.push_back(choice.first);
    if (has_radios(network)) keys.insert(keys.end(), {"ring.p", "ring.r", "ring.s", "traffic.drop_above"});
    return keys;
}

SettingSpace::SettingSpace(const SchemeEntry& given, Reader read)
    : read_(std::move(read)),
      type_(*given.type),
      network_(given.settings.network),
      has_a_rate_(given.section.has("traffic.rate")),
      has_deadline_(given.section.has("traffic.deadline")),
      sends_ahead_(has_deadline_ && given.section.text("traffic.feedback", "") != "none"),
      given_n_(given.section.integer("code.n", 1, max_n, 0)),
      given_k_(type_.code_family.empty() ? 0 : given.section.integer("code.k", 1, max_n - 1, 0)),
      is_m_free_(!given.section.has("code.m") && !given.section.has("code.file") &&
                 !given.section.has("code.interleave")) {
    const Section& section = given.section;
    const auto is_unset = [&](const std::string& key) { return !section.has(key); };
    const bool draws_a_code = !type_.code_family.empty() && is_unset("code.file");
    const bool draws_lrpc = draws_a_code && type_.code_family == "lrpc";
    // Under a deadline, `packets` are sent ahead, and feedback can only add to them.
    const bool is_feedback_free = is_unset("traffic.feedback") && is_unset("traffic.packets") && !has_deadline_ &&
                                  is_unset("traffic.max_packets") && is_unset("traffic.ack_loss") &&
                                  is_unset("traffic.window");
    is_free_ = {.size = is_unset(std::string(type_.size_key)) && (type_.code_family.empty() || draws_a_code),
                .payload = is_unset("code.payload_bytes") && is_unset("code.interleave"),
                .inner_parity = is_unset("traffic.inner_parity"),
                // Without fading a link's chance of an error never changes, so a threshold could only turn links off.
                .drop_above = has_radios(*network_) && network_->air.fades && is_unset("traffic.drop_above"),
                .packets = is_unset("traffic.packets") &&
                           (is_feedback_free || has_deadline_ || section.text("traffic.feedback", "") == "none"),
                .feedback = is_feedback_free,
                .checks = draws_a_code && is_unset("code.n"),
                .stripes = draws_a_code && is_m_free_,
                .lambda = draws_lrpc && is_unset("code.lambda"),
                .family = draws_lrpc && is_unset("code.family"),
                // A checksum is no evidence against an attacker, who can compute it.
                .tag_evidence = has_a_tag(type_) && is_unset(tag_key) && is_unset("code.evidence_bits") &&
                                section.flag("traffic.checksum", true) && !network_->has_attackers(),
                .tag_room = has_a_tag(type_) && is_unset(tag_key)};

    const bool has_relays = std::ranges::any_of(network_->links, [&](const channel::LinkSpec& link) {
        return network_->nodes[link.to].role == channel::Role::relay;
    });
    if (has_relays && is_unset("traffic.inner_repair") &&
        (is_free_.inner_parity || section.integer("traffic.inner_parity", 0, SIZE_MAX, 0) > 0))
        switches_.push_back({"traffic.inner_repair", "relays", "sink"});
    for (const channel::SchemeKey& key : type_.keys) {
        if (key.is_searched) switches_.push_back({std::string(key.name), key.words.back(), key.words.front()});
    }
    for (const auto& [key, value] : plan_choices(type_, *network_)) switches_.push_back({key, {}, value});
    switches_.push_back({"traffic.avoid_bad_links", {}, false});
    std::erase_if(switches_, [&](const Switch& one) { return section.has(one.key); });
    if (has_radios(*network_) && is_unset("code.file") && section.under("ring").settings.empty())
        alphabets_ = alphabets_for(*network_);

    payload_limit_ = section.quantity("code.payload_bytes", parse_bytes, payload_limit_);
    if (is_unset("code.interleave")) return;
    payload_limit_ = HUGE_VAL;
    if (const auto usual = is_unset("code.m") && is_unset("code.file") ? read_(Json::object()) : std::nullopt)
        held_m_ = usual->settings.code.m;
}

Json SettingSpace::plain_settings(const Point& point) const {
    Json settings = Json::object();
    if (!alphabets_.empty()) {
        const Ring& ring = *alphabets_[point.alphabet];
        settings = {{"ring.p", ring.p()}, {"ring.r", ring.r()}, {"ring.s", ring.s()}};
    }
    if (is_free_.size) settings[std::string(type_.size_key)] = point.size;
    if (is_free_.payload) settings["code.payload_bytes"] = point.payload_bytes;
    if (is_free_.inner_parity) settings["traffic.inner_parity"] = point.inner_parity;
    for (std::size_t i = 0; i < switches_.size(); ++i) {
        const Json& value = point.switches.contains(i) ? switches_[i].thrown : switches_[i].usual;
        const bool is_idle =
            switches_[i].key == "traffic.inner_repair" && is_free_.inner_parity && point.inner_parity == 0;
        if (!value.is_null() && !is_idle) settings[switches_[i].key] = value;
    }
    if (is_free_.drop_above) settings["traffic.drop_above"] = point.drop_above;
    if (is_free_.packets && point.packets > 0) {
        if (sends_ahead_ || is_free_.feedback) settings["traffic.feedback"] = sends_ahead_ ? "ack" : "none";
        settings["traffic.packets"] = point.packets;
    }
    return settings;
}

// `point.size` must be the code's k, whoever chose it.
void SettingSpace::shape_code(const Point& point, Json& settings) const {
    const bool sets_n = is_free_.checks && point.checks > 0;
    const std::size_t n = sets_n ? point.size + point.checks : is_free_.checks ? 2 * point.size : given_n_;
    if (sets_n) settings["code.n"] = n;
    if (n <= point.size) return;
    const std::size_t lambda = std::max(point.lambda, (n - 1) / (n - point.size) + 1);
    if (is_free_.lambda && lambda > 2) settings["code.lambda"] = lambda;
    if (is_free_.family && point.has_bounded_degree && (lambda > 2 || !is_free_.lambda))
        settings["code.family"] = "bounded-degree";
}

// A payload is a whole number of symbols, and is rounded up to them. So where that would pass the limit or waste much
// of it, the symbols get a size that fits. Without a code that size means nothing else, and any will do.
bool SettingSpace::fit_payload(const Point& point, const SchemeEntry& entry, Json& settings) const {
    if (payload_limit_ == HUGE_VAL) return true;
    const double element_bytes = ring_of(entry).element_bits() / 8;
    const double wanted_bytes = is_free_.payload ? double(point.payload_bytes) : payload_limit_;
    const bool sets_stripes = is_free_.stripes && point.stripes > 0;
    std::size_t m = entry.settings.code.m;
    if (!sets_stripes && double(entry.settings.interleave * m) * element_bytes <= payload_allowance * payload_limit_)
        return true;
    const auto elements = std::size_t(wanted_bytes / element_bytes + 1e-9);
    if (elements < std::max<std::size_t>(1, sets_stripes ? point.stripes : 0)) return false;
    if (is_m_free_) {
        m = sets_stripes ? elements / point.stripes : filling_m(elements, m);
        if (type_.code_family.empty() && filled_share(elements, m) < full_enough) m = filling_m(elements, 2);
        if (type_.code_family.empty() && filled_share(elements, m) < full_enough) m = 1;
        settings["code.m"] = m;
    }
    if (elements < m) return false;
    if (const double bytes = double(elements - elements % m) * element_bytes; bytes < wanted_bytes)
        settings["code.payload_bytes"] = std::size_t(bytes);
    return true;
}

void SettingSpace::shape_tag(const Point& point, Json& settings) const {
    if (is_free_.tag_evidence && point.tag_evidence) {
        settings["traffic.checksum"] = true;
        settings["code.evidence_bits"] = *point.tag_evidence;
    }
    if (const auto entry = is_free_.tag_room && point.tag_room ? read_(settings) : std::nullopt) {
        const auto elements = double(evidence_elements_of(*entry) + *point.tag_room);
        settings[tag_key] = std::size_t(std::ceil(elements * ring_of(*entry).element_bits() / 8));
    }
}

Json SettingSpace::settings(const Point& point, bool may_round_up) const {
    Json settings = plain_settings(point);
    if (held_m_) settings["code.m"] = *held_m_;
    if (!type_.code_family.empty()) shape_code(point, settings);
    const std::optional<SchemeEntry> entry = read_(settings);
    if (!entry) return {};
    Json fitted = settings;
    if (!fit_payload(point, *entry, fitted) || (fitted != settings && !read_(fitted)))
        return may_round_up ? settings : Json();
    shape_tag(point, fitted);
    return fitted;
}

std::optional<SchemeEntry> SettingSpace::entry(const Json& settings) const {
    return settings.is_null() ? std::nullopt : read_(settings);
}

std::optional<SettingSpace::Sizes> SettingSpace::sizes(const Json& settings) const {
    const std::optional<SchemeEntry> found = entry(settings);
    if (!found) return {};
    const channel::SchemeSettings& own = found->settings;
    channel::PacketShape shape = channel::shape_for(own, type_.mixes ? own.generation_size : 0);
    const double element_bits = shape.ring.element_bits(), payload_bits = double(shape.payload) * element_bits;
    const std::size_t tag = has_a_tag(type_) ? std::size_t(8 * double(own.number(tag_key)) / element_bits + 1e-9) : 0;
    shape.payload += tag;
    if (own.inner_parity > 0) shape.inner = {shape.ring, shape.symbols(), own.inner_parity};
    const std::size_t data_packets = type_.code_family.empty() ? own.generation_size : own.code.k;
    const double data_bits = payload_bits - (own.checksum ? checksum_bits / double(type_.mixes ? data_packets : 1) : 0);
    return Sizes{&shape.ring,
                 own.code,
                 data_packets,
                 own.interleave,
                 found->traffic.feedback ? 0 : found->traffic.packets,
                 tag - std::min(tag, evidence_elements_of(*found)),
                 data_bits / (double(shape.symbols()) * element_bits + 8 * double(found->traffic.header_bytes))};
}

}  // namespace lrpcsim::app
