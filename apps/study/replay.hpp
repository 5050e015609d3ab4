#pragma once

#include "apps/study/log_reader.hpp"
#include "apps/study/saved_scenario.hpp"

namespace lrpcsim::app {

// Runs a saved study again, from its folder alone, to see what its log does not hold.
class Replay {
  public:
    explicit Replay(const SavedStudy& study);

    struct Case {
        LogRecord record;
        Matrix packets;  // [A | Y]
        Matrix sent;     // C
    };
    // One generation at every sink. The run goes only as far as that.
    std::vector<Case> generation(std::size_t entry, std::size_t replication, channel::GenerationId generation) const;

    // Writes the code and the sink's packets for a record, and returns the command that decodes them again.
    // Throws if the replay does not repeat the record.
    std::string export_case(const LogRecord& record, const std::filesystem::path& folder) const;

  private:
    const Entry& reported(std::size_t index) const;

    const SavedStudy& study_;
    Scenario scenario_;
    Payload payload_;
};

}  // namespace lrpcsim::app
