#include "lib/codes/by_stripes.hpp"

#include <algorithm>
#include <list>

#include "lib/codes/check_system.hpp"
#include "lib/codes/evidence.hpp"
#include "lib/linalg/submodules.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim::detail {
namespace {

class StripeLoop {
  public:
    StripeLoop(const Problem& problem, StripeDecoder decode_stripe)
        : problem_(problem), code_(problem.code), decode_stripe_(decode_stripe), stripes_(problem.stripes()) {}

    Matrix run(Attempt& attempt) {
        Matrix codeword = decode(0, attempt);
        if (attempt.failure != Failure::none || stripes_ == 1) return codeword;
        solved_.resize(stripes_);
        keep(0, codeword);
        for (std::size_t index = 1; index < stripes_; ++index) {
            // While every stripe brings new locations, the next is unlikely to fit those that are known.
            const bool alone_first = still_growing_;
            if (solved_[index] || (!alone_first && solve_from(index))) continue;
            if (fails_where_it_did(index, attempt)) return {};
            Attempt alone = attempt;
            codeword = decode(index, alone);
            if (alone.failure != Failure::none && alone_first && solve_from(index)) continue;
            attempt = alone;
            if (attempt.failure != Failure::none) return {};
            keep(index, codeword);
        }
        return std::move(answer_);
    }

  private:
    struct Located {
        Matrix locations;
        bool may_hide_another;
        std::optional<CheckSystem> system;  // made when a stripe is first tried on it
    };

    // Decodes a stripe on its own, and notes its locations.
    Matrix decode(std::size_t index, Attempt& attempt) {
        const Stripe stripe{problem_.reception, index, code_.m()};
        attempt = {attempt.decoder, Failure::none, index};
        record_step(
            Step::stripe, [] { return Matrix(); }, index);
        Matrix codeword = decode_stripe_(code_, stripe, attempt);
        if (attempt.failure == Failure::none) {
            const bool classical = is_classical(problem_, attempt);
            untested_ = untested_ || (classical && !is_sure_of_evidence(problem_, attempt.support_rank.value_or(0)));
            attempt.untested = untested_;
            if (classical && stripes_ == 1) return codeword;
            found_.emplace(column_module(stripe.payload() - problem_.reception.coefficients() * codeword));
            if (classical || is_believable(found_->free_hull(), attempt)) return codeword;
        }
        problem_.memory.hard_stripe = index;
        problem_.memory.hopeless = stripe.hopeless && index == 0;
        return {};
    }

    // Once the locations are too many to share, the order of the stripes cannot change the outcome. So the one that
    // stopped the last try goes next.
    bool fails_where_it_did(std::size_t next, Attempt& attempt) {
        const std::size_t hard = problem_.memory.hard_stripe;
        if (!exhausted_ || hard <= next || solved_[hard]) return false;
        problem_.memory.hard_stripe = 0;
        if (fitting(hard) != untried_.end()) return false;
        Attempt there = attempt;
        decode(hard, there);
        if (there.failure == Failure::none) return false;
        attempt = there;
        return problem_.memory.out_of_order = true;
    }

    bool is_believable(const Matrix& locations, Attempt& attempt) {
        if (!has_evidence(problem_, {locations, 1}, attempt)) {
            attempt.failure = Failure::weak_evidence;
        } else if (may_hide_a_location(problem_, attempt) && can_hide_beside(locations)) {
            attempt.failure = Failure::ambiguous;
        }
        return attempt.failure == Failure::none;
    }

    // Fewer locations leave more checks, so what holds for a module holds for its parts.
    bool can_hide_beside(const Matrix& locations) const {
        std::vector<Module>& cleared = problem_.cleared_locations;
        if (std::ranges::any_of(cleared, [&](const Module& larger) { return larger.contains(locations); }))
            return false;
        if (CheckSystem(code_, problem_.reception, locations).can_hide_a_location()) return true;
        cleared.emplace_back(locations);
        return false;
    }

    Matrix in_wanted_form(Matrix rows) const {
        return problem_.wants_codewords ? codewords_from(code_, std::move(rows))
                                        : messages_from(code_, std::move(rows));
    }

