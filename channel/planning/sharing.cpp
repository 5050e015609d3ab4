#include "channel/planning/sharing.hpp"

#include <algorithm>
#include <numeric>

#include "channel/network/graph.hpp"
#include "lrpcsim/detail/stop.hpp"

namespace lrpcsim::channel {
namespace {

// These limit planning time: the linear programs solved, and their total Optimum::work. The status is then `cut_short`.
constexpr std::size_t most_rounds = 400;
constexpr std::size_t most_work = 2'000'000'000;

// Solves a linear program in the rate and the slots' shares. Violated cuts are added as rows (cutting planes), and
// slots that would raise the rate as columns (column generation).
class AirtimeSolver {
  public:
    AirtimeSolver(const Network& network, const Capacities& capacities)
        : network_(network), capacities_(capacities), pool_(network) {
        for (std::size_t i = 0; i < network.links.size(); ++i) {
            if (network.links[i].is_physical()) unit_ += capacities.bps[i];
        }
        // The rate with no limit on time is a scale near the answer's.
        if (unit_ > 0) unit_ *= rate_with(std::vector<double>(network.turns.size(), 1));
    }

    Sharing run() {
        if (unit_ == 0) return {.turn_shares = std::vector<double>(network_.turns.size())};
        cuts_.clear();
        for (std::size_t turn = 0; turn < network_.turns.size(); ++turn) {
            if (!network_.turns[turn].is_narrow) pool_.add({turn});
        }
        const std::size_t alone = pool_.slots().size();
        std::vector<double> shares;
        double most = 1;
        bool is_feasible = alone == 0;
        SolverStatus status = is_feasible ? SolverStatus::optimal : SolverStatus::cut_short;
        std::size_t round = 0;
        for (std::size_t work = 0; round < most_rounds && work < most_work && alone > 0; ++round) {
            const Optimum optimum = maximize(program());
            work += optimum.work;
            shares.assign(optimum.amounts.begin() + 1, optimum.amounts.end());
            most = optimum.status == SolverStatus::optimal ? optimum.amounts[0] : 1;
            const bool has_grown =
                capacities_.time_groups.empty() && pool_.grow(turn_prices(optimum), optimum.prices[1]);
            is_feasible = !add_cuts(optimum.amounts[0], pool_.turn_shares(shares));
            if (!is_feasible || has_grown) continue;
            status = optimum.status;
            break;
        }
        // A search that was cut short may have left out a turn that some cut needs.
        for (std::size_t i = 0; i < shares.size() && !is_feasible; ++i)
            shares[i] = 0.8 * shares[i] + (i < alone ? 0.2 / double(alone) : 0);
        Sharing sharing{0, most * unit_, pool_.turn_shares(shares), pool_.in_use(shares), status, round};
        sharing.each_bps = rate_with(sharing.turn_shares) * unit_;
        return sharing;
    }

  private:
    // A cut's capacity for each source behind it, in multiples of `unit_`.
    struct Cut {
        double wired = 0;
        std::vector<double> by_turn;

        double carries(const std::vector<double>& shares) const {
            return std::inner_product(shares.begin(), shares.end(), by_turn.begin(), wired);
        }
    };

    double cost_of(std::size_t turn) const { return capacities_.turn_costs.empty() ? 0 : capacities_.turn_costs[turn]; }

    // Variables: the rate and the slots. Rows: a cap on the rate, the time of each group, and the cuts.
    LinearProgram program() const {
        const std::vector<std::size_t>& groups = capacities_.time_groups;
        const std::size_t first_cut = groups.empty() ? 2 : 2 + std::ranges::max(groups), slots = pool_.slots().size();
        LinearProgram program{{1}, std::vector(first_cut + cuts_.size(), std::vector<double>(1 + slots))};
        program.rows[0][0] = 1;
        program.limits.assign(first_cut, 1);
        for (const Cut& cut : cuts_) {
            program.rows[program.limits.size()][0] = 1;
            program.limits.push_back(cut.wired);
        }
        for (const TurnSet& slot : pool_.slots()) {
            const std::size_t column = program.values.size();
            program.values.push_back(0);
            program.rows[groups.empty() ? 1 : 1 + groups[slot[0]]][column] = 1;
            for (const std::size_t turn : slot) {
                program.values.back() -= cost_of(turn);
                for (std::size_t i = 0; i < cuts_.size(); ++i)
                    program.rows[first_cut + i][column] -= cuts_[i].by_turn[turn];
            }
        }
        return program;
    }

