#include "apps/formats/steps.hpp"

#include "apps/formats/symbols.hpp"
#include "lrpcsim/lrpc.hpp"
#include "lrpcsim/module.hpp"

namespace lrpcsim::app {
namespace {

using detail::Step;

// What the steps on one stripe, or on all, should have been.
class TrueSteps {
  public:
    TrueSteps(const LinearCode& code, const detail::RecordedTry& recorded, const Matrix& sent,
              std::optional<std::size_t> stripe)
        : code_(code), extension_(code.extension()) {
        const std::size_t first = stripe.value_or(0) * code.m(), width = stripe ? code.m() : recorded.payload.columns();
        codewords_ = sent.column_range(first, width);
        packet_error_ = recorded.payload.column_range(first, width) - recorded.coefficients * codewords_;
    }

    void check(CheckedStep& checked) {
        const Step& step = checked.step;
        switch (step.kind) {
            case Step::word:
                word_error_ = step.value - codewords_;
                return;
            case Step::deviations:
                support_.emplace(Module(word_error_.reshaped(code_.m())) + Module(step.value.reshaped(code_.m())));
                return;
            case Step::syndrome_space:
                checked.product_rank = f().rows() * support_->rank();
                return compare(checked, times_f());
            case Step::reduction:
                return compare(checked, times_f());
            case Step::expansion:
                return compare(checked, expanded(step.number));
            case Step::quotient:
                return compare(checked,
                               product(extension_, times_f(), Module(extension_.inverse(f().row(step.number)))));
            case Step::support:
                return compare(checked, *support_);
            case Step::word_error:
            case Step::packet_error:
                checked.truth = step.kind == Step::word_error ? word_error_ : packet_error_;
                checked.differs = *checked.truth != step.value;
                return;
            case Step::residual_space:
            case Step::annihilator:
                checked.true_rank = rank(packet_error_);
                checked.differs = step.value.rows() != *checked.true_rank + (step.kind == Step::annihilator ? 1 : 0);
                return;
            case Step::locations: {
                // A module that is not free lies in several free ones of its rank, and any of them will do.
                const Module locations(packet_error_.transposed());
                checked.truth = locations.free_hull();
                checked.differs =
                    step.value.rows() != locations.rank() || !Module(step.value).contains(locations.basis());
                return;
            }
            default:
                return;
        }
    }

  private:
    const Matrix& f() const { return dynamic_cast<const LrpcCode&>(code_).definition().f; }
    Module times_f() const { return product(extension_, *support_, Module(f())); }
    Module expanded(std::size_t expansions) const {
        Matrix one_and_g = extension_.one();
        one_and_g.append_rows(extension_.multiply(f().row(1), extension_.inverse(f().row(0))));
        Module space = times_f();
        for (std::size_t i = 1; i < expansions; ++i) space = product(extension_, space, Module(one_and_g));
        return space;
    }
    static void compare(CheckedStep& checked, const Module& truth) {
        checked.truth = truth.basis();
        checked.differs = !(truth == Module(checked.step.value));
    }

