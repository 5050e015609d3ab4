#include "lib/codes/bit_steps.hpp"

#include <algorithm>

#include "lib/codes/sink_decoder.hpp"
#include "lib/linalg/echelon.hpp"
#include "lib/ring/bit_rows.hpp"

namespace lrpcsim::detail {
namespace {

template <unsigned Digits, std::size_t Words>
class BitStepsOf final : public BitSteps {
  public:
    explicit BitStepsOf(const LrpcSteps& steps)
        : steps_(steps),
          checks_(steps.h().rows() / steps.lambda()),
          h_(steps.h()),
          h_inverse_(steps.h_inverse()),
          h_checking_(gather_rows(steps.h(), steps.checking_rows())),
          by_f_(steps.lambda()) {
        const Matrix identity = Matrix::identity(steps.h().ring(), steps.m());
        const auto tabulate = [](const Matrix& matrix, Sums& sums) {
            std::vector<Row> rows;
            std::vector<std::uint64_t> scratch;
            append_bits(rows, matrix, scratch);
            sums.assign(rows);
        };
        for (std::size_t l = 0; l < by_f_.size(); ++l) tabulate(steps.times_f(l, identity), by_f_[l]);
        tabulate(steps.over_first_f(identity), by_first_f_inverse_);
    }

    std::optional<Matrix> correct(const Matrix& word, const Matrix& deviations, Attempt& attempt) const override {
        thread_local Work work;
        find_syndromes(word, deviations, work);
        attempt.syndrome_rank = work.v.size();
        intersect(work);
        if (work.support.size() > 64) return {};
        attempt.support_rank = work.support.size();
        attempt.failure = work.v.empty() ? Failure::none : take_off_error(work);
        return attempt.failure == Failure::none ? matrix_of(work.word, word.ring(), word.columns(), work.scratch)
                                                : Matrix();
    }

  private:
    using Row = BitRow<Digits, Words>;
    using Pair = BitRow<Digits, 2 * Words>;
    using Sums = SubsetSums<Digits, Words>;
    using Factors = BitFactors<Digits>;
    using Coordinates = BitRow<Digits, 1>;  // in the support's hull

    // Kept from word to word, so that nothing is allocated.
    struct Work {
        std::vector<std::uint64_t> scratch;
        std::vector<Row> word, deviations, terms, syndromes, v, support;
        std::vector<Pair> pairs, splits;
        std::vector<Coordinates> parts, chosen, error;
        Pivots v_pivots, support_pivots, pivots;
        Clearer<Digits, Words> by_v;
        Clearer<Digits, 2 * Words> by_products;
        Sums sums;
        typename Factors::template Sums<Words> word_sums;
        typename Factors::template Sums<1> small_sums;
    };

    Row times_f(std::size_t l, const Row& row) const {
        return l == 0 && steps_.first_f_is_one() ? row : by_f_[l].times(row);
    }

    void find_syndromes(const Matrix& word, const Matrix& deviations, Work& work) const {
        work.word.clear();
        append_bits(work.word, word, work.scratch);
        work.word_sums.assign(work.word);
        h_.times(work.word_sums, work.terms);
        work.syndromes.resize(checks_);
        for (std::size_t i = 0; i < checks_; ++i) work.syndromes[i] = times_f(0, work.terms[i]);
        for (std::size_t l = 1; l < by_f_.size(); ++l) {
            for (std::size_t i = 0; i < checks_; ++i) work.syndromes[i].add(times_f(l, work.terms[l * checks_ + i]));
        }
        work.v = work.syndromes;
        work.deviations.clear();
        append_bits(work.deviations, deviations, work.scratch);
        for (std::size_t l = 0; l < by_f_.size(); ++l) {
            for (const Row& deviation : work.deviations) work.v.push_back(times_f(l, deviation));
        }
        echelon_bits<Words>(work.v, work.v_pivots);
        work.v.resize(work.v_pivots.size());
    }

