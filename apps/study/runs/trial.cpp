#include "apps/study/runs/trial.hpp"

#include "apps/study/jobs/stop.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"
#include "lrpcsim/detail/work.hpp"

namespace lrpcsim::app {
namespace {

// The source's packets in a first trial, which tell goodput within a few percent on a usual network.
constexpr double first_trial_packets = 1200;
// A steady rate needs eight batches after the warm-up, each of two round trips and four generations.
constexpr double first_trial_batches = 12;
// Settings are hopeless if they deliver nothing of this many generations, or of a few that took this share of the
// trial's work.
constexpr double hopeless_generations = 200, few_generations = 4, hopeless_work_share = 0.1;
// The usual standard deviation of the time that a generation takes, as a share of its mean.
constexpr double spread_of_a_generation = 0.15;

// The work of a byte of the kernel's arithmetic; of a transmission; and of each element in it, where that is copied,
// where it gets noise, and for each check symbol of an inner code. They were fitted to the times of assorted runs.
constexpr double arithmetic_work = 0.04e-9, transmission_work = 1.5e-6, element_work = 0.2e-9, noise_work = 4e-9,
                 parity_work = 0.2e-9;

double work_of_a_transmission(const Entry& candidate) {
    const channel::PacketShape shape = candidate.scheme->shape();
    const bool has_noise = std::ranges::any_of(candidate.network->as_drawn().links, [](const channel::LinkSpec& link) {
        return link.is_radio() || link.settings.has("snr_db");
    });
    return transmission_work + double(shape.symbols()) * (element_work + (has_noise ? noise_work : 0) +
                                                          parity_work * double(shape.inner.parity));
}

// Counts a trial's work, and ends the trial by throwing a TrialReport once it can tell nothing more of use.
class Referee {
  public:
    Referee(const Entry& candidate, const Trial& trial)
        : candidate_(candidate), trial_(trial), transmission_work_(work_of_a_transmission(candidate)) {}

    channel::Tally run(const channel::Session& session, const channel::Content& content) {
        channel::EventStream events;
        opened_ = delivered_ = missed_ = 0;
        events.subscribe<channel::Taken>([this](const channel::Taken& taken) { opened_ = taken.block + 1.0; });
        events.subscribe<channel::Sent>([this](const channel::Sent& sent) {
            ++transmissions_;
            now_s_ = channel::to_seconds(sent.crossing.start);
            if (work() > trial_.most_work) end(TrialReport::too_costly);
        });
        events.subscribe<channel::Record>([this](const channel::Record& record) { judge(record); });
        return channel::simulate_observed(session, content, std::move(events));
    }

    double work() const {
        return arithmetic_work * double(detail::arithmetic_done() - arithmetic_before_) +
               transmissions_ * transmission_work_;
    }

  private:
    void judge(const channel::Record& record) {
        throw_if_stopped();
        if (record.outcome == channel::Outcome::corrupted && must_be_right(candidate_)) end(TrialReport::wrong_data);
        if (candidate_.network->nodes[record.sink].decodes) return;
        const double share = record.on_time ? double(*record.on_time) / double(candidate_.scheme->data_rows().size())
                                            : double(record.outcome == channel::Outcome::delivered);
        last_decision_s_ = now_s_;
        if (delivered_ + missed_ == 0) first_decision_s_ = now_s_;
        delivered_ += share / sinks_;
        missed_ += (1 - share) / sinks_;
        // Where links change, a bad start says nothing of the rest.
        if (candidate_.is_transient() || delivered_ + missed_ < few_generations) return;
        if (delivered_ == 0 && (missed_ >= hopeless_generations || work() > hopeless_work_share * trial_.most_work))
            end(TrialReport::behind);
        // The generations that are under way count as delivered, and two deviations of luck are allowed for.
        const double hoped_for = opened_ - missed_ + 2 * std::sqrt(std::min(missed_, delivered_ + 1));
        if (bps_of(hoped_for * (1 + 1 / std::sqrt(opened_))) < trial_.bar_bps) end(TrialReport::behind);
    }

    double bps_of(double generations) const {
        return generations * candidate_.scheme->data_bits() * wanted_share_ / std::max(now_s_, 1e-12);
    }
    // The rate counts from the first decision, when the network has filled. It is lowered by about its standard error,
    // so that a trial that was cut short does not win by luck.
    [[noreturn]] void end(TrialReport::End why) const {
        const double decided = std::max(1.0, delivered_ + missed_), span_s = last_decision_s_ - first_decision_s_;
        const double error =
            std::sqrt((spread_of_a_generation * spread_of_a_generation + missed_ / (delivered_ + 1)) / decided);
        const double bps = decided < few_generations || span_s <= 0
                               ? bps_of(delivered_)
                               : bps_of(std::min(opened_, (decided - 1) * now_s_ / span_s) * delivered_ / decided *
                                        std::max(0.0, 1 - error));
        throw TrialReport{why, work(), decided, bps};
    }

