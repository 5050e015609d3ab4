#include "channel/live/live_node.hpp"

#include <algorithm>

namespace lrpcsim::channel {
namespace {

constexpr Time millisecond = 1'000'000'000;
constexpr Time beacon_interval = 50 * millisecond;
// For the time that real nodes take; the source learns the true figure from its answers.
constexpr Time computing_slack = 10 * millisecond;
// A node that the system wakes late sends what it missed, up to this much, so that its links keep their rate.
constexpr Time catch_up = 20 * millisecond;
constexpr Time farewell = 1000 * millisecond;
// How far past the source's last word a generation's number may lie.
constexpr std::uint64_t generations_between_beacons = 4096;

std::string seconds_text(Time time) {
    std::string text = std::to_string(to_seconds(time));
    text.erase(text.find_last_not_of('0') + 1);
    return (text.ends_with('.') ? text.substr(0, text.size() - 1) : text) + " s";
}

}  // namespace

LiveGenerations::LiveGenerations(const Session& session, GenerationId generations, double ack_loss)
    : payloads_(session.scheme()), protocol_(session, payloads_, {generations, never, computing_slack}, ack_loss) {}

LiveNode::LiveNode(const Session& session, Protocol& protocol, std::size_t node, Settings settings, EventStream& events)
    : Runtime(
          {session.network(), protocol, events, settings.content.message, Rng::derive({session.node_seed(node), 1})}),
      session_(session),
      node_(node),
      source_(session.network().source()),
      settings_(std::move(settings)),
      wire_(session),
      host_(*this, node, session.outputs(node)) {
    events.subscribe<Taken>([this](const Taken& taken) {
        open_.insert(taken.block);
        opened_ = taken.block + 1;
    });
    for (std::size_t other = 0; node == source_ && other < session.network().nodes.size(); ++other) {
        if (!session.inputs(other).empty()) peers_[other] = {};
    }
}

void LiveNode::post(Time due, std::size_t node, const Datagram& datagram) {
    outbox_.emplace(due, std::pair{node, wire_.encode(datagram)});
}

void LiveNode::carry(PacketPtr packet, Time arrival) {
    const std::size_t link = packet->last.link;
    post(arrival, session_.network().links[link].to,
         {settings_.run,
          DataMessage{std::uint32_t(link), sequences_[link]++, std::move(static_cast<TokenPacket&>(*packet))}});
}

void LiveNode::carry_feedback(std::size_t node, PacketPtr message, Time arrival) {
    post(arrival, node, {settings_.run, std::get<Ack>(static_cast<const Feedback&>(*message).content)});
}

// Long enough for the packets of a generation that the source has closed to arrive, on a busy machine too.
Time LiveNode::drain_time() const {
    // Nodes share no clock, so any plan may be in force.
    Time longest = 0;
    for (const Plan& plan : session_.timetable().plans())
        longest = std::max(longest, plan.round_trip + 4 * plan.generation_time);
    return longest + 250 * millisecond;
}

void LiveNode::receive(std::string_view bytes, Time now) {
    const std::variant<Datagram, Fault> decoded = wire_.decode(bytes);
    const auto* datagram = std::get_if<Datagram>(&decoded);
    const std::optional<Fault> fault = datagram != nullptr ? accept(*datagram, now) : std::get<Fault>(decoded);
    if (fault == Fault::other_version) other_version_ = version_of(bytes);
    if (fault) ++dropped_.at(static_cast<std::size_t>(*fault));
}

std::optional<Fault> LiveNode::accept(const Datagram& datagram, Time now) {
    const auto* beacon = std::get_if<Beacon>(&datagram.content);
    const auto* data = std::get_if<DataMessage>(&datagram.content);
    if ((node_ == source_) == (beacon != nullptr || data != nullptr)) return Fault::foreign;
    if (beacon != nullptr) return accept_beacon(*beacon, datagram.run, now);
    if (datagram.run != settings_.run || !beacon_) return Fault::foreign;
    if (data != nullptr) return accept_data(*data, now);

    if (const auto* hello = std::get_if<Hello>(&datagram.content)) {
        if (peers_.count(hello->node) == 0) return Fault::out_of_range;
        peers_[hello->node] = {now, hello->finished};
        return {};
    }
    const Ack& ack = std::get<Ack>(datagram.content);
    if (ack.header.generation >= beacon_->generations || !transfer_start_) return Fault::out_of_range;
    pump(now);
    peers_[session_.sinks()[session_.timetable().route(ack.route).sink]].heard = now;
    host_.receive_feedback(std::make_unique<Feedback>(ack), clock_ = now);
    wake_ = now;
    return {};
}

std::optional<Fault> LiveNode::accept_beacon(Beacon beacon, std::uint32_t run, Time now) {
    if (beacon_ && (run != settings_.run || beacon.generations != beacon_->generations)) return Fault::foreign;
    if (beacon.carries_file && beacon.generations > settings_.most_generations) return Fault::out_of_range;
    // A node that starts as an earlier run ends should wait for the next.
    if (beacon_ ? beacon.oldest_open < beacon_->oldest_open || beacon_->finished : beacon.finished) return Fault::late;
    // Each generation is closed by itself, so a node that is far behind catches up over several beacons.
    const GenerationId known = beacon_ ? beacon_->oldest_open : 0;
    if (beacon.oldest_open - known > generations_between_beacons) {
        beacon.oldest_open = known + generations_between_beacons;
        beacon.finished = false;
    }
    if (beacon.oldest_open > known) closings_.emplace_back(now + drain_time(), beacon.oldest_open);
    settings_.run = run;
    beacon_ = beacon;
    last_heard_ = now;
    post(now, source_, {run, Hello{std::uint32_t(node_), beacon.finished}});
    return {};
}

std::optional<Fault> LiveNode::accept_data(const DataMessage& message, Time now) {
    const GenerationId generation = message.packet.header.generation;
    const Beacon known = beacon_.value_or(Beacon{});
    if (session_.network().links[message.link].to != node_ || generation >= known.generations ||
        generation >= known.oldest_open + session_.window() + generations_between_beacons) {
        return Fault::out_of_range;
    }
    if (generation < closed_) return Fault::late;
    if (const auto fault = windows_[message.link].admit(message.sequence)) return fault;
    pump(now);
    last_heard_ = now;
    host_.receive(std::make_unique<TokenPacket>(message.packet), clock_ = now);
    wake_ = now;
    return {};
}

void LiveNode::pump(Time now) {
    while (wake_ <= now) {
        clock_ = std::max({clock_, wake_, now - catch_up});
        host_.advance(clock_);
        wake_ = host_.next_time();
    }
    for (const GroupId group : std::exchange(groups_gone(), {})) open_.erase(GenerationId(group));
}

// For the end of a message about a silent node.
std::string LiveNode::remedy(const std::string& usual) const {
    if (!other_version_) return "; " + usual;
    return "; refused datagrams in version " + std::to_string(*other_version_) +
           " of the wire format, since this node speaks version " + std::to_string(wire_version) +
           "; run the same release of lrpcsim on every node";
}

// The transfer starts once every node has answered; or, at the timeout, if the nodes that have answered reach every
// sink.
bool LiveNode::may_start(Time now) const {
    const Network& network = session_.network();
    std::string silent;
    for (const auto& [node, peer] : peers_)
        silent += peer.heard ? "" : (silent.empty() ? "" : ", ") + network.nodes[node].id;
    if (silent.empty() || now < settings_.timeout) return silent.empty();
    std::vector<bool> working(network.links.size());
    for (std::size_t i = 0; i < working.size(); ++i)
        working[i] = session_.uses(i) && peers_.at(network.links[i].to).heard;
    const std::vector<bool> reached = reachable(network, working, {source_});
    if (std::all_of(session_.sinks().begin(), session_.sinks().end(), [&](std::size_t sink) { return reached[sink]; }))
        return true;
    throw std::runtime_error(
        "timed out: heard nothing from " + silent + " for " + seconds_text(settings_.timeout) +
        remedy("start every node with the same scenario, check the addresses, or raise --timeout"));
}

void LiveNode::lead(Time now) {
    if (!transfer_start_ && may_start(now)) {
        transfer_start_ = wake_ = now;
        host_.start(now);
    }
    pump(now);
    if (!transfer_end_ && oldest_open() == settings_.content.generations) transfer_end_ = now;
    for (const std::size_t sink : session_.sinks()) {
        if (transfer_start_ && !transfer_end_ && now - peers_[sink].heard.value_or(0) > settings_.timeout) {
            throw std::runtime_error("timed out: heard nothing from the sink " + session_.network().nodes[sink].id +
                                     " for " + seconds_text(settings_.timeout) +
                                     "; check that it is still running, or raise --timeout");
        }
    }
    const bool drained = transfer_end_ && now >= *transfer_end_ + drain_time();
    finished_ =
        drained && (now >= *transfer_end_ + drain_time() + farewell ||
                    std::all_of(peers_.begin(), peers_.end(), [](const auto& peer) { return peer.second.finished; }));
    if (now < next_beacon_ || finished_) return;
    next_beacon_ = now + beacon_interval;
    beacon_ = {settings_.content.generations, oldest_open(), settings_.carries_file, drained};
    for (const auto& peer : peers_) post(now, peer.first, {settings_.run, *beacon_});
}

void LiveNode::follow(Time now) {
    pump(now);
    const bool silence = now - last_heard_ > settings_.timeout;
    // The source's very last word may be lost.
    finished_ = beacon_ && (beacon_->finished || (silence && beacon_->oldest_open == beacon_->generations));
    if (silence && !finished_) {
        throw std::runtime_error("timed out: heard nothing from the source for " + seconds_text(settings_.timeout) +
                                 remedy("start it with the same scenario, check the addresses, or raise --timeout"));
    }
    for (; !closings_.empty() && (closings_.front().first <= now || finished_); closings_.pop_front()) {
        for (; closed_ < closings_.front().second; ++closed_) host_.close(closed_, clock_);
    }
}

Time LiveNode::advance(Time now, const Send& send) {
    node_ == source_ ? lead(now) : follow(now);
    for (; !outbox_.empty() && outbox_.begin()->first <= now; outbox_.erase(outbox_.begin()))
        send(outbox_.begin()->second.first, outbox_.begin()->second.second);
    return std::min({wake_, outbox_.empty() ? never : outbox_.begin()->first, now + beacon_interval / 2});
}

}  // namespace lrpcsim::channel
