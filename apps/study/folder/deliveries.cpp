#include "apps/study/folder/deliveries.hpp"

namespace lrpcsim::app {

Deliveries::Deliveries(const Entry& entry, const std::vector<std::string>& originals, std::optional<StudyPaths> paths)
    : entry_(entry), originals_(originals), paths_(std::move(paths)) {
    for (const std::size_t sink : entry.network->sinks()) {
        for (std::size_t source = 0; source < entry.scheme->sources(); ++source) {
            if (entry.network->origin_at(sink) != source)
                files_.try_emplace({sink, source}, *entry.scheme, originals[source]);
        }
    }
}

void Deliveries::add(const channel::Record& record) {
    const channel::Verdict& verdict = record.decision.verdict;
    const std::size_t sources = entry_.scheme->sources(), rows = verdict.message.rows() / sources;
    for (auto file = files_.lower_bound({record.sink, 0});
         verdict.accepted && file != files_.end() && file->first.first == record.sink; ++file)
        file->second.add(record.decision.generation,
                         sources == 1 ? verdict.message : verdict.message.row_range(file->first.second * rows, rows));
}

std::vector<FileResult> Deliveries::finish(channel::GenerationId generations) {
    const channel::Network& network = *entry_.network;
    std::vector<FileResult> results;
    for (auto& [ends, assembly] : files_) {
        const std::string& sink = network.nodes[ends.first].id;
        const std::string source = network.source_count() > 1 ? network.nodes[network.origins[ends.second]].id : "";
        const channel::FileAssembly::Result file = assembly.finish(generations);
        results.push_back({sink, file.intact, file.reason, source});
        if (!file.intact || !paths_) continue;
        const std::filesystem::path path = paths_->received(entry_.name, sink);
        write_file(source.empty() ? path : path / file_name_for(source), originals_[ends.second]);
    }
    return results;
}

}  // namespace lrpcsim::app
