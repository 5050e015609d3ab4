#include "tests/apps/random_scenario.hpp"

#include <set>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "lrpcsim/random.hpp"

namespace lrpcsim::app {
namespace {

// Nodes are numbered from the sources to the last sink, and every link leads to a higher number, unless it is two-way.
class ScenarioDraw {
  public:
    explicit ScenarioDraw(std::uint64_t seed) : seed_(seed), rng_(seed) {}

    std::string text() {
        Keys top{fmt::format("seed = {}", seed_), "schemes = [" + scheme() + "]"};
        top.push_back(chance(0.35) ? one_of({"duration = '60ms'", "duration = '150ms'", "duration = '400ms'"})
                                   : one_of({"generations = 1", "generations = 12", "generations = 60"}));
        maybe(top, 0.2, {"replications = 2", "replications = 3"});
        top.push_back(has_radios_ || has_noise_
                          ? one_of({"ring = { p = 2, r = 2 }", "ring = { p = 5 }"})
                          : one_of({"", "", "ring = { p = 2, s = 8 }", "ring = { p = 3, r = 2 }", "ring = { p = 2 }"}));
        if (has_radios_) top.push_back("air = " + air());
        top.insert(top.end(), {"code = " + code(), "traffic = " + traffic()});
        const Keys all_links = links();
        top.push_back(fmt::format("node = [\n{}]", fmt::join(nodes(), ",\n")));
        top.push_back(fmt::format("link = [\n{}]", fmt::join(all_links, ",\n")));
        return fmt::format("{}\n", fmt::join(top, "\n"));
    }

  private:
    using Keys = std::vector<std::string>;
    using Choices = std::initializer_list<const char*>;

    bool chance(double share) { return double(rng_.below(1000)) < 1000 * share; }
    std::string one_of(Choices choices) { return choices.begin()[rng_.below(choices.size())]; }
    void maybe(Keys& keys, double share, Choices choices) {
        if (chance(share)) keys.push_back(one_of(choices));
    }
    static std::string table(const Keys& keys) { return fmt::format("{{ {} }}", fmt::join(keys, ", ")); }

    std::string scheme() {
        return one_of({"'lrpc'", "'lrpc'", "'gabidulin'", "{ scheme = 'gabidulin', guard = 'auto' }", "'uncoded'",
                       "'uncoded'", "'tagged'", "{ scheme = 'tagged', verify = 'relays' }", "'routing'",
                       "'multipath'"});
    }

    std::string air() {
        Keys keys{one_of({"snr_db = 22", "snr_db = 35"})};
        maybe(keys, 0.3, {"superpose = false"});
        maybe(keys, 0.2, {"fading = 'rayleigh'"});
        return table(keys);
    }

    std::string code() {
        Keys keys{one_of({"k = 3", "k = 4", "k = 6"}), one_of({"payload_bytes = 64", "payload_bytes = 250"})};
        maybe(keys, 0.1, {"lambda = 3, family = 'bounded-degree'", "per_replication = true", "guard = 'auto'"});
        return table(keys);
    }

    std::string traffic() {
        Keys keys;
        maybe(keys, 0.4, {"feedback = 'none'", "packets = 18", "packets = 40, feedback = 'ack'"});
        maybe(keys, 0.35,
              {"rate = '300kbps'", "rate = '8Mbps'", "rate = '300kbps', deadline = '40ms'",
               "rate = '4Mbps', deadline = '15ms'"});
        maybe(keys, 0.3, {"checksum = true"});
        maybe(keys, 0.15, {"inner_parity = 4", "inner_parity = 2, inner_repair = 'relays'"});
        maybe(keys, 0.15, {"window = 1", "window = 3"});
        maybe(keys, 0.15, {"ack_loss = 0.2"});
        maybe(keys, 0.15, {"systematic = false"});
        maybe(keys, 0.2, {"generation_size = 1", "generation_size = 'k'"});
        maybe(keys, 0.2, {"avoid_bad_links = false", "spare_links = false", "replan_delay = '5ms'"});
        maybe(keys, 0.15, {"take_turns = true", "follow_trees = true", "repeat_broadcasts = false"});
        return table(keys);
    }

