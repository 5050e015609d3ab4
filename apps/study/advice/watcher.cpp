#include "apps/study/advice/watcher.hpp"

#include "apps/study/jobs/stop.hpp"
#include "apps/text/text.hpp"
#include "lrpcsim/module.hpp"

namespace lrpcsim::app {
namespace {

struct GenerationEnded {};

class Watcher {
  public:
    Watcher(const channel::Session& session, const channel::Content& content, const LogFormatter& formatter,
            channel::GenerationId generation, channel::EventStream& events)
        : network_(session.whole_network()),
          scheme_(session.scheme()),
          formatter_(formatter),
          generation_(generation),
          sent_(scheme_.encode(content.message(generation))),
          groups_left_(session.segments().size()) {
        events.subscribe<channel::Taken>([this](const channel::Taken& taken) {
            if (taken.block == generation_ && !recorder_) recorder_.emplace();
            if (taken.block > generation_ && !recorder_) throw GenerationEnded();
        });
        events.subscribe<channel::Sent>([this](const channel::Sent& sent) { note_sending(sent); });
        events.subscribe<channel::Damaged>([this](const channel::Damaged& damaged) { note_damage(damaged); });
        events.subscribe<channel::Dropped>([this](const channel::Dropped& dropped) { note_drop(dropped); });
        events.subscribe<channel::Collected>(
            [this](const channel::Collected& collected) { note_collecting(collected); });
        events.subscribe<channel::Decided>([this](const channel::Decided& decided) {
            take_tries(decided.decision.generation, decided.node, decided.time);
            if (decided.decision.generation == generation_)
                watched.deciders[decided.node].decided_s = channel::to_seconds(decided.time);
        });
        events.subscribe<channel::Record>([this](const channel::Record& record) { note_record(record); });
        events.subscribe<channel::GroupGone>([this](const channel::GroupGone& gone) {
            if (channel::GenerationId(gone.group) == generation_ && --groups_left_ == 0) throw GenerationEnded();
        });
    }

    WatchedGeneration watched;

  private:
    using Transmission = WatchedGeneration::Transmission;
    // A transmission inside the unfolded network, which the user did not draw: from the hub, or into the air.
    struct Hidden {
        std::vector<std::size_t> inputs;
        std::string_view damage;
    };
    struct Collection {
        Receiver receiver;
        Matrix errors;
        std::size_t last = 0, packets = 0;
        std::set<std::size_t> rows;  // of the plain packets that it holds
    };

    bool is_watched(const channel::Packet& packet) const {
        return channel::GenerationId(packet.group.id) == generation_;
    }
    Transmission* known(const channel::Packet& packet) {
        const auto found = ids_.find(packet.last.number);
        return found == ids_.end() ? nullptr : &watched.transmissions[found->second - 1];
    }

    // The coefficients and the payload, without the inner code. A plain packet gets the coefficients of its row.
    Matrix as_mixed(const channel::Packet& packet) const {
        const channel::PacketShape shape = scheme_.shape();
        Matrix symbols = packet.symbols.column_range(0, shape.coefficients + shape.payload);
        if (shape.coefficients > 0) return symbols;
        Matrix coefficients(shape.ring, 1, scheme_.size());
        coefficients.set(0, static_cast<const channel::TokenPacket&>(packet).header.row, {1});
        return side_by_side(coefficients, symbols);
    }
    Matrix error_in(const Matrix& packet) const {
        return packet.column_range(scheme_.size(), scheme_.shape().payload) -
               sent_.combinations(packet.column_range(0, scheme_.size()));
    }

    // A radio's listener hears the link from each transmitter that took part.
    std::vector<std::size_t> drawn_links(const channel::Sent& sent) const {
        const channel::LinkSpec& link = network_.links[sent.link()];
        if (link.kind == channel::LinkKind::wire) return {network_.drawn_link(sent.link())};
        const channel::Turn& turn = network_.turns[link.turn];
        std::vector<std::size_t> links;
        for (const auto& signal :
             std::ranges::find(turn.listeners, sent.link(), &channel::Turn::Listener::rx_link)->signals) {
            if (std::ranges::count(sent.inputs, turn.tx_links[signal.transmitter], &channel::TransmissionId::link) > 0)
                links.push_back(signal.drawn);
        }
        return links;
    }

