#pragma once

#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// Combinations of the rows, each behind its coefficients. If the traffic is systematic, the rows go first as they are.
class MixedSupply final : public Supply {
  public:
    MixedSupply(const Session& session, std::shared_ptr<const Rows> rows, std::size_t source)
        : session_(session),
          rows_(std::move(rows)),
          count_(rows_->size() / session.scheme().sources()),
          first_(source * count_) {}

    std::size_t target_after(std::size_t sent, const Pacer& pacer, bool time_to_spare) const override;
    void fill(Packet& packet, std::size_t sent, std::size_t target, Rng& rng) override;

  private:
    const Session& session_;
    std::shared_ptr<const Rows> rows_;
    std::size_t count_, first_;  // of its own rows
};

// The rows themselves, in turn, for as long as some sink has not acknowledged them.
class PlainSupply final : public Supply {
  public:
    PlainSupply(const Session& session, std::shared_ptr<const Rows> rows, std::size_t source);

    std::size_t target_after(std::size_t sent, const Pacer& pacer, bool time_to_spare) const override;
    void fill(Packet& packet, std::size_t sent, std::size_t target, Rng& rng) override;
    void acknowledge(const Ack& ack) override;
    bool is_done() const override;

  private:
    bool is_missed(std::size_t slot) const;

    std::shared_ptr<const Rows> rows_;
    std::size_t count_, first_;  // of its own rows
    std::vector<bool> held_;     // by sink and own row
    std::size_t next_slot_ = 0;
};

}  // namespace lrpcsim::channel
