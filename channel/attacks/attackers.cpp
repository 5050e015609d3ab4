#include "channel/attacks/attackers.hpp"

#include "channel/attacks/forgery.hpp"
#include "channel/session/checksum.hpp"

namespace lrpcsim::channel {
namespace {

Matrix random_unit_row(const Ring& ring, std::size_t columns, Rng& rng) {
    Matrix row = Matrix::random(ring, 1, columns, rng);
    row.make_unit(0, 0);
    return row;
}

}  // namespace

Attackers::Attackers(const Session& session, EventStream& events)
    : session_(session),
      scheme_(session.scheme()),
      ring_(scheme_.shape().ring),
      public_lrpc_(dynamic_cast<const LrpcCode*>(scheme_.public_code())),
      rng_(session.attack_seed()) {
    events.subscribe<RoundBegan>([this](const RoundBegan& round) { foresee(round.packets); });
    events.subscribe<GroupGone>([this](const GroupGone& gone) { generations_.erase(gone.group); });
}

bool Attackers::passes_a_disguiser(const Route& route) const {
    const Network& network = session_.network();
    return std::ranges::any_of(route.hops, [&](const Route::Hop& hop) {
        return network.nodes[network.links[hop.link].from].attack == Attack::disguise;
    });
}

// They aim at the sink that gets the most from them, and expect the rows that have not been sent to follow in order.
void Attackers::foresee(std::span<const TokenPacketPtr> round) {
    if (round.empty() || round[0]->header.round > 0 || scheme_.public_code() == nullptr) return;
    const std::size_t n = scheme_.size();
    const GroupId group = round[0]->group.id;
    const Session& segment = session_.segment_with(group);
    std::vector<Matrix> honest(segment.sinks().size(), Matrix(ring_, 0, n)), own = honest;
    for (const TokenPacketPtr& packet : round) {
        for (const Token& token : packet->tokens) {
            const Route& route = segment.route(token.route);
            (passes_a_disguiser(route) ? own : honest)[route.sink].append_rows(packet->symbols.column_range(0, n));
        }
    }
    const auto victim = std::size_t(std::ranges::max_element(own, {}, &Matrix::rows) - own.begin());
    if (own[victim].rows() == 0) return;
    const Matrix order = scheme_.opening() != nullptr ? *scheme_.opening() : Matrix::identity(ring_, n);
    const std::size_t sent = std::min(n, honest[victim].rows() + own[victim].rows());
    honest[victim].append_rows(order.row_range(sent, n - sent));
    if (const Matrix codeword = codeword_for(honest[victim], own[victim]); codeword.rows() > 0)
        generations_[group].codewords = in_all_stripes(codeword);
}

// A sparse codeword works if the sink may accept before it has more than k − 1 honest packets, so it is tried first.
Matrix Attackers::codeword_for(const Matrix& honest, const Matrix& own) {
    const LinearCode& code = *scheme_.public_code();
    const double own_share = double(own.rows()) / double(std::max(own.rows(), scheme_.least_packets()));
    const bool sink_waits = double(scheme_.least_packets()) * (1 - own_share) > double(code.k() - 1) + 1e-9;
    if (sink_waits && public_lrpc_ != nullptr) {
        if (!low_rank_) low_rank_.emplace(*public_lrpc_);
        if (LowRankCodewords::Found found = low_rank_->find(honest, rng_); found.honest_packets > code.k())
            return std::move(found.codeword);
    }
    Matrix zero_in = honest;
    zero_in.append_rows(own.row_range(1, own.rows() - 1));
    return sparse_codeword(code, zero_in, own.row(0));
}

// Each stripe may have any multiple of the codeword. With p = 2, the multiples can be chosen so that no checksum
// changes.
Matrix Attackers::in_all_stripes(const Matrix& codeword) {
    const Extension& extension = scheme_.public_code()->extension();
    const std::size_t m = extension.m(),
                      data_stripes = (scheme_.payload() - (scheme_.has_checksum() ? checksum_symbols(ring_) : 0)) / m;
    Matrix factors(ring_, 1, scheme_.payload());
    if (scheme_.has_checksum() && ring_.p() == 2 && data_stripes >= forgery_places) {
        factors = error_with_no_checksum(factors, 0, m);
    } else {
        factors.set(0, 0, {1});
    }
    const Matrix scaled = codeword * extension.multiplication_matrix(random_unit_row(ring_, m, rng_));
    return extension.matrix_product(scaled, factors);
}

Matrix Attackers::forge(const Packet& packet) {
    const std::size_t coefficients = scheme_.shape().coefficients, width = scheme_.payload();
    const Matrix payload = packet.symbols.column_range(coefficients, width);
    const std::size_t data = width - (scheme_.has_checksum() ? checksum_symbols(ring_) : 0);
    // A packet that holds all that its checksum covers gets a new one.
    const bool is_whole =
        coefficients == 0 || (scheme_.data_rows().size() == 1 && packet.symbols.column_range(0, coefficients) ==
                                                                     Matrix::identity(ring_, coefficients).row(0));
    if (!scheme_.has_checksum() || is_whole || width < forgery_places) {
        Matrix forged = payload;
        forged.paste(0, 0, payload.column_range(0, data) + random_unit_row(ring_, data, rng_));
        if (scheme_.has_checksum() && is_whole) write_checksum(forged);
        return forged - payload;
    }
    // Errors in different places are independent, so each costs a decoder a packet.
    return error_with_no_checksum(payload, rng_.below(std::max(data, forgery_places) - forgery_places + 1), 1);
}

// `joint` needs a stripe for each error, so all go into one. If the code's F is known, the first two are a symbol times
// two of its elements. That breaks the product condition, which the LRPC decoders need.
Matrix Attackers::jam(Generation& generation) {
    if (!scheme_.code()) return random_unit_row(ring_, scheme_.payload(), rng_);
    const Extension& extension = scheme_.code()->extension();
    if (generation.jammed == 0) {
        generation.stripe = rng_.below(scheme_.payload() / extension.m());
        generation.symbol = random_unit_row(ring_, extension.m(), rng_);
    }
    Matrix error(ring_, 1, scheme_.payload());
    error.paste(0, generation.stripe * extension.m(),
                public_lrpc_ != nullptr && generation.jammed < 2
                    ? extension.multiply(generation.symbol, public_lrpc_->definition().f.row(generation.jammed))
                    : random_unit_row(ring_, extension.m(), rng_));
    ++generation.jammed;
    return error;
}

std::string_view Attackers::tamper(std::size_t node, Packet& packet) {
    Attack attack = session_.network().nodes[node].attack;
    if (attack == Attack::none) return {};
    Generation& generation = generations_[packet.group.id];
    // A sink that starts over has forgotten the errors so far.
    if (packet.group.attempt > generation.attempt)
        std::tie(generation.attempt, generation.jammed) = std::pair(packet.group.attempt, 0);
    // With no code to use, a disguise is a forgery; and with one that it cannot use, all that is left is to jam.
    if (attack == Attack::disguise && generation.codewords.rows() == 0)
        attack = !scheme_.code() || scheme_.least_packets() == scheme_.data_rows().size() ? Attack::forge : Attack::jam;
    const Matrix in_payload = attack == Attack::forge ? forge(packet)
                              : attack == Attack::jam
                                  ? jam(generation)
                                  : packet.symbols.column_range(0, scheme_.size()) * generation.codewords;
    if (in_payload.is_zero()) return {};
    Matrix error = attack == Attack::jam ? scheme_.Scheme::public_packet_error(in_payload)
                                         : scheme_.public_packet_error(in_payload);
    // An inner code is public, and would turn an error that it saw into a mere loss.
    packet.symbols += scheme_.inner_code() != nullptr ? scheme_.inner_code()->encode(error) : error;
    return attack_names.at(std::size_t(attack));
}

}  // namespace lrpcsim::channel