    // A radio that repeats a slot sends the same packet, whose damage is announced only the first time.
    void note_hidden(const channel::Sent& sent, Hidden hidden) {
        auto& [number, symbols] = last_hidden_[sent.link()];
        if (number > 0 && symbols == sent.packet.symbols) hidden.damage = hidden_.at(number).damage;
        number = sent.packet.last.number;
        symbols = sent.packet.symbols;
        hidden_[number] = std::move(hidden);
    }

    void note_sending(const channel::Sent& sent) {
        if (!is_watched(sent.packet)) return;
        Hidden from;
        for (const channel::TransmissionId& input : sent.inputs) {
            const auto hidden = hidden_.find(input.number);
            if (hidden == hidden_.end()) {
                from.inputs.push_back(ids_.at(input.number));
                continue;
            }
            from.inputs.insert(from.inputs.end(), hidden->second.inputs.begin(), hidden->second.inputs.end());
            if (from.damage.empty()) from.damage = hidden->second.damage;
        }
        if (!network_.links[sent.link()].is_physical()) return note_hidden(sent, std::move(from));

        const std::vector<std::size_t> links = drawn_links(sent);
        Transmission one{watched.transmissions.size() + 1,
                         links.front(),
                         {},
                         channel::to_seconds(sent.crossing.start),
                         channel::to_seconds(sent.crossing.end)};
        for (const std::size_t link : links) one.senders.push_back(network_.as_drawn().links[link].from);
        one.inputs = from.inputs;
        one.attempt = sent.packet.group.attempt;
        for (const std::size_t input : one.inputs) {
            Transmission& used = watched.transmissions[input - 1];
            if (used.dropped == "redundant") used.dropped = {};
            one.is_spoilt |= used.is_spoilt;
        }
        // What a lost packet would have carried follows from its inputs. Otherwise the symbols tell, since errors may
        // cancel or be repaired.
        if (!sent.crossing.lost) {
            const Matrix packet = as_mixed(sent.packet);
            one.arrived_s = channel::to_seconds(sent.crossing.arrival);
            one.coefficients = packet.column_range(0, scheme_.size());
            one.damage = from.damage;
            one.is_damaged = !from.damage.empty();
            one.is_spoilt = one.is_damaged || !error_in(packet).is_zero();
        }
        ids_[sent.packet.last.number] = one.id;
        watched.transmissions.push_back(std::move(one));
    }

    void note_damage(const channel::Damaged& damaged) {
        const std::string_view damage = damaged.by_sender.empty() ? damaged.crossing.damage : damaged.by_sender;
        if (const auto hidden = hidden_.find(damaged.packet.last.number); hidden != hidden_.end())
            hidden->second.damage = damage;
        if (Transmission* one = known(damaged.packet)) {
            one->damage = damage;
            one->is_damaged = one->is_spoilt = true;
        }
    }

    // A packet that one link has no use for may still go on over another.
    void note_drop(const channel::Dropped& dropped) {
        constexpr std::array<std::string_view, 4> reasons{"queue_full", "too_late", "rejected", "redundant"};
        Transmission* one = known(dropped.packet);
        if (one == nullptr) return;
        const auto uses_it = [&](const Transmission& later) { return std::ranges::count(later.inputs, one->id) > 0; };
        const bool is_redundant = dropped.reason == channel::Dropped::Reason::redundant;
        if (is_redundant && (one->rank || !one->dropped.empty() ||
                             std::ranges::any_of(std::span(watched.transmissions).subspan(one->id), uses_it)))
            return;
        one->dropped = reasons.at(std::size_t(dropped.reason));
    }

