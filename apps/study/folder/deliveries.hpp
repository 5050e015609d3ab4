#pragma once

#include "apps/scenario/scenario.hpp"
#include "apps/study/folder/folder.hpp"
#include "channel/session/content.hpp"

namespace lrpcsim::app {

// Reassembles the files of --input at each sink, from the generations that the sink accepted.
class Deliveries {
  public:
    // `originals` are the files that were sent, by source.
    // If `paths` is given, finish() writes each file that arrived intact under received/.
    Deliveries(const Entry& entry, const std::vector<std::string>& originals, std::optional<StudyPaths> paths);

    void add(const channel::Record& record);
    // Reports on each file at each sink. `generations` is the number that the run sent.
    std::vector<FileResult> finish(channel::GenerationId generations);

  private:
    const Entry& entry_;
    const std::vector<std::string>& originals_;
    std::optional<StudyPaths> paths_;
    std::map<std::pair<std::size_t, std::size_t>, channel::FileAssembly>
        files_;  // by the sink's node, and the source's place
};

}  // namespace lrpcsim::app