    Keys nodes() {
        Keys all;
        for (std::size_t i = 0; i < count_; ++i) {
            Keys keys{fmt::format("id = 'n{}'", i)};
            if (i < sources_) {
                keys.emplace_back("role = 'source'");
            } else if (i + 1 == count_ || chance(0.2)) {
                keys.emplace_back("role = 'sink'");
            } else if (sources_ == 1 && !has_radios_ && !is_passed_by_[i] && chance(0.6)) {
                keys.emplace_back("decode = true");
                maybe(keys, 0.2, {"pollute = 0.03"});
            } else {
                maybe(keys, 0.2, {"pollute = 0.03", "attack = 'forge'", "attack = 'jam'", "attack = 'disguise'"});
            }
            if (has_noise_ && i + 1 == count_) keys.emplace_back("snr_db = 30");
            if (has_noise_ && i + 1 == count_ && last_inputs_ > 1) keys.emplace_back("superpose = true");
            all.push_back(table(keys));
        }
        return all;
    }

    std::string link(std::size_t from, std::size_t to) {
        Keys keys{fmt::format("from = 'n{}', to = 'n{}'", from, to)};
        if (has_radios_ && chance(0.8)) {
            keys.push_back(one_of({"air = true", "air = true, both_ways = true"}));
        } else if (!has_noise_ || to + 1 < count_) {
            maybe(keys, 0.5,
                  {"rate = '500kbps'", "rate = '2Mbps'", "rate = '20Mbps'",
                   "trace = '" LRPCSIM_SOURCE_DIR "/tests/data/traces/steps.csv'",
                   "trace = '" LRPCSIM_SOURCE_DIR "/tests/data/traces/opportunities.txt'"});
            maybe(keys, 0.1, {"loss_pattern = '" LRPCSIM_SOURCE_DIR "/tests/data/traces/loss-pattern-line.txt'"});
            maybe(keys, 0.1, {"jitter = '3ms'"});
            maybe(keys, 0.1, {"detect = 1", "detect = 0.5"});
        }
        maybe(keys, 0.3, {"delay = '0s'", "delay = '10ms'"});
        maybe(keys, 0.35, {"loss = 0.02", "loss = 0.2", "burst = { enter = 0.02, leave = 0.2 }"});
        maybe(keys, 0.25,
              {"corrupt = 0.02", "symbol_error = 0.0005", "rank_error = { profile = [1], probability = 0.3 }",
               "rank_error.rank = 1", "rank_error = { rank = 2, block = 20, probability = 0.5 }"});
        maybe(keys, 0.15, {"retries = 1", "retries = 3"});
        maybe(keys, 0.2, {"queue = 1", "queue = 5"});
        // The first link is left to the test of a late outage.
        if (has_a_link_) maybe(keys, 0.12, {"outages = [['10ms', '30ms']]", "outages = [['0s', '90ms']]"});
        has_a_link_ = true;
        return table(keys);
    }

    // Every node is on a path from every source to the last node.
    Keys links() {
        std::set<std::pair<std::size_t, std::size_t>> ends;
        for (std::size_t i = 0; i < sources_; ++i) ends.emplace(i, sources_);
        for (std::size_t i = sources_; i + 1 < count_; ++i) {
            ends.emplace(i, i + 1 + rng_.below(count_ - i - 1));
            ends.emplace(sources_ + rng_.below(i + 1 - sources_), i + 1);
        }
        for (std::size_t to = sources_ + 1; to < count_; ++to) {
            if (chance(0.5)) ends.emplace(rng_.below(to), to);
        }
        Keys all;
        for (const auto& [from, to] : ends) {
            all.push_back(link(from, to));
            for (std::size_t between = from + 1; between < to; ++between) is_passed_by_[between] = true;
            last_inputs_ += to + 1 == count_ ? 1 : 0;
        }
        return all;
    }

    std::uint64_t seed_;
    Rng rng_;
    std::size_t sources_ = chance(0.25) ? 2 : 1;
    std::size_t count_ = sources_ + 1 + rng_.below(5);
    std::vector<bool> is_passed_by_ = std::vector<bool>(count_);  // some link leads from before the node to behind it
    bool has_radios_ = chance(0.2);
    bool has_noise_ = !has_radios_ && chance(0.08);  // the links into the last node are Gaussian
    bool has_a_link_ = false;
    std::size_t last_inputs_ = 0;
};

}  // namespace

std::string random_scenario(std::uint64_t seed) {
    return ScenarioDraw(seed).text();
}

}  // namespace lrpcsim::app
