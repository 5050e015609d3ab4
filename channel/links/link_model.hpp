#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "channel/inner/layout.hpp"
#include "channel/network/network.hpp"
#include "channel/network/time.hpp"
#include "lrpcsim/matrix.hpp"

namespace lrpcsim::channel {

// A key that a scenario may give a link. Its kind tells the scenario reader how to read and check it.
struct LinkKey {
    enum class Kind { probability, flag, count, packets, number, duration, counts, intervals, file, word };
    std::string_view name;
    Kind kind;
    std::span<const std::string_view> words;  // the choices of a word, whose value is its index here
};

// The layout of a packet's one row. Sizes are in elements of R, and `payload` includes any tag.
struct PacketShape {
    const Ring& ring;
    std::size_t coefficients;
    std::size_t payload;
    InnerLayout inner;  // whose check symbols follow the payload

    // The elements of R in a packet on a link.
    std::size_t symbols() const { return coefficients + payload + inner.parity_elements(); }
    // The chance that a packet is still wrong after any inner code, if it has `errors` wrong elements on average.
    double chance_of_damage(double errors) const {
        return inner.parity > 0 ? inner.failure_chance(errors) : -std::expm1(-errors);
    }
};

// What a link model is made from. `seed` is for the model's own random stream.
struct LinkContext {
    const LinkSettings& settings;
    PacketShape shape;
    std::uint64_t seed;
    const AirSettings* air = nullptr;
    double drop_above = 1;  // a radio drops a packet that is wrong with a greater chance than this
    std::span<const UserLink> user_links;
};

// One try at sending a packet. Each model in turn may change the symbols, add to `extra_delay`, or set `lost`.
struct Transit {
    Matrix& symbols;
    Time departure = 0;
    std::uint64_t group = 0;  // packets with one label share a draw of `rank_error`
    double bits = 0;          // with the header; 0 for the size that the link was made for
    // What a shared medium has done to the packet already: the model that damaged it, and whether it is lost.
    std::string_view damage;
    bool lost = false;
    Time extra_delay = 0;
};

// The mean and variance of a random count.
struct MeanAndVariance {
    double mean = 0;
    double variance = 0;

    void add(const MeanAndVariance& independent) { *this = {mean + independent.mean, variance + independent.variance}; }
};

// What the capacity of a link with rank errors depends on.
struct GenerationSize {
    double data_bits;
    double packet_bits;             // with the header
    std::size_t fixed_packets = 0;  // that the source sends of each generation, if it has no feedback
};

// One cause of loss, delay or damage on a link. apply() simulates it; the other methods predict it, for the planner and
// the bounds.
class LinkModel {
  public:
    virtual ~LinkModel() = default;
    // Acts on one try of a packet. Returns whether the model damaged the packet.
    virtual bool apply(Transit& transit) = 0;

    // Long-run figures, by which the schedule is planned.
    virtual double loss_share() const { return 0; }
    virtual double damage_share() const { return 0; }
    virtual Time longest_extra_delay() const { return 0; }
    // The rank of the errors in so many packets of a generation.
    virtual MeanAndVariance error_rank(double packets) const {
        return {packets * damage_share(), packets * damage_share()};
    }
    // The mean number of wrong elements in a packet, for a model that damages single elements; otherwise 0. A code can
    // correct far more such errors than their rank suggests.
    virtual double scattered_errors() const { return 0; }
    // The share of packets that it damages beyond what this inner code can repair.
    virtual double unrepaired_share(const InnerLayout& inner) const {
        return scattered_errors() > 0 ? inner.failure_chance(scattered_errors()) : damage_share();
    }
    // The model's effect on Link::capacity_bps(), and so on the cut-set bound.
    struct Capacity {
        double share = 1;                     // an upper bound on the share of the link's rate that the damage leaves
        bool destroys_whole_packets = false;  // a damaged packet carries no information, like an erasure
        bool must_lose = true;                // no receiver could avoid loss_share(), so the bound counts it
    };
    virtual Capacity capacity() const { return {}; }
    // Like Capacity::share, for a model whose errors last for many packets, and so cost short generations more.
    virtual std::optional<double> rank_capacity_share(const GenerationSize& /*generation*/) const { return {}; }
    // In packets: the mean length of a loss burst, and the mean time from one to the next.
    struct Bursts {
        static constexpr double fewest_periods = 12;  // that a run must see to be steady
        double length = 0;
        double period = 0;
    };
    virtual Bursts bursts() const { return {}; }
    // The first time at which the model's probabilities may differ from those at the start. Runs that last beyond this
    // time can be compared only if they have the same `duration`.
    virtual Time first_change() const { return never; }
};

// A kind of link model: its name in logs, the scenario keys that it reads, and its factory.
struct LinkModelType {
    std::string_view name;
    std::vector<LinkKey> keys;
    // Null if the settings leave the model off. Throws ParameterError, with the key, if they cannot work.
    std::unique_ptr<LinkModel> (*make)(const LinkContext& context);
    // The model never reads a packet's symbols, and at most adds to them. A run on recipes needs this of every model.
    bool only_adds = false;
};

// Every model, in the order in which they act on a packet. Each is defined in the file of its name.
// Add new ones at the end: a model's place picks its random stream.
#define LRPCSIM_LINK_MODELS(entry)                                                                           \
    entry(loss) entry(burst) entry(outages) entry(jitter) entry(gaussian) entry(corrupt) entry(symbol_error) \
        entry(rank_error) entry(lattice) entry(user) entry(loss_pattern)

#define LRPCSIM_DECLARE(model) LinkModelType model##_model();
LRPCSIM_LINK_MODELS(LRPCSIM_DECLARE)
#undef LRPCSIM_DECLARE

}  // namespace lrpcsim::channel
