#include "channel/planning/trees.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "channel/network/graph.hpp"
#include "channel/planning/choice.hpp"
#include "channel/planning/forest.hpp"
#include "channel/planning/packing.hpp"
#include "channel/planning/wiring.hpp"

namespace lrpcsim::channel {
namespace {

constexpr std::size_t most_widths_tried = 32;
constexpr std::size_t most_trees_tried = 160;
// Links looked at in the search for trees, which bounds its time on a large network.
constexpr double most_packing_work = 3e7;
// Where links repeat, the time that a packet takes varies, and queues would grow without end at a full load.
constexpr double load_behind_retries = 0.995;

class TreePlanner {
  public:
    TreePlanner(const Terrain& terrain, const Tolerance& tolerance)
        : terrain_(terrain),
          tolerance_(tolerance),
          network_(terrain.network),
          links_(terrain.links),
          sinks_(network_.sinks()) {
        for (const Link& link : links_) {
            // The least that still tells one hopeless link from two.
            intact_.push_back(std::max(1e-9, (1 - link.loss_share()) * (1 - link.damage_share())));
            rates_.push_back(link.usable_bps());
        }
    }

    // A narrow tree may still be the best, if it loses less, so each width is tried.
    Tree widest() const {
        const std::set<double> distinct(rates_.begin(), rates_.end());
        std::vector<double> widths(distinct.begin(), distinct.end());
        widths.erase(
            std::partition_point(widths.begin(), widths.end(),
                                 [&](double width) { return reaches_every_sink(network_, as_wide_as(width)); }),
            widths.end());
        Tree best;
        const std::size_t step = 1 + widths.size() / most_widths_tried;
        for (std::size_t i = widths.size(); i > 0; i -= std::min(i, step)) {
            if (!best.empty() && widths[i - 1] <= delivered_bps(best)) break;
            Tree tree = quickest(widths[i - 1]);
            if (best.empty() || delivered_bps(tree) > delivered_bps(best)) best = std::move(tree);
        }
        return best;
    }

    // Column generation: the linear program prices the links, and a tree joins it if it delivers more than it costs.
    Plan packed() const {
        std::vector<Tree> trees{widest()};
        std::vector<Uses> loads{loads_of(network_, links_, trees[0])};
        std::vector<double> values{intact_share(trees[0])};
        Optimum packing = best_packing(loads, values, rates_);
        const std::vector<double> surcharges = surcharges_beside(trees[0]);
        for (double work = 0; trees.size() < most_trees_tried && work < most_packing_work;) {
            std::vector<double> costs = packing.prices;
            for (std::size_t i = 0; i < costs.size(); ++i) costs[i] += surcharges[i];
            Tree best;
            double best_gain = 1e-6;
            for (std::size_t i = 0; i < std::min<std::size_t>(sinks_.size(), 8); ++i, work += double(costs.size())) {
                Tree tree = steiner_tree(network_, costs, sinks_[(trees.size() + i) % sinks_.size()]);
                double gain = intact_share(tree);
                for (const auto& [link, load] : loads_of(network_, links_, tree)) gain -= packing.prices[link] * load;
                if (gain <= best_gain) continue;
                best_gain = gain;
                best = std::move(tree);
            }
            if (best.empty()) break;
            loads.push_back(loads_of(network_, links_, best));
            values.push_back(intact_share(trees.emplace_back(std::move(best))));
            packing = best_packing(loads, values, rates_);
            work += double(packing.work) / 20;
        }
        TreesByRate by_rate;
        const double largest = std::ranges::max(packing.amounts);
        for (std::size_t i = 0; i < trees.size(); ++i) {
            // A trickle is not worth the wait for its packets.
            if (packing.amounts[i] > largest / 200) by_rate.emplace(packing.amounts[i], std::move(trees[i]));
        }
        while (by_rate.size() > most_routes) by_rate.erase(std::prev(by_rate.end()));
        return plan_for(by_rate);
    }

    Plan for_each_source(bool one_tree) const {
        Forest forest = plant_forest(terrain_, one_tree, [&](const Tree& tree) { return intact_share(tree); });
        Plan plan = plan_for(forest.trees);
        plan.slots = std::move(forest.slots);
        return plan;
    }

    Plan plan_for(const TreesByRate& trees) const {
        std::vector<LinkPlan> plans(links_.size());
        std::vector<bool> used(links_.size()), is_thinned(links_.size());
        LinkLists inputs(links_.size());
        std::vector<Stream> streams;
        for (const auto& [rate, tree] : trees) {
            const bool repeats = std::ranges::any_of(tree, [&](std::size_t i) {
                return links_[i].repeats() && network_.links[i].from != network_.source();
            });
            const Stream& stream = streams.emplace_back(Stream{{}, rate * (repeats ? load_behind_retries : 1)});
            const Uses loads = loads_of(network_, links_, tree);
            std::map<std::size_t, std::size_t> link_into;
            for (const std::size_t i : tree) {
                used[i] = plans[i].used = true;
                plans[i].rate_bps += stream.rate_bps * loads.at(i);
                is_thinned[i] = is_thinned[i] || loads.at(i) < 1;
                plans[i].routes |= std::uint64_t{1} << (streams.size() - 1);
                link_into[network_.links[i].to] = i;
                const auto feeder = link_into.find(network_.links[i].from);
                if (feeder != link_into.end() && std::ranges::count(inputs[i], feeder->second) == 0)
                    inputs[i].push_back(feeder->second);
            }
        }
        const std::vector<std::size_t> order = feeding_order(used, inputs);
        Plan plan = connect(network_, links_, std::move(plans), order, inputs, inputs);
        const std::vector<std::size_t>& outputs = plan.nodes[network_.source()].outputs;
        for (std::size_t route = 0; route < streams.size(); ++route) {
            for (std::size_t i = 0; i < outputs.size(); ++i) {
                if (plan.links[outputs[i]].carries(route)) streams[route].outputs.push_back(i);
            }
        }
        // Packets come unevenly after losses, and so queue for a link that is nearly full.
        for (const std::size_t i : order) plan.is_uneven |= is_thinned[i] && plan.links[i].rate_bps > 0.98 * rates_[i];
        plan.streams = std::move(streams);
        plan.worth_bps = worth_bps(trees);
        return plan;
    }

