#include "apps/scenario/search/neighbours.hpp"

#include <numeric>

namespace lrpcsim::app {
namespace {

// A shorter header or tag can gain no more than the bits that it saves, so it must save this much to be tried.
constexpr double least_saving = 1.003;

// The values of a rising list that lie `steps` places above and below `value`, which need not be in it.
template <class List, class Value = typename List::value_type>
std::vector<Value> beside(const List& list, Value value, std::ptrdiff_t steps) {
    const auto [first, last] = std::equal_range(list.begin(), list.end(), value);
    std::vector<Value> values;
    if (last != list.end()) values.push_back(last[std::min(steps, list.end() - last) - 1]);
    if (first != list.begin()) values.push_back(first[-std::min(steps, first - list.begin())]);
    return values;
}

class Moves {
  public:
    Moves(const SettingSpace& space, const LinkOutlook& outlook, const Point& centre, const SettingSpace::Sizes& sizes,
          bool is_coarse)
        : space_(space), outlook_(outlook), centre_(centre), sizes_(sizes), is_coarse_(is_coarse) {}

    std::vector<Point> all(bool omits_links) {
        if (is_free_.size) change_size();
        throw_switches(omits_links);
        if (is_free_.packets) change_packets();
        if (!space_.alphabets().empty()) change_alphabet();
        if (is_free_.inner_parity && outlook_.has_damage(centre_.alphabet)) change_inner_code();
        // Without a rate, a shorter packet can gain only by being damaged less often.
        if (is_free_.payload &&
            (is_scattered_ || space_.has_a_rate() || centre_.payload_bytes < payload_lengths.back()))
            change_payload();
        for (const double chance :
             is_free_.drop_above ? beside(drop_chances, centre_.drop_above, steps_) : std::vector<double>())
            add().drop_above = chance;
        change_tag();
        if (!space_.type().code_family.empty()) change_code();
        return std::move(points_);
    }

  private:
    Point& add() { return points_.emplace_back(centre_); }
    bool has_inner_code() const { return is_free_.inner_parity && centre_.inner_parity > 0; }
    // A step of one, or of about this share of a count.
    std::size_t step_of(std::size_t count, double share) const {
        return is_coarse_ ? std::max<std::size_t>(2, std::size_t(share * double(count))) : 1;
    }
    void add_if_it_saves(const Point& point) {
        const std::optional<SettingSpace::Sizes> sizes = space_.sizes(space_.settings(point));
        if (sizes && sizes->data_share > least_saving * sizes_.data_share) points_.push_back(point);
    }

    // Another alphabet changes the errors in a packet, so the inner parity or the payload is fitted again.
    void change_alphabet() {
        std::vector<std::size_t> places(space_.alphabets().size());
        std::iota(places.begin(), places.end(), 0);
        for (Point point = centre_; const std::size_t place : beside(places, centre_.alphabet, steps_)) {
            point.alphabet = place;
            points_.push_back(has_inner_code() ? outlook_.with_best_parity(point) : outlook_.with_best_payload(point));
        }
    }

    void throw_switches(bool omits_links) {
        for (std::size_t i = 0; i < space_.switches().size(); ++i) {
            const bool is_thrown = centre_.switches.contains(i);
            if (space_.switches()[i].key == "traffic.avoid_bad_links" && !omits_links && !is_thrown) continue;
            is_thrown ? void(add().switches.erase(i)) : void(add().switches.insert(i));
        }
    }

    // A code whose rows are all sent, and no more, keeps that shape.
    void add_with_length(std::size_t size, std::size_t packets) {
        if (size == 0 || size > generation_sizes.back() * sources_ || (packets > 0 && packets < size)) return;
        Point& point = add();
        std::tie(point.size, point.packets) = std::pair(size, packets);
        const std::size_t sent = is_free_.packets ? packets : sizes_.fixed_packets;
        if (centre_.checks > 0 && centre_.size + centre_.checks == sizes_.fixed_packets && sent > size)
            point.checks = sent - size;
    }

    void change_packets() {
        if (centre_.packets == 0) {
            // Without feedback, a generation needs from the start what feedback would have brought it.
            const channel::MeanAndVariance errors =
                has_inner_code() ? channel::MeanAndVariance{} : outlook_.errors(centre_);
            const double needed = (double(centre_.size) + errors.mean) / outlook_.arriving_share(centre_.alphabet) /
                                  std::max(0.1, 1 - outlook_.attacked_share(centre_.alphabet));
            return add_with_length(centre_.size, std::size_t(std::round(needed)) + (is_coarse_ ? 1 : 0));
        }
        for (const std::size_t step : {step_of(centre_.packets, 0.1), step_of(centre_.packets, 0.3)}) {
            add_with_length(centre_.size, centre_.packets + step);
            add_with_length(centre_.size, std::max(centre_.size + step, centre_.packets) - step);
        }
        if (is_free_.feedback) add_with_length(centre_.size, 0);
    }