    const Entry& candidate_;
    const Trial& trial_;
    double transmission_work_;
    double sinks_ = double(candidate_.network->sinks().size());
    double wanted_share_ = candidate_.network->wanted_shares() / sinks_;
    std::uint64_t arithmetic_before_ = detail::arithmetic_done();
    double transmissions_ = 0, now_s_ = 0, first_decision_s_ = 0, last_decision_s_ = 0;
    double opened_ = 0, delivered_ = 0, missed_ = 0;  // generations; the last two at the mean sink
};

// Where links change, only the whole duration tells, so a higher level has more replications. Each is a batch.
RunResult run_whole_durations(const Entry& candidate, std::size_t level, Referee& referee) {
    RunResult result;
    for (std::size_t replication = 0; replication <= 2 * level; ++replication) {
        const channel::Session session = candidate.session(replication, true);
        EntryTotal one;
        one.add({referee.run(session, channel::random_content_for(session.scheme(), candidate.network->duration,
                                                                  session.content_seed()))});
        result.tally.add(one.tally);
        result.steady.batches.push_back(one.useful.front());
    }
    return result;
}

RunResult run_for_a_while(const Entry& candidate, std::size_t level, Referee& referee) {
    const channel::Session session = candidate.session(0, true);
    channel::Content content = channel::random_content(session.scheme(), limits::generations, session.content_seed());
    content.until = channel::from_seconds(trial_seconds(candidate, level));
    content.counts_until_then = session.data_clock().has_rate();
    RunResult result{referee.run(session, content)};
    result.steady = steady_part(result.tally, candidate.scales);
    return result;
}

}  // namespace

// A count of generations would let hopeless settings take the most work.
double trial_seconds(const Entry& candidate, std::size_t level) {
    if (candidate.is_transient()) return channel::to_seconds(candidate.network->duration) * double(2 * level + 1);
    const channel::TimeScales& scales = candidate.scales;
    const double batch_s =
        std::max({2 * scales.round_trip_s, 4 * scales.generation_s, 4 * scales.burst_s, scales.burst_period_s});
    const double first_s = std::max(first_trial_packets * scales.source_packet_s, first_trial_batches * batch_s);
    return std::min(std::ldexp(first_s, 2 * int(level)), channel::to_seconds(channel::longest_run) / 4);
}

// The nodes' arithmetic is not known beforehand. It is taken to be a few times the work of a plain transmission. Repair
// packets on hopeless links can be any number, and earn a search no more work.
double work_of_a_large_search(const Entry& candidate) {
    constexpr double trials = 80, arithmetic_factor = 4;
    const channel::TimeScales& scales = candidate.scales;
    const double on_every_link = double(candidate.network->as_drawn().links.size()) / scales.source_packet_s;
    return trials * trial_seconds(candidate, 0) * std::min(scales.transmissions_a_second, on_every_link) *
           std::max((1 + arithmetic_factor) * transmission_work, work_of_a_transmission(candidate));
}

// It is an elimination over S, on the n − k checks.
double drawing_work(const CodeParameters& code) {
    const Matrix symbol(Ring::get(code.p, code.r, code.s), 1, 64 * code.m);
    const double checks = double(code.n - code.k), symbol_bytes = double(symbol.row_bytes()) / 64;
    return arithmetic_work / 3 * checks * checks * double(code.n * code.m) * symbol_bytes;
}

bool must_be_right(const Entry& entry) {
    return entry.scheme->has_checksum() || channel::scheme_type(entry.kind).weighs_evidence;
}

RunResult run_trial(const Entry& entry, const Trial& trial) {
    RunResult result;
    try {
        const Entry& candidate = entry.candidate_with(trial.settings);
        Referee referee(candidate, trial);
        result = (candidate.is_transient() ? run_whole_durations : run_for_a_while)(candidate, trial.level, referee);
        result.trial = {TrialReport::complete, referee.work(), std::max(1.0, double(result.tally.generations))};
    } catch (const TrialReport& report) {
        result.trial = report;
    } catch (const InputError&) {
        result.trial = {TrialReport::impossible};
    } catch (const ParameterError&) {
        result.trial = {TrialReport::impossible};
    }
    return result;
}

}  // namespace lrpcsim::app
