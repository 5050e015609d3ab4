#pragma once

#include "channel/generations/supply.hpp"
#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// The Supply of schemes that mix. A packet is a combination of the rows, preceded by its coefficients. A round gives
// each sink as many tokens as it is expected to need.
class MixedSupply final : public Supply {
  public:
    MixedSupply(const Session& session, std::shared_ptr<const Rows> rows);

    void fill_round(Dispatcher& dispatcher, std::vector<TokenPacketPtr>& packets, Rng& rng) override;
    void acknowledge(const Ack& ack, Dispatcher& dispatcher) override;

  private:
    // What one sink has had from one source, in the present attempt.
    struct Account {
        bool is_settled = false;  // the sink has accepted, or is this source
        std::size_t rounds = 0;
        std::size_t arrived = 0;
        std::size_t lowest_new_row = 0;
        std::size_t wanted = 0, issued = 0;  // in this round
    };
    struct SinkState {
        std::size_t lacks = 0;
        bool is_spoilt = false;
    };

    void work_out_needs(std::size_t sink, Dispatcher& dispatcher);
    void add_tokens(std::size_t source, Dispatcher& dispatcher, std::vector<TokenPacketPtr>& packets);
    void fill(TokenPacket& packet, std::size_t source, Rng& rng);
    // The row to send so that it is new to all these sinks, or rows of which each sink lacks one; or none.
    boost::container::small_vector<std::size_t, 2> new_rows(const Tokens& tokens, std::size_t source);

    const Session& session_;
    std::shared_ptr<const Rows> rows_;
    std::size_t sources_, count_, least_;  // the last two: the rows of one source, and how many of them a sink needs
    std::vector<Account> accounts_;        // by sink and source
    std::vector<SinkState> sinks_;
    std::vector<bool> given_;  // by account and row
    std::vector<std::size_t> budgets_;
    std::size_t most_rows_ = 0;  // that a sink will have had from a source by the end of this round
};

// The Supply of schemes that only forward. It sends each row to the sinks that have not acknowledged that row.
class PlainSupply final : public Supply {
  public:
    PlainSupply(const Session& session, std::shared_ptr<const Rows> rows);

    void fill_round(Dispatcher& dispatcher, std::vector<TokenPacketPtr>& packets, Rng& rng) override;
    void acknowledge(const Ack& ack, Dispatcher& dispatcher) override;

  private:
    const Session& session_;
    std::shared_ptr<const Rows> rows_;
    std::size_t count_;       // the rows of one source
    std::vector<bool> held_;  // by sink and row
    bool has_begun_ = false;
    std::vector<std::size_t> budgets_;
};

}  // namespace lrpcsim::channel