    std::vector<double> turn_prices(const Optimum& optimum) const {
        std::vector<double> turn_prices(network_.turns.size());
        for (std::size_t turn = 0; turn < turn_prices.size(); ++turn) {
            turn_prices[turn] = -cost_of(turn);
            for (std::size_t i = 0; i < cuts_.size(); ++i)
                turn_prices[turn] += optimum.prices[2 + i] * cuts_[i].by_turn[turn];
        }
        return turn_prices;
    }

    Cut cut_at(const std::vector<bool>& side) const {
        const auto behind =
            double(std::ranges::count_if(network_.origins, [&](std::size_t origin) { return side[origin]; }));
        Cut cut{behind > 0 ? 0 : HUGE_VAL, std::vector<double>(network_.turns.size())};
        for (std::size_t i = network_.origins.size(); i < network_.links.size() && behind > 0; ++i) {
            const LinkSpec& link = network_.links[i];
            if (side[link.from] && !side[link.to])
                (link.is_in_a_turn() ? cut.by_turn[link.turn] : cut.wired) += capacities_.bps[i] / unit_ / behind;
        }
        return cut;
    }

    // Adds the cuts that cannot carry `rate`, and returns whether there were any. A turn with no time gets a tiny
    // share, so that the min-cut found is a narrow one.
    bool add_cuts(double rate, const std::vector<double>& shares) {
        Weights weights;
        for (std::size_t i = 0; i < network_.links.size(); ++i) {
            const LinkSpec& link = network_.links[i];
            const double carried =
                link.kind == LinkKind::supply
                    ? rate
                    : capacities_.bps[i] / unit_ * (link.is_in_a_turn() ? shares[link.turn] + 1e-10 : 1);
            weights.push_back(std::llround(std::min(carried / rate, 2.0 * double(network_.origins.size())) * 0x1p38));
        }
        const std::size_t known = cuts_.size();
        for (const std::size_t sink : network_.sinks()) {
            detail::throw_if_stopped();
            Cut cut = cut_at(source_side(network_, weights, sink));
            if (cut.carries(shares) < rate * (1 - 1e-6) - 1e-8 * double(!shares.empty()))
                cuts_.push_back(std::move(cut));
        }
        return cuts_.size() > known;
    }

    // Dinkelbach's method: each cut that is too narrow gives a lower rate to try.
    double rate_with(const std::vector<double>& shares) {
        double rate = 1;
        while (rate > 0 && add_cuts(rate, shares)) {
            for (const Cut& cut : cuts_) rate = std::min(rate, cut.carries(shares));
        }
        return rate;
    }

    const Network& network_;
    const Capacities& capacities_;
    SlotPool pool_;
    double unit_ = 0;  // in bits a second
    std::vector<Cut> cuts_;
};

}  // namespace

void Capacities::fill_in_turns(const Network& network, const std::vector<double>& turn_bps,
                               const std::vector<double>& heard_shares) {
    for (std::size_t i = 0; i < network.turns.size(); ++i) {
        const Turn& turn = network.turns[i];
        std::vector<double> missed(turn.tx_links.size(), 1);
        for (const Turn::Listener& listener : turn.listeners) {
            for (const Turn::Signal& signal : listener.signals) {
                bps[signal.air_link] = std::min(bps[signal.air_link], bps[listener.rx_link]);
                missed[signal.transmitter] *= bps[listener.rx_link] > 0 ? 1 - heard_shares[listener.rx_link] : 1;
            }
        }
        for (std::size_t j = 0; j < missed.size(); ++j)
            bps[turn.tx_links[j]] = bps[turn.tx_links[j]] > 0 ? turn_bps[i] * (1 - missed[j]) : 0;
    }
}

Sharing share_out(const Network& network, const Capacities& capacities) {
    return AirtimeSolver(network, capacities).run();
}

}  // namespace lrpcsim::channel
