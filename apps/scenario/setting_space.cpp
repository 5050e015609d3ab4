#include "apps/scenario/setting_space.hpp"

#include <numeric>

#include "channel/lattice/lattice.hpp"
#include "channel/links/link.hpp"
#include "channel/network/unfolding.hpp"

namespace lrpcsim::app {
namespace {

// Two steps of an axis about double its value.
constexpr std::array generation_sizes{1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256};
constexpr std::array payload_lengths{16, 24, 32, 44, 64, 88, 125, 175, 250, 350, 500, 700, 1000, 1400};
constexpr std::array inner_parities{0, 1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128};
constexpr std::array drop_chances{0.03, 0.1, 0.5, 0.9, 0.99, 1.0};
// Without feedback, or with a deadline: the packets that are sent for each data packet.
constexpr std::array budget_ratios{1.0, 1.06, 1.12, 1.2, 1.3, 1.45, 1.6,  1.8,  2.0,  2.4,
                                   2.8, 3.4,  4.0,  5.0, 6.0, 8.0,  11.0, 16.0, 23.0, 32.0};
// Small, middling and large generations can each be a peak of goodput; and so can budgets.
constexpr std::array first_sizes{8, 2, 32};
constexpr std::array first_ratios{1.3, 2.4, 8.0};
constexpr std::array first_ratios_ahead{1.0, 1.3, 2.0};
// Above this every alphabet is not tried, but one in each 12%, which is a sixth of a bit.
constexpr std::uint64_t every_alphabet_up_to = 32;
constexpr double alphabet_ratio = 1.12;

template <class Values, class Value>
std::size_t index_in(const Values& values, Value value) {
    return std::size_t(std::ranges::lower_bound(values, value) - values.begin());
}

bool has_radios(const channel::Network& network) {
    return std::ranges::any_of(network.links, &channel::LinkSpec::is_radio);
}

// By Shannon's formula, not even the best radio link carries more levels than this in a real dimension.
double most_levels(const channel::Network& network) {
    double snr = 0;
    for (const channel::LinkSpec& link : network.links) {
        if (!link.is_radio()) continue;
        snr = std::max(snr, std::pow(10, link.settings.number("snr_db", network.air.snr_db) / 10) *
                                std::pow(link.settings.number("gain", 1), 2));
    }
    return std::sqrt(1 + snr);
}

// The ring of this characteristic that the lattice carries, if there is one.
const Ring* ring_for(const std::string& lattice, std::uint64_t levels) {
    std::uint64_t p = 2;
    while (levels % p != 0) p = p * p > levels ? levels : p + 1;
    unsigned r = 0;
    for (; levels % p == 0; levels /= p) ++r;
    for (unsigned s = 1; s <= 2 && levels == 1; ++s) {
        try {
            return &channel::Lattice(lattice, Ring::get(p, r, s)).ring();
        } catch (const ParameterError&) {
            // It may carry the other degree.
        }
    }
    return nullptr;
}

std::vector<const Ring*> alphabets_for(const channel::Network& network) {
    std::vector<const Ring*> rings;
    for (std::uint64_t levels = 2; double(levels) <= std::max(4.0, most_levels(network)); ++levels) {
        const Ring* ring = ring_for(network.air.lattice, levels);
        if (ring == nullptr) continue;
        rings.push_back(ring);
        if (levels >= every_alphabet_up_to) levels = std::uint64_t(double(levels) * alphabet_ratio);
    }
    return rings;
}

// The keys of PlanOptions that could matter here, each with the value that is not its default.
std::vector<std::pair<std::string, bool>> plan_choices(const channel::SchemeType& type,
                                                       const channel::Network& network) {
    std::map<std::size_t, std::size_t> heard, hearers;  // by radio
    bool has_retries = false;
    std::set<std::array<double, 2>> noise_levels;
    for (const channel::LinkSpec& link : network.links) {
        noise_levels.insert({link.settings.number("symbol_error"), link.settings.number("snr_db")});
        if (!link.is_radio()) continue;
        ++heard[link.to];
        ++hearers[link.from];
        has_retries |= link.settings.number("retries") > 0;
    }
    const auto has_several = [](const auto& counts) {
        return std::ranges::any_of(counts, [](const auto& one) { return one.second > 1; });
    };
    std::vector<std::pair<std::string, bool>> choices;
    if (type.mixes && network.air.superpose && has_several(heard)) choices.emplace_back("traffic.take_turns", true);
    if (has_retries && has_several(hearers)) choices.emplace_back("traffic.repeat_broadcasts", false);
    // On a route of three hops or more, a token may never meet its partners from other sources or radios.
    if (type.mixes && network.nodes.size() > 3 && channel::needs_unfolding(network))
        choices.emplace_back("traffic.follow_trees", true);
    if (!type.code_family.empty() && noise_levels.size() > 1) choices.emplace_back("traffic.use_noisy_links", true);
    return choices;
}

}  // namespace

std::vector<std::string> searchable_keys(const channel::SchemeType& type, const channel::Network& network) {
    std::vector<std::string> keys{std::string(type.size_key), "code.payload_bytes", "code.interleave",
                                  "traffic.inner_parity", "traffic.inner_repair"};
    for (const channel::SchemeKey& key : type.keys) {
        if (key.is_searched) keys.emplace_back(key.name);
    }
    for (const auto& choice : plan_choices(type, network)) keys.push_back(choice.first);
    if (has_radios(network)) keys.insert(keys.end(), {"ring.p", "ring.r", "ring.s", "traffic.drop_above"});
    return keys;
}

SettingSpace::SettingSpace(const SchemeEntry& given, Reader read)
    : read_(std::move(read)), axes_(first_own), has_user_models_(!given.settings.network->user_links.empty()) {
    const Section& section = given.section;
    const channel::Network& network = *given.settings.network;
    const auto declare = [&](Place place, const std::string& key, const auto& values, std::size_t start) {
        if (!section.has(key)) axes_[place] = {key, {values.begin(), values.end()}, start};
    };
    const bool has_code_file = section.has("code.file");
    if (!has_code_file || given.type->code_family.empty()) {
        auto sizes = generation_sizes;
        for (int& one : sizes) one *= int(network.sources().size());
        declare(size, std::string(given.type->size_key), sizes, index_in(sizes, first_sizes[0]));
    }
    if (!section.has("code.interleave"))
        declare(payload, "code.payload_bytes", payload_lengths, payload_lengths.size() - 1);
    must_keep_length_ = is_free(size) && section.has("code.payload_bytes") && !given.type->code_family.empty();
    declare(parity, "traffic.inner_parity", inner_parities, 0);
    const bool may_have_code = is_free(parity) || section.integer("traffic.inner_parity", 0, SIZE_MAX, 0) > 0;
    if (may_have_code && std::ranges::any_of(network.links, [&](const channel::LinkSpec& link) {
            return network.nodes[link.to].role == channel::Role::relay;
        }))
        declare(repair, "traffic.inner_repair", std::array{"sink", "relays"}, 1);
    sends_ahead_ = section.has("traffic.deadline") && section.text("traffic.feedback", "") != "none";
    if (sends_ahead_ || section.text("traffic.feedback", "") == "none")
        declare(budget, "traffic.packets", budget_ratios, index_in(budget_ratios, first_ratios[0]));
    for (const channel::SchemeKey& key : given.type->keys) {
        if (key.is_searched && !section.has(std::string(key.name)))
            axes_.push_back({std::string(key.name), {key.words.begin(), key.words.end()}, key.words.size() - 1});
    }
    for (const auto& [key, value] : plan_choices(*given.type, network)) {
        if (!section.has(key)) axes_.push_back({key, {Json(), Json(value)}});
    }
    if (!has_radios(network)) return;
    // Without fading a link's chance of an error never changes, so a threshold could only turn links off.
    if (network.air.fades) declare(drop_above, "traffic.drop_above", drop_chances, index_in(drop_chances, 0.9));
    if (has_code_file || !section.under("ring").settings.empty()) return;
    // The best alphabet lies a little below Shannon's limit if radios take turns, and far below it if they superpose.
    const std::vector<const Ring*> rings = alphabets_for(network);
    for (const Ring* ring : rings)
        axes_[alphabet].values.push_back({{"ring.p", ring->p()}, {"ring.r", ring->r()}, {"ring.s", ring->s()}});
    double levels = most_levels(network) / 1.4;
    for (std::size_t i = rings.size(); i-- > 0;) {
        if (double(rings[i]->characteristic()) > levels && i > 0) continue;
        first_alphabets_.push_back(i);
        levels = double(rings[i]->characteristic()) / (first_alphabets_.size() < 5 ? 1.3 : 2);
    }
}

SettingSpace::Coordinates SettingSpace::coordinates_of(std::size_t point) const {
    Coordinates coordinates;
    for (const Axis& axis : axes_) {
        const std::size_t count = std::max<std::size_t>(1, axis.values.size());
        coordinates.push_back(point % count);
        point /= count;
    }
    return coordinates;
}

std::size_t SettingSpace::number_of(Coordinates coordinates) const {
    // Without an inner code, it makes no difference where that would repair.
    if (is_free(parity) && coordinates[parity] == 0) coordinates[repair] = axes_[repair].start;
    std::size_t number = 0;
    for (std::size_t i = axes_.size(); i-- > 0;)
        number = number * std::max<std::size_t>(1, axes_[i].values.size()) + coordinates[i];
    return number;
}

Json SettingSpace::settings(std::size_t point) const {
    const Coordinates coordinates = coordinates_of(point);
    Json settings = Json::object();
    for (std::size_t i = 0; i < axes_.size(); ++i) {
        if (!is_free(i) || i == budget || (i == repair && is_free(parity) && coordinates[parity] == 0)) continue;
        const Json& value = axes_[i].values[coordinates[i]];
        if (!value.is_null()) settings.update(i == alphabet ? value : Json{{axes_[i].key, value}});
    }
    if (must_keep_length_) match_usual_length(settings);
    if (const std::optional<SchemeEntry> entry = is_free(budget) ? read_(settings) : std::nullopt) {
        const std::size_t data =
            entry->type->code_family.empty() ? entry->settings.generation_size : entry->settings.code.k;
        if (sends_ahead_) settings["traffic.feedback"] = "ack";
        settings[axes_[budget].key] =
            std::size_t(std::ceil(double(data) * budget_ratios.at(coordinates[budget]) - 1e-9));
    }
    return settings;
}

// A payload is rounded up to whole symbols of S, which grow with k. Where the scenario fixes its length, each k gets
// the longest payload that is no longer than the other schemes', so that rounding decides as little as it can.
void SettingSpace::match_usual_length(Json& settings) const {
    Json without_k = settings;
    without_k.erase(axes_[size].key);
    const std::optional<SchemeEntry> own = read_(settings), usual = read_(without_k);
    if (!own || !usual) return;
    const std::size_t m = own->settings.code.m, stripes = usual->settings.interleave * usual->settings.code.m / m;
    if (stripes == own->settings.interleave) return;
    const double element_bytes = channel::shape_for(own->settings, 0).ring.element_bits() / 8;
    settings["code.payload_bytes"] = std::size_t(double(stripes * m) * element_bytes);
}

SettingSpace::Coordinates SettingSpace::first_guess() const {
    Coordinates coordinates;
    for (const Axis& axis : axes_) coordinates.push_back(axis.start);
    return coordinates;
}

const SettingSpace::Noise& SettingSpace::noise_under(std::size_t alphabet_index) const {
    const auto [known, is_new] = noise_.try_emplace(alphabet_index);
    Noise& noise = known->second;
    Coordinates point = first_guess();
    point[alphabet] = alphabet_index;
    // A fixed n may allow only a small k.
    for (++point[size]; is_new && !noise.entry && point[size]-- > 0;) noise.entry = read_(settings(number_of(point)));
    if (!is_new || !noise.entry) return noise;
    const channel::Network& network = *noise.entry->settings.network;
    const channel::PacketShape shape = channel::shape_for(noise.entry->settings, 0);
    for (std::size_t i = 0; i < network.links.size(); ++i) {
        if (!network.links[i].is_physical()) continue;
        // Deep fades would swamp the mean, and no parity helps against them.
        const channel::Link link(network, i, shape, 1e4, 0, {network.air.fades ? 0.5 : 1});
        const double chance = link.scattered_errors() / double(shape.symbols());
        ++noise.links[chance > 0 ? std::exp2(std::round(8 * std::log2(chance)) / 8) : 0];
    }
    return noise;
}

// The share of a packet that is data, times the chance that it crosses two links of the mean kind.
double SettingSpace::estimated_share(const Coordinates& point) const {
    const Noise& noise = noise_under(point[alphabet]);
    if (!noise.entry) return 0;
    const channel::SchemeSettings& settings = noise.entry->settings;
    channel::PacketShape shape = channel::shape_for(settings, noise.entry->type->mixes ? settings.generation_size : 0);
    const double element_bytes = shape.ring.element_bits() / 8;
    if (is_free(payload)) shape.payload = std::size_t(std::ceil(payload_lengths.at(point[payload]) / element_bytes));
    if (const std::size_t checks = is_free(parity) ? inner_parities.at(point[parity]) : settings.inner_parity;
        checks > 0)
        shape.inner = {shape.ring, shape.symbols(), checks};
    const auto elements = double(shape.symbols());
    double links = 0, crossing = 0;
    for (const auto& [chance, count] : noise.links) {
        links += count;
        crossing += count * (1 - shape.chance_of_damage(chance * elements));
    }
    return double(shape.payload) / (elements + double(noise.entry->traffic.header_bytes) / element_bytes) *
           std::pow(crossing / links, 2);
}

SettingSpace::Coordinates SettingSpace::fitted(Coordinates point, std::initializer_list<Place> places) const {
    if (places.size() == 0) return point;
    const Place place = *places.begin();
    Coordinates best = point;
    double best_share = 0;
    for (std::size_t i = 0; i < std::max<std::size_t>(1, axes_[place].values.size()); ++i) {
        point[place] = i;
        const Coordinates other = places.size() > 1 ? fitted(point, {*(places.begin() + 1)}) : point;
        if (const double share = estimated_share(other); share > best_share)
            std::tie(best, best_share) = std::pair(other, share);
    }
    return best;
}

std::vector<std::size_t> SettingSpace::starts() const {
    std::vector<Coordinates> points;
    Coordinates guess = first_guess();
    for (const std::size_t index : first_alphabets_.empty() ? std::vector<std::size_t>{0} : first_alphabets_) {
        guess[alphabet] = index;
        // One check symbol repairs nothing, but shows which packets to drop.
        Coordinates with_code = fitted(guess, {payload, parity});
        if (is_free(parity)) with_code[parity] = std::max<std::size_t>(1, with_code[parity]);
        points.push_back(with_code);
        if (first_alphabets_.size() < 2) points.push_back(fitted(guess, {payload}));
    }
    // A user's link model does not say what kind of damage it does.
    for (const int checks : {6, 24}) {
        if (has_user_models_ && is_free(parity))
            points.emplace_back(points.front())[parity] = index_in(inner_parities, checks);
    }
    std::vector<std::size_t> numbers;
    for (const int packets : std::span(first_sizes).first(first_alphabets_.size() < 2 ? first_sizes.size() : 1)) {
        for (const double ratio : sends_ahead_ ? first_ratios_ahead : first_ratios) {
            for (Coordinates point : points) {
                if (is_free(size)) point[size] = index_in(axes_[size].values, Json(packets));
                if (is_free(budget)) point[budget] = index_in(budget_ratios, ratio);
                if (std::ranges::count(numbers, number_of(point)) == 0) numbers.push_back(number_of(point));
            }
        }
    }
    // Without feedback, the least generations with no spare packet at all can be a peak of their own.
    for (Coordinates point : is_free(budget) ? points : std::vector<Coordinates>{}) {
        point[size] = point[budget] = 0;
        if (std::ranges::count(numbers, number_of(point)) == 0) numbers.push_back(number_of(point));
    }
    return numbers;
}

std::vector<std::size_t> SettingSpace::neighbours(std::size_t point, std::size_t steps) const {
    const Coordinates centre = coordinates_of(point);
    std::set<std::size_t> numbers;
    for (std::size_t place = 0; place < axes_.size(); ++place) {
        if (!is_free(place)) continue;
        const std::size_t at = centre[place], last = axes_[place].values.size() - 1;
        for (const std::size_t index : {at - std::min(at, steps), std::min(last, at + steps)}) {
            if (index == at) continue;
            Coordinates other = centre;
            other[place] = index;
            numbers.insert(number_of(other));
            const bool has_code = is_free(parity) && centre[parity] > 0;
            if (place == alphabet || (place == payload && has_code))
                numbers.insert(number_of(fitted(other, {has_code ? parity : payload})));
        }
    }
    // With an inner code and without one, the best lengths may lie far apart.
    if (is_free(parity)) {
        Coordinates other = centre;
        other[parity] = 0;
        numbers.insert(number_of(centre[parity] > 0 ? fitted(other, {payload}) : fitted(other, {payload, parity})));
    }
    numbers.erase(point);
    return {numbers.begin(), numbers.end()};
}

}  // namespace lrpcsim::app
