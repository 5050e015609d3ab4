#pragma once

#include <concepts>
#include <utility>
#include <vector>

#include "lrpcsim/decoding.hpp"

// The values that the decoders work out on their way, for people to look at. A decoder that nobody watches pays a
// branch for each step.
namespace lrpcsim::detail {

struct Step {
    // The comment gives each value's form. A space is given by a basis, and a symbol takes m columns.
    enum Kind {
        stripe,          // none: the steps that follow are of the stripe `number`
        word,            // n symbols, with zeros where rows are erased
        deviations,      // symbols
        syndrome,        // n − k symbols
        syndrome_space,  // a space in S
        expansion,       // that space after `number` − 1 expansions
        reduction,       // the expanded space, after as many intersections
        quotient,        // a space in S, for the element `number` of F
        support,         // a space in S
        word_error,      // n symbols
        residuals,       // by spare check and stripe: what the check leaves over, a symbol
        residual_space,  // their rows in echelon form over S
        locations,       // vectors over R, with an entry for each reduced packet
        other_stripes,   // locations at which `number` stripes were solved together
        annihilator,     // Gabidulin's V: its coefficients, from the lowest
        numerator,       // and its U
        message,         // the quotient of the two
        packet_error,    // by reduced packet: its error in the stripe, or in all
    };
    Kind kind;
    Matrix value;
    std::size_t number = 0;
};

// One call of the decoders.
struct RecordedTry {
    struct OfDecoder {
        Attempt attempt;
        std::vector<Step> steps;
    };
    Matrix coefficients, payload;  // the packets after row reduction
    Failure failure = Failure::none;
    std::vector<OfDecoder> decoders;
};

// Records every try on this thread while it lives. Recording changes no answer, but turns off the decoders' short cuts.
class StepRecorder {
  public:
    StepRecorder() : outer_(std::exchange(current, this)) {}
    StepRecorder(const StepRecorder&) = delete;
    StepRecorder& operator=(const StepRecorder&) = delete;
    ~StepRecorder() { current = outer_; }

    std::vector<RecordedTry> tries;
    bool is_in_a_decoder = false;  // the last of the last try

    static inline constinit thread_local StepRecorder* current = nullptr;

  private:
    StepRecorder* outer_;
};

inline bool records_steps() {
    return StepRecorder::current != nullptr && StepRecorder::current->is_in_a_decoder;
}

inline void record_step(Step::Kind kind, const Matrix& value, std::size_t number = 0) {
    if (records_steps()) [[unlikely]]
        StepRecorder::current->tries.back().decoders.back().steps.push_back({kind, value, number});
}

// For a value that the decoder itself does not need: it is worked out only if somebody is watching.
template <std::invocable Value>
void record_step(Step::Kind kind, const Value& value, std::size_t number = 0) {
    if (records_steps()) [[unlikely]]
        record_step(kind, value(), number);
}

}  // namespace lrpcsim::detail
