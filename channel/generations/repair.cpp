#include "channel/generations/repair.hpp"

#include "lrpcsim/linear_algebra.hpp"

namespace lrpcsim::channel {

Matrix random_units(const Ring& ring, std::size_t count, Rng& rng) {
    Matrix units = Matrix::random(ring, 1, count, rng);
    for (std::size_t i = 0; i < count; ++i) units.make_unit(0, i);
    return units;
}

Matrix repair_coefficients(const Ring& ring, const Header& header) {
    Rng rng({header.round_key(), header.batch, header.repair});
    return header.repair == 1 ? random_units(ring, header.position, rng)
                              : Matrix::random(ring, 1, header.position, rng);
}

// Whether the repair packets are independent in the places of the packets that were not heard.
bool RepairReceiver::is_independent(const Batch& batch) const {
    if (batch.repairs.size() == 1 && batch.repairs[0].repair == 1) return true;
    const Ring& ring = session_->scheme().shape().ring;
    const std::size_t unheard = batch.heard.size() - std::ranges::count(batch.heard, true);
    Matrix lost(ring, batch.repairs.size(), unheard);
    for (std::size_t i = 0; i < lost.rows(); ++i) {
        const Matrix row = repair_coefficients(ring, batch.repairs[i]);
        for (std::size_t position = 0, column = 0; position < row.columns(); ++position) {
            if (!batch.heard[position]) lost.set(i, column++, row.at(0, position));
        }
    }
    return free_rank(std::move(lost)) == batch.repairs.size();
}

void RepairReceiver::receive(const Header& header, Tokens& tokens) {
    Batch& batch = batches_[{header.round_key(), header.batch}];
    batch.heard.resize(std::max<std::size_t>(batch.heard.size(), header.position + (header.repair == 0 ? 1 : 0)));
    const auto is_missed = [&](const Token& token) {
        return entry_in(batch.passed_on, token).count < entry_in(batch.sent, token).count;
    };
    if (header.repair == 0) {
        batch.heard[header.position] = true;
        // A repair packet may have overtaken it, and taken its place.
        if (header.position < batch.covered)
            tokens.erase(std::remove_if(tokens.begin(), tokens.end(), std::not_fn(is_missed)), tokens.end());
    } else {
        if (header.position > batch.covered) std::tie(batch.covered, batch.sent) = std::pair(header.position, tokens);
        const auto sink_of = [&](const Token& token) { return session_->timetable().route(token.route).sink; };
        Tokens taken;
        for (const Token& token : tokens) {
            if (is_missed(token) && std::ranges::count(taken, sink_of(token), sink_of) == 0)
                taken.push_back({token.route, token.issued_route, token.hop, 1, token.round_size});
        }
        batch.repairs.push_back(header);
        if (!taken.empty() && !is_independent(batch)) taken.clear();
        if (taken.empty()) batch.repairs.pop_back();
        tokens = std::move(taken);
    }
    for (const Token& token : tokens) ++entry_in(batch.passed_on, token).count;
}

void RepairReceiver::close(GenerationId generation) {
    const RoundKey first = Header{generation}.round_key();
    batches_.erase(batches_.lower_bound({first, 0}), batches_.upper_bound({first | UINT16_MAX, UINT16_MAX}));
}

}  // namespace lrpcsim::channel
