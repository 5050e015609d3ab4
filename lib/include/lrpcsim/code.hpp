#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "lrpcsim/extension.hpp"

namespace lrpcsim {

namespace detail {
struct Stripe;
struct SystematicForm;
}  // namespace detail
struct Attempt;

inline constexpr std::size_t max_n = 512;
inline constexpr std::size_t max_lambda = 16;

// The defaults are those of the paper's experiment.
struct CodeParameters {
    std::uint64_t p = 2;
    unsigned r = 2;
    unsigned s = 1;
    std::size_t m = 21;
    std::size_t n = 20;
    std::size_t k = 8;
    std::size_t lambda = 2;

    auto operator<=>(const CodeParameters&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

// A free S-submodule of S^n of rank k. It may be shared between threads.
//
// u interleaved words are one n × u matrix over S, whose columns are the stripes. One row is one packet.
class LinearCode {
  public:
    LinearCode(const LinearCode&) = delete;
    LinearCode& operator=(const LinearCode&) = delete;
    virtual ~LinearCode();

    const Extension& extension() const { return extension_; }
    const Ring& ring() const { return extension_.ring(); }
    std::size_t m() const { return extension_.m(); }
    std::size_t n() const { return checks_.rows(); }
    std::size_t k() const { return n() - checks_.columns() / m(); }
    // Hᵀ, an n × (n−k) matrix over S.
    const Matrix& transposed_parity_check() const { return checks_; }
    // More than 1 for a direct sum of codes of one size, which lie along the diagonal of H. Each can be encoded alone.
    std::size_t blocks() const { return blocks_; }
    // The largest rank that the code's own decoder is built for.
    virtual std::size_t radius() const = 0;

    // The k rows of a codeword that hold the message, in rising order: the first that can.
    const std::vector<std::size_t>& information_set() const;
    // From k × u to n × u over S, and back.
    Matrix encode(const Matrix& messages) const;
    Matrix messages_of(const Matrix& codewords) const;
    // coefficients·encode(messages), at the cost of one parity row for each row that is not zero.
    Matrix combine(const Matrix& coefficients, const Matrix& messages) const;
    // H·words.
    virtual Matrix syndromes(const Matrix& words) const;

    // Not part of the stable interface: the code's own decoder, and the two ways in which its structure can
    // make an error look smaller than it is. Both are −log2 of a chance; docs/decoders.md derives them.
    virtual Matrix decode_stripe(const detail::Stripe& stripe, Attempt& attempt) const = 0;
    virtual double hidden_location_bits(std::size_t spare_checks) const = 0;
    virtual double disguise_bits(std::size_t support, std::size_t unknown_locations, std::size_t stripes,
                                 bool in_one_block = false) const = 0;
    // About how many products in S syndromes() takes for one word.
    virtual std::size_t syndrome_cost() const { return n() * (n() - k()); }
    // Built on first use. Throws ParameterError if H lacks full free rank.
    const detail::SystematicForm& systematic_form() const;

  protected:
    LinearCode(Extension extension, Matrix transposed_parity_check);

  private:
    Extension extension_;
    Matrix checks_;
    std::size_t blocks_;
    mutable std::mutex systematic_guard_;
    mutable std::atomic<bool> has_systematic_{false};
    mutable std::unique_ptr<const detail::SystematicForm> systematic_;
};

}  // namespace lrpcsim
