#include "lrpcsim/receiver.hpp"

#include <algorithm>

#include "lib/codes/check_system.hpp"
#include "lib/codes/evidence.hpp"
#include "lib/codes/guard.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim {

using detail::require;

struct Receiver::State {
    State(const Ring& ring, std::size_t rows, std::size_t payload, std::size_t least_rank)
        : n(rows), least(least_rank), packets(ring, 0, rows + payload), next_look(least) {
        packets.reserve_rows(std::min(n, least + least / 4 + 2));
    }

    // Packets wait until they are asked about, since reducing many at once is cheaper.
    const detail::Reception& reception() {
        if (reduced && packets_reduced == packets.rows()) return *reduced;
        Matrix added = packets.row_range(packets_reduced, packets.rows() - packets_reduced);
        if (reduced) {
            reduced->add(std::move(added));
        } else {
            reduced.emplace(std::move(added), n);
        }
        packets_reduced = packets.rows();
        next_look = packets.rows() + least - std::min(least, reduced->free_rank());
        return *reduced;
    }

    std::size_t guarded_packets(std::size_t among) const {
        return std::max(false_packets, detail::guarded_packets(options.guard, among));
    }

    // Two answers that leave errors within the guard cannot both pass it. So after one that does, none can pass sooner.
    bool passes_guard(const Matrix& messages) {
        const detail::GuardTest test = detail::test_guard(*code, *reduced, messages);
        std::size_t more = 0;
        while (std::ptrdiff_t(guarded_packets(packets.rows() + more)) > test.room + std::ptrdiff_t(more)) ++more;
        if (test.error_rank <= guarded_packets(packets.rows())) guard_wants = packets.rows() + more;
        return more == 0;
    }

    const LinearCode* code = nullptr;
    DecoderOptions options;
    std::size_t n;
    std::size_t least;
    Matrix packets;
    std::size_t next_look;  // with fewer packets, the free rank is below `least`
    std::size_t false_packets = 0;
    std::size_t guard_wants = 0;
    std::optional<detail::Reception> reduced;
    std::size_t packets_reduced = 0;
    std::size_t information_tried = 0;
    std::vector<detail::Memory> memories;
};

Receiver::Receiver(const LinearCode& code, std::size_t stripes, DecoderOptions options)
    : state_(std::make_unique<State>(code.ring(), code.n(), stripes * code.m(), least_packets(code, options))) {
    require(stripes > 0, "a packet has at least one symbol");
    detail::check_decoder(options.decoder, code);
    state_->code = &code;
    state_->options = std::move(options);
}

Receiver::Receiver(const Ring& ring, std::size_t n, std::size_t payload)
    : state_(std::make_unique<State>(ring, n, payload, n)) {}

Receiver::Receiver(Receiver&& other) noexcept = default;
Receiver& Receiver::operator=(Receiver&& other) noexcept = default;
Receiver::~Receiver() = default;

void Receiver::add(const Matrix& packets) {
    state_->packets.append_rows(packets);
}

void Receiver::allow_for(std::size_t false_packets) {
    require(false_packets >= state_->false_packets, "the count of false packets must never fall");
    state_->false_packets = false_packets;
    // Even an answer that shows no error needs this many.
    if (state_->code != nullptr && false_packets > 0)
        state_->guard_wants = std::max(state_->guard_wants, state_->code->k() + false_packets);
}

const Matrix& Receiver::packets() const {
    return state_->packets;
}

bool Receiver::is_worth_asking() const {
    if (state_->packets.rows() < std::max(state_->next_look, state_->guard_wants)) return false;
    const detail::Reception& reception = state_->reception();
    return reception.free_rank() >= state_->least && reception.information() > state_->information_tried &&
           (state_->code == nullptr || !detail::has_an_unchecked_block(*state_->code, reception));
}

void Receiver::mark_asked() {
    state_->information_tried = state_->reception().information();
}

Receiver::Verdict Receiver::verdict(bool more_may_come) {
    State& state = *state_;
    const detail::Reception& reception = state.reception();
    mark_asked();
    if (state.code == nullptr)
        return erasures() > 0 ? Verdict{Failure::too_few_packets} : Verdict{Failure::none, word()};

    state.options.more_may_come = more_may_come;
    Decoding decoding = more_may_come
                            ? detail::decode(*state.code, reception, state.options, &state.packets, state.memories)
                            : detail::decode(*state.code, reception, state.options, false);
    if (decoding.ok()) decoding.codewords = detail::messages_from(*state.code, std::move(decoding.codewords));
    if (decoding.ok() && state.guarded_packets(state.packets.rows()) > 0 && !state.passes_guard(decoding.codewords))
        return {Failure::attack_possible, {}, {}, std::move(decoding.attempts)};
    return {decoding.failure, std::move(decoding.codewords), decoding.decoder, std::move(decoding.attempts)};
}

Matrix Receiver::unchecked_messages() const {
    const detail::Reception& reception = state_->reception();
    const LinearCode* code = state_->code;
    Matrix none(state_->packets.ring(), 0, reception.width());
    if (reception.deviation_rank() > 0) return none;
    if (code == nullptr) return erasures() > 0 ? none : word();
    if (reception.free_rank() < code->k()) return none;
    const detail::CheckSystem system(*code, reception);
    if (!system.is_determined()) return none;
    detail::CheckSystem::Solution solution = system.solve(reception.payload(0, reception.width()));
    return solution.syndromes.is_zero() ? detail::messages_from(*code, std::move(solution.rows)) : none;
}

std::size_t Receiver::erasures() const {
    return state_->reception().erasures();
}

std::size_t Receiver::deviations() const {
    return state_->reception().deviation_rank();
}

Matrix Receiver::word() const {
    return state_->reception().word(0, state_->reception().width());
}

bool Receiver::determines(std::size_t row) const {
    const detail::Reception& reception = state_->reception();
    const detail::Pivots& pivots = reception.pivots();
    const auto i = std::size_t(std::ranges::find(pivots, row, &detail::Pivot::column) - pivots.begin());
    return i < pivots.size() && detail::is_zero_between(reception.coefficients(), i, 0, row) &&
           detail::is_zero_between(reception.coefficients(), i, row + 1, state_->n);
}

Matrix Receiver::deviation_basis() const {
    return state_->reception().deviations(0, state_->reception().width());
}

}  // namespace lrpcsim
