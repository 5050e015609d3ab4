#pragma once

#include <memory>
#include <set>

#include "apps/scenario/document.hpp"
#include "apps/scenario/parameters.hpp"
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

    Parameters resolved() const;
};

// The keys of [ring], [code] and [traffic], in full.
const std::vector<std::string>& scheme_keys();

// Reads the schemes of each point of a sweep, and makes each code once.
class SchemeReader {
  public:
    // An entry under each choice of the values in its `tune`; or only itself.
    using Candidates = std::vector<SchemeEntry>;
    // Quick: it checks the parameters, and draws no code.
    std::vector<Candidates> read(const Document& document, std::uint64_t seed,
                                 const std::shared_ptr<const channel::Network>& network);
    static std::shared_ptr<const channel::Scheme> build(const SchemeEntry& entry);

  private:
    void read_code(const Document& document, std::uint64_t seed, SchemeEntry& entry);
    void unfold_network(SchemeEntry& entry);

    std::map<const Ring*, std::shared_ptr<const channel::Network>> unfolded_;  // of the point that is being read
    using CodeKey =
        std::tuple<std::string, LrpcFamily, CodeParameters, std::uint64_t, std::size_t>;  // the last: its blocks
    std::map<CodeKey, std::shared_ptr<const LinearCode>> drawn_;                          // null until it is needed
    std::uint64_t drawn_bytes_ = 0;
    std::map<std::string, std::shared_ptr<const LinearCode>> loaded_;
};

}  // namespace lrpcsim::app
