#pragma once

#include "apps/formats/json.hpp"
#include "apps/views/tables/table.hpp"

// The results of a network study, for people and for spreadsheets.
namespace lrpcsim::app {

// A unit that suits the largest min-cut.
struct RateUnit {
    std::string name;
    double bps;
};
RateUnit rate_unit(const Json& entries);

// The ring, code, packets and network, where all entries share them.
std::vector<std::string> setting_lines(const Json& results);
Table results_table(const Json& results);
// Crossovers, files and links.
std::vector<std::string> finding_lines(const Json& results);
std::string results_text(const Json& results);
std::string results_csv(const Json& results);

}  // namespace lrpcsim::app
