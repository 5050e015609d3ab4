#include "channel/planning/trees.hpp"

#include <functional>
#include <map>
#include <numeric>
#include <set>

#include "channel/network/graph.hpp"
#include "channel/planning/choice.hpp"
#include "channel/planning/goodput_estimate.hpp"

namespace lrpcsim::channel {
namespace {

// These bound the time that a large network takes.
constexpr std::size_t most_widths_tried = 32;
constexpr std::size_t most_packing_rounds = 160;
constexpr std::size_t most_packing_work = 600'000'000;
constexpr std::size_t most_single_trees_tried = 8;
// A hopeless tree is planned for as if it passed on this share, so that it does not hold the others to nothing.
constexpr double least_passed = 0.02;

// Packs trees by column generation: a linear program shares the links among the trees that it knows, and a tree that
// delivers more than it costs at that program's prices joins them.
class TreePacker {
  public:
    explicit TreePacker(const PlanningProblem& problem)
        : problem_(problem), network_(problem.network), open_(problem.open), pool_(network_) {
        // Plain packets cannot be added up.
        for (const Turn& turn : network_.turns) {
            for (const std::size_t tx_link : turn.tx_links)
                open_[tx_link] = open_[tx_link] && turn.tx_links.size() == 1;
        }
        for (std::size_t source = 0; source < network_.source_count(); ++source) add(widest_tree(source));
        unit_ = std::ranges::min(trees_, {}, &Tree::width_bps).width_bps;
    }

    Plan pack(bool one_each) {
        Choice all = everything();
        Solution best = solve(all);
        // One source's widest tree on wires is its best already.
        for (std::size_t round = 0; !one_each || network_.folded; ++round) {
            for (std::size_t source = 0; source < network_.source_count(); ++source) add_improving_tree(source, best);
            if (trees_.size() == all.size()) break;
            best = solve(all = everything());
            if (round < most_packing_rounds && work_ < most_packing_work) continue;
            status_ = std::max(status_, SolverStatus::cut_short);
            break;
        }
        // Each source keeps its busiest trees, and no trickle.
        const std::size_t most = one_each ? 1 : most_trees / network_.source_count();
        std::ranges::stable_sort(all, std::greater<>(), [&](std::size_t tree) { return best.rates[tree]; });
        Choice chosen;
        std::vector<std::size_t> counts(network_.source_count());
        for (const std::size_t tree : all) {
            std::size_t& count = counts[trees_[tree].source];
            if (count == most || (count > 0 && best.rates[tree] < best.each / 200)) continue;
            ++count;
            chosen.push_back(tree);
        }
        return plan_of(chosen, one_each ? improve_one_by_one(chosen, all) : solve(chosen));
    }

  private:
    using Choice = std::vector<std::size_t>;  // among the trees

    struct Tree {
        std::size_t source;
        std::vector<std::size_t> links;       // each after the one that feeds it
        double intact = 1;                    // the share of its packets that reach its worst sink undamaged
        std::map<std::size_t, double> loads;  // by wire or transmit link: the share of its time that 1 bit/s takes
        double width_bps = HUGE_VAL;
    };

    struct Solution {
        double each = 0;            // what each source delivers, in units
        std::vector<double> rates;  // by tree
        std::vector<double> source_prices, link_prices;
        std::vector<Slot> slots;
    };

    Choice everything() const {
        Choice all(trees_.size());
        std::iota(all.begin(), all.end(), 0);
        return all;
    }

    // A link's usable rate. A transmit link has the rate of its turn's first receive link.
    double usable_bps(std::size_t link) const {
        const LinkSpec& spec = network_.links[link];
        const std::size_t carrier =
            spec.kind == LinkKind::tx_link ? network_.turns[spec.turn].listeners[0].rx_link : link;
        return problem_.links[carrier].usable_bps();
    }

    // The share of packets that cross a link undamaged. The floor keeps one dead link cheaper than two.
    double intact_share(std::size_t link) const {
        return std::max(1e-9, (1 - problem_.links[link].loss_share()) * (1 - problem_.links[link].damage_share()));
    }

    // A link costs its losses, a trifle for its delay, and `price` for each unit of rate. Infinity bars it.
    std::vector<double> costs_for(std::size_t source, const std::function<double(std::size_t)>& price) const {
        std::vector<double> costs;
        for (std::size_t i = 0; i < open_.size(); ++i) {
            const bool barred = !open_[i] || (network_.links[i].kind == LinkKind::supply && i != source);
            const double delay = 1e-9 * (1 + 1e3 * to_seconds(problem_.links[i].latency()));
            costs.push_back(barred ? HUGE_VAL : price(i) - std::log(intact_share(i)) + delay);
        }
        return costs;
    }

