#include "channel/generations/flow_control.hpp"

namespace lrpcsim::channel {

FlowControl::FlowControl(const Session& session) : session_(session) {
    for (const std::shared_ptr<const Session>& next : session.next_segments()) {
        if (session.traffic().feedback) accounts_.push_back({next->network().source(), session.backlog_limit(*next)});
    }
}

Time FlowControl::opens_at() const {
    const auto is_spent = [](const Account& account) { return account.open.size() >= account.limit; };
    return std::ranges::any_of(accounts_, is_spent) ? never : next_opening_;
}

void FlowControl::open(GenerationId generation, Time now) {
    for (Account& account : accounts_) account.open.insert(generation);
    if (session_.traffic().feedback) return;
    Time slowest = 0;
    for (const std::shared_ptr<const Session>& next : session_.next_segments())
        slowest = std::max(slowest, next->slowest_generation_time(now));
    // A generation that opens a little late does not delay all that follow.
    next_opening_ = std::max(next_opening_, now - slowest) + slowest;
}

void FlowControl::add(const Credit& credit) {
    std::ranges::find(accounts_, credit.relay, &Account::relay)->open.erase(credit.generation);
}

}  // namespace lrpcsim::channel