    double width(const Tree& tree) const {
        double least = HUGE_VAL;
        for (const auto& [link, load] : loads_of(network_, links_, tree)) least = std::min(least, rates_[link] / load);
        return least;
    }

  private:
    // A sink needs every packet of a generation, and undamaged, whichever tree it took.
    double worth_bps(const TreesByRate& trees) const {
        double sent_bps = 0, arriving_bps = 0, intact_bps = 0;
        for (const auto& [rate, tree] : trees) {
            sent_bps += rate;
            arriving_bps += rate * worst_share(tree, [&](std::size_t i) { return kept_share(links_[i], tolerance_); });
            intact_bps += rate * worst_share(tree, [&](std::size_t i) {
                              return kept_share(links_[i], tolerance_) *
                                     (tolerance_.relays_drop ? 1 : 1 - links_[i].own_damage_share());
                          });
        }
        const double size = double(tolerance_.packets), copies = double(terrain_.packets) / size;
        const double loss = 1 - arriving_bps / sent_bps, extra = copies - std::floor(copies);
        const double missing = std::pow(loss, std::floor(copies)) * (1 - extra + extra * loss);
        const double chance = 1e-3 + std::pow((1 - missing) * intact_bps / std::max(arriving_bps, 1e-9), size);
        return chance * (terrain_.feedback ? arriving_bps : sent_bps / copies);
    }

    std::vector<bool> as_wide_as(double width) const {
        std::vector<bool> chosen(rates_.size());
        for (std::size_t i = 0; i < chosen.size(); ++i) chosen[i] = terrain_.open[i] && rates_[i] >= width;
        return chosen;
    }

    // Loss comes first: a millionth of the packets weighs as much as a millisecond.
    Tree quickest(double width) const {
        Weights costs;
        for (std::size_t i = 0; i < links_.size(); ++i) {
            const std::int64_t cost =
                1 + std::llround(-1e12 * std::log(intact_[i])) + std::min<Time>(links_[i].latency() / 1000, 1e13);
            costs.push_back(terrain_.open[i] && rates_[i] >= width ? cost : -1);
        }
        const ShortestPaths paths = shortest_paths(network_, costs);
        Tree tree;
        std::vector<bool> reached(network_.nodes.size());
        reached[network_.source()] = true;
        for (std::size_t node : sinks_) {
            const std::size_t known = tree.size();
            for (; !reached[node]; node = network_.links[tree.back()].from) {
                reached[node] = true;
                tree.push_back(paths.last_link[node]);
            }
            std::reverse(tree.begin() + std::ptrdiff_t(known), tree.end());
        }
        return tree;
    }

    // Of the packets that reach the worst sink, if each link passes on this share.
    double worst_share(const Tree& tree, const std::function<double(std::size_t)>& passed) const {
        std::vector<double> shares(network_.nodes.size(), 1);
        for (const std::size_t i : tree) shares[network_.links[i].to] = shares[network_.links[i].from] * passed(i);
        return std::ranges::min(shares);
    }
    double intact_share(const Tree& tree) const {
        return worst_share(tree, [&](std::size_t i) { return intact_[i]; });
    }
    double delivered_bps(const Tree& tree) const { return width(tree) * intact_share(tree); }

    // What a link costs a tree beside its price: its losses, and a trifle for its delay. Shared air would add plain
    // packets up, so only one link into it may be used.
    std::vector<double> surcharges_beside(const Tree& first) const {
        std::map<std::size_t, std::size_t> way_in;
        for (const std::size_t i : first) way_in[network_.links[i].to] = i;
        std::vector<double> surcharges;
        const auto slowest = double(std::ranges::max_element(links_, {}, &Link::latency)->latency()) + 1;
        for (std::size_t i = 0; i < links_.size(); ++i) {
            const std::size_t to = network_.links[i].to;
            const bool barred = !terrain_.open[i] ||
                                (network_.nodes[to].role == Role::air && way_in.try_emplace(to, i).first->second != i);
            surcharges.push_back(barred ? HUGE_VAL
                                        : 1e-9 * (1 + double(links_[i].latency())) / slowest - std::log(intact_[i]));
        }
        return surcharges;
    }

    const Terrain& terrain_;
    Tolerance tolerance_;
    const Network& network_;
    const std::vector<Link>& links_;
    std::vector<std::size_t> sinks_;
    std::vector<double> intact_;
    std::vector<double> rates_;
};

}  // namespace

Plan plan_tree(const Terrain& terrain, const Tolerance& tolerance) {
    const TreePlanner planner(terrain, tolerance);
    if (terrain.network.folded) return planner.for_each_source(true);
    const Tree tree = planner.widest();
    return planner.plan_for({{planner.width(tree), tree}});
}

Plan plan_trees(const Terrain& terrain, const Tolerance& tolerance) {
    const TreePlanner planner(terrain, tolerance);
    return terrain.network.folded ? planner.for_each_source(false) : planner.packed();
}

}  // namespace lrpcsim::channel
