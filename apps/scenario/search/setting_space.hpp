#pragma once

#include <array>
#include <functional>

#include "apps/scenario/scheme_reader.hpp"

// The settings that `tune = "auto"` searches for one entry. docs/compare.md gives the method.
namespace lrpcsim::app {

// Two steps along one of these lists about double a value.
inline constexpr std::array<std::size_t, 16> generation_sizes{1,  2,  3,  4,  6,  8,   12,  16,
                                                              24, 32, 48, 64, 96, 128, 192, 256};
inline constexpr std::array<std::size_t, 14> payload_lengths{16,  24,  32,  44,  64,  88,   125,
                                                             175, 250, 350, 500, 700, 1000, 1400};
inline constexpr std::array<std::size_t, 19> inner_parities{0,  1,  2,  3,  4,  6,  8,  10, 12, 16,
                                                            20, 24, 32, 40, 48, 64, 80, 96, 128};
inline constexpr std::array drop_chances{0.03, 0.1, 0.5, 0.9, 0.99, 1.0};
// Symbols longer than this take far more time than they could be worth.
inline constexpr std::size_t longest_symbol = 320;

// The keys that the search would set for this kind of scheme on this network, if a scenario left them unset.
std::vector<std::string> searchable_keys(const channel::SchemeType& type, const channel::Network& network);

// One choice of settings. A member counts only if the scenario leaves its key unset, but `size` is always the true one.
struct Point {
    std::size_t alphabet = 0;  // a place in SettingSpace::alphabets()
    std::size_t size = 8;      // the data packets of a generation, over all sources
    std::size_t packets = 0;   // without feedback, or ahead of it under a deadline; 0 for feedback alone
    std::size_t payload_bytes = payload_lengths.back();
    std::size_t inner_parity = 0;
    double drop_above = 0.9;
    std::set<std::size_t> switches;  // the places in SettingSpace::switches() of those that are thrown
    // Of an outer code. With 0, n − k and m have their defaults, and λ is the least that n and k allow.
    std::size_t checks = 0, stripes = 0, lambda = 0;
    bool has_bounded_degree = false;
    // Of a tag: its own bits of evidence, beside a checksum; and its elements for errors.
    std::optional<std::size_t> tag_evidence, tag_room;
};

// Turns points into scenario keys, and says what can be known of them without a run.
class SettingSpace {
  public:
    // Reads the entry under some settings. It gives nothing if they are impossible.
    using Reader = std::function<std::optional<SchemeEntry>(const Json& settings)>;
    // Which members of a Point count.
    struct Freedom {
        bool size, payload, inner_parity, drop_above;
        bool packets, feedback;  // the second: a point may have either feedback or `packets`
        bool checks, stripes, lambda, family;
        bool tag_evidence, tag_room;
    };
    // A key with two values. A null value leaves it unset.
    struct Switch {
        std::string key;
        Json usual, thrown;
    };
    // What the sizes of a point's packets and code imply.
    struct Sizes {
        const Ring* ring;
        CodeParameters code;
        std::size_t data_packets, stripes;
        std::size_t fixed_packets;  // 0 with feedback
        std::size_t tag_room;       // in elements
        double data_share;          // of the bits of a generation's data packets
    };

    // `given` has the scenario's keys and its network as drawn, and need not be valid as it is.
    SettingSpace(const SchemeEntry& given, Reader read);

    const channel::SchemeType& type() const { return type_; }
    const channel::Network& network() const { return *network_; }
    const Freedom& is_free() const { return is_free_; }
    const std::vector<Switch>& switches() const { return switches_; }
    const std::vector<const Ring*>& alphabets() const { return alphabets_; }  // none if the ring is not searched
    // The code's k, if the scenario gives it.
    std::optional<std::size_t> given_size() const { return given_k_ > 0 ? std::optional(given_k_) : std::nullopt; }
    bool has_a_rate() const { return has_a_rate_; }
    bool has_deadline() const { return has_deadline_; }
    // The most bytes that a payload should have: the length that the scenario fixes, or else the longest that is tried.
    double payload_limit() const { return payload_limit_; }

    // The scenario keys and values that a point stands for; null if they are impossible. With `may_round_up`, a payload
    // that cannot be fitted to its limit passes it.
    Json settings(const Point& point, bool may_round_up = false) const;
    // The entry under those settings, and their sizes. Both are empty if the settings are null or impossible.
    std::optional<SchemeEntry> entry(const Json& settings) const;
    std::optional<Sizes> sizes(const Json& settings) const;

  private:
    Json plain_settings(const Point& point) const;
    void shape_code(const Point& point, Json& settings) const;
    bool fit_payload(const Point& point, const SchemeEntry& entry, Json& settings) const;
    void shape_tag(const Point& point, Json& settings) const;

    Reader read_;
    const channel::SchemeType& type_;
    std::shared_ptr<const channel::Network> network_;
    Freedom is_free_{};
    std::vector<Switch> switches_;
    std::vector<const Ring*> alphabets_;
    bool has_a_rate_, has_deadline_;
    bool sends_ahead_;               // `packets` is the first round, and feedback brings more
    std::size_t given_n_, given_k_;  // or 0
    bool is_m_free_;
    std::optional<std::size_t> held_m_;  // if the scenario gives the payload in symbols, whose size must then stay
    double payload_limit_ = double(payload_lengths.back());
};

// A payload may pass its limit by this factor, so that the usual symbols need not change for a few bytes.
inline constexpr double payload_allowance = 1.01;

}  // namespace lrpcsim::app
