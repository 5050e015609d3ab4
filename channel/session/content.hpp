#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "channel/session/scheme.hpp"
#include "lrpcsim/packing.hpp"

namespace lrpcsim::channel {

// What the source sends: for each generation, a row for each data packet.
struct Content {
    GenerationId generations = 0;
    std::function<Matrix(GenerationId)> message;
    Time until = never;              // no generation opens from then on, though some may be left
    bool counts_until_then = false;  // if set, what arrives after `until` is scored but is no part of the goodput
};

// Uniform data that depends only on the seed and the generation's number. The scheme must outlive the content.
Content random_content(const Scheme& scheme, GenerationId generations, std::uint64_t seed);

// As much random data as a run of this length needs.
Content random_content_for(const Scheme& scheme, Time duration, std::uint64_t seed);

// A file travels as its length (8 bytes) and its CRC-32 (4 bytes), both with the lowest byte first, then its bytes,
// then zeros to the end of a generation. The file must outlive the content.
// Throws ParameterError if a generation holds less than a byte.
Content file_content(const Scheme& scheme, std::string_view file);
// A file for each source. The shorter ones go on with zeros.
Content files_content(const Scheme& scheme, const std::vector<std::string>& files);

// Puts a file together again at a sink.
class FileAssembly {
  public:
    // A real sink can check only the file's length and CRC, which a forgery may pass. A simulation gives the
    // `original`, which must outlive the assembly: every byte is then compared with it, and none is stored.
    explicit FileAssembly(const Scheme& scheme, std::optional<std::string_view> original = {});
    std::size_t bytes_per_generation() const { return packer_.bytes(); }

    // Takes an accepted generation, in any order. `message` has only the data rows of the file's source.
    void add(GenerationId generation, const Matrix& message);

    struct Result {
        bool intact = false;
        std::string bytes;   // if there is no original
        std::string reason;  // why not
    };
    // Ends the assembly. `generations` is the number that the source had to send.
    Result finish(GenerationId generations);

  private:
    void append(std::string_view bytes);

    Packer packer_;
    std::optional<std::string_view> original_;
    std::uint64_t wrong_bytes_ = 0;
    std::map<GenerationId, std::string> out_of_order_results_;
    GenerationId next_ = 0;
    std::string head_;
    std::string file_;
    std::uint64_t length_ = 0;
    std::uint32_t crc_ = 0;
};

}  // namespace lrpcsim::channel
