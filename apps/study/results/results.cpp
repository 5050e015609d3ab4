#include "apps/study/results/results.hpp"

namespace lrpcsim::app {

template <class Io>
void fields(Io& io, channel::OutcomeCounts& x) {
    io("delivered", x.delivered);
    io("corrupted", x.corrupted);
    io("failed", x.failed);
}

template <class Io>
void fields(Io& io, EntryResult::Latency& x) {
    io("mean", x.mean);
    io("median", x.median);
    io("p95", x.p95);
    io("p99", x.p99);
}

template <class Io>
void fields(Io& io, EntryResult::AtRank& x) {
    io("rank", x.rank);
    fields(io, x.outcomes);
}

template <class Io>
void fields(Io& io, EntryResult::AtSink& x) {
    io("sink", x.sink);
    fields(io, x.outcomes);
}

template <class Io>
void fields(Io& io, EntryResult::AtRelay& x) {
    io("relay", x.relay);
    fields(io, x.outcomes);
}

template <class Io>
void fields(Io& io, EntryResult::OnLink& x) {
    io("link", x.link);
    io("from", x.from);
    io("to", x.to);
    io("sent", x.sent);
    io("lost", x.lost);
    io("damaged", x.damaged);
    io("load", x.load);
    io.if_set("queue_dropped", x.queue_dropped);
    io.if_set("expired", x.expired);
    io.if_set("rejected", x.rejected);
    io.if_set("waiting", x.waiting);
}

template <class Io>
void fields(Io& io, EntryResult::OverTime& x) {
    io("step_s", x.step_s);
    io("goodput_bps", x.goodput_bps);
    io("delay_s", x.delay_s);
}

template <class Io>
void fields(Io& io, EntryResult& x) {
    io("scheme", x.scheme);
    io("kind", x.kind);
    io("point", x.point);
    fields(io, x.outcomes);
    io("goodput_bps", x.goodput_bps);
    io("goodput_interval_bps", x.goodput_interval_bps);
    io.newer("steady_goodput_bps", x.steady_goodput_bps);
    io.newer("steady_goodput_interval_bps", x.steady_goodput_interval_bps);
    io.newer("steady_min_cut_share", x.steady_min_cut_share);
    io.if_set("wrong_answer_chance", x.wrong_answer_chance);
    io.if_set("generations_wanted", x.generations_wanted);
    io.newer("bound_bps", x.bound_bps);
    io.if_set("rank_bound_bps", x.rank_bound_bps);
    io.if_set("errors_by_generation", x.errors_by_generation);
    io.if_set("honest_bound_bps", x.honest_bound_bps);
    io.if_set("guard_is_auto", x.guard_is_auto);
    io.if_set("guard_is_proof", x.guard_is_proof);
    io.if_set("computation_rate_bps", x.computation_rate_bps);
    io("packet_goodput_bps", x.packet_goodput_bps);
    io("min_cut_bps", x.min_cut_bps);
    io("min_cut_share", x.min_cut_share);
    io("failure_rate", x.failure_rate);
    io("failure_rate_interval", x.failure_rate_interval);
    io("latency_s", x.latency_s);
    io.if_set("needs_duration", x.needs_duration);
    io.if_set("duration_s", x.duration_s);
    io.if_set("interval_covers", x.interval_covers);
    io.if_set("offered_bps", x.offered_bps);
    io.if_set("unsent_share", x.unsent_share);
    io.if_set("overloaded", x.overloaded);
    io.if_set("on_time_share", x.on_time_share);
    io.if_set("delay_s", x.delay_s);
    io("packets_sent", x.packets_sent);
    io("generations", x.generations);
    io("replications", x.replications);
    io("simulated_s", x.simulated_s);
    io("ring", x.ring);
    io("payload_bytes", x.payload_bytes);
    io("packet_bits", x.packet_bits);
    io("data_bits", x.data_bits);
    io("parameters", x.parameters);
    io.if_set("tuned", x.tuned);
    io.if_set("not_ranked", x.not_ranked);
    io.if_set("plan", x.plan);
    io.if_set("inner_code", x.inner_code);
    io("reasons", x.reasons);
    io("decoders", x.decoders);
    io("error_ranks", x.error_ranks);
    io("network", x.network);
    io("sinks", x.sinks);
    io.if_set("relays", x.relays);
    io("links", x.links);
    io.if_set("over_time", x.over_time);
    io.if_set("arrival_curve", x.arrival_curve);
    io.if_set("files", x.files);
    io.if_set("unverified", x.unverified);
    io.if_set("dropped", x.dropped);
}

template <class Io>
void fields(Io& io, Crossover::Change& x) {
    io("overtakes", x.overtakes);
    io("between", x.between);
    io("estimate", x.estimate);
    io("intervals_overlap", x.intervals_overlap);
}

template <class Io>
void fields(Io& io, Crossover& x) {
    io("scheme", x.scheme);
    io("rival", x.rival);
    io("key", x.key);
    io("point", x.point);
    io("ahead_at_first", x.ahead_at_first);
    io("changes", x.changes);
}

template <class Io>
void fields(Io& io, Winners& x) {
    io("point", x.point);
    io("schemes", x.schemes);
    io("lead", x.lead);
}

template <class Io>
void fields(Io& io, Comparison::Answer& x) {
    io("point", x.point);
    io("ranking", x.ranking);
    io("sentence", x.sentence);
}

template <class Io>
void fields(Io& io, Comparison& x) {
    io("held_fixed", x.held_fixed);
    io.newer("not_searched", x.not_searched);
    io("answers", x.answers);
}

template <class Io>
void fields(Io& io, SearchSummary& x) {
    io("entry", x.entry);
    io("trials", x.trials);
    io("end", x.end);
}

template <class Io>
void fields(Io& io, NetworkResult::Node& x) {
    io("id", x.id);
    io("role", x.role);
    io.if_set("also_sink", x.also_sink);
    io.if_set("faulty", x.faulty);
    io.if_set("attack", x.attack);
    io.if_set("decodes", x.decodes);
    io.if_set("latitude", x.latitude);
    io.if_set("longitude", x.longitude);
}

template <class Io>
void fields(Io& io, NetworkResult::Link& x) {
    io("from", x.from);
    io("to", x.to);
    io("rate_bps", x.rate_bps);
    io("delay_s", x.delay_s);
    io.if_set("air", x.air);
}

template <class Io>
void fields(Io& io, NetworkResult::Trace& x) {
    io("link", x.link);
    io("key", x.key);
    io("step_s", x.step_s);
    io("values", x.values);
}

template <class Io>
void fields(Io& io, NetworkResult& x) {
    io("nodes", x.nodes);
    io("links", x.links);
    io.if_set("traces", x.traces);
}

template <class Io>
void fields(Io& io, Results& x) {
    io("program_version", x.program_version);
    io("name", x.name);
    io("timing", x.timing);
    io("warnings", x.warnings);
    io.if_set("topologies", x.topologies);
    io("results", x.entries);
    io("crossovers", x.crossovers);
    io.newer("winners", x.winners);
    io.if_set("comparison", x.comparison);
    io.if_set("searches", x.searches);
    io.if_set("stopped_by", x.stopped_by);
    io("networks", x.networks);
    io.if_set("live", x.live);
}

Json document_of(const Results& results) {
    Json document{{"format", "lrpcsim-results"}, {"version", 1}};
    document.update(FieldWriter::write(results));
    return document;
}

Results results_from(const Json& document) {
    return read_fields<Results>(document);
}

std::optional<std::uint64_t> EntryResult::on_all_links(std::optional<std::uint64_t> OnLink::*count) const {
    std::optional<std::uint64_t> sum;
    for (const OnLink& link : links) {
        if (link.*count) sum = sum.value_or(0) + *(link.*count);
    }
    return sum;
}

}  // namespace lrpcsim::app
