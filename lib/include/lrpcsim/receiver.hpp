#pragma once

#include <cstddef>
#include <memory>
#include <string_view>
#include <vector>

#include "lrpcsim/decoding.hpp"

namespace lrpcsim {

// The fewest independent packets with which an answer can have this much evidence. The result may exceed n.
std::size_t least_packets(const LinearCode& code, double evidence_bits);
// The fewest packets with which an answer can have the options' evidence and also pass their guard.
std::size_t least_packets(const LinearCode& code, const DecoderOptions& options);

// One generation at a sink: add packets as they arrive, and ask for a verdict. Work on earlier packets is kept, so
// asking after every packet costs little more than asking once. Only one thread may use it at a time.
class Receiver {
  public:
    // For packets of n coefficients and then `stripes` symbols. The code must outlive the receiver.
    // Throws ParameterError as decode_word() does. options.more_may_come is ignored: verdict() takes it instead.
    Receiver(const LinearCode& code, std::size_t stripes, DecoderOptions options = {});
    // Without a code: all n rows are data, of `payload` elements each, and nothing is checked.
    Receiver(const Ring& ring, std::size_t n, std::size_t payload);
    Receiver(Receiver&& other) noexcept;
    Receiver& operator=(Receiver&& other) noexcept;
    ~Receiver();

    // Each row is a packet [a | y]: coefficients, then payload. Throws std::invalid_argument for another width or ring.
    void add(const Matrix& packets);
    const Matrix& packets() const;

    // A guard by count, for a caller that knows which way each packet came: an attacker may have made this many of the
    // packets so far. Verdicts allow for the greater of this and DecoderOptions::guard. The count must never fall.
    void allow_for(std::size_t false_packets);

    // Whether to call verdict() while more packets may come: enough independent packets have arrived for the required
    // evidence, and some packet has added information since the last verdict.
    bool is_worth_asking() const;
    // For callers with their own decoder: like verdict(), makes is_worth_asking() false until new information arrives.
    void mark_asked();

    struct Verdict {
        Failure failure = Failure::none;
        Matrix messages;           // k × u over S, if it succeeded; LinearCode::encode() gives the parity rows
        std::string_view decoder;  // the one that succeeded
        std::vector<Attempt> attempts;

        bool ok() const { return failure == Failure::none; }
    };
    // Decodes all packets so far, with the same outcome and attempts as decode_packets(). One exception saves work: in
    // a failure with `more_may_come`, an attempt may describe an earlier try that still holds, or another stripe.
    Verdict verdict(bool more_may_come = true);

    // The only messages that fit every packet, or no rows if there are none or several. No evidence is required, and
    // any k independent packets fit some messages, so the caller needs a check of its own.
    Matrix unchecked_messages() const;

    // n minus the free rank of the packets' coefficients; and the rank of the deviations. Neither needs decoding.
    std::size_t erasures() const;
    std::size_t deviations() const;
    // The received word: n payload rows that fit the packets, with zeros in the erased rows. Errors are not corrected.
    Matrix word() const;
    // Whether some combination of the packets gives this row alone, without help from the code.
    bool determines(std::size_t row) const;
    // A basis of the deviations: the combinations of the payloads whose coefficients cancel.
    Matrix deviation_basis() const;

  private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace lrpcsim