    // A sink that is a source has its own rows from the start.
    Collection new_collection(std::size_t node) const {
        const channel::PacketShape shape = scheme_.shape();
        Collection collection{Receiver(shape.ring, scheme_.size(), shape.payload),
                              Matrix(shape.ring, 0, shape.payload)};
        if (const std::optional<std::size_t> own = network_.origin_at(node)) {
            const std::size_t count = scheme_.size() / scheme_.sources();
            for (std::size_t i = 0; i < count; ++i) collection.rows.insert(*own * count + i);
            collection.receiver.add(
                side_by_side(Matrix::identity(shape.ring, scheme_.size()), sent_.all()).row_range(*own * count, count));
        }
        return collection;
    }

    void note_collecting(const channel::Collected& collected) {
        if (Transmission* one = known(collected.packet)) {
            if (collected.begins_anew) collections_.erase(collected.node);
            if (!collections_.contains(collected.node))
                collections_.emplace(collected.node, new_collection(collected.node));
            add_to(collections_.at(collected.node), *one, collected);
        }
        take_tries(collected.packet.header.generation, collected.node, collected.time);
    }

    void add_to(Collection& collection, Transmission& one, const channel::Collected& collected) const {
        // Of plain packets, a sink keeps the first of each row that passes any checksum.
        const bool is_plain = scheme_.shape().coefficients == 0;
        if (is_plain && collected.progress == channel::Collector::Progress::none) return void(one.dropped = "rejected");
        if (is_plain && !collection.rows.insert(collected.packet.header.row).second)
            return void(one.dropped = "redundant");
        if (collected.progress == channel::Collector::Progress::still_spoilt) return void(one.dropped = "redundant");
        const Matrix packet = as_mixed(collected.packet);
        const std::size_t erasures = collection.receiver.erasures();
        collection.receiver.add(packet);
        collection.errors.append_rows(error_in(packet));
        collection.errors = Module(std::move(collection.errors)).basis();
        collection.last = one.id;
        ++collection.packets;
        one.rank_added = erasures - collection.receiver.erasures();
        one.rank = scheme_.size() - collection.receiver.erasures();
        one.error_profile = rank_profile(collection.errors);
    }

    // Every try is followed at once by an event of its generation, before any try on another.
    void take_tries(channel::GenerationId generation, std::size_t node, channel::Time now) {
        if (!recorder_) return;
        const auto collection = collections_.find(node);
        for (detail::RecordedTry& recorded : std::exchange(recorder_->tries, {})) {
            if (generation != generation_ || collection == collections_.end()) continue;
            watched.deciders[node].tries.push_back(
                {collection->second.last, channel::to_seconds(now), collection->second.packets, std::move(recorded)});
        }
    }

    void note_record(const channel::Record& record) {
        throw_if_stopped();
        if (record.decision.generation != generation_) return;
        WatchedGeneration::Decider& decider = watched.deciders[record.sink];
        decider.record = parse_record(trim(formatter_.line(record)), "the replay");
        std::tie(decider.known.packets, decider.known.sent) = record.in_full();
    }

    const channel::Network& network_;
    const channel::Scheme& scheme_;
    const LogFormatter& formatter_;
    channel::GenerationId generation_;
    channel::Rows sent_;
    std::size_t groups_left_;
    std::optional<detail::StepRecorder> recorder_;  // from the generation's opening on
    std::map<std::uint64_t, std::size_t> ids_;      // by the runtime's number of a transmission
    std::map<std::uint64_t, Hidden> hidden_;
    std::map<std::size_t, std::pair<std::uint64_t, Matrix>> last_hidden_;  // by link: its number and symbols
    std::map<std::size_t, Collection> collections_;                        // by node
};

}  // namespace

WatchedGeneration watch_generation(const channel::Session& session, const channel::Content& content,
                                   const LogFormatter& formatter, channel::GenerationId generation,
                                   const std::function<void(double share)>& on_progress) {
    channel::EventStream events;
    Watcher watcher(session, content, formatter, generation, events);
    events.subscribe<channel::Taken>(
        [&](const channel::Taken& taken) { on_progress(double(taken.block) / (generation + 1.0)); });
    try {
        channel::simulate_observed(session, content, std::move(events), channel::Payloads::all);
    } catch (const GenerationEnded&) {
        // The rest of the run cannot change what has happened.
    }
    return std::move(watcher.watched);
}

}  // namespace lrpcsim::app
