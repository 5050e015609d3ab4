#pragma once

#include "apps/scenario/entry.hpp"

namespace lrpcsim::app {

// A scenario that has been checked at every point, and is ready to run.
struct Scenario {
    std::string name;
    Document document;
    std::vector<Entry> entries;
    std::set<std::string> warnings;
    std::set<std::string> topologies;                     // what was read from each file
    std::map<std::string, std::string> attribute_traces;  // as in LinkTraces::attribute_files
};

// Checks the document at every point of its sweep, and builds an Entry for each scheme at each point. That draws codes
// and plans runs, so it can take a while. Throws InputError.
Scenario load_scenario(const Document& document);

// The network at the first point of the sweep. Throws InputError.
channel::Network first_network_of(const Document& document);

// Releases before 0.4.0 wrote out every common default, though some then changed the study.
enum class Defaults { harmless, all };
// The document with the defaults written out that hold for every entry.
Document with_defaults(const Scenario& scenario, Defaults which = Defaults::harmless);

}  // namespace lrpcsim::app
