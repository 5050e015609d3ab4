#pragma once

#include "apps/text/json.hpp"
#include "lrpcsim/detail/steps.hpp"

// The recorded steps of the decoders, beside what they should have been. docs/watching.md describes the JSON.
namespace lrpcsim::app {

struct CheckedStep {
    detail::Step step;
    std::optional<Matrix> truth;           // what the value should have been
    std::optional<std::size_t> true_rank;  // in its place, where only the rank or degree is determined
    bool differs = false;
    std::optional<std::size_t> product_rank;  // with the syndrome's span: λ times the rank of the true support
};

// The steps of one decoder on one stripe, or on all stripes at once.
struct StripeSteps {
    std::optional<std::size_t> stripe;
    std::vector<CheckedStep> steps;

    const CheckedStep* first_difference() const;
};

// Cuts a decoder's steps into stripes. With `sent`, the n rows that were sent, it sets each step beside the truth.
std::vector<StripeSteps> checked_steps(const LinearCode& code, const detail::RecordedTry& recorded, std::size_t decoder,
                                       const Matrix* sent = nullptr);

// A step's key in JSON.
std::string_view key_of(detail::Step::Kind kind);
// Whether a step's value is a basis of a module over R.
bool is_a_space(detail::Step::Kind kind);

// Adds `steps` to each of the `attempts` of an answer or a line of the log, and those of the attempt that decided to
// the answer itself.
void add_steps(Json& answer, const LinearCode& code, const detail::RecordedTry& recorded, const Matrix* sent = nullptr);

}  // namespace lrpcsim::app
