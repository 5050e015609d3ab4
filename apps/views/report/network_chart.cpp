#include "apps/views/report/network_chart.hpp"

#include <cmath>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "apps/text/units.hpp"
#include "apps/views/report/label_space.hpp"
#include "apps/views/report/layout.hpp"
#include "apps/views/tables/table.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t most_labelled_links = 14;
constexpr std::size_t most_labelled_nodes = 130;
constexpr double link_font = 11, link_line = 12, legend_height = 90;
constexpr std::string_view clean_colour = "#0072b2", faulty_colour = "#d55e00", idle_colour = "#cfcfcf";
// By grade. A worse grade is darker, and has one more mark on its link.
constexpr std::array<std::string_view, 3> loss_colours{"#c3b1e1", "#8b62c4", "#45217c"},
    damage_colours{"#f2b866", "#d55e00", "#7a0c0c"}, grade_names{"under 3%", "3% to 30%", "30% or more"};
// A white outline keeps a label readable where it crosses a link.
constexpr std::string_view haloed =
    R"(text-anchor="middle" stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke")";

std::string role_of(const NetworkResult::Node& node) {
    return node.also_sink ? "source and sink" : node.role;
}

std::size_t grade_of(double share) {
    return share <= 0 ? 0 : share < 0.03 ? 1 : share < 0.3 ? 2 : 3;
}

// The axis of a link's arrow.
struct Track {
    Spot start;
    Spot along;  // of length 1
    double length;

    Spot at(double forward, double aside) const {
        return {start.x + along.x * forward - along.y * aside, start.y + along.y * forward + along.x * aside};
    }
};

struct Harm {
    std::size_t loss = 0, damage = 0;  // grades

    std::string_view colour() const {
        return loss > damage ? loss_colours.at(loss - 1) : damage > 0 ? damage_colours.at(damage - 1) : clean_colour;
    }
};

class NetworkDrawing {
  public:
    NetworkDrawing(const NetworkResult& network, const EntryResult& entry)
        : nodes_(network.nodes), links_(network.links), used_(entry.links) {
        GraphSketch graph{};
        for (const NetworkResult::Node& node : nodes_) {
            if (node.role == "source") graph.source = graph.places.size();
            index_.emplace(node.id, graph.places.size());
            graph.places.push_back(
                node.longitude && node.latitude ? std::optional(Spot{*node.longitude, *node.latitude}) : std::nullopt);
        }
        for (const NetworkResult::Link& link : links_) graph.edges.push_back(ends(link));
        radius_ = is_small() ? 8 : nodes_.size() <= most_labelled_nodes ? 4.5 : 2;
        size_ = is_small() ? Spot{820, 520} : Spot{1000, 760};
        spots_ = lay_out(graph, {size_.x - 120, size_.y - legend_height - 110});
        if (std::all_of(spots_.begin(), spots_.end(), [&](const Spot& spot) { return spot.y == spots_[0].y; })) {
            size_.y = legend_height + 150;
            for (Spot& spot : spots_) spot.y = 20;
        }
        for (Spot& spot : spots_) spot = {spot.x + 60, spot.y + 55};
        space_ = LabelSpace({size_.x, size_.y - legend_height});
    }

    std::string svg() {
        std::set<std::pair<std::size_t, std::size_t>> pairs;
        for (const NetworkResult::Link& link : links_) {
            const auto [from, to] = ends(link);
            if (!pairs.insert(std::minmax(from, to)).second) continue;
            svg_.line(spots_[from], spots_[to], fmt::format(R"(stroke="{}")", idle_colour));
            if (is_small()) space_.take_line(spots_[from], spots_[to]);
        }
        for (std::size_t i = 0; i < spots_.size() && is_small(); ++i)
            space_.take({spots_[i], {radius_ + 2, radius_ + 2}});
        for (const EntryResult::OnLink& link : used_) ++lanes_[unordered_ends(link)].second;
        for (const EntryResult::OnLink& link : used_) draw_link(link);
        // The source and the sinks get their labels first, where there is not room for all.
        for (const bool relays : {false, true}) {
            for (std::size_t i = 0; i < nodes_.size(); ++i) {
                if ((nodes_[i].role == "relay") == relays) draw_node(i);
            }
        }
        // So do the links that do the most harm.
        std::ranges::stable_sort(link_labels_, std::greater(), &LinkLabel::harm);
        for (const LinkLabel& label : link_labels_) draw_link_label(label);
        draw_legend();
        return svg_.document(size_.x, size_.y, "The network, with each link's load and errors");
    }

  private:
    struct LinkLabel {
        Track track;
        double side;  // 1 or -1: the one to try first
        double harm;
        std::vector<std::string> lines;
    };

    bool is_small() const { return nodes_.size() <= 12; }
    template <class Link>
    std::pair<std::size_t, std::size_t> ends(const Link& link) const {
        return {index_.at(link.from), index_.at(link.to)};
    }
    template <class Link>
    std::pair<std::size_t, std::size_t> unordered_ends(const Link& link) const {
        const auto [from, to] = ends(link);
        return std::minmax(from, to);
    }

