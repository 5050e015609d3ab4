#include "apps/views/report/network_chart.hpp"

#include <cmath>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "apps/text/units.hpp"
#include "apps/views/report/layout.hpp"
#include "apps/views/tables/table.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t most_labelled_links = 14;
constexpr std::size_t most_labelled_nodes = 130;
constexpr std::string_view clean_colour = "#0072b2", lossy_colour = "#e69f00", damaged_colour = "#d55e00",
                           idle_colour = "#cfcfcf";
// A white outline keeps a label readable where it crosses a link.
constexpr std::string_view haloed =
    R"(text-anchor="middle" stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke")";

std::string role_of(const NetworkResult::Node& node) {
    return node.also_sink ? "source and sink" : node.role;
}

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
        const bool small = nodes_.size() <= 12;
        radius_ = small ? 8 : nodes_.size() <= most_labelled_nodes ? 4.5 : 2;
        size_ = small ? Spot{680, 380} : Spot{1000, 700};
        spots_ = lay_out(graph, {size_.x - 120, size_.y - 120});
        if (std::all_of(spots_.begin(), spots_.end(), [&](const Spot& spot) { return spot.y == spots_[0].y; })) {
            size_.y = 170;
            for (Spot& spot : spots_) spot.y = 20;
        }
        for (Spot& spot : spots_) spot = {spot.x + 60, spot.y + 36};
    }

    std::string svg() {
        std::set<std::pair<std::size_t, std::size_t>> pairs;
        for (const NetworkResult::Link& link : links_) {
            const auto [from, to] = ends(link);
            if (pairs.insert(std::minmax(from, to)).second)
                svg_.line(spots_[from], spots_[to], fmt::format(R"(stroke="{}")", idle_colour));
        }
        for (const EntryResult::OnLink& link : used_) ++lanes_[unordered_ends(link)].second;
        for (const EntryResult::OnLink& link : used_) draw_link(link);
        // The source and the sinks get their labels first, where there is not room for all.
        for (const bool relays : {false, true}) {
            for (std::size_t i = 0; i < nodes_.size(); ++i) {
                if ((nodes_[i].role == "relay") == relays) draw_node(i);
            }
        }
        for (auto [at, text] : link_labels_) {
            const double width = 0.92 * Svg::text_width(text, 11);
            at.x = std::clamp(at.x, width / 2 + 2, size_.x - width / 2 - 2);
            svg_.rectangle({at.x - width / 2, at.y - 9.5}, width, 12.2, R"(fill="#fff")");
            svg_.text(at, text, R"(font-size="11" text-anchor="middle")");
        }
        draw_legend();
        return svg_.document(size_.x, size_.y, "The network, with each link's load and errors");
    }

  private:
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
        const auto at = [&, start = spots_[from]](double forward, double aside) {
            return Spot{start.x + along.x * forward - along.y * (aside + lane * radius_),
                        start.y + along.y * forward + along.x * (aside + lane * radius_)};
        };
        const double sent = std::max(1.0, double(link.sent)), lost = double(link.lost) / sent,
                     damaged = double(link.damaged) / sent;
        std::vector<std::string> drops;
        if (link.queue_dropped > 0U) drops.push_back(fmt::format("queue dropped {}", *link.queue_dropped));
        if (link.rejected > 0U) drops.push_back(fmt::format("rejected {}", *link.rejected));
        const double load = link.load, width = radius_ * (0.15 + 0.4 * std::min(load, 1.0));
        const std::string_view colour = damaged > 0                           ? damaged_colour
                                        : lost > 0 || link.queue_dropped > 0U ? lossy_colour
                                                                              : clean_colour;
        const NetworkResult::Link& spec = links_.at(link.link);
        std::string hint =
            fmt::format("{} → {}: {}{}, {}; load {}, lost {}, damaged {}", link.from, link.to,
                        spec.air ? "radio, " : "", format_rate(spec.rate_bps), format_duration(spec.delay_s),
                        format_percent(load), format_percent(lost), format_percent(damaged));
        for (const std::string& drop : drops) hint += ", " + drop;
        const double tip = length - radius_ - 1, base = tip - 1.5 * radius_;
        svg_.line(at(radius_, 0), at(base + 1, 0),
                  fmt::format(R"(stroke="{}" stroke-width="{:.1f}"{})", colour, width,
                              spec.air ? R"( stroke-dasharray="5 3")" : ""),
                  hint);
        const Spot point = at(tip, 0), left = at(base, 0.7 * radius_), right = at(base, -0.7 * radius_);
        svg_.path(fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}L{:.1f} {:.1f}z", point.x, point.y, left.x, left.y, right.x,
                              right.y),
                  fmt::format(R"(fill="{}")", colour));
        if (used_.size() > most_labelled_links || nodes_.size() > 12) return;
        std::vector<std::string> lines{"load " + format_percent(load)};
        if (lost > 0) lines.push_back("lost " + format_percent(lost));
        if (damaged > 0) lines.push_back("damaged " + format_percent(damaged));
        lines.insert(lines.end(), drops.begin(), drops.end());
        // The labels of links that lie side by side stand apart by their extent across the link.
        const double extent = std::abs(along.y) * Svg::text_width(std::ranges::max(lines, {}, &std::string::size), 11) +
                              std::abs(along.x) * 12 * double(lines.size()) + radius_;
        const Spot centre = at(length / 2, extent * lane);
        const bool level = lanes == 1 && std::abs(along.y) < 0.2;
        double y = centre.y + (level ? 17 : 10 - 6 * double(lines.size()));
        for (const std::string& line : lines) link_labels_.emplace_back(Spot{centre.x, std::exchange(y, y + 12)}, line);
    }

    void draw_marker(Spot at, const std::string& role, bool faulty, double radius, const std::string& hint) {
        const std::string_view fill = role.starts_with("source") ? "#009e73"
                                      : role == "sink"           ? "#222"
                                      : faulty                   ? damaged_colour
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
        const double size = nodes_.size() <= 12 ? Svg::font_size : role == "relay" ? 10 : 12;
        const std::string label = Svg::shortened(id, 15);
        const Spot at{spots_[i].x, spots_[i].y - std::max(radius_, 5.0) - 5};
        const double half = Svg::text_width(label, size) / 2;
        const bool collides = std::any_of(labels_.begin(), labels_.end(), [&](const auto& other) {
            return std::abs(other.first.y - at.y) < size && std::abs(other.first.x - at.x) < other.second + half;
        });
        if (collides) return;
        labels_.emplace_back(at, half);
        svg_.text(at, label,
                  fmt::format(R"(font-size="{}" {}{})", size, role == "relay" ? "" : R"(font-weight="bold" )", haloed));
    }

    void draw_legend() {
        Spot at{24, size_.y - 36};
        const auto name = [&](std::string_view text) {
            svg_.text({at.x + 16, at.y + 4}, text, R"(font-size="12")");
            at.x += 44 + Svg::text_width(text, 12);
        };
        for (const std::string role : {"source", "source and sink", "relay", "sink", "air", "faulty"}) {
            const auto is_one = [&](const NetworkResult::Node& node) {
                return role_of(node) == role || (node.faulty && role == "faulty");
            };
            if (std::none_of(nodes_.begin(), nodes_.end(), is_one)) continue;
            draw_marker(at, role, role == "faulty", 6, {});
            name(role);
        }
        at = {24, size_.y - 14};
        for (const auto& [colour, text] : {std::pair{clean_colour, "clean"},
                                           {lossy_colour, "loses"},
                                           {damaged_colour, "damages"},
                                           {idle_colour, "not used"}}) {
            svg_.line({at.x - 10, at.y}, {at.x + 10, at.y}, fmt::format(R"(stroke="{}" stroke-width="3")", colour));
            name(text);
        }
        name("width shows load");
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
    std::vector<std::pair<Spot, double>> labels_;                               // with half their widths
    std::vector<std::pair<Spot, std::string>> link_labels_;
};

}  // namespace

std::string network_svg(const NetworkResult& network, const EntryResult& entry) {
    return NetworkDrawing(network, entry).svg();
}

}  // namespace lrpcsim::app