    // Packets that were lost on the way take no room on the later links.
    Tree tree_of(std::size_t source, std::vector<std::size_t> links) const {
        Tree tree{source, std::move(links)};
        std::map<std::size_t, std::pair<double, double>> reaching{{network_.source(), {1, 1}}};  // at all, and intact
        for (const std::size_t i : tree.links) {
            const LinkSpec& link = network_.links[i];
            const auto [arriving, intact] = reaching.at(link.from);
            reaching[link.to] = {arriving * (1 - problem_.links[i].loss_share()), intact * intact_share(i)};
            tree.intact = std::min(tree.intact, reaching[link.to].second);
            if (!link.is_physical()) continue;
            double& load = tree.loads[link.kind == LinkKind::rx_link ? network_.turns[link.turn].tx_links[0] : i];
            load = std::max(load, std::max(least_passed, arriving) / usable_bps(i));
            tree.width_bps = std::min(tree.width_bps, 1 / load);
        }
        tree.intact = std::lerp(least_passed, 1.0, tree.intact);
        return tree;
    }

    // A narrow tree may still deliver the most, if it loses less, so each width is tried. A radio's time costs too.
    Tree widest_tree(std::size_t source) const {
        std::set<double> distinct;
        for (std::size_t i = 0; i < open_.size(); ++i) distinct.insert(usable_bps(i));
        std::vector<double> widths(distinct.begin(), distinct.end());
        const auto reaches = [&](double width) {
            std::vector<bool> wide = open_;
            for (std::size_t i = 0; i < wide.size(); ++i) wide[i] = wide[i] && usable_bps(i) >= width;
            return reaches_every_sink(network_, wide);
        };
        widths.erase(std::ranges::partition_point(widths, reaches), widths.end());
        Tree best{source, {}, 0, {}, 0};
        for (std::size_t i = widths.size(); i > 0 && widths[i - 1] > best.width_bps * best.intact;
             i -= std::min(i, 1 + widths.size() / most_widths_tried)) {
            const std::vector<double> costs = costs_for(source, [&](std::size_t link) {
                return usable_bps(link) < widths[i - 1]                 ? HUGE_VAL
                       : network_.links[link].kind == LinkKind::tx_link ? 1
                                                                        : 0;
            });
            Tree tree = tree_of(source, network_.turns.empty() ? shortest_path_tree(network_, costs)
                                                               : steiner_tree(network_, costs, sinks_[0]));
            if (tree.width_bps * tree.intact > best.width_bps * best.intact) best = std::move(tree);
        }
        return best;
    }

    void add(Tree tree) {
        if (std::ranges::count(trees_, tree.links, &Tree::links) > 0) return;
        for (const auto& [link, load] : tree.loads) {
            if (network_.links[link].is_in_a_turn()) pool_.add({network_.links[link].turn});
            if (network_.links[link].is_in_a_turn() || 1 / load == tree.width_bps) binding_.insert(link);
            if (network_.turns.empty() && 1 / load == tree.width_bps) break;
        }
        trees_.push_back(std::move(tree));
    }

    void add_improving_tree(std::size_t source, const Solution& solution) {
        const double worth = solution.source_prices[source];
        if (worth <= 0) return;
        const std::vector<double> costs = costs_for(
            source, [&](std::size_t link) { return solution.link_prices[link] / worth * unit_ / usable_bps(link); });
        Tree best;
        double best_gain = 1e-6 * worth;
        for (std::size_t i = 0; i < std::min<std::size_t>(sinks_.size(), 8); ++i, work_ += 20 * open_.size()) {
            Tree tree = tree_of(source, steiner_tree(network_, costs, sinks_[(trees_.size() + i) % sinks_.size()]));
            double gain = worth * tree.intact;
            for (const auto& [link, load] : tree.loads) gain -= solution.link_prices[link] * load * unit_;
            if (gain > best_gain) std::tie(best, best_gain) = std::pair(std::move(tree), gain);
        }
        if (!best.links.empty()) add(std::move(best));
    }

    // Variables: the rate, the trees and the slots. Rows: the sources, the radios' time, and the binding links.
    LinearProgram program_for(const Choice& trees) const {
        const std::size_t sources = network_.source_count(), first_slot = 1 + trees.size();
        const std::size_t columns = first_slot + pool_.slots().size();
        LinearProgram program{std::vector<double>(columns), std::vector(sources + 1, std::vector<double>(columns)),
                              std::vector<double>(sources)};
        program.values[0] = 1;
        program.limits.push_back(1);
        for (std::size_t source = 0; source < sources; ++source) program.rows[source][0] = 1;
        for (std::size_t j = 1; j < columns; ++j) {
            if (j < first_slot) program.rows[trees_[trees[j - 1]].source][j] = -trees_[trees[j - 1]].intact;
            program.rows[sources][j] = j < first_slot ? 0 : 1;
        }
        for (const std::size_t link : binding_) {
            const LinkSpec& spec = network_.links[link];
            program.limits.push_back(spec.is_in_a_turn() ? 0 : 1);
            std::vector<double>& row = program.rows.emplace_back(columns);
            for (std::size_t j = 1; j < first_slot; ++j) {
                const std::map<std::size_t, double>& loads = trees_[trees[j - 1]].loads;
                if (const auto load = loads.find(link); load != loads.end()) row[j] = load->second * unit_;
            }
            for (std::size_t j = first_slot; j < columns && spec.is_in_a_turn(); ++j)
                row[j] = -double(std::ranges::count(pool_.slots()[j - first_slot], spec.turn));
        }
        return program;
    }

