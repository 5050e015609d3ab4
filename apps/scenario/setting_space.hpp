#pragma once

#include <functional>

#include "apps/scenario/scheme_reader.hpp"

namespace lrpcsim::app {

// The keys that `tune = "auto"` would search for this kind of scheme on this network, if a scenario left them unset.
std::vector<std::string> searchable_keys(const channel::SchemeType& type, const channel::Network& network);

// The grid of settings that `tune = "auto"` searches for one entry: an axis for each setting that the scenario leaves
// unset, with every value that could be of use. A point of the grid has a number, which any thread or rank can turn
// into its settings. docs/compare.md gives the method.
class SettingSpace {
  public:
    // Reads the entry under some settings. It gives nothing if they are impossible.
    using Reader = std::function<std::optional<SchemeEntry>(const Json& settings)>;

    // `given` has the scenario's keys and its network as drawn, and need not be valid as it is.
    SettingSpace(const SchemeEntry& given, Reader read);

    // The scenario keys and values that a point stands for.
    Json settings(std::size_t point) const;
    // Points from which to search, in each region where the best may lie.
    std::vector<std::size_t> starts() const;
    // The points that differ in one setting, by `steps` values either way. A change of ring or payload length changes
    // the errors in a packet, so such a neighbour also comes with its inner parity or payload length fitted again.
    std::vector<std::size_t> neighbours(std::size_t point, std::size_t steps) const;

  private:
    enum Place { alphabet, size, payload, parity, repair, drop_above, budget, first_own };
    struct Axis {
        std::string key;
        std::vector<Json> values;  // none if the scenario settles it, or it can have no effect; null leaves it unset
        std::size_t start = 0;
    };
    using Coordinates = std::vector<std::size_t>;
    // The links under one alphabet: how many have each chance that an element is wrong.
    struct Noise {
        std::optional<SchemeEntry> entry;
        std::map<double, double> links;
    };

    bool is_free(std::size_t place) const { return !axes_[place].values.empty(); }
    Coordinates coordinates_of(std::size_t point) const;
    std::size_t number_of(Coordinates coordinates) const;
    void match_usual_length(Json& settings) const;
    Coordinates first_guess() const;
    const Noise& noise_under(std::size_t alphabet_index) const;
    // With the values on these axes under which the links would carry the most, going by their error rates alone.
    Coordinates fitted(Coordinates point, std::initializer_list<Place> places) const;
    double estimated_share(const Coordinates& point) const;

    Reader read_;
    std::vector<Axis> axes_;
    std::vector<std::size_t> first_alphabets_;
    bool has_user_models_;
    bool sends_ahead_ = false;                    // the budget is that of the first round, and feedback brings more
    bool must_keep_length_ = false;               // k is searched, but the payload's length is fixed
    mutable std::map<std::size_t, Noise> noise_;  // only the thread that leads the search asks for it
};

}  // namespace lrpcsim::app
