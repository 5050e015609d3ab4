#include "apps/scenario/search/starting_points.hpp"

#include "apps/scenario/search/network_choices.hpp"

namespace lrpcsim::app {
namespace {

using Points = std::vector<Point>;

// Small, middling and large generations can each be a peak of goodput; and so can budgets, which are given here as the
// packets that are sent for each data packet.
constexpr std::array<std::size_t, 3> first_sizes{8, 2, 32};
// The work of a code grows quickly with its length, so it starts from a smaller one.
constexpr std::size_t largest_first_k = 16;
constexpr std::array first_ratios{1.3, 2.4, 8.0}, first_ratios_ahead{1.0, 1.3, 2.0};

std::size_t whole(double count) {
    return std::size_t(std::ceil(count - 1e-9));
}

// The best alphabet lies a little below Shannon's limit if radios take turns, and far below it if they superpose.
std::vector<std::size_t> first_alphabets(const SettingSpace& space) {
    if (space.alphabets().empty()) return {0};
    std::vector<std::size_t> places;
    double levels = most_levels(space.network()) / 1.4;
    for (std::size_t i = space.alphabets().size(); i-- > 0;) {
        const auto own_levels = double(space.alphabets()[i]->characteristic());
        if (own_levels > levels && i > 0) continue;
        places.push_back(i);
        levels = own_levels / (places.size() < 5 ? 1.3 : 2);
    }
    return places;
}

// For each alphabet, the packets that the links' error rates suggest, with an inner code and without.
Points first_packets(const SettingSpace& space, const LinkOutlook& outlook) {
    Points points;
    const std::vector<std::size_t> alphabets = first_alphabets(space);
    for (const std::size_t alphabet : alphabets) {
        const Point usual = outlook.usual_point(alphabet);
        Point with_code = outlook.with_best_payload_and_parity(usual);
        // One check symbol repairs nothing, but shows which packets to drop. A tag does that too.
        if (outlook.has_scattered_damage(alphabet) || (outlook.has_damage(alphabet) && space.type().needs_checksum))
            with_code.inner_parity = std::max<std::size_t>(1, with_code.inner_parity);
        points.push_back(with_code);
        if (alphabets.size() < 2) points.push_back(outlook.with_best_payload(usual));
    }
    // A user's link model does not say what kind of damage it does.
    for (const std::size_t parity : {6, 24}) {
        if (!space.network().user_links.empty()) points.emplace_back(Point(points.front())).inner_parity = parity;
    }
    return points;
}

void add_sizes(const SettingSpace& space, const Points& packets, Points& points) {
    const SettingSpace::Freedom& is_free = space.is_free();
    const bool needs_a_budget = is_free.packets && !is_free.feedback;
    const std::size_t sources = space.network().sources().size();
    for (const std::size_t size :
         std::span(first_sizes).first(first_alphabets(space).size() < 2 ? first_sizes.size() : 1)) {
        for (const double ratio : space.has_deadline() ? first_ratios_ahead : first_ratios) {
            for (Point point : packets) {
                if (is_free.size)
                    point.size = std::min(size, space.type().code_family.empty() ? size : largest_first_k) * sources;
                if (needs_a_budget) point.packets = whole(ratio * double(point.size));
                points.push_back(point);
            }
        }
    }
    // Without feedback, the least generations with no spare packet at all can be a peak of their own.
    for (Point point : is_free.packets&& first_alphabets(space).size() < 2 ? packets : Points{}) {
        if (is_free.size) point.size = sources;
        point.packets = point.size;
        points.push_back(point);
    }
}

// A code that is no longer than its errors need. Either each error has a stripe and a check, for the decoder `joint`,
// or it has two checks, for the code's own decoder.
void add_short_codes(const SettingSpace& space, const LinkOutlook& outlook, Point point, Points& points) {
    const std::optional<SettingSpace::Sizes> sizes = space.sizes(space.settings(point, true));
    const channel::MeanAndVariance errors = outlook.errors(point);
    const std::size_t t = whole(errors.mean + 2 * std::sqrt(errors.variance));
    if (!sizes || t == 0 || t > 4 * point.size + 16) return;
    if (sizes->stripes >= 2 * t && sizes->code.n > point.size + t + 1) return;
    point.stripes = sizes->stripes < t ? t : 0;
    for (const std::size_t checks : {t + 1, t + 4}) points.emplace_back(point).checks = checks;
    point.stripes = 0;
    points.emplace_back(point).checks = 2 * t;
}

// A short packet has too few stripes for `joint`. But packets beyond the n-th show the error's support, and an LRPC
// code then needs fewer checks than errors, if one long symbol has room for a large F.
void add_code_for_known_support(const SettingSpace& space, const LinkOutlook& outlook, Point point, Points& points) {
    const std::optional<SettingSpace::Sizes> sizes = space.sizes(space.settings(point, true));
    const channel::MeanAndVariance errors = outlook.errors(point);
    const std::size_t t = whole(errors.mean + 2 * std::sqrt(errors.variance));
    if (!sizes || t == 0 || sizes->stripes >= t) return;
    const std::size_t m = sizes->stripes * sizes->code.m, largest_lambda = std::min(max_lambda, m / (t + 1));
    if (m > longest_symbol || largest_lambda < 3) return;
    point.stripes = 1;
    const std::size_t least = std::max<std::size_t>(2, (point.size - 1) / (largest_lambda - 1) + 1);
    for (const std::size_t checks : {least, least + 1}) points.emplace_back(point).checks = checks;
}

// A tag with room for no more than the usual errors, and with a checksum for most of its evidence.
void add_short_tag(const SettingSpace& space, const LinkOutlook& outlook, Point point, Points& points) {
    const std::optional<SettingSpace::Sizes> usual = space.sizes(space.settings(point));
    if (!usual || usual->tag_room == 0 || (space.is_free().packets && !space.is_free().feedback)) return;
    const channel::MeanAndVariance errors = outlook.errors(point);
    point.tag_room = whole(errors.mean + 3 * std::sqrt(errors.variance));
    point.tag_evidence = 8;
    points.push_back(point);
}

// Generations of exactly `packets` packets, without feedback, with as much data as leaves room for the errors.
void add_fixed_length(const SettingSpace& space, const LinkOutlook& outlook, Point point, std::size_t packets,
                      Points& points) {
    const double arriving = std::floor(double(packets) * outlook.arriving_share(point.alphabet) + 1e-9);
    const double attacked = double(whole(outlook.attacked_share(point.alphabet) * double(packets)));
    const bool has_code = !space.type().code_family.empty();
    point.packets = packets;
    point.size = std::min(packets, generation_sizes.back());
    // usual_errors() lets a generation begin anywhere in a block, but these begin with one.
    const std::size_t block = outlook.block();
    const double draws =
        block > 0 ? std::ceil(double(packets) / double(block)) / (1 + double(packets - 1) / double(block)) : 1;
    const double t = std::round(std::min(outlook.errors(point).mean * draws, double(packets))) + attacked;
    // An error takes one packet, or two under a guard. A code may need more to check its answer.
    for (const double spare : {t, t + 1, t + 3, 2 * t}) {
        if (arriving - spare < 1) continue;
        point.size = std::min(std::size_t(arriving - spare), generation_sizes.back());
        point.checks = has_code && packets > point.size ? packets - point.size : 0;
        points.push_back(point);
    }
}

// A jammer puts all its errors into one stripe, where only the decoder `expanded` can correct them, with long symbols.
// This code has one check more than the attackers have packets among its n.
void add_code_for_expanding(const SettingSpace& space, const LinkOutlook& outlook, Point point, std::size_t n,
                            Points& points) {
    const std::size_t t = whole(outlook.attacked_share(point.alphabet) * double(n));
    if (t + 1 >= n || !space.is_free().size) return;
    point.checks = t + 1;
    point.size = n - point.checks;
    point.has_bounded_degree = true;
    if (space.is_free().packets && !space.is_free().feedback) point.packets = n;
    const std::optional<SettingSpace::Sizes> sizes = space.sizes(space.settings(point));
    if (!sizes) return;
    // It takes t(λ − 1) expansions, and room for the errors and an erasure under each.
    const std::size_t lambda = sizes->code.lambda, least_m = (t * (lambda - 1) + lambda + 1) * (t + 1);
    if (least_m > sizes->code.m) point.stripes = std::max<std::size_t>(1, sizes->stripes * sizes->code.m / least_m);
    points.push_back(point);
}

// Feedback makes a generation's length vary. Some lengths are worth keeping to: those that fit the blocks of a rank
// error, and those that give every path, and so every attacker, exactly its share.
std::vector<std::size_t> fixed_lengths(const SettingSpace& space, const LinkOutlook& outlook, const Point& point) {
    const std::optional<SettingSpace::Sizes> sizes = space.sizes(space.settings(point, true));
    if (!space.is_free().packets)
        return sizes && sizes->fixed_packets > 0 ? std::vector{sizes->fixed_packets} : std::vector<std::size_t>{};
    std::vector<std::size_t> lengths;
    if (const std::size_t block = outlook.block(); block > 0) {
        for (const std::size_t longest : {32, 96}) {
            std::size_t length = std::max(block, longest / block * block);
            if (block > longest) {
                for (length = longest; block % length != 0;) --length;
            }
            lengths.push_back(length);
        }
    }
    if (space.network().has_attackers()) lengths.insert(lengths.end(), {outlook.paths(), 4 * outlook.paths()});
    return lengths;
}

}  // namespace

Points starting_points(const SettingSpace& space, const LinkOutlook& outlook) {
    const Points packets = first_packets(space, outlook);
    Points points;
    add_sizes(space, packets, points);
    Point bare = outlook.with_best_payload(outlook.usual_point(packets.front().alphabet));
    // Only a sink that verifies alone can use damaged packets, where every packet has a rank error.
    for (std::size_t i = 0; i < space.switches().size(); ++i) {
        if (space.switches()[i].key != "traffic.verify" || space.network().rank_errors().empty()) continue;
        bare.switches.insert(i);
        add_sizes(space, {bare}, points);
    }
    if (space.is_free().checks) {
        Point point = bare;
        if (space.is_free().packets && !space.is_free().feedback) point.packets = 2 * point.size;
        add_short_codes(space, outlook, point, points);
        if (space.is_free().lambda) add_code_for_known_support(space, outlook, point, points);
        // With λ = 2 over a small residue field, a code needs so many more packets that the search would turn away from
        // it.
        if (space.is_free().lambda && !space.network().rank_errors().empty()) {
            point.lambda = 3;
            if (space.is_free().size) point.size = largest_first_k * space.network().sources().size();
            if (point.packets == 0) points.push_back(point);
        }
    }
    if (space.type().code_family == "lrpc" && space.network().has_attackers())
        add_code_for_expanding(space, outlook, bare, 4 * outlook.paths(), points);
    add_short_tag(space, outlook, bare, points);
    for (const std::size_t length : fixed_lengths(space, outlook, bare)) {
        if (space.is_free().size) {
            add_fixed_length(space, outlook, bare, length, points);
        } else if (length >= bare.size) {
            points.emplace_back(bare).packets = length;
        }
    }
    return points;
}

Point cheapest_point(const SettingSpace& space, const LinkOutlook& outlook) {
    Point point = outlook.usual_point(0);
    if (space.is_free().size) point.size = space.network().sources().size();
    if (space.is_free().packets) point.packets = point.size;
    // A relay that drops damaged packets would be planned to send many repair packets.
    for (std::size_t i = 0; i < space.switches().size(); ++i) {
        if (space.switches()[i].key == "traffic.verify") point.switches.insert(i);
    }
    return point;
}

Points last_resorts(const SettingSpace& space, const LinkOutlook& outlook) {
    Point point = first_packets(space, outlook).back();
    if (space.is_free().size) point.size = space.network().sources().size();
    if (space.is_free().packets && !space.is_free().feedback) point.packets = 16 * point.size;
    Points points{point};
    points.emplace_back(point).inner_parity = 1;
    points.emplace_back(point).payload_bytes = payload_lengths[2];
    return points;
}

}  // namespace lrpcsim::app