    void change_size() {
        const bool has_fixed_budget = sizes_.fixed_packets > 0 && !is_free_.packets;
        if (sizes_.fixed_packets > 0) {
            const std::size_t step = sources_ * step_of(centre_.size / sources_, 0.12);
            add_with_length(centre_.size + step, centre_.packets);
            add_with_length(centre_.size - std::min(centre_.size, step), centre_.packets);
        }
        for (const std::size_t each : beside(generation_sizes, centre_.size / sources_, steps_)) {
            const std::size_t size = each * sources_;
            if (has_fixed_budget && size > sizes_.fixed_packets) continue;
            // The spare packets keep their share; or, since chance evens out, grow only like its square root.
            const double growth = double(size) / double(centre_.size),
                         spare = double(centre_.packets) - double(centre_.size);
            for (const double factor : {growth, std::sqrt(growth)})
                add_with_length(size, centre_.packets > 0 ? size + std::size_t(std::round(spare * factor)) : 0);
        }
    }

    void change_inner_code() {
        if (!is_scattered_)
            return void(add().inner_parity = is_coarse_ ? std::size_t(!has_inner_code()) : centre_.inner_parity + 1);
        for (const std::size_t parity : beside(inner_parities, centre_.inner_parity, steps_))
            add().inner_parity = parity;
        // With an inner code and without one, the best lengths may lie far apart.
        Point other = centre_;
        other.inner_parity = 0;
        points_.push_back(has_inner_code() ? outlook_.with_best_payload(other)
                                           : outlook_.with_best_payload_and_parity(other));
    }

    void change_payload() {
        for (const std::size_t bytes : beside(payload_lengths, centre_.payload_bytes, steps_)) {
            add().payload_bytes = bytes;
            if (has_inner_code()) points_.push_back(outlook_.with_best_parity(points_.back()));
        }
    }

    // A tag's evidence and a checksum's add up, so the tag may be as short as still tells most errors apart.
    void change_tag() {
        const double bits_each = sizes_.ring->residue_bits();
        for (const std::size_t bits :
             is_coarse_ ? std::array<std::size_t, 2>{8, 16} : std::array<std::size_t, 2>{4, 1}) {
            Point point = centre_;
            point.tag_evidence = std::max(bits, std::size_t(bits_each));
            if (is_free_.tag_evidence) centre_.tag_evidence ? points_.push_back(point) : add_if_it_saves(point);
        }
        if (!is_free_.tag_room || sizes_.tag_room == 0) return;
        const std::size_t step = step_of(sizes_.tag_room, 0.25);
        Point point = centre_;
        point.tag_room = sizes_.tag_room - std::min(sizes_.tag_room, step);
        add_if_it_saves(point);
        if (centre_.tag_room || !space_.network().rank_errors().empty()) add().tag_room = sizes_.tag_room + step;
    }

    void change_code() {
        const CodeParameters& code = sizes_.code;
        const std::size_t checks = code.n - code.k;
        // Where the decoder has next to nothing to do, only the length of the header matters.
        const channel::MeanAndVariance errors =
            has_inner_code() ? channel::MeanAndVariance{} : outlook_.errors(centre_);
        const double t = errors.mean + outlook_.attacked_share(centre_.alphabet) * double(code.n);
        const bool decodes = t > 0.25;
        if (is_free_.checks) {
            Point point = centre_;
            point.checks =
                std::max(sources_ + 1, checks - std::min(checks, sources_ * step_of(checks / sources_, 0.5)));
            add_if_it_saves(point);
            if (centre_.checks > 0 || 3 * t > double(checks))
                add().checks = checks + sources_ * step_of(checks / sources_, 0.5);
        }
        // Over a small residue field, each check of an LRPC code is blind to an error more rarely if F is larger.
        if (is_free_.lambda && decodes) {
            if (code.lambda < max_lambda) add().lambda = std::min(max_lambda, code.lambda + step_of(code.lambda, 1));
            if (centre_.lambda > 2) add().lambda = code.lambda - 1;
        }
        if (is_free_.family && decodes) add().has_bounded_degree = !centre_.has_bounded_degree;
        if (!is_free_.stripes || !decodes) return;
        const bool are_few = double(sizes_.stripes) < 3 * t + 2;
        const std::size_t step = step_of(sizes_.stripes, 0.5), elements = sizes_.stripes * code.m;
        if (are_few) add().stripes = sizes_.stripes + step;
        if ((are_few || space_.network().has_attackers()) && sizes_.stripes > step &&
            elements / (sizes_.stripes - step) <= longest_symbol)
            add().stripes = sizes_.stripes - step;
    }

    const SettingSpace& space_;
    const LinkOutlook& outlook_;
    const Point& centre_;
    const SettingSpace::Sizes& sizes_;
    bool is_coarse_;
    const SettingSpace::Freedom& is_free_ = space_.is_free();
    bool is_scattered_ = outlook_.has_scattered_damage(centre_.alphabet);
    std::ptrdiff_t steps_ = is_coarse_ ? 2 : 1;
    std::size_t sources_ = space_.network().sources().size();
    std::vector<Point> points_;
};

}  // namespace

std::vector<Point> neighbours(const SettingSpace& space, const LinkOutlook& outlook, const Point& centre,
                              bool is_coarse, bool omits_links) {
    const std::optional<SettingSpace::Sizes> sizes = space.sizes(space.settings(centre, true));
    return sizes ? Moves(space, outlook, centre, *sizes, is_coarse).all(omits_links) : std::vector<Point>();
}

}  // namespace lrpcsim::app
