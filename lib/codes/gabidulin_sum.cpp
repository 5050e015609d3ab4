// Direct sums of Gabidulin codes, for several sources.
#include "lib/codes/sink_decoder.hpp"
#include "lib/linalg/echelon.hpp"
#include "lib/ring/rows.hpp"
#include "lrpcsim/gabidulin.hpp"

namespace lrpcsim {
namespace {

using Parts = std::vector<std::shared_ptr<const GabidulinCode>>;

const GabidulinCode& first_of(const Parts& parts) {
    detail::require(!parts.empty(), "a direct sum has at least one part");
    for (const auto& part : parts) {
        detail::require(part->blocks() == 1 && part->n() == parts[0]->n() && part->k() == parts[0]->k() &&
                            part->extension().modulus() == parts[0]->extension().modulus(),
                        "the parts of a direct sum have one size and one extension");
    }
    return *parts[0];
}

Matrix diagonal_checks(const Parts& parts) {
    const Matrix& one = first_of(parts).transposed_parity_check();
    Matrix checks(one.ring(), parts.size() * one.rows(), parts.size() * one.columns());
    for (std::size_t i = 0; i < parts.size(); ++i)
        checks.paste(i * one.rows(), i * one.columns(), parts[i]->transposed_parity_check());
    return checks;
}

}  // namespace

GabidulinCode::GabidulinCode(Parts parts)
    : LinearCode(first_of(parts).extension(), diagonal_checks(parts)),
      parts_(std::move(parts)),
      points_(ring(), 0, m()) {
    for (const auto& part : parts_) points_.append_rows(part->points());
}

std::shared_ptr<const GabidulinCode> GabidulinCode::random_sum(const CodeParameters& parameters, std::size_t blocks,
                                                               std::uint64_t seed) {
    Parts parts;
    for (Rng rng({seed, blocks}); parts.size() < blocks;) parts.push_back(random(parameters, rng.next()));
    return std::make_shared<GabidulinCode>(std::move(parts));
}

// A part is decoded from the combinations of packets in which the other unknown parts cancel. Then it is taken off.
Matrix GabidulinCode::decode_parts(const detail::Stripe& stripe, Attempt& attempt) const {
    const std::size_t length = parts_[0]->n();
    Matrix coefficients = stripe.reception.coefficients(), values = stripe.payload(), codeword(ring(), n(), m());
    const Matrix nothing(ring(), values.rows(), length);
    std::vector<bool> known(parts_.size());
    for (std::size_t i = 0, left = parts_.size(), since_progress = 0; left > 0; i = (i + 1) % parts_.size()) {
        if (known[i]) continue;
        if (since_progress++ == left) return detail::refuse(attempt, Failure::beyond_radius);
        const Matrix own = coefficients.column_range(i * length, length);
        Matrix others = coefficients;
        others.paste(0, i * length, nothing);
        const detail::Reception alone(detail::image_of_kernel(side_by_side(others, side_by_side(own, values)), n()),
                                      length);
        Attempt of_part;
        const Matrix word = [&] {
            // A part's steps are of other packets than the sink's, so they are left out of any record.
            const detail::StepRecorder unseen;
            return alone.free_rank() > parts_[i]->k() ? parts_[i]->decode_stripe({alone, 0, m()}, of_part) : Matrix();
        }();
        if (word.rows() == 0) continue;
        codeword.paste(i * length, 0, word);
        values -= own * word;
        coefficients = std::move(others);
        known[i] = true;
        --left;
        since_progress = 0;
    }
    detail::record_step(detail::Step::packet_error, values);
    attempt.support_rank = rank(std::move(values));
    return codeword;
}

}  // namespace lrpcsim
