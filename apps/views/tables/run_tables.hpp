#pragma once

#include "apps/study/results/results.hpp"
#include "apps/views/tables/table.hpp"

// The results of a network study, for people and for spreadsheets.
namespace lrpcsim::app {

// A unit that suits the largest min-cut.
struct RateUnit {
    std::string name;
    double bps;
};
RateUnit rate_unit(const std::vector<EntryResult>& entries);

// The ring, code, packets and network, where all entries share them.
std::vector<std::string> setting_lines(const Results& results);
Table results_table(const Results& results);
// What `run --cost` measured. It has no rows without that.
Table cost_table(const Results& results);
// Which scheme wins, in sentences.
std::vector<std::string> answer_lines(const Results& results);
// How to read the figures, what became of files, and which links were used.
std::vector<std::string> note_lines(const Results& results);
// The lines and tables above as one text, for a terminal of `width` columns. With 0, nothing is left out to fit.
std::string results_text(const Results& results, std::size_t width = 0);
std::string results_csv(const Results& results);

// An entry's goodput, marked ~ if it never became steady; and the half-width of its interval, or a dash.
std::string goodput_cell(const EntryResult& entry, const RateUnit& unit);
std::string interval_cell(const EntryResult& entry, const RateUnit& unit);
// Both in one, for a chart: "16.3 ± 0.040", or "0 (below 0.967)".
std::string goodput_text(const EntryResult& entry, const RateUnit& unit);
// The share of its rank bound that an entry reached, or a dash.
std::string rank_bound_cell(const EntryResult& entry);
// "k = 16, inner_parity = 4", from keys in full.
std::string tuned_text(const Json& tuned);

}  // namespace lrpcsim::app
