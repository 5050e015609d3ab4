#include "channel/simulation/simulate.hpp"

#include <cassert>

#include <boost/smart_ptr/make_local_shared.hpp>

#include "channel/attacks/attackers.hpp"
#include "channel/generations/station.hpp"
#include "channel/observers/cost_meter.hpp"
#include "channel/observers/timed_scoring.hpp"
#include "channel/radio/radio_medium.hpp"
#include "channel/recipes/recipe_collector.hpp"
#include "channel/runtime/event_queue.hpp"

namespace lrpcsim::channel {
namespace {

// The object behind a ticket.
class GenerationInNetwork {
  public:
    GenerationInNetwork(std::vector<GenerationId>& drained, GenerationId generation)
        : drained_(drained), generation_(generation) {}
    GenerationInNetwork(const GenerationInNetwork&) = delete;
    GenerationInNetwork& operator=(const GenerationInNetwork&) = delete;
    ~GenerationInNetwork() { drained_.push_back(generation_); }

  private:
    std::vector<GenerationId>& drained_;
    GenerationId generation_;
};

// The inner code is linear, so nodes send only its codewords if each repairs or drops what it receives, and none lies.
bool nodes_send_only_inner_codewords(const Session& session) {
    const Network& network = session.network();
    return session.scheme().relays_repair() && !network.folded && !network.has_attackers() &&
           std::ranges::none_of(network.nodes, [](const auto& node) { return node.role == Role::air; });
}

class Simulation {
  public:
    Simulation(const Session& session, const Content& content, const OnRecord& on_record, Payloads payloads)
        : session_(session),
          network_(session.network()),
          on_record_(on_record),
          traced_(payloads == Payloads::where_needed && is_worth_tracing(session)),
          skips_inner_checks_(payloads == Payloads::where_needed && nodes_send_only_inner_codewords(session)),
          no_payloads_(
              std::make_shared<const Rows>(Matrix(session.scheme().shape().ring, session.scheme().size(), 0), nullptr)),
          blank_(session.scheme().shape().ring, 1, session.scheme().shape().symbols()),
          source_(network_.source()),
          events_(network_.links.size()) {
        tally_.sinks.resize(session.sinks().size());
        tally_.links.resize(network_.as_drawn().links.size());
        if (content.counts_until_then || session.data_clock().has_rate()) timed_.emplace(session, content, tally_);
        if (content.counts_until_then) counts_until_ = content.until;
        std::vector<bool> used;
        for (const LinkPlan& link : session.plan().links) used.push_back(link.used);
        for (const LinkSpec& link : network_.links)
            begins_routes_.push_back(network_.folded ? network_.origin_at(link.from).has_value()
                                                     : link.from == source_);
        stations_.reserve(network_.nodes.size());
        for (std::size_t node = 0; node < network_.nodes.size(); ++node) {
            Station::Hooks hooks;
            hooks.on_repair = [this, node](const TokenPacket& packet) {
                truths_.at(packet.header.generation).inner_counts[node].add(packet.inner);
                tally_.inner.add(packet.inner);
            };
            if (node == source_) {
                hooks.generations = content.generations;
                hooks.until = content.until;
                if (!network_.turns.empty()) hooks.is_congested = [this] { return radio_channel_->is_congested(); };
                hooks.on_open = [this, &content](GenerationId id, Time now) {
                    timed_ ? timed_->open(id, now) : tally_.timeline.open(id, now);
                    const Truth& truth =
                        truths_.try_emplace(id, session_.scheme(), message_of(content, id)).first->second;
                    return Source::Opening{traced_ ? no_payloads_ : truth.shared_rows(),
                                           boost::make_local_shared<GenerationInNetwork>(drained_, id)};
                };
            } else if (network_.nodes[node].role == Role::sink) {
                hooks.on_decision = [this, place = upstream_.size()](const Decision& decision) {
                    judge(place, decision);
                };
                hooks.collector_for = [this, own = network_.origin_at(node)](GenerationId id, bool eager) {
                    return collector_for(id, eager, own);
                };
                if (session.data_clock().has_rate() && session.scheme().hands_on_early()) {
                    hooks.on_data = [this, place = upstream_.size()](GenerationId id, const Collector::DataPacket& data,
                                                                     Time now) {
                        const CostMeter::Charge charge(CostMeter::simulator);
                        if (data.payload.has_row(0, truths_.at(id).rows().first(), data.place))
                            timed_->hand_on(place, id, data.place, now);
                    };
                }
                upstream_.push_back(reachable(network_, used, {node}, true));
            }
            stations_.emplace_back(session, node, std::move(hooks));
            if (!session.inputs(node).empty() && network_.nodes[node].role != Role::junction)
                receivers_.push_back(node);
        }
        wake_at_.assign(stations_.size() + 1, never);
        if (network_.has_attackers()) {
            attackers_ = std::make_unique<Attackers>(session);
            stations_[source_].source()->watch_rounds([this](std::span<const TokenPacket> round) {
                const CostMeter::Charge charge(CostMeter::simulator);
                attackers_->foresee(round);
            });
        }
        if (network_.turns.empty()) return;
        const auto on_transmit = [this](std::size_t tx_link, CountedLink& link, TokenPacket& packet) {
            if (begins_routes_[tx_link]) note_start(packet, slot_start_);
            note_damage(tx_link, packet, transmit(network_.links[tx_link].from, link, packet, slot_start_),
                        slot_start_);
        };
        const auto on_heard = [this](std::size_t rx_link, TokenPacket&& packet, const Passage& crossing,
                                     const std::shared_ptr<const RadioReception>& radio_reception) {
            pass_on(rx_link, std::move(packet), crossing, slot_start_, radio_reception);
        };
        radio_channel_ = std::make_unique<RadioChannel>(session, stations_, tally_, on_transmit, on_heard);
    }

