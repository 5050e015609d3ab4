#pragma once

#include <array>
#include <deque>
#include <map>
#include <set>

#include "channel/generations/generations.hpp"
#include "channel/live/sequence_window.hpp"
#include "channel/runtime/host.hpp"
#include "channel/session/content.hpp"

namespace lrpcsim::channel {

// The protocol of generations as a live node runs it, with every symbol worked out.
class LiveGenerations {
  public:
    // `generations` is the number that the source is to send.
    LiveGenerations(const Session& session, GenerationId generations, double ack_loss);

    Protocol& protocol() { return protocol_; }

  private:
    PayloadModel payloads_;
    Generations protocol_;
};

// The runtime for one node on a socket. It hosts the same Node as the simulator does, and speaks the wire protocol for
// it. It does no I/O and reads no clock: a socket hands it datagrams and the time, and sends what it has ready.
class LiveNode final : public Runtime {
  public:
    struct Settings {
        Content content;  // the source's
        bool carries_file = false;
        std::uint32_t run = 0;              // the source's Datagram::run; other nodes learn it from a beacon
        GenerationId most_generations = 0;  // that a sink has room for, if they are a file
        Time timeout = 0;                   // the longest wait for a silent node
    };
    // The session, the protocol and the events must outlive the node.
    LiveNode(const Session& session, Protocol& protocol, std::size_t node, Settings settings, EventStream& events);

    // Takes one datagram. One that is invalid or unexpected is counted in dropped(), by its Fault.
    void receive(std::string_view bytes, Time now);
    // Does what is due, with send(node, bytes) for each datagram, and returns when to call again.
    // Throws std::runtime_error if it has waited for the others longer than the timeout.
    using Send = std::function<void(std::size_t node, const std::string& bytes)>;
    Time advance(Time now, const Send& send);

    bool finished() const { return finished_; }
    // What the source last announced; empty until it has been heard.
    const std::optional<Beacon>& beacon() const { return beacon_; }
    const std::array<std::uint64_t, fault_count>& dropped() const { return dropped_; }
    // At the source: from the first packet to the end of the last generation.
    Time transfer_time() const { return transfer_end_.value_or(0) - transfer_start_.value_or(0); }

  private:
    struct Peer {
        std::optional<Time> heard;
        bool finished = false;
    };

    void carry(PacketPtr packet, Time arrival) override;
    void carry_feedback(std::size_t node, PacketPtr message, Time arrival) override;
    // At the source: every generation before this one is done with.
    GenerationId oldest_open() const { return open_.empty() ? opened_ : *open_.begin(); }
    std::optional<Fault> accept(const Datagram& datagram, Time now);
    std::optional<Fault> accept_data(const DataMessage& message, Time now);
    std::optional<Fault> accept_beacon(Beacon beacon, std::uint32_t run, Time now);
    void post(Time due, std::size_t node, const Datagram& datagram);
    void pump(Time now);
    void lead(Time now);
    void follow(Time now);
    bool may_start(Time now) const;
    Time drain_time() const;
    std::string remedy(const std::string& usual) const;

    const Session& session_;
    std::size_t node_;
    std::size_t source_;
    Settings settings_;
    Wire wire_;
    Host host_;
    std::multimap<Time, std::pair<std::size_t, std::string>> outbox_;
    std::array<std::uint64_t, fault_count> dropped_{};
    std::optional<int> other_version_;                // of the wire format, if a datagram has had one
    std::map<std::size_t, std::uint32_t> sequences_;  // by link out: the next number
    Time clock_ = 0;                                  // the host's, which never runs backwards
    Time wake_ = never;
    std::optional<Beacon> beacon_;
    bool finished_ = false;

    std::map<std::size_t, Peer> peers_;  // at the source
    std::set<GenerationId> open_;
    GenerationId opened_ = 0;
    Time next_beacon_ = 0;
    std::optional<Time> transfer_start_;
    std::optional<Time> transfer_end_;

    std::map<std::size_t, SequenceWindow> windows_;  // elsewhere: by link in
    Time last_heard_ = 0;
    GenerationId closed_ = 0;  // every generation before this one
    std::deque<std::pair<Time, GenerationId>> closings_;
};

}  // namespace lrpcsim::channel
