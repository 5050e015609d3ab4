#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "channel/links/link_model.hpp"
#include "channel/session/rows.hpp"
#include "lrpcsim/lrpc.hpp"
#include "lrpcsim/receiver.hpp"

namespace lrpcsim::channel {

struct SideInformation {
    std::size_t erasures = 0;
    std::size_t deviations = 0;
};

// What a sink made of a generation.
struct Verdict {
    bool accepted = false;
    Matrix message;                      // if accepted: a row for each data packet
    std::string_view reason;             // if not: why
    const Receiver* receiver = nullptr;  // the packets [A | Y] that it rests on; valid while the collector lives
    std::string_view decoder;
    std::vector<Attempt> attempts;
    SideInformation side_information;
};

// Gathers the packets of one generation at one sink.
class Collector {
  public:
    enum class Progress { none, slot, accepted, spoilt };

    virtual ~Collector() = default;
    virtual Progress add(const Packet& packet) = 0;
    // Called once: after `accepted`, or when no more packets will come.
    virtual Verdict finish() = 0;
};

struct SchemeSettings {
    CodeParameters code;
    // The payload has interleave·m symbols under every scheme.
    std::size_t interleave = 1;
    DecoderOptions decoder;
    std::size_t generation_size = 0;  // of a scheme without a code
    bool checksum = false;
    // Gives the code of a family, such as "lrpc", so that runs can share it.
    std::function<std::shared_ptr<const LinearCode>(const std::string& family)> code_of;
};

// How data becomes a generation, and a generation data. It may be shared between threads.
class Scheme {
  public:
    virtual ~Scheme() = default;

    // Whether relays mix its packets, which then carry size() coefficients.
    virtual bool mixes() const { return true; }
    std::size_t size() const { return size_; }
    PacketShape shape() const { return {ring_, mixes() ? size_ : 0, payload_}; }
    // The fewest packets from which a sink can accept.
    virtual std::size_t least_packets() const { return size_; }
    virtual std::shared_ptr<const LinearCode> code() const { return nullptr; }

    // The rows of a generation that hold data, and how many symbols of each are not checksum.
    const std::vector<std::size_t>& data_rows() const { return data_rows_; }
    std::size_t data_symbols(std::size_t packet) const;
    double data_bits() const;
    bool has_checksum() const { return checksum_; }

    // Overwrites the checksum's symbols in a row for each data packet.
    virtual Matrix seal(Matrix message) const;
    // From those rows to the size() rows of the generation.
    Rows encode(Matrix message) const { return {seal(std::move(message)), code().get()}; }
    // With `eager`, more packets can be asked for, and the collector tries as they arrive.
    // It is for packets with the first `columns` of the payload, and tests the checksum if those are all.
    virtual std::unique_ptr<Collector> collector(bool eager, std::size_t columns) const = 0;
    // Whether columns whose errors follow linearly from those in the first cannot change what a collector does.
    virtual bool decides_on_first_columns() const { return false; }

  protected:
    Scheme(const SchemeSettings& settings, const Ring& ring, std::size_t size, std::vector<std::size_t> data_rows);
    // Every row holds data.
    explicit Scheme(const SchemeSettings& settings);

  private:
    const Ring& ring_;
    std::size_t size_;
    std::size_t payload_;
    bool checksum_;
    std::vector<std::size_t> data_rows_;
};

// Every scheme. Each is made by a function of its name, which throws ParameterError if the settings cannot work.
#define LRPCSIM_SCHEMES(entry) entry(lrpc) entry(gabidulin) entry(uncoded) entry(routing)

#define LRPCSIM_DECLARE(scheme) std::shared_ptr<const Scheme> make_##scheme(const SchemeSettings& settings);
LRPCSIM_SCHEMES(LRPCSIM_DECLARE)
#undef LRPCSIM_DECLARE

std::vector<std::string> scheme_names();
std::shared_ptr<const Scheme> make_scheme(const std::string& name, const SchemeSettings& settings);

}  // namespace lrpcsim::channel