    // Zassenhaus's method. The rows of V with a unit pivot need no place in the elimination, but to act on the others.
    void intersect(Work& work) const {
        const auto units = std::size_t(std::ranges::count(work.v_pivots, 0U, &Pivot::valuation));
        work.by_v.assign(work.v, std::span(work.v_pivots).first(units));
        work.support = work.v;
        for (Row& row : work.support) row = steps_.first_f_is_one() ? row : by_first_f_inverse_.times(row);
        for (std::size_t l = 1; l < by_f_.size(); ++l) {
            work.pairs.clear();
            for (std::size_t i = units; i < work.v.size(); ++i) work.pairs.push_back(side_by_side(work.v[i], Row()));
            for (const Row& row : work.support)
                work.pairs.push_back(side_by_side(work.by_v.cleared(times_f(l, row)), row));
            echelon_bits<Words>(work.pairs, work.pivots);
            work.support.clear();
            for (std::size_t i = 0; i < work.pairs.size(); ++i) {
                const Row right = work.pairs[i].template words<Words>(Words);
                if (i >= work.pivots.size()) work.support.push_back(right);
                if (i < work.pivots.size() && work.pivots[i].valuation > 0)
                    work.support.emplace_back().add_twice(right);
            }
            echelon_bits<Words>(work.support, work.support_pivots);
            work.support.resize(work.support_pivots.size());
        }
    }

    // Leaves the negative of each syndrome's coordinates beside what is left of it.
    Failure split_syndromes(Work& work) const {
        const std::size_t t = work.support.size();
        if (by_f_.size() * t > steps_.m()) return Failure::support_too_large;
        for (std::size_t i = 0; i < t; ++i) {
            if (work.support_pivots[i].valuation > 0) work.support[i] = {{work.support[i].bits[Digits - 1]}};
        }
        work.pairs.clear();
        for (std::size_t i = 0; i < by_f_.size() * t; ++i) {
            work.pairs.push_back(side_by_side(times_f(i / t, work.support[i % t]), Row()));
            work.pairs.back().bits[0][Words + i / 64] = std::uint64_t{1} << i % 64;
        }
        echelon_bits<Words>(work.pairs, work.pivots, true);
        if (work.pivots.size() < work.pairs.size()) return Failure::support_too_large;
        work.splits.clear();
        work.by_products.assign(work.pairs, work.pivots);
        for (const Row& syndrome : work.syndromes)
            work.splits.push_back(work.by_products.cleared(side_by_side(syndrome, Row())));
        const bool all_split =
            std::ranges::all_of(work.splits, [](const Pair& pair) { return pair.template words<Words>(0).is_zero(); });
        return all_split ? Failure::none : Failure::support_not_found;
    }

    Failure take_off_error(Work& work) const {
        if (const Failure failure = split_syndromes(work); failure != Failure::none) return failure;
        const std::size_t t = work.support.size();
        work.parts.clear();
        for (std::size_t l = 0; l < by_f_.size(); ++l) {
            for (const Pair& split : work.splits) work.parts.push_back(split.entries(64 * Words + l * t, t));
        }
        work.chosen.clear();
        for (const Pivot& row : steps_.solving_rows()) work.chosen.push_back(work.parts[row.column]);
        work.small_sums.assign(work.chosen);
        h_inverse_.times(work.small_sums, work.error);
        if (!steps_.checking_rows().empty()) work.small_sums.assign(work.error);
        h_checking_.times(work.small_sums, work.chosen);
        for (std::size_t i = 0; i < work.chosen.size(); ++i) {
            if (work.chosen[i].bits != work.parts[steps_.checking_rows()[i].column].bits) return Failure::no_solution;
        }
        work.sums.assign(work.support);
        for (std::size_t j = 0; j < work.word.size(); ++j) work.word[j].add(work.sums.times(work.error[j]));
        return Failure::none;
    }

    const LrpcSteps& steps_;
    std::size_t checks_;
    Factors h_, h_inverse_, h_checking_;
    std::vector<Sums> by_f_;
    Sums by_first_f_inverse_;
};

template <unsigned Digits>
std::unique_ptr<const BitSteps> make_with(const LrpcSteps& steps) {
    if (steps.m() <= 64) return std::make_unique<BitStepsOf<Digits, 1>>(steps);
    if (steps.m() <= 128) return std::make_unique<BitStepsOf<Digits, 2>>(steps);
    return std::make_unique<BitStepsOf<Digits, 4>>(steps);
}

}  // namespace

std::unique_ptr<const BitSteps> BitSteps::make(const LrpcSteps& steps) {
    const Ring& ring = steps.h().ring();
    if (ring.p() != 2 || ring.s() != 1 || ring.r() > 2 || steps.m() > 256) return nullptr;
    return ring.r() == 1 ? make_with<1>(steps) : make_with<2>(steps);
}

}  // namespace lrpcsim::detail
