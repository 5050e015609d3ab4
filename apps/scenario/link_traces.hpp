#pragma once

#include <set>

#include "apps/scenario/document.hpp"
#include "channel/network/network.hpp"

namespace lrpcsim::app {

// The traces and loss patterns that a scenario's links name. Each is read once for a whole sweep.
class LinkTraces {
  public:
    explicit LinkTraces(std::set<std::string>& notes) : notes_(notes) {}

    // Loads the files that the section names, and replaces each name by an index, because a link's settings can hold
    // only numbers. `is_attribute` says that the section comes from a topology file. Throws InputError.
    void number(Section& section, const Document& document, bool is_attribute = false);
    // Sets the network's duration, and gives each link with such an index its trace and the trace's mean values.
    void attach(channel::Network& network, const Document& document) const;
    // Maps each trace name in a topology file, which is relative to that file, to a name for Document::read().
    const std::map<std::string, std::string>& attribute_files() const { return attribute_files_; }

  private:
    struct Loaded {
        std::string name;
        bool is_trace;  // or else a loss pattern
        std::shared_ptr<const channel::Trace> trace;
        std::shared_ptr<const channel::LossPattern> loss_pattern;
    };

    void number(Section& section, const std::string& key, const Document& document, bool is_attribute);
    Loaded load(const std::string& name, bool is_trace, const Document& document);
    void attach(channel::LinkSpec& link, const Loaded& loaded, channel::Time duration, const Document& document) const;

    std::set<std::string>& notes_;
    std::vector<Loaded> loaded_;
    std::map<std::string, std::string> attribute_files_;
};

// The file name under which a study's folder keeps the trace that a topology file calls `name`. The folder's copy of
// the topology file keeps its original names, so LinkTraces looks for this name beside it first.
std::string saved_attribute_trace(const std::string& name);

}  // namespace lrpcsim::app
