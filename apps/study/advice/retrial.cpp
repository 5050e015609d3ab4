#include "apps/study/advice/retrial.hpp"

namespace lrpcsim::app {
namespace {

// The sources take turns.
Matrix sending_order(const channel::Scheme& scheme) {
    const Matrix rows =
        scheme.opening() != nullptr ? *scheme.opening() : Matrix::identity(scheme.shape().ring, scheme.size());
    Matrix order(rows.ring(), 0, rows.columns());
    for (std::size_t i = 0; i < rows.rows(); ++i)
        order.append_rows(rows.row(i % scheme.sources() * (rows.rows() / scheme.sources()) + i / scheme.sources()));
    return order;
}

// Plain packets are the ones that the sink lacks.
Matrix next_coefficients(const channel::Scheme& scheme, const channel::Traffic& traffic, const Matrix& held,
                         std::size_t count) {
    const Matrix order = sending_order(scheme);
    const bool is_plain = scheme.shape().coefficients == 0;
    Matrix next(order.ring(), 0, order.columns());
    for (std::size_t i = is_plain ? 0 : traffic.packets; i < order.rows() && next.rows() < count; ++i) {
        if (is_plain ? (held * order.row(i).transposed()).is_zero() : traffic.systematic)
            next.append_rows(order.row(i));
    }
    Rng rng(1);
    while (!is_plain && next.rows() < count) next.append_rows(Matrix::random(order.ring(), 1, order.columns(), rng));
    return next;
}

channel::Collector::Progress feed(channel::Collector& sink, const channel::Scheme& scheme, const Matrix& coefficients,
                                  const Matrix& payload) {
    if (scheme.shape().coefficients > 0) return sink.add(side_by_side(coefficients, payload), channel::mixture);
    std::size_t row = 0;
    while (row + 1 < scheme.size() && coefficients.column_range(row, 1).is_zero()) ++row;
    return sink.add(payload, row);
}

}  // namespace

ChannelRealization ChannelRealization::of(const Case& known) {
    const std::size_t n = known.sent.rows();
    const Matrix coefficients = known.packets.column_range(0, n);
    return {coefficients, known.packets.column_range(n, known.sent.columns()) - coefficients * known.sent};
}

// The first packets are independent. The others mix those, and some add an error, which then shows as a deviation.
ChannelRealization ChannelRealization::like(const LogRecord& record, const channel::Scheme& scheme, Rng& rng) {
    const Ring& ring = scheme.shape().ring;
    const std::size_t n = scheme.size(), width = scheme.shape().payload, independent = n - std::min(n, record.erasures);
    const std::size_t packets = scheme.shape().coefficients == 0
                                    ? independent
                                    : std::clamp(record.packets + record.own_rows, independent, 4 * n);
    RankProfile profile = record.error_profile.value_or(RankProfile{record.deviations});
    profile.resize(ring.r());
    if (rank(profile) > std::min(packets, width)) profile = {std::min(packets, width)};
    const std::size_t t = rank(profile), shown = std::min({record.deviations, t, packets - independent});
    Matrix mixing = Matrix::identity(ring, independent);
    mixing.append_rows(Matrix::random(ring, packets - independent, independent, rng));
    Matrix locations(ring, packets, t);
    locations.paste(0, 0, mixing * Matrix::random(ring, independent, t, rng));
    for (std::size_t i = 0; i < shown; ++i)
        locations.paste(0, i, Matrix::identity(ring, packets).column_range(independent + i, 1));
    return {mixing * sending_order(scheme).row_range(0, independent),
            locations * random_with_profile(ring, t, width, profile, rng)};
}

ChannelRealization ChannelRealization::redrawn(std::size_t old_width, std::size_t stripes, std::size_t width,
                                               Rng& rng) const {
    ChannelRealization other{coefficients, Matrix(errors.ring(), errors.rows(), stripes * width)};
    for (std::size_t i = 0; i < stripes; ++i) {
        const Matrix old = errors.column_range(i % (errors.columns() / old_width) * old_width, old_width);
        other.errors.paste(0, i * width, old * Matrix::random(errors.ring(), old_width, width, rng));
    }
    return other;
}

channel::Outcome retry(const channel::Scheme& scheme, const channel::Traffic& traffic,
                       const ChannelRealization& realization, std::size_t more_packets, const Matrix& message) {
    const Matrix sent = scheme.encode(message).all();
    Matrix coefficients = realization.coefficients, errors = realization.errors;
    coefficients.append_rows(next_coefficients(scheme, traffic, coefficients, more_packets));
    errors.resize_rows(coefficients.rows());
    const Matrix payloads = coefficients * sent + errors;
    const auto sink = scheme.collector(false, scheme.shape().payload);
    for (std::size_t i = 0; i < payloads.rows(); ++i) {
        if (feed(*sink, scheme, coefficients.row(i), payloads.row(i)) == channel::Collector::Progress::accepted) break;
    }
    const channel::Verdict verdict = sink->finish();
    if (!verdict.accepted) return channel::Outcome::failed;
    return verdict.message == scheme.seal(message) ? channel::Outcome::delivered : channel::Outcome::corrupted;
}

}  // namespace lrpcsim::app
