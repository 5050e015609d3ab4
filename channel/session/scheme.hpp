#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "channel/inner/inner_code.hpp"
#include "channel/planning/plan.hpp"
#include "channel/runtime/protocol.hpp"
#include "channel/session/collector.hpp"
#include "channel/session/rows.hpp"
#include "channel/session/traffic.hpp"

namespace lrpcsim::channel {

class Session;
class Supply;
class TokenQueue;

// What a node made of a packet that it received.
struct Screening {
    bool passes = true;  // the node may use the packet and pass it on; otherwise it counts as lost
    InnerCounts inner;
};

// A sink's decoder that a program supplies at run time. From the packets [A | Y] it finds the k rows of the message, or
// else gives no rows. It may be called from several threads at once.
using UserDecoder =
    std::function<Matrix(const std::shared_ptr<const LinearCode>& code, const Matrix& packets, bool more_may_come)>;

// What a Scheme is made from. The scenario reader fills it in, and SchemeType::make reads it.
struct SchemeSettings {
    CodeParameters code;
    // The payload has interleave·m symbols under every scheme.
    std::size_t interleave = 1;
    DecoderOptions decoder;
    std::size_t generation_size = 0;  // of a scheme without a code
    bool checksum = false;
    std::shared_ptr<const Network> network;  // for its sources, and for defaults that depend on it
    double drop_above = 1;                   // as in Traffic
    // Gives the scheme's code, which runs share. Only a scheme that names a family may call it.
    std::function<std::shared_ptr<const LinearCode>()> make_code;

    // Every key that the scheme declares, with its default if the scenario has none.
    using Value = std::variant<std::uint64_t, std::string>;
    std::map<std::string, Value, std::less<>> own;
    std::uint64_t number(const std::string& key) const { return std::get<std::uint64_t>(own.at(key)); }
    const std::string& word(const std::string& key) const { return std::get<std::string>(own.at(key)); }

    UserDecoder user_decoder;  // if set, `decoder` has only its name

    std::size_t inner_parity = 0;  // check symbols in each block of the inner code; 0 for none
    bool relays_repair = false;    // with that code, and not only the sinks
    bool secret_code = false;      // attackers do not know the outer code
    bool counts_suspects = false;  // guard = "auto": `decoder.guard` is then only the share that is expected
    bool avoids_bad_links = true;  // as in PlanOptions
};

// How data becomes a generation, and the parts with which nodes carry it. It may be shared between threads.
class Scheme {
  public:
    virtual ~Scheme() = default;

    // Chooses routes and rates over the problem's open links. A Timetable calls this for each set of links it tries.
    virtual Plan plan(const PlanningProblem& problem) const = 0;
    // How much damage the scheme can correct, with its inner code if it has one. The planner reads this.
    Tolerance tolerance() const;
    // The sources' part, for one generation. It decides what each round holds.
    virtual std::unique_ptr<Supply> supply(const Session& session, std::shared_ptr<const Rows> rows) const = 0;
    // The relays' part: the rule by which packets wait for a link out of the context's node, and are recoded or not.
    // `rng` is the node's, and outlives the queue.
    virtual std::unique_ptr<TokenQueue> queue_rule(const Session& session, Context& context, std::size_t link,
                                                   Rng& rng) const = 0;
    // Checks a packet that a node of this role has received, and applies the inner code if that node repairs.
    // `is_inner_codeword` promises that the inner code would find nothing.
    Screening screen(Matrix& symbols, Role role, bool is_inner_codeword = false) const;
    const InnerCode* inner_code() const { return inner_code_.get(); }  // null if it has none
    bool relays_repair() const { return inner_code_ && relays_repair_; }
    // Makes a sink's part, for one generation. An `eager` collector tries to decode as packets arrive. Its packets have
    // only the first `columns` elements of the payload, and it tests the checksum only if those are the whole payload.
    virtual std::unique_ptr<Collector> collector(bool eager, std::size_t columns) const = 0;
    // Whether a run may use recipes (see Truth): no node's decision may change through later payload columns whose
    // errors are a linear function of the errors in the first columns.
    virtual bool decides_on_first_columns() const { return false; }
    // With a code: the most packets at which a sink's decision is still independent of the codeword sent. Up to this
    // count, a run on recipes uses the zero codeword and skips encoding.
    virtual std::size_t packets_that_ignore_the_codeword() const { return 0; }

    // Whether packets carry the marks of suspects.hpp, and its collector is told their count.
    virtual bool counts_suspects() const { return false; }

    // Whether its collector gives data packets before it accepts. One that checks a whole generation does not.
    virtual bool hands_on_early() const { return false; }

    // The rows of a generation: n under a code, and otherwise the generation size.
    std::size_t size() const { return size_; }
    // The number of sources. Each owns an equal, consecutive part of the rows, and of the data rows.
    std::size_t sources() const { return sources_; }
    PacketShape shape() const { return shape_; }
    // The elements of R in a packet's payload, without the coefficients, any tag, and the inner code's check symbols.
    std::size_t payload() const { return payload_; }
    // The fewest packets from which a sink can accept.
    virtual std::size_t least_packets() const { return size_; }
    virtual std::shared_ptr<const LinearCode> code() const { return nullptr; }
    // What an attacker can compute. public_code() is the outer code, or null if that is secret or absent.
    // public_packet_error() widens a payload error to a whole packet: zero coefficients, and a matching tag if the
    // tag's key is public.
    virtual const LinearCode* public_code() const { return nullptr; }
    virtual Matrix public_packet_error(const Matrix& payload_error) const;
    // The coefficients of a systematic source's first size() packets; null if those are the rows in their order.
    virtual const Matrix* opening() const { return nullptr; }

    // The rows of a generation that hold data, and how many symbols of each are not checksum.
    const std::vector<std::size_t>& data_rows() const { return data_rows_; }
    virtual std::size_t data_symbols(std::size_t packet) const = 0;
    double data_bits() const;  // in one generation, from all sources
    bool has_checksum() const { return checksum_; }

    // Writes the checksum and any tag into `message`, which has a row for each data packet.
    virtual Matrix seal(Matrix message) const = 0;
    // Seals a message and encodes it into the size() rows of the generation.
    Rows encode(Matrix message) const { return {seal(std::move(message)), code().get()}; }

  protected:
    // With no `data_rows`, every row holds data.
    Scheme(const SchemeSettings& settings, const PacketShape& shape, std::size_t size,
           std::vector<std::size_t> data_rows = {});

    virtual Tolerance own_tolerance() const { return {least_packets()}; }
    // The scheme's own part of screen(). The symbols may have the inner code's check symbols behind them.
    virtual bool admits(const Matrix& /*symbols*/) const { return true; }

  private:
    PacketShape shape_;
    std::size_t size_;
    std::size_t sources_;
    std::size_t payload_;
    bool checksum_;
    std::vector<std::size_t> data_rows_;
    std::unique_ptr<const InnerCode> inner_code_;
    bool relays_repair_;
};

// The ring and the payload that the settings ask for.
PacketShape shape_for(const SchemeSettings& settings, std::size_t coefficients);

}  // namespace lrpcsim::channel