    // Most links never bind, so a link gets its row only once an answer has overloaded it.
    bool bind_overloaded_links(const Choice& trees, const Solution& solution) {
        std::map<std::size_t, double> loads;
        for (const std::size_t tree : trees) {
            for (const auto& [link, load] : trees_[tree].loads) loads[link] += load * unit_ * solution.rates[tree];
        }
        std::map<double, std::size_t> overloaded;  // of those that are loaded alike, one will do
        for (const auto& [link, load] : loads) {
            if (load > 1 + 1e-6 && !binding_.contains(link)) overloaded.emplace(load, link);
        }
        for (const auto& [load, link] : overloaded) binding_.insert(link);
        return !overloaded.empty();
    }

    Solution solve(const Choice& trees) {
        for (const std::size_t sources = network_.source_count();;) {
            const Optimum optimum = maximize(program_for(trees));
            work_ += optimum.work;
            Solution solution{optimum.amounts[0], std::vector<double>(trees_.size()), optimum.prices,
                              std::vector<double>(open_.size()),
                              pool_.in_use(std::span(optimum.amounts).subspan(1 + trees.size()))};
            for (std::size_t j = 0; j < trees.size(); ++j) solution.rates[trees[j]] = optimum.amounts[1 + j];
            std::vector<double> turn_prices(network_.turns.size());
            for (std::size_t row = sources + 1; const std::size_t link : binding_) {
                solution.link_prices[link] = optimum.prices[row++];
                if (network_.links[link].is_in_a_turn())
                    turn_prices[network_.links[link].turn] = solution.link_prices[link];
            }
            const bool has_grown = work_ < 2 * most_packing_work && pool_.grow(turn_prices, optimum.prices[sources]);
            if (bind_overloaded_links(trees, solution) || has_grown) continue;
            status_ = std::max(status_, optimum.status);
            return solution;
        }
    }

    // Each source tries its other trees while the rest keep theirs.
    Solution improve_one_by_one(Choice& chosen, const Choice& ranked) {
        Solution best = solve(chosen);
        for (std::size_t i = 0; i < 2 * chosen.size(); ++i) {
            std::size_t tried = 0;
            for (const std::size_t tree : ranked) {
                Choice other = chosen;
                const std::size_t replaced = std::exchange(other[i % chosen.size()], tree);
                if (trees_[replaced].source != trees_[tree].source || replaced == tree) continue;
                if (++tried > most_single_trees_tried || work_ > 2 * most_packing_work) break;
                if (Solution solution = solve(other); solution.each > best.each * (1 + 1e-4))
                    std::tie(best, chosen) = std::pair(std::move(solution), std::move(other));
            }
        }
        return best;
    }

    // A tree becomes a route to each sink that lacks its source's data.
    Plan plan_of(const Choice& chosen, const Solution& solution) const {
        Plan plan{.slots = solution.slots, .status = status_, .mixes = false};
        for (std::size_t number = 0; const std::size_t index : chosen) {
            if (solution.rates[index] < solution.each / 1000) continue;
            const Tree& tree = trees_[index];
            std::map<std::size_t, std::size_t> link_into;
            for (const std::size_t link : tree.links) link_into[network_.links[link].to] = link;
            for (std::size_t place = 0; place < sinks_.size(); ++place) {
                if (network_.origin_at(sinks_[place]) == tree.source) continue;
                Route& route =
                    plan.routes.emplace_back(Route{place, tree.source, {}, solution.rates[index] * unit_, number});
                for (std::size_t node = sinks_[place]; link_into.contains(node);
                     node = network_.links[link_into[node]].from)
                    route.hops.push_back({link_into[node]});
                std::ranges::reverse(route.hops);
            }
            ++number;
        }
        return plan;
    }

    const PlanningProblem& problem_;
    const Network& network_;
    std::vector<std::size_t> sinks_ = network_.sinks();
    std::vector<bool> open_;
    SlotPool pool_;
    double unit_ = 0;  // in bits a second: near the answer, so that the program's numbers are near 1
    std::vector<Tree> trees_;
    std::set<std::size_t> binding_;  // the links that have a row in the program
    std::size_t work_ = 0;
    SolverStatus status_ = SolverStatus::optimal;
};

Plan plan_plain(const PlanningProblem& problem, const Tolerance& tolerance, bool one_each) {
    // A checksum is tested at the sink, so a damaged packet takes its room all the way there.
    Plan plan = complete(TreePacker(problem).pack(one_each), problem, {tolerance.packets});
    plan.estimated_goodput_bps = plain_goodput_bps(problem, plan, tolerance);
    return plan;
}

}  // namespace

Plan pack_trees(const PlanningProblem& problem) {
    return TreePacker(problem).pack(false);
}

Plan plan_tree(const PlanningProblem& problem, const Tolerance& tolerance) {
    return plan_plain(problem, tolerance, true);
}

Plan plan_trees(const PlanningProblem& problem, const Tolerance& tolerance) {
    return plan_plain(problem, tolerance, false);
}

}  // namespace lrpcsim::channel
