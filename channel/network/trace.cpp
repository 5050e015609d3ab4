#include "channel/network/trace.hpp"

#include <algorithm>

namespace lrpcsim::channel {
namespace {

constexpr Time one_millisecond = 1'000'000'000;
constexpr double opportunity_bits = 8 * 1500;

}  // namespace

Trace::Trace(std::vector<Time> starts, Time period, Columns columns)
    : starts_(std::move(starts)), period_(period), columns_(std::move(columns)) {
    for (const auto& [key, values] : columns_) {
        if (std::ranges::count(values, values.front()) == std::ssize(values)) constants_[key] = values.front();
    }
    for (const auto& constant : constants_) columns_.erase(constant.first);
    if (!changes("rate")) return;
    bits_.reserve(starts_.size() + 1);
    bits_.push_back(0);
    for (std::size_t row = 0; const double bps : columns_.at("rate")) {
        bits_.push_back(bits_.back() + bps * to_seconds(end_of(row) - starts_[row]));
        ++row;
    }
}

Trace::Trace(std::vector<std::uint32_t> opportunities_ms)
    : opportunities_ms_(std::move(opportunities_ms)), period_(opportunities_ms_.back() * one_millisecond) {}

std::vector<std::string> Trace::changing_keys() const {
    std::vector<std::string> keys(opportunities_ms_.empty() ? 0 : 1, "rate");
    for (const auto& column : columns_) keys.push_back(column.first);
    return keys;
}

std::size_t Trace::row_at(Time time) const {
    return std::size_t(std::ranges::upper_bound(starts_, time % period_) - starts_.begin()) - 1;
}

double Trace::bits_before(Time time) const {
    if (time == 0) return 0;
    if (opportunities_ms_.empty()) {
        const std::size_t row = row_at(time);
        const Time periods = time / period_;
        return double(periods) * bits_.back() + bits_[row] +
               columns_.find("rate")->second[row] * to_seconds(time % period_ - starts_[row]);
    }
    // A period includes its end, at which the last opportunity lies.
    const Time periods = (time - 1) / period_, last_ms = (time - 1) % period_ / one_millisecond;
    const auto earlier = std::ranges::upper_bound(opportunities_ms_, last_ms) - opportunities_ms_.begin();
    return opportunity_bits * (double(periods) * double(opportunities_ms_.size()) + double(earlier));
}

Time Trace::time_of_bits(double bits) const {
    const double each = opportunities_ms_.empty() ? bits_.back() : opportunity_bits * double(opportunities_ms_.size());
    const double periods = std::ceil(bits / each) - 1, rest = std::clamp(bits - periods * each, 1e-9, each);
    if (periods * double(period_) > double(longest_run)) return 2 * longest_run;
    const Time start = Time(periods) * period_;
    if (!opportunities_ms_.empty())
        return start + opportunities_ms_[std::size_t(std::ceil(rest / opportunity_bits)) - 1] * one_millisecond;
    const auto row = std::size_t(std::lower_bound(bits_.begin() + 1, bits_.end() - 1, rest) - bits_.begin()) - 1;
    return start + starts_[row] + from_seconds((rest - bits_[row]) / columns_.find("rate")->second[row]);
}

template <class Function>
double Trace::integral(Time span, const Function& of_row) const {
    const Time periods = span / period_, rest = span % period_;
    double sum = 0;
    for (std::size_t row = 0; row < starts_.size() && (periods > 0 || starts_[row] < rest); ++row) {
        const Time in_rest = std::max<Time>(0, std::min(end_of(row), rest) - starts_[row]);
        sum += of_row(row) * to_seconds(periods * (end_of(row) - starts_[row]) + in_rest);
    }
    return sum;
}

std::pair<double, double> Trace::extremes(const std::string& key, Time span) const {
    const auto rows = std::max<std::ptrdiff_t>(1, std::ranges::lower_bound(starts_, span) - starts_.begin());
    const std::vector<double>& values = columns_.at(key);
    const auto [least, greatest] = std::minmax_element(values.begin(), values.begin() + rows);
    return {*least, *greatest};
}

std::pair<double, double> Trace::extreme_rates_of_opportunities(Time span) const {
    std::uint32_t longest_gap_ms = 1, before = 0, at_once = 0, most_at_once = 1;
    for (const std::uint32_t time_ms : opportunities_ms_) {
        if (before * one_millisecond > span) break;
        at_once = time_ms == before ? at_once + 1 : 1;
        most_at_once = std::max(most_at_once, at_once);
        longest_gap_ms = std::max(longest_gap_ms, time_ms - std::exchange(before, time_ms));
    }
    return {1000 * opportunity_bits / longest_gap_ms, 1000 * opportunity_bits * most_at_once};
}

const Trace::Summary& Trace::summary(Time span) const {
    const std::lock_guard lock(mutex_);
    const auto [known, is_new] = summaries_.try_emplace(span);
    Summary& summary = known->second;
    if (!is_new) return summary;
    const double seconds = to_seconds(span);
    for (const auto& column : columns_) {
        const std::vector<double>& values = column.second;
        summary.means[column.first] =
            column.first == "snr_db"
                ? 10 * std::log10(integral(span, [&](std::size_t row) { return std::pow(10, values[row] / 10); }) /
                                  seconds)
                : integral(span, [&](std::size_t row) { return values[row]; }) / seconds;
    }
    // What crosses at the very end of the span counts.
    if (!opportunities_ms_.empty()) summary.means["rate"] = bits_before(span + 1) / seconds;
    if (changes("delay")) std::tie(summary.least_delay_s, summary.longest_delay_s) = extremes("delay", span);
    if (changes("rate"))
        std::tie(summary.least_bps, summary.peak_bps) =
            opportunities_ms_.empty() ? extremes("rate", span) : extreme_rates_of_opportunities(span);
    const auto column = [&](const char* key) { return columns_.contains(key) ? columns_.at(key).data() : nullptr; };
    const double *rate = column("rate"), *loss = column("loss"), *corrupt = column("corrupt");
    if (loss == nullptr && corrupt == nullptr) return summary;
    const auto offered = [&](std::size_t row) { return rate != nullptr ? rate[row] : 1; };
    const auto kept = [&](std::size_t row) { return offered(row) * (loss != nullptr ? 1 - loss[row] : 1); };
    const double all = std::max(integral(span, offered), 1e-300);
    summary.kept_share = integral(span, kept) / all;
    summary.intact_share =
        integral(span, [&](std::size_t row) { return kept(row) * (corrupt != nullptr ? 1 - corrupt[row] : 1); }) / all;
    return summary;
}

// A column other than the rate is sampled, which is exact enough for a plot.
std::vector<double> Trace::course(const std::string& key, Time span, std::size_t count) const {
    constexpr Time samples = 64;
    const Time step = std::max<Time>(1, span / Time(count));
    std::vector<double> means(count);
    for (Time start = 0; double& mean : means) {
        if (key == "rate") mean = (bits_before(start + step) - bits_before(start)) / to_seconds(step);
        for (Time i = 0; i < samples && key != "rate"; ++i)
            mean += value(key, start + step / (2 * samples) * (2 * i + 1)) / samples;
        start += step;
    }
    return means;
}

}  // namespace lrpcsim::channel
