#include "channel/schemes/plain.hpp"

#include "channel/generations/forwarding_queue.hpp"
#include "channel/generations/supplies.hpp"
#include "channel/session/checksum.hpp"

namespace lrpcsim::channel {
namespace {

class PlainCollector final : public Collector {
  public:
    explicit PlainCollector(const Scheme& scheme)
        : scheme_(scheme),
          message_(scheme.shape().ring, scheme.size(), scheme.shape().payload),
          states_(scheme.size(), State::missing),
          missing_(scheme.size()) {}

    Progress add(const Matrix& symbols, std::size_t row) override {
        State& state = states_.at(row);
        if (state == State::held) return Progress::row;
        if (scheme_.has_checksum() && !checksum_holds(symbols)) {
            state = State::spoilt;
            return Progress::none;
        }
        state = State::held;
        unreported_.push_back(row);
        message_.paste(row, 0, symbols);
        return --missing_ == 0 ? Progress::accepted : Progress::row;
    }

    std::vector<DataPacket> take_usable_packets() override {
        std::vector<DataPacket> packets;
        for (const std::size_t row : std::exchange(unreported_, {})) packets.push_back({row, message_.row(row)});
        return packets;
    }

    Verdict finish() override {
        Verdict verdict{missing_ == 0};
        for (std::size_t i = 0; i < states_.size(); ++i) {
            verdict.held.push_back(states_[i] == State::held);
            if (states_[i] == State::missing) verdict.reason = name(Failure::too_few_packets);
            if (states_[i] == State::spoilt && verdict.reason.empty()) verdict.reason = "checksum";
        }
        verdict.side_information = {missing_, 0};
        verdict.message = std::move(message_);
        return verdict;
    }

  private:
    enum class State { missing, spoilt, held };

    const Scheme& scheme_;
    Matrix message_;
    std::vector<State> states_;
    std::vector<std::size_t> unreported_;
    std::size_t missing_;
};

}  // namespace

std::unique_ptr<Supply> PlainScheme::supply(const Session& session, std::shared_ptr<const Rows> rows) const {
    return std::make_unique<PlainSupply>(session, std::move(rows));
}

std::unique_ptr<TokenQueue> PlainScheme::queue_rule(const Session& session, Context& context, std::size_t link,
                                                    Rng& /*rng*/) const {
    return std::make_unique<ForwardingQueue>(session, context, link);
}

std::unique_ptr<Collector> PlainScheme::collector(bool /*eager*/, std::size_t /*columns*/) const {
    return std::make_unique<PlainCollector>(*this);
}

std::size_t PlainScheme::data_symbols(std::size_t /*packet*/) const {
    return shape().payload - (has_checksum() ? checksum_symbols(shape().ring) : 0);
}

Matrix PlainScheme::seal(Matrix message) const {
    for (std::size_t i = 0; i < message.rows() && has_checksum(); ++i) {
        Matrix row = message.row(i);
        write_checksum(row);
        message.paste(i, 0, row);
    }
    return message;
}

}  // namespace lrpcsim::channel
