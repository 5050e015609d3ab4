#pragma once

#include <memory>
#include <mutex>
#include <set>

#include "apps/scenario/document.hpp"
#include "apps/scenario/parameters.hpp"
#include "apps/scenario/scheme_keys.hpp"
#include "channel/schemes/scheme_type.hpp"
#include "lrpcsim/lrpc.hpp"

namespace lrpcsim::app {

// One entry of `schemes`, with every default filled in.
struct SchemeEntry {
    std::string name;  // unique in its scenario
    const channel::SchemeType* type;
    Section section;  // the scenario's keys with the entry's own on top
    channel::SchemeSettings settings;
    channel::Traffic traffic;
    Json tuned;  // its values of the keys in `tune`
    std::set<std::string> warnings;
    bool is_searched = false;  // it has tune = "auto"
    bool is_ranked = true;
    bool is_listed = true;  // the scenario names its settings, and no search chose them

    Parameters resolved() const;
};

// Reads the schemes of each point of a sweep, and makes each code once. It may be shared between threads, and must
// outlive the entries that it gives until they are built.
class SchemeReader {
  public:
    struct Listed {
        SchemeEntry given;  // with only its name, type, keys and network
        // It under each choice of the values in its `tune`, or as it is; none with tune = "auto".
        std::vector<SchemeEntry> candidates;
    };
    // These two are quick: they check the parameters, and draw no code. They throw InputError.
    std::vector<Listed> read(const Document& document, std::uint64_t seed,
                             const std::shared_ptr<const channel::Network>& network);
    // `settings` has keys in full, with their values.
    SchemeEntry with_settings(const Document& document, std::uint64_t seed, SchemeEntry given, const Json& settings);
    static std::shared_ptr<const channel::Scheme> build(const SchemeEntry& entry);

  private:
    void read_code(const Document& document, std::uint64_t seed, SchemeEntry& entry);
    void unfold_network(SchemeEntry& entry);
    void read_candidate(const Document& document, std::uint64_t seed, SchemeEntry& entry);

    std::mutex mutex_;
    using SharedNetwork = std::shared_ptr<const channel::Network>;
    std::map<std::pair<SharedNetwork, const Ring*>, SharedNetwork> unfolded_;
    using CodeKey =
        std::tuple<std::string, LrpcFamily, CodeParameters, std::uint64_t, std::size_t>;  // the last: its blocks
    std::map<CodeKey, std::shared_ptr<const LinearCode>> drawn_;                          // null until it is needed
    std::uint64_t drawn_bytes_ = 0;
    std::map<std::string, std::shared_ptr<const LinearCode>> loaded_;
};

}  // namespace lrpcsim::app