    const LinearCode& code_;
    const Extension& extension_;
    Matrix codewords_, packet_error_, word_error_;
    std::optional<Module> support_;  // of the errors, the erased symbols and the deviations
};

// A list of symbols; of rows of symbols, for several stripes; or for locations, of vectors over R.
Json value_json(Step::Kind kind, const Matrix& value, std::size_t m) {
    const bool is_over_r = kind == Step::locations || kind == Step::other_stripes;
    const bool is_by_stripe = kind == Step::residuals || kind == Step::residual_space || value.columns() > m;
    Json rows = Json::array();
    for (std::size_t i = 0; i < value.rows(); ++i) {
        rows.push_back(is_over_r || !is_by_stripe ? elements_json(value, i, 0, value.columns())
                                                  : word_json(value.row(i).reshaped(m), m));
    }
    return rows;
}

// A step that was taken more than once keeps its last value.
void put(Json& steps, const Step& step, const Matrix& value, std::size_t m) {
    Json& place = steps[std::string(key_of(step.kind))];
    if (step.kind == Step::quotient && step.number == 0) place = Json::array();
    step.kind == Step::quotient ? place.push_back(value_json(step.kind, value, m))
                                : void(place = value_json(step.kind, value, m));
}

Json stripe_json(const StripeSteps& stripe, std::size_t m, bool knows_truth) {
    Json steps = Json::object(), truth = Json::object();
    if (stripe.stripe) steps["stripe"] = *stripe.stripe;
    for (const CheckedStep& checked : stripe.steps) {
        const Step& step = checked.step;
        put(steps, step, step.value, m);
        if (step.kind == Step::support) steps["error"] = nullptr;
        if (step.kind == Step::expansion) steps["expansions"] = step.number;
        if (checked.truth) put(truth, step, *checked.truth, m);
        if (checked.true_rank) truth["error_rank"] = *checked.true_rank;
    }
    if (!knows_truth) return steps;
    steps["should_be"] = truth;
    const CheckedStep* difference = stripe.first_difference();
    steps["first_difference"] = difference != nullptr ? Json(key_of(difference->step.kind)) : Json();
    return steps;
}

}  // namespace

const CheckedStep* StripeSteps::first_difference() const {
    const auto found = std::ranges::find(steps, true, &CheckedStep::differs);
    return found == steps.end() ? nullptr : &*found;
}

std::string_view key_of(Step::Kind kind) {
    constexpr std::array<std::string_view, 18> keys{
        "stripe",      "word",      "deviations", "syndrome",  "syndrome_space", "expanded_space", "reduced_space",
        "quotients",   "support",   "error",      "residuals", "residual_space", "locations",      "shared_locations",
        "annihilator", "numerator", "message",    "error"};
    return keys.at(kind);
}

bool is_a_space(Step::Kind kind) {
    return kind == Step::deviations || (kind >= Step::syndrome_space && kind <= Step::support) ||
           kind == Step::locations || kind == Step::other_stripes;
}

std::vector<StripeSteps> checked_steps(const LinearCode& code, const detail::RecordedTry& recorded, std::size_t decoder,
                                       const Matrix* sent) {
    std::vector<StripeSteps> stripes;
    std::optional<TrueSteps> truth;
    for (const Step& step : recorded.decoders.at(decoder).steps) {
        // The joint decoder begins again with all stripes if a sample of them was too few.
        const bool begins_again = step.kind == Step::residuals && !stripes.empty() && !stripes.back().stripe;
        if (begins_again) stripes.pop_back();
        if (step.kind == Step::stripe || stripes.empty()) {
            stripes.push_back({step.kind == Step::stripe ? std::optional(step.number) : std::nullopt});
            if (sent != nullptr) truth.emplace(code, recorded, *sent, stripes.back().stripe);
        }
        if (step.kind == Step::stripe) continue;
        CheckedStep& checked = stripes.back().steps.emplace_back(CheckedStep{step});
        if (truth) truth->check(checked);
    }
    std::erase_if(stripes, [](const StripeSteps& stripe) { return stripe.steps.empty(); });
    return stripes;
}

void add_steps(Json& answer, const LinearCode& code, const detail::RecordedTry& recorded, const Matrix* sent) {
    Json deciding = Json::object();
    for (std::size_t i = 0; i < recorded.decoders.size(); ++i) {
        std::vector<StripeSteps> stripes = checked_steps(code, recorded, i, sent);
        Json steps = Json::object();
        if (!stripes.empty()) steps = stripe_json(stripes.back(), code.m(), sent != nullptr);
        for (std::size_t j = 0; j + 1 < stripes.size(); ++j)
            steps["earlier_stripes"].push_back(stripe_json(stripes[j], code.m(), sent != nullptr));
        if (deciding.empty() || recorded.decoders[i].attempt.failure == Failure::none) deciding = steps;
        if (answer.contains("attempts") && i < answer["attempts"].size())
            answer["attempts"][i]["steps"] = std::move(steps);
    }
    answer["steps"] = std::move(deciding);
}

}  // namespace lrpcsim::app
