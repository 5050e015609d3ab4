#pragma once

#include <mutex>

#include "apps/scenario/entry.hpp"
#include "apps/scenario/search/setting_space.hpp"

namespace lrpcsim::app {

// An entry with `tune = "auto"` under any of its settings. There are too many to prepare beforehand, so each is read
// and planned when it is first asked for, by any thread.
class Tuning {
  public:
    // `common` has what all entries of the point share, and `document` is the scenario at that point.
    Tuning(Entry common, SchemeEntry given, Document document, std::shared_ptr<SchemeReader> reader);
    Tuning(const Tuning&) = delete;
    Tuning& operator=(const Tuning&) = delete;

    const SettingSpace& space() const { return space_; }
    // Throws InputError if the settings are impossible.
    const Entry& entry_with(const Json& settings) const;
    // The entry at the first starting point whose settings are possible. Throws InputError if there is none.
    const Entry& first_entry() const;

  private:
    struct Prepared {
        std::mutex mutex;
        std::optional<Entry> entry;
    };

    Entry common_;
    SchemeEntry given_;
    Document document_;
    std::shared_ptr<SchemeReader> reader_;
    SettingSpace space_;
    mutable std::mutex mutex_;
    mutable std::map<std::string, Prepared> prepared_;
};

// Adds a warning to each candidate of a hand-written `tune` that has the least or the greatest value of some list,
// if a value beyond that would be possible.
void warn_of_edges(SchemeReader::Listed& listed, const Document& document, std::uint64_t seed, SchemeReader& reader);

}  // namespace lrpcsim::app