    void draw_link(const EntryResult::OnLink& link) {
        const auto [from, to] = ends(link);
        const double length = 1e-6 + std::hypot(spots_[to].x - spots_[from].x, spots_[to].y - spots_[from].y);
        const Spot along{(spots_[to].x - spots_[from].x) / length, (spots_[to].y - spots_[from].y) / length};
        // Links between the same two nodes lie side by side.
        auto& [drawn, lanes] = lanes_[unordered_ends(link)];
        const double lane = (double(drawn++) - (double(lanes) - 1) / 2) * (from < to ? 1 : -1);
        const Track track{Track{spots_[from], along, length}.at(0, 1.6 * lane * radius_), along, length};
        const double sent = std::max(1.0, double(link.sent)), lost = double(link.lost) / sent,
                     damaged = double(link.damaged) / sent;
        std::vector<std::string> drops;
        if (link.queue_dropped > 0U) drops.push_back(fmt::format("queue dropped {}", *link.queue_dropped));
        if (link.rejected > 0U) drops.push_back(fmt::format("rejected {}", *link.rejected));
        const double load = link.load, width = radius_ * (0.15 + 0.4 * std::min(load, 1.0));
        const auto dropped = double(link.queue_dropped.value_or(0));
        const Harm harm{grade_of((double(link.lost) + dropped) / (sent + dropped)), grade_of(damaged)};
        const std::string_view colour = harm.colour();
        const NetworkResult::Link& spec = links_.at(link.link);
        std::string hint =
            fmt::format("{} → {}: {}{}, {}; load {}, lost {}, damaged {}", link.from, link.to,
                        spec.air ? "radio, " : "", format_rate(spec.rate_bps), format_duration(spec.delay_s),
                        format_percent(load), format_percent(lost), format_percent(damaged));
        for (const std::string& drop : drops) hint += ", " + drop;
        const double tip = length - radius_ - 1, base = tip - 1.5 * radius_;
        svg_.line(track.at(radius_, 0), track.at(base + 1, 0),
                  fmt::format(R"(stroke="{}" stroke-width="{:.1f}"{})", colour, width,
                              spec.air ? R"( stroke-dasharray="5 3")" : ""),
                  hint);
        const Spot point = track.at(tip, 0), left = track.at(base, 0.7 * radius_),
                   right = track.at(base, -0.7 * radius_);
        svg_.path(fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}L{:.1f} {:.1f}z", point.x, point.y, left.x, left.y, right.x,
                              right.y),
                  fmt::format(R"(fill="{}")", colour));
        draw_harm(track, (radius_ + base) / 2, std::clamp((base - radius_) / 6, 1.0, radius_), harm, hint);
        if (is_small()) space_.take_line(track.at(0, 0), track.at(length, 0));
        if (used_.size() > most_labelled_links || !is_small()) return;
        std::vector<std::string> lines{"load " + format_percent(load)};
        if (lost > 0) lines.push_back("lost " + format_percent(lost));
        if (damaged > 0) lines.push_back("damaged " + format_percent(damaged));
        lines.insert(lines.end(), drops.begin(), drops.end());
        const double side = lane != 0 ? std::copysign(1.0, lane) : along.x < 0 ? -1 : 1;
        link_labels_.push_back({track, side, lost + damaged, std::move(lines)});
    }

    // A ring for each grade of loss and a stroke for each grade of damage, in a row around `centre`.
    void draw_harm(const Track& track, double centre, double pitch, Harm harm, const std::string& hint) {
        const std::size_t count = harm.loss + harm.damage;
        const std::string style = fmt::format(R"(fill="#fff" stroke="#222" stroke-width="{:.1f}")", 0.18 * pitch);
        for (std::size_t i = 0; i < count; ++i) {
            const double forward = centre + pitch * (double(i) - (double(count) - 1) / 2);
            if (i < harm.loss)
                svg_.marker(track.at(forward, 0), 0, std::round(4 * pitch) / 10, style, hint);
            else
                svg_.line(track.at(forward, -0.7 * pitch), track.at(forward, 0.7 * pitch), style, hint);
        }
    }

    // Beside its link if there is room, or else further off with a thread to it. The hint has what finds no room.
    void draw_link_label(const LinkLabel& label) {
        const Track& track = label.track;
        const Spot half{0.51 * Svg::text_width(std::ranges::max(label.lines, {}, &std::string::size), link_font),
                        link_line * double(label.lines.size()) / 2};
        const double reach = std::abs(track.along.y) * half.x + std::abs(track.along.x) * half.y;
        for (const double gap : {8.0, 24.0, 40.0, 60.0, 90.0}) {
            for (const double share : {0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74}) {
                for (const double side : {label.side, -label.side}) {
                    const LabelSpace::Box box{track.at(share * track.length, side * (gap + reach)), half};
                    if (!space_.has_room_for({box.centre, {half.x + 3, half.y + 3}}) || space_.is_crossed(box, 7.5))
                        continue;
                    space_.take(box);
                    if (gap > 8) draw_thread(track.at(share * track.length, 0), box);
                    double y = box.centre.y - half.y - 2.5;
                    for (const std::string& line : label.lines)
                        svg_.text({box.centre.x, y += link_line}, line, R"(font-size="11" text-anchor="middle")");
                    return;
                }
            }
        }
    }

    void draw_thread(Spot from, const LabelSpace::Box& box) {
        const Spot to{std::clamp(from.x, box.centre.x - box.half.x, box.centre.x + box.half.x),
                      std::clamp(from.y, box.centre.y - box.half.y, box.centre.y + box.half.y)};
        svg_.line(from, to, R"(stroke="#555" stroke-width="0.7")");
        space_.take_line(from, to);
    }

    void draw_marker(Spot at, const std::string& role, bool faulty, double radius, const std::string& hint) {
        const std::string_view fill = role.starts_with("source") ? "#009e73"
                                      : role == "sink"           ? "#222"
                                      : faulty                   ? faulty_colour
                                                                 : "#fff";
        svg_.marker(at,
                    role == "source"         ? 1
                    : role.ends_with("sink") ? 3
                    : role == "air"          ? 2
                                             : 0,
                    role == "relay" ? radius : std::max(radius, 6.0), fmt::format(R"(fill="{}" stroke="#222")", fill),
                    hint);
    }

    void draw_node(std::size_t i) {
        const std::string id = nodes_[i].id, role = role_of(nodes_[i]);
        draw_marker(spots_[i], role, nodes_[i].faulty, radius_,
                    id + ": " + role + (nodes_[i].attack.empty() ? "" : ", attack " + nodes_[i].attack));
        if (nodes_.size() > most_labelled_nodes && role == "relay") return;
        const double size = is_small() ? Svg::font_size : role == "relay" ? 10 : 12;
        const std::string label = Svg::shortened(id, 15);
        const Spot half{(role == "relay" ? 0.53 : 0.62) * Svg::text_width(label, size), size / 2};
        const double gap = std::max(radius_, 5.0) + 3;
        // Above, below, beside, or at a corner: the first that no link crosses, or else the first with room.
        std::optional<LabelSpace::Box> best;
        for (const Spot way : {Spot{0, -1}, {0, 1}, {-1, 0}, {1, 0}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}}) {
            const LabelSpace::Box box{{spots_[i].x + way.x * (gap + half.x), spots_[i].y + way.y * (gap + half.y)},
                                      half};
            if (!space_.has_room_for(box)) continue;
            const bool is_clear = !space_.is_crossed(box, 3);
            if (is_clear || !best) best = box;
            if (is_clear) break;
        }
        if (!best) return;
        space_.take(*best);
        svg_.text({best->centre.x, best->centre.y + 0.35 * size}, label,
                  fmt::format(R"(font-size="{}" {}{})", size, role == "relay" ? "" : R"(font-weight="bold" )", haloed));
    }

    void draw_legend() {
        Spot at{30, size_.y - 80};
        const auto name = [&](std::string_view text) {
            svg_.text({at.x + 24, at.y + 4}, text, R"(font-size="12")");
            at.x += 56 + Svg::text_width(text, 12);
        };
        for (const std::string role : {"source", "source and sink", "relay", "sink", "air", "faulty"}) {
            const auto is_one = [&](const NetworkResult::Node& node) {
                return role_of(node) == role || (node.faulty && role == "faulty");
            };
            if (std::none_of(nodes_.begin(), nodes_.end(), is_one)) continue;
            draw_marker(at, role, role == "faulty", 6, {});
            name(role);
        }
        const auto sample = [&](std::string_view colour, Harm harm, std::string_view text) {
            const Track track{{at.x - 18, at.y}, {1, 0}, 36};
            svg_.line(track.start, track.at(track.length, 0), fmt::format(R"(stroke="{}" stroke-width="3")", colour));
            draw_harm(track, track.length / 2, 8, harm, {});
            name(text);
        };
        const auto column = [&](std::size_t index, double y) { at = {30 + 200 * double(index), size_.y - y}; };
        column(0, 58);
        sample(clean_colour, {}, "clean");
        column(1, 58);
        sample(idle_colour, {}, "not used");
        column(2, 58);
        name("width shows load");
        for (std::size_t i = 0; i < grade_names.size(); ++i) {
            column(i, 36);
            sample(loss_colours.at(i), {.loss = i + 1}, fmt::format("loses {}", grade_names.at(i)));
            column(i, 14);
            sample(damage_colours.at(i), {.damage = i + 1}, fmt::format("damages {}", grade_names.at(i)));
        }
    }

    const std::vector<NetworkResult::Node>& nodes_;
    const std::vector<NetworkResult::Link>& links_;
    const std::vector<EntryResult::OnLink>& used_;
    std::map<std::string, std::size_t> index_;
    std::vector<Spot> spots_;
    Spot size_{};
    double radius_;
    Svg svg_;
    std::map<std::pair<std::size_t, std::size_t>, std::pair<int, int>> lanes_;  // drawn so far, and in all
    LabelSpace space_;
    std::vector<LinkLabel> link_labels_;
};

}  // namespace

std::string network_svg(const NetworkResult& network, const EntryResult& entry) {
    return NetworkDrawing(network, entry).svg();
}

}  // namespace lrpcsim::app