    void keep(std::size_t index, const Matrix& codeword) {
        const Matrix rows = in_wanted_form(codeword);
        if (index == 0) answer_ = Matrix(code_.ring(), rows.rows(), stripes_ * code_.m());
        answer_.paste(0, index * code_.m(), rows);
        solved_[index] = true;
        if (found_ && std::ranges::count(solved_, false) > 0) share(*found_);
    }

    void share(const Module& found) {
        if (exhausted_) return;
        still_growing_ = shared_ && !shared_->contains(found.basis());
        if (shared_ && !still_growing_) return;
        shared_ = shared_ ? *shared_ + found : found;
        Matrix locations = shared_->free_hull();
        Attempt unreported;
        exhausted_ = !has_evidence(problem_, {locations, 0}, unreported);
        if (!exhausted_) untried_.push_front({std::move(locations), may_hide_a_location(problem_, unreported), {}});
    }

    // Locations at which all the errors of this stripe lie, and which can be believed.
    std::list<Located>::iterator fitting(std::size_t index) {
        const Matrix payload = problem_.reception.payload(index * code_.m(), code_.m());
        // A module that is not free has several hulls, so a newer one need not hold an older.
        std::vector<Module> missed;
        for (auto located = untried_.begin(); located != untried_.end();) {
            if (std::ranges::any_of(missed, [&](const Module& hull) { return hull.contains(located->locations); })) {
                ++located;
                continue;
            }
            if (!located->system) located->system.emplace(code_, problem_.reception, located->locations);
            const CheckSystem& system = *located->system;
            if (system.is_determined() && !system.solve(payload).syndromes.is_zero()) {
                missed.emplace_back(located++->locations);
                continue;
            }
            if (system.is_determined() && !(located->may_hide_another && system.can_hide_a_location())) return located;
            exhausted_ = true;
            located = untried_.erase(located);
        }
        return untried_.end();
    }

    // If this stripe fits, the later ones are likely to, and all are solved at once.
    bool solve_from(std::size_t first) {
        const auto located = fitting(first);
        if (located == untried_.end()) return false;
        const std::size_t m = code_.m();
        const Matrix payload = problem_.reception.payload(first * m, (stripes_ - first) * m);
        CheckSystem::Solution solution = located->system->solve(payload);
        const Matrix rows = in_wanted_form(std::move(solution.rows));
        const Module applied(located->locations);
        const auto unsolved = std::ranges::count(solved_, false);
        untried_.remove_if([&](const Located& other) { return applied.contains(other.locations); });
        const bool all_fit = solution.syndromes.is_zero();
        for (std::size_t index = first, run = 0; index <= stripes_; ++index) {
            const std::size_t at = (index - first) * m;
            if (index < stripes_ && !solved_[index] && (all_fit || solution.syndromes.column_range(at, m).is_zero())) {
                solved_[index] = true;
                run += m;
            } else {
                copy_block(answer_, 0, index * m - run, rows, 0, at - run, rows.rows(), run);
                run = 0;
            }
        }
        record_step(
            Step::other_stripes, [&] { return applied.basis(); },
            std::size_t(unsolved - std::ranges::count(solved_, false)));
        return true;
    }

    const Problem& problem_;
    const LinearCode& code_;
    StripeDecoder decode_stripe_;
    std::size_t stripes_;
    Matrix answer_;
    std::vector<bool> solved_;
    std::optional<Module> found_;   // the locations of the stripe that was decoded last
    std::optional<Module> shared_;  // those of all stripes so far
    bool untested_ = false;         // some stripe so far was
    bool exhausted_ = false;        // they have become too many to solve at once
    bool still_growing_ = false;    // the last stripe added to those of the stripes before it
    std::list<Located> untried_;    // newest first: locations that have yet to be applied to the unsolved stripes
};

}  // namespace

Matrix decode_by_stripes(const Problem& problem, StripeDecoder decode_stripe, Attempt& attempt) {
    return StripeLoop(problem, decode_stripe).run(attempt);
}

}  // namespace lrpcsim::detail