    Tally run() {
        wake(source_, 0);
        std::optional<std::pair<std::vector<LinkCounts>, std::uint64_t>> sent_in_time;
        while (!events_.empty()) {
            const EventQueue::Event event = events_.pop();
            if (event.time >= counts_until_ && !sent_in_time) sent_in_time = {link_counts(), tally_.radio_packets};
            assert(event.time >= now_);
            now_ = event.time;
            handle(event);
            for (const GenerationId generation : drained_) close(generation);
            drained_.clear();
        }

        // Every generation has left the network, and every sink has decided on it.
        assert(truths_.empty());
        tally_.seconds = to_seconds(std::max<Time>(last_arrival_, 1));
        tally_.generations = stations_[source_].source()->opened();
        tally_.window_limited = stations_[source_].source()->window_limited();
        std::tie(tally_.links, tally_.radio_packets) =
            sent_in_time.value_or(std::pair(link_counts(), tally_.radio_packets));
        if (timed_) timed_->finish();
        return std::move(tally_);
    }

  private:
    static Matrix message_of(const Content& content, GenerationId generation) {
        const CostMeter::Charge charge(CostMeter::simulator);
        return content.message(generation);
    }

    std::optional<Ack> receive(std::size_t node, const EventQueue::Event& arrival) {
        const CostMeter::Charge charge(node);
        return stations_[node].receive(arrival.subject, packets_.take(arrival.pool_index), arrival.time);
    }

    Passage transmit(std::size_t node, CountedLink& link, TokenPacket& packet, Time now) {
        if (traced_) return transmit_recipe(link, packet, now);
        return link.transmit(packet, now, attackers_ ? attackers_->tamper(node, packet) : std::string_view());
    }

    std::vector<LinkCounts> link_counts() const {
        std::vector<LinkCounts> counts = tally_.links;  // so far, those of the radios
        for (std::size_t node = 0; node < stations_.size(); ++node) {
            const std::vector<std::size_t>& outputs = session_.outputs(node);
            for (std::size_t i = 0; i < outputs.size(); ++i) {
                if (network_.links[outputs[i]].kind == LinkKind::wire)
                    counts[network_.drawn_link(outputs[i])] = stations_[node].links()[i].counts();
            }
        }
        return counts;
    }

