#pragma once

#include "apps/study/advice/watcher.hpp"

// The decoders' steps for people. Small values are printed whole, and large ones by their rank profile.
namespace lrpcsim::app {

struct Paragraph {
    std::string title;
    std::vector<std::string> lines;
    bool is_first_difference = false;
};

// One decoder's work in a try. Of several stripes it shows the last, where the decoder succeeded or stopped, or else an
// earlier one that went wrong. `sent` has the generation's rows.
std::vector<Paragraph> explanation_of(const LinearCode& code, const detail::RecordedTry& recorded, std::size_t decoder,
                                      const Matrix& sent);

// The true error in a sink's packets.
std::vector<std::string> true_error_lines(const Case& known, std::size_t m);

// A sink's tries in brief, and the steps of its last.
std::vector<std::string> steps_lines(const WatchedGeneration& watched, const WatchedGeneration::Decider& decider);

// A row of elements of R, a word for each.
std::string elements_text(const Matrix& matrix, std::size_t row);

}  // namespace lrpcsim::app
