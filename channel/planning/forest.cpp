#include "channel/planning/forest.hpp"

#include <algorithm>
#include <utility>

#include "channel/network/graph.hpp"
#include "channel/planning/simplex.hpp"

namespace lrpcsim::channel {
namespace {

constexpr std::size_t most_forest_rounds = 100;
constexpr std::size_t most_forest_work = 300'000'000;
constexpr double room_for_queues = 1.03;
constexpr double least_load = 0.02;
constexpr double least_intact = 0.02;
constexpr std::size_t most_single_trees_tried = 8;

class Forester {
  public:
    Forester(const Terrain& terrain, const std::function<double(const Tree&)>& intact_share)
        : terrain_(terrain),
          network_(terrain.network),
          sinks_(network_.sinks()),
          intact_share_(intact_share),
          open_(terrain.open),
          pool_(network_) {
        // Plain packets cannot be added up.
        for (const Turn& turn : network_.turns) {
            for (const std::size_t talk : turn.talks) open_[talk] = open_[talk] && turn.talks.size() == 1;
        }
    }

    Forest plant(bool one_each) {
        plant_first_trees();
        Choice all = everything();
        Solution best = solve(all);
        for (std::size_t round = 0; round < most_forest_rounds && work_ < most_forest_work; ++round) {
            for (std::size_t source = 0; source < network_.origins.size(); ++source) add_worthy_tree(source, best);
            if (candidates_.size() == all.size()) break;
            best = solve(all = everything());
        }
        // Each source keeps its busiest trees, and no trickle.
        const std::size_t most = one_each ? 1 : most_routes / network_.origins.size();
        std::ranges::stable_sort(all, std::greater<>(), [&](std::size_t tree) { return best.rates[tree]; });
        Choice chosen;
        std::vector<std::size_t> counts(network_.origins.size());
        for (const std::size_t tree : all) {
            std::size_t& count = counts[source_of(tree)];
            if (count == most || (count > 0 && best.rates[tree] < best.each / 200)) continue;
            ++count;
            chosen.push_back(tree);
        }
        best = one_each ? improve_one_by_one(chosen, all) : solve(chosen);
        Forest forest{{}, best.slots};
        for (const std::size_t tree : chosen) {
            if (best.rates[tree] > best.each / 1000)
                forest.trees.emplace(best.rates[tree] * unit_, candidates_[tree].links);
        }
        return forest;
    }

  private:
    using Choice = std::vector<std::size_t>;  // among the candidates
    struct Candidate {
        Tree links;
        double intact;
        std::map<std::size_t, double> loads;  // the share of each wire's or talk link's time that a unit takes
    };
    struct Solution {
        double each = 0;
        std::vector<double> rates;  // by candidate
        std::vector<double> source_prices, link_prices;
        std::vector<Slot> slots;
    };

    std::size_t source_of(std::size_t tree) const { return candidates_[tree].links.front(); }
    Choice everything() const {
        Choice all(candidates_.size());
        for (std::size_t i = 0; i < all.size(); ++i) all[i] = i;
        return all;
    }

    // For a talk link, that of its turn.
    double usable_bps(std::size_t link) const {
        const LinkSpec& spec = network_.links[link];
        return terrain_.links[spec.kind == LinkKind::talk ? network_.turns[spec.turn].listeners[0].ear : link]
            .usable_bps();
    }

    // `price` is for all of a link's time, as a share of what the packets are worth.
    Tree cheapest_tree(std::size_t source, std::size_t first, const std::function<double(std::size_t)>& price) const {
        std::vector<double> costs;
        for (std::size_t i = 0; i < open_.size(); ++i) {
            const Link& link = terrain_.links[i];
            const LinkKind kind = network_.links[i].kind;
            const double intact = std::max(1e-9, (1 - link.loss_share()) * (1 - link.damage_share()));
            const double time = kind == LinkKind::wire || kind == LinkKind::talk ? price(i) * unit_ / usable_bps(i) : 0;
            const bool barred = !open_[i] || (kind == LinkKind::supply && i != source);
            costs.push_back(barred ? HUGE_VAL : time - std::log(intact) + 1e-9 * (1 + to_seconds(link.latency())));
        }
        return steiner_tree(network_, costs, first);
    }

    Candidate candidate_for(Tree tree) const {
        // A hopeless source must not hold the others to nothing, nor vanish from the program.
        Candidate candidate{{}, least_intact + (1 - least_intact) * intact_share_(tree)};
        for (const auto& [i, share] : loads_of(network_, terrain_.links, tree)) {
            const LinkSpec& link = network_.links[i];
            if (!link.is_physical()) continue;
            double& load = candidate.loads[link.kind == LinkKind::ear ? network_.turns[link.turn].talks[0] : i];
            load = std::max(load, share * unit_ / usable_bps(i));
        }
        candidate.links = std::move(tree);
        return candidate;
    }

    void plant_first_trees() {
        for (std::size_t i = 0; i < open_.size(); ++i) {
            if (open_[i] && network_.links[i].is_physical()) unit_ = std::min(unit_, usable_bps(i));
        }
        for (std::size_t source = 0; source < network_.origins.size(); ++source)
            add(candidate_for(cheapest_tree(source, sinks_[0], [](std::size_t) { return 1; })));
    }