    void handle(const EventQueue::Event& event) {
        const Time now = event.time;
        if (now > longest_run) {
            throw ParameterError("generations",
                                 "the run passes the limit of 26 days of simulated time; use fewer "
                                 "generations, faster links or shorter delays");
        }
        if (event.kind() == EventQueue::Kind::arrival) {
            const std::size_t node = network_.links[event.subject].to;
            const std::optional<Ack> ack = receive(node, event);
            if (ack && !ack_rng_.chance(session_.traffic().ack_loss)) {
                const Time delay = session_.ack_delay(session_.timetable().route(ack->route).sink);
                events_.push(now + delay, EventQueue::Kind::feedback, source_, acks_.put(Ack(*ack)));
            }
            pump(node, now);
        } else if (event.kind() == EventQueue::Kind::feedback) {
            const CostMeter::Charge charge(source_);
            stations_[source_].source()->acknowledge(acks_.take(event.pool_index), now);
            wake(source_, now);
        } else if (wake_at_[event.subject] == now) {
            wake_at_[event.subject] = never;
            event.subject < stations_.size() ? pump(event.subject, now) : run_slot(now);
        }
    }

    void wake(std::size_t node, Time time) {
        if (time >= wake_at_[node]) return;
        wake_at_[node] = time;
        events_.push(time, EventQueue::Kind::wake, node);
    }

    // In a traced run: sends zeros in place of the packet, so that what arrives is the error, and adds that to the
    // recipe.
    Passage transmit_recipe(CountedLink& link, TokenPacket& packet, Time now) {
        std::swap(packet.symbols, blank_);
        const Passage crossing = link.transmit(packet, now);
        std::swap(packet.symbols, blank_);
        if (crossing.damage.empty() && crossing.relay_damage.empty()) return crossing;
        const Matrix error = std::exchange(blank_, Matrix(blank_.ring(), 1, blank_.columns()));
        if (!crossing.lost) truths_.at(packet.header.generation).add_error(error, packet.symbols);
        return crossing;
    }

    std::unique_ptr<Collector> collector_for(GenerationId id, bool eager, std::optional<std::size_t> own) {
        const Scheme& scheme = session_.scheme();
        auto collector =
            traced_ ? traced_collector(scheme, truths_.at(id), eager) : scheme.collector(eager, scheme.shape().payload);
        if (!own) return collector;
        const std::size_t count = scheme.size() / scheme.sources(), first = *own * count;
        Matrix packets = (traced_ ? *no_payloads_ : truths_.at(id).rows()).all().row_range(first, count);
        if (scheme.shape().coefficients > 0)
            packets = side_by_side(Matrix::identity(packets.ring(), scheme.size()).row_range(first, count), packets);
        for (std::size_t i = 0; i < count; ++i) collector->add(packets.row(i), first + i);
        return collector;
    }

    // Latency counts from here, since a generation that waits at the source could as well have opened later.
    void note_start(const TokenPacket& packet, Time now) {
        Time& started = truths_.at(packet.header.generation).started;
        started = std::min(started, now);
        if (!network_.folded) return;
        // The hub stands for the sources, so it knows what they have sent.
        Source& source = *stations_[source_].source();
        source.note_sent(packet, now);
        wake(source_, std::max(now, source.ready_at(false)));
    }

    void note_damage(std::size_t link, const TokenPacket& packet, const Passage& crossing, Time now,
                     const std::shared_ptr<const RadioReception>& radio_reception = {}) {
        for (const bool by_relay : {true, false}) {
            const std::string_view model = by_relay ? crossing.relay_damage : crossing.damage;
            if (!model.empty())
                truths_.at(packet.header.generation)
                    .injections.push_back({now, link, model, by_relay, radio_reception});
        }
    }

    void pass_on(std::size_t link, TokenPacket&& packet, const Passage& crossing, Time now,
                 const std::shared_ptr<const RadioReception>& radio_reception = {}) {
        assert(crossing.arrival >= now);
        last_arrival_ = std::max(last_arrival_, crossing.arrival);
        if (crossing.lost) return;
        note_damage(link, packet, crossing, now, radio_reception);
        packet.is_inner_codeword = skips_inner_checks_ && crossing.damage.empty() && crossing.relay_damage.empty();
        events_.push(crossing.arrival, EventQueue::Kind::arrival, link, packets_.put(std::move(packet)));
    }

