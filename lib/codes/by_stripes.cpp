#include "lib/codes/by_stripes.hpp"

#include <algorithm>

#include "lib/codes/evidence.hpp"
#include "lib/codes/located.hpp"
#include "lib/linalg/submodules.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim::detail {
namespace {

// With nothing missing and nothing more to come, an answer within the radius is the classical decoder's. It
// stands as it is, so that the sink and the paper have the same failure rate.
bool is_classical(const Problem& problem, const Attempt& attempt) {
    return !problem.options.more_may_come && problem.reception.erasures() == 0 && attempt.expansions.value_or(1) == 1 &&
           attempt.support_rank.value_or(0) <= problem.code.radius();
}

class StripeLoop {
  public:
    explicit StripeLoop(const Problem& problem) : problem_(problem) {}

    Matrix run(StripeDecoder decode_stripe, Attempt& attempt) {
        const Reception& reception = problem_.reception;
        const std::size_t m = problem_.code.m();
        const std::size_t stripes = problem_.stripes();
        for (std::size_t index = 0; index < stripes; ++index) {
            if (index > 0 && solved_[index]) continue;
            const Stripe stripe{reception, index, m};
            attempt = {attempt.decoder, Failure::none, index};
            Matrix codeword = decode_stripe(problem_.code, stripe, attempt);
            if (attempt.failure != Failure::none) return {};
            const bool classical = is_classical(problem_, attempt);
            if (classical && stripes == 1) return codeword;

            const Module locations =
                column_module(stripe.of(reception.payload()) - reception.coefficients() * codeword);
            if (!classical && !is_believable({locations.free_hull(), 1}, attempt)) return {};
            if (index == 0) {
                codewords_ = Matrix(codeword.ring(), codeword.rows(), stripes * m);
                solved_.resize(stripes);
            }
            codewords_.paste(0, index * m, codeword);
            solved_[index] = true;
            if (std::count(solved_.begin(), solved_.end(), false) > 0) solve_the_rest(locations);
        }
        return std::move(codewords_);
    }

  private:
    const CheckSystem& system() {
        if (!system_) system_.emplace(problem_);
        return *system_;
    }

    bool is_believable(const Explanation& explanation, Attempt& attempt) {
        if (!has_evidence(problem_, explanation, attempt)) {
            attempt.failure = Failure::weak_evidence;
        } else if (may_hide_a_location(problem_, attempt) && system().can_hide_a_location(explanation.locations)) {
            attempt.failure = Failure::ambiguous;
        }
        return attempt.failure == Failure::none;
    }

    void solve_the_rest(const Module& found) {
        if (exhausted_) return;
        const bool known = shared_ && shared_->contains(found.basis());
        if (known) return;
        shared_ = shared_ ? *shared_ + found : found;
        const Matrix locations = shared_->free_hull();
        Attempt unreported;
        std::optional<CheckSystem::Solution> solution;
        if (is_believable({locations, 0}, unreported)) solution = system().solve(locations);
        exhausted_ = !solution;
        if (!solution) return;
        const std::size_t m = problem_.code.m();
        for (std::size_t index = 0; index < solved_.size(); ++index) {
            if (solved_[index]) {
                copy_block(solution->codewords, 0, index * m, codewords_, 0, index * m, codewords_.rows(), m);
            } else {
                solved_[index] = solution->fits[index];
            }
        }
        codewords_ = std::move(solution->codewords);
    }

    const Problem& problem_;
    Matrix codewords_;
    std::vector<bool> solved_;
    std::optional<CheckSystem> system_;
    std::optional<Module> shared_;  // the locations of all stripes so far
    bool exhausted_ = false;        // they have become too many to solve at once
};

}  // namespace

Matrix decode_by_stripes(const Problem& problem, StripeDecoder decode_stripe, Attempt& attempt) {
    return StripeLoop(problem).run(decode_stripe, attempt);
}

}  // namespace lrpcsim::detail