    void add(Candidate candidate) {
        if (std::ranges::count(candidates_, candidate.links, &Candidate::links) > 0) return;
        for (const auto& [link, load] : candidate.loads) {
            if (network_.links[link].is_in_a_turn()) pool_.add({network_.links[link].turn});
        }
        candidates_.push_back(std::move(candidate));
    }

    void add_worthy_tree(std::size_t source, const Solution& solution) {
        const double worth = solution.source_prices[source];
        for (std::size_t i = 0; i < std::min<std::size_t>(sinks_.size(), 4) && worth > 0;
             ++i, work_ += 20 * open_.size()) {
            Candidate candidate =
                candidate_for(cheapest_tree(source, sinks_[(candidates_.size() + i) % sinks_.size()],
                                            [&](std::size_t link) { return solution.link_prices[link] / worth; }));
            double gain = worth * candidate.intact;
            for (const auto& [link, load] : candidate.loads) gain -= solution.link_prices[link] * load;
            if (gain > 1e-6 * worth * candidate.intact) return add(std::move(candidate));
        }
    }

    // Variables: the rate, the trees and the slots. Rows: the sources, the time, and the links that `row_of` gets.
    LinearProgram program_for(const Choice& trees, std::map<std::size_t, std::size_t>& row_of) const {
        const std::size_t sources = network_.origins.size(), columns = 1 + trees.size() + pool_.slots().size();
        LinearProgram program{std::vector<double>(columns), std::vector(sources + 1, std::vector<double>(columns)),
                              std::vector<double>(sources)};
        program.values[0] = 1;
        program.limits.push_back(1);
        for (std::size_t source = 0; source < sources; ++source) program.rows[source][0] = 1;
        for (std::size_t j = 0; j < trees.size(); ++j) {
            program.rows[source_of(trees[j])][1 + j] = -candidates_[trees[j]].intact;
            for (const auto& [link, load] : candidates_[trees[j]].loads) {
                if (row_of.try_emplace(link, program.rows.size()).second) {
                    program.rows.emplace_back(columns);
                    program.limits.push_back(network_.links[link].is_in_a_turn() ? 0 : 1);
                }
                program.rows[row_of[link]][1 + j] = load;
            }
        }
        for (std::size_t j = 1 + trees.size(); j < columns; ++j) {
            program.rows[sources][j] = 1;
            for (const std::size_t turn : pool_.slots()[j - 1 - trees.size()]) {
                if (const auto row = row_of.find(network_.turns[turn].talks[0]); row != row_of.end())
                    program.rows[row->second][j] = -1;
            }
        }
        return program;
    }

    Solution solve(const Choice& trees) {
        for (const std::size_t sources = network_.origins.size();;) {
            std::map<std::size_t, std::size_t> row_of;
            const Optimum optimum = maximize(program_for(trees, row_of));
            work_ += optimum.work;
            Solution solution{optimum.amounts[0], std::vector<double>(candidates_.size()), optimum.prices,
                              std::vector<double>(open_.size()),
                              pool_.in_use(std::span(optimum.amounts).subspan(1 + trees.size()))};
            for (std::size_t j = 0; j < trees.size(); ++j) solution.rates[trees[j]] = optimum.amounts[1 + j];
            std::vector<double> worths(network_.turns.size());
            for (const auto& [link, row] : row_of) {
                solution.link_prices[link] = optimum.prices[row];
                if (network_.links[link].is_in_a_turn()) worths[network_.links[link].turn] = optimum.prices[row];
            }
            const std::size_t slots = pool_.slots().size();
            if (work_ < 2 * most_forest_work) pool_.grow(worths, optimum.prices[sources]);
            if (pool_.slots().size() == slots) return solution;
        }
    }

    // Each source tries its other trees while the rest keep theirs.
    Solution improve_one_by_one(Choice& chosen, const Choice& ranked) {
        Solution best = solve(chosen);
        for (std::size_t i = 0; i < 2 * chosen.size(); ++i) {
            std::size_t tried = 0;
            for (const std::size_t tree : ranked) {
                Choice other = chosen;
                if (source_of(std::exchange(other[i % chosen.size()], tree)) != source_of(tree) || other == chosen)
                    continue;
                if (++tried > most_single_trees_tried || work_ > 2 * most_forest_work) break;
                Solution solution = solve(other);
                if (solution.each <= best.each * (1 + 1e-4)) continue;
                best = std::move(solution);
                chosen = std::move(other);
            }
        }
        return best;
    }

    const Terrain& terrain_;
    const Network& network_;
    std::vector<std::size_t> sinks_;
    const std::function<double(const Tree&)>& intact_share_;
    std::vector<bool> open_;
    SlotPool pool_;
    double unit_ = HUGE_VAL;  // in bits a second
    std::vector<Candidate> candidates_;
    std::size_t work_ = 0;
};

}  // namespace

Uses loads_of(const Network& network, const std::vector<Link>& links, const Tree& tree) {
    Uses loads;
    std::map<std::size_t, double> arriving{{network.source(), 1}};
    for (const std::size_t i : tree) {
        const double share = arriving.at(network.links[i].from);
        loads[i] = std::clamp(share * room_for_queues, least_load, 1.0);
        arriving[network.links[i].to] = share * (1 - links[i].loss_share());
    }
    return loads;
}

Forest plant_forest(const Terrain& terrain, bool one_each, const std::function<double(const Tree&)>& intact_share) {
    return Forester(terrain, intact_share).plant(one_each);
}

}  // namespace lrpcsim::channel