    void pump(std::size_t node, Time now) {
        const auto emit = [&](std::size_t link, CountedLink& medium, TokenPacket&& packet) {
            const CostMeter::Charge charge(CostMeter::simulator);
            if (begins_routes_[link]) note_start(packet, now);
            const Passage crossing = transmit(node, medium, packet, now);
            pass_on(link, std::move(packet), crossing, now);
        };
        const auto send = [&] {
            const CostMeter::Charge charge(node);
            return stations_[node].pump(now, emit);
        };
        wake(node, send());
        if (radio_channel_ && node != source_) wake(stations_.size(), std::max(now, radio_channel_->ready_at()));
    }

    void run_slot(Time now) {
        const bool was_congested = radio_channel_->is_congested();
        radio_channel_->run_slot(slot_start_ = now);
        wake(stations_.size(), radio_channel_->ready_at());
        if (was_congested && !radio_channel_->is_congested()) wake(source_, now);
    }

    void judge(std::size_t place, const Decision& decision) {
        const CostMeter::Charge charge(CostMeter::simulator);
        Truth& truth = truths_.at(decision.generation);
        assert(truth.decisions < session_.sinks().size());  // each sink decides once
        std::vector<Injection> injections;
        for (const Injection& injection : truth.injections) {
            if (upstream_[place][network_.links[injection.link].to] && injection.time <= decision.time)
                injections.push_back(injection);
        }
        const Rows& sent = truth.rows({decision.verdict.receiver->packets().columns() - session_.scheme().size(),
                                       decision.verdict.has_zero_codeword});
        const std::size_t sink = session_.sinks()[place];
        Record record = score(session_.scheme(), sink, decision, sent, std::move(injections), network_.origin_at(sink));
        record.started = truth.started;
        for (const auto& [node, counts] : truth.inner_counts) {
            if (node != sink && upstream_[place][node]) record.inner_upstream.add(counts);
        }
        record.in_full = [&truth, &verdict = decision.verdict] {
            const Matrix& held = verdict.receiver->packets();
            const Matrix& rows = truth.rows().all();
            if (verdict.recipes == nullptr || held.rows() == 0 || held.columns() == rows.rows() + rows.columns())
                return std::pair(held.rows() > 0 ? held : Matrix(rows.ring(), 0, rows.rows() + rows.columns()), rows);
            return std::pair(truth.packets(verdict.recipes->row_range(0, held.rows()), {rows.columns()}), rows);
        };
        if (timed_) timed_->score_decision(place, record, sent, now_);
        tally_.add(place, record);
        if (record.outcome == Outcome::delivered && !timed_)
            tally_.timeline.deliver(decision.generation, network_.wanted_share(sink));
        if (on_record_) on_record_(record);
        if (++truth.decisions == session_.sinks().size()) truth.forget();
    }

    void close(GenerationId generation) {
        for (const std::size_t node : receivers_) {
            const CostMeter::Charge charge(node);
            stations_[node].close(generation);
        }
        if (attackers_) attackers_->close(generation);
        if (radio_channel_) radio_channel_->close(generation);
        truths_.erase(generation);
    }

    const Session& session_;
    const Network& network_;
    const OnRecord& on_record_;
    bool traced_;
    bool skips_inner_checks_;  // of packets that their last link did not damage
    std::shared_ptr<const Rows> no_payloads_;
    Matrix blank_;
    std::size_t source_;
    std::vector<GenerationId> drained_;  // declared before all that holds tickets, so that it outlives them
    std::map<GenerationId, Truth> truths_;
    std::vector<std::vector<bool>> upstream_;  // by sink and node
    std::vector<bool> begins_routes_;          // by link: it leads out of a real source
    std::vector<Station> stations_;
    std::vector<std::size_t> receivers_;
    std::unique_ptr<RadioChannel> radio_channel_;
    std::unique_ptr<Attackers> attackers_;
    Time slot_start_ = 0;
    std::vector<Time> wake_at_;  // by node, and then of the radio channel
    EventQueue events_;
    ObjectPool<TokenPacket> packets_;
    ObjectPool<Ack> acks_;
    Rng ack_rng_{session_.ack_seed()};
    Time now_ = 0, last_arrival_ = 0, counts_until_ = never;
    Tally tally_;
    std::optional<TimedScoring> timed_;
};

}  // namespace

Tally simulate(const Session& session, const Content& content, const OnRecord& on_record, Payloads payloads) {
    return Simulation(session, content, on_record, payloads).run();
}

}  // namespace lrpcsim::channel
