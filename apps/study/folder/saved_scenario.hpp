#pragma once

#include <map>

#include "apps/scenario/scenario.hpp"
#include "apps/study/folder/folder.hpp"
#include "channel/session/content.hpp"

namespace lrpcsim::app {

// The files of --input, and the content that each entry sends.
struct Payload {
    std::vector<std::string> files;  // by source; none for random data

    // Each name is FILE, in the order of the sources, or ID=FILE. Throws InputError if they do not fit the scenario.
    static Payload read(const std::vector<std::string>& names, const Scenario& scenario);
    // What the sources send: the files, or else random data for the network's duration or, without one, `generations`.
    channel::Content content(const channel::Session& session, channel::GenerationId generations) const;
};

// A self-contained copy of a scenario and of every file that it reads, for a study's folder. Keeps a reference to the
// payload.
class ScenarioArchive {
  public:
    ScenarioArchive(const Scenario& scenario, const Payload& payload, Defaults defaults = Defaults::harmless);

    // Fingerprints of the parts, to tell this study from another.
    Json identity() const;
    // The fingerprint that the scenario would have with this number of replications.
    std::string fingerprint_with(std::size_t replications) const;
    // Writes scenario.toml and inputs/.
    void write(const StudyPaths& paths) const;

  private:
    const Payload& payload_;
    Document document_;
    std::string toml_;
    std::map<std::string, std::string> inputs_;  // by their names in the folder
};

// Writes codes/, for the entries of the results.
void write_codes(const StudyPaths& paths, const std::vector<const Entry*>& entries);

}  // namespace lrpcsim::app
