#include "channel/generations/supplies.hpp"

#include "channel/generations/dispatcher.hpp"

namespace lrpcsim::channel {
namespace {

// By source: its share of the packets of a generation.
std::vector<std::size_t> budgets_of(const Session& session) {
    const std::size_t sources = session.scheme().sources();
    return std::vector(sources, (session.traffic().packets - 1) / sources + 1);
}

}  // namespace

MixedSupply::MixedSupply(const Session& session, std::shared_ptr<const Rows> rows)
    : session_(session),
      rows_(std::move(rows)),
      sources_(session.scheme().sources()),
      count_(rows_->size() / sources_),
      least_(session.scheme().least_packets() / sources_),
      accounts_(session.sinks().size() * sources_),
      sinks_(session.sinks().size()),
      given_(accounts_.size() * count_),
      budgets_(budgets_of(session)) {
    for (std::size_t i = 0; i < accounts_.size(); ++i)
        accounts_[i].is_settled = session.network().origin_at(session.sinks()[i / sources_]) == i % sources_;
}

void MixedSupply::acknowledge(const Ack& ack, Dispatcher& dispatcher) {
    const Route& route = session_.timetable().route(ack.route);
    SinkState& sink = sinks_[route.sink];
    if (sink.is_spoilt && ack.kind != Ack::Kind::accepted) return;
    Account* const accounts = &accounts_[route.sink * sources_];
    accounts[route.source].arrived = ack.arrived;
    sink = {ack.lacks, ack.kind == Ack::Kind::spoilt};
    for (std::size_t source = 0; source < sources_ && ack.kind != Ack::Kind::lacking; ++source) {
        dispatcher.sizer(route.sink, source).learn_need(accounts[source].arrived);
        accounts[source].is_settled |= ack.kind == Ack::Kind::accepted;
    }
}

// A sink that has had enough tokens from every source cannot tell whose were spoilt, so all of them send more.
void MixedSupply::work_out_needs(std::size_t sink, Dispatcher& dispatcher) {
    const std::span accounts(&accounts_[sink * sources_], sources_);
    if (sinks_[sink].is_spoilt) {
        sinks_[sink] = {};
        for (Account& account : accounts) account = {account.is_settled};
        std::fill_n(given_.begin() + std::ptrdiff_t(sink * sources_ * count_), sources_ * count_, false);
    }
    const auto open = std::size_t(std::ranges::count(accounts, false, &Account::is_settled));
    const bool is_short =
        std::ranges::any_of(accounts, [&](const Account& one) { return !one.is_settled && one.arrived < least_; });
    for (std::size_t source = 0; source < sources_; ++source) {
        Account& account = accounts[source];
        account.wanted = account.issued = 0;
        if (account.is_settled) continue;
        const std::size_t counted = is_short ? least_ - std::min(least_, account.arrived) : 1;
        const std::size_t lacks = std::max(counted, open > 1 && is_short ? 0 : sinks_[sink].lacks / open);
        if (lacks == 0) continue;
        account.wanted = session_.traffic().feedback
                             ? dispatcher.sizer(sink, source).round_size(account.rounds++, account.arrived, lacks)
                             : budgets_[source];
        // The packets that are sent ahead are spread over the source's links.
        const double ahead = std::round(double(session_.traffic().packets_ahead) / dispatcher.plan().source_split);
        if (account.rounds == 1) account.wanted = std::max(account.wanted, std::size_t(ahead) / sources_);
        most_rows_ = std::max(most_rows_, account.lowest_new_row + account.wanted);
    }
}

// The sinks take turns. Without feedback the budget may run out in mid-turn, so they also take turns at being first.
// The k-th packet on a link out of the source has each sink's k-th token for that link.
void MixedSupply::add_tokens(std::size_t source, Dispatcher& dispatcher, std::vector<TokenPacketPtr>& packets) {
    struct Outlet {
        std::size_t link;
        std::vector<std::size_t> packets, filled;  // the latter by sink
    };
    boost::container::small_vector<Outlet, 4> outlets;
    const std::size_t first_sink = session_.traffic().feedback ? 0 : dispatcher.rounds();
    const auto has_budget = [&] { return dispatcher.packets_of(source) < budgets_[source]; };
    for (bool goes_on = has_budget(); std::exchange(goes_on, false);) {
        // Once the budget is spent, only a sink that could not decode otherwise gets tokens, in packets that have room.
        const std::size_t most = has_budget() ? SIZE_MAX : least_;
        for (std::size_t turn = 0; turn < sinks_.size(); ++turn) {
            const std::size_t sink = (first_sink + turn) % sinks_.size();
            Account& account = accounts_[sink * sources_ + source];
            const auto route = account.issued < std::min(most, account.wanted)
                                   ? dispatcher.take_route(sink, source, !has_budget())
                                   : std::nullopt;
            if (!route) continue;
            goes_on |= ++account.issued < account.wanted;
            const std::size_t link = session_.timetable().route(*route).hops[session_.first_real_hop()].link;
            auto outlet = std::ranges::find(outlets, link, &Outlet::link);
            if (outlet == outlets.end())
                outlet = outlets.insert(outlet, {link, {}, std::vector<std::size_t>(sinks_.size())});
            if (outlet->filled[sink] == outlet->packets.size()) {
                outlet->packets.push_back(packets.size());
                packets.push_back(std::make_unique<TokenPacket>());
            }
            packets[outlet->packets[outlet->filled[sink]++]]->tokens.push_back({*route, *route});
        }
    }
    budgets_[source] -= dispatcher.packets_of(source);
}

void MixedSupply::fill_round(Dispatcher& dispatcher, std::vector<TokenPacketPtr>& packets, Rng& rng) {
    for (std::size_t sink = 0; sink < sinks_.size(); ++sink) work_out_needs(sink, dispatcher);
    for (std::size_t source = 0; source < sources_; ++source) {
        const std::size_t first = packets.size();
        add_tokens(source, dispatcher, packets);
        for (std::size_t i = first; i < packets.size(); ++i) fill(*packets[i], source, rng);
    }
}

// A sink that keeps to the first rows has the least to solve, so a later row is not sent in place of one of those.
boost::container::small_vector<std::size_t, 2> MixedSupply::new_rows(const Tokens& tokens, std::size_t source) {
    boost::container::small_vector<std::size_t, 8> riders;
    std::size_t lowest = count_, row = 0;
    for (const Token& token : tokens) {
        riders.push_back(session_.timetable().route(token.route).sink * sources_ + source);
        lowest = std::min(lowest, accounts_[riders.back()].lowest_new_row);
        row = std::max(row, accounts_[riders.back()].lowest_new_row);
    }
    if (row == count_) return {};
    const std::size_t end = lowest < least_ ? std::min(least_, count_) : count_;
    while (row < end && std::ranges::any_of(riders, [&](std::size_t rider) { return given_[rider * count_ + row]; }))
        ++row;
    boost::container::small_vector<std::size_t, 2> rows;
    if (row < end) rows.push_back(row);
    for (const std::size_t rider : riders) {
        std::size_t& own_lowest = accounts_[rider].lowest_new_row;
        auto own = std::ranges::find_if(rows, [&](std::size_t one) { return !given_[rider * count_ + one]; });
        if (own == rows.end()) own = rows.insert(own, own_lowest);
        given_[rider * count_ + *own] = true;
        while (own_lowest < count_ && given_[rider * count_ + own_lowest]) ++own_lowest;
    }
    return rows;
}

void MixedSupply::fill(TokenPacket& packet, std::size_t source, Rng& rng) {
    const Ring& ring = rows_->first().ring();
    const Traffic& traffic = session_.traffic();
    for (Token& token : packet.tokens)
        token.round_size =
            std::uint16_t(accounts_[session_.timetable().route(token.route).sink * sources_ + source].issued);
    const std::size_t n = rows_->size(), first = source * count_;
    const auto rows = traffic.systematic ? new_rows(packet.tokens, source) : decltype(new_rows({}, 0))();
    const Matrix* opening = traffic.feedback || traffic.packets < n ? session_.scheme().opening() : nullptr;
    packet.header.row = rows.size() == 1 ? std::uint16_t(first + rows[0]) : mixture;
    if (rows.size() == 1 && opening == nullptr) {
        // Encoding a round's parity rows together is cheaper.
        const std::size_t row = first + rows[0];
        const Matrix& known =
            rows_->first(row < rows_->first().rows() ? 0 : std::max(row + 1, first + std::min(count_, most_rows_)));
        packet.symbols = Matrix(ring, 1, n + known.columns());
        packet.symbols.set(0, row, {1});
        return packet.symbols.paste(0, n, known.row(row));
    }
    Matrix coefficients(ring, 1, n);
    if (rows.empty()) coefficients.paste(0, first, Matrix::random(ring, 1, count_, rng));
    for (const std::size_t row : rows) {
        if (row != rows[0]) coefficients.paste(0, first + row, Matrix::random(ring, 1, 1, rng));
        coefficients.make_unit(0, first + row);
    }
    if (!rows.empty() && opening != nullptr) coefficients = coefficients * *opening;
    packet.symbols =
        side_by_side(coefficients, rows.empty() ? coefficients * rows_->all() : rows_->combinations(coefficients));
}

PlainSupply::PlainSupply(const Session& session, std::shared_ptr<const Rows> rows)
    : session_(session),
      rows_(std::move(rows)),
      count_(rows_->size() / session.scheme().sources()),
      budgets_(budgets_of(session)) {
    for (const std::size_t sink : session.sinks()) {
        for (std::size_t source = 0; source < budgets_.size(); ++source)
            held_.insert(held_.end(), count_, session.network().origin_at(sink) == source);
    }
}

// Without feedback, spare budget repeats the packets in turn, and so do the packets that are sent ahead.
void PlainSupply::fill_round(Dispatcher& dispatcher, std::vector<TokenPacketPtr>& packets, Rng& /*rng*/) {
    std::vector<std::size_t> lacking;
    const std::size_t ahead = std::exchange(has_begun_, true) ? 0 : session_.traffic().packets_ahead / budgets_.size();
    for (std::size_t source = 0; source < budgets_.size(); ++source) {
        for (std::size_t i = 0; budgets_[source] > 0 && (i < std::max(count_, ahead) || !session_.traffic().feedback);
             ++i) {
            const std::size_t row = source * count_ + i % count_;
            lacking.clear();
            for (std::size_t sink = 0; sink < session_.sinks().size(); ++sink) {
                if (!held_[sink * rows_->size() + row]) lacking.push_back(sink);
            }
            budgets_[source] -= lacking.empty() && session_.traffic().feedback ? 0 : 1;
            if (lacking.empty()) continue;
            TokenPacket& packet = *packets.emplace_back(std::make_unique<TokenPacket>());
            packet.symbols = rows_->all().row(row);
            packet.header.row = std::uint16_t(row);
            packet.tokens = dispatcher.take_tree(source, lacking);
        }
    }
}

void PlainSupply::acknowledge(const Ack& ack, Dispatcher& /*dispatcher*/) {
    const auto first = held_.begin() + std::ptrdiff_t(session_.timetable().route(ack.route).sink * rows_->size());
    if (ack.kind == Ack::Kind::row) first[ack.header.row] = true;
    if (ack.kind == Ack::Kind::accepted) std::fill_n(first, rows_->size(), true);
}

}  // namespace lrpcsim::channel
