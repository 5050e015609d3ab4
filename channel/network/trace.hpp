#pragma once

#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "channel/network/time.hpp"

namespace lrpcsim::channel {

// How a link's values change with time. It starts over after each period, and may be shared between threads.
class Trace {
  public:
    // By the name of a link's key: a value for each row, in bit/s, seconds, dB or as a chance.
    using Columns = std::map<std::string, std::vector<double>, std::less<>>;

    // A table. Row i holds from starts[i], of which the first is 0, until the next row's start or the period's end.
    Trace(std::vector<Time> starts, Time period, Columns columns);
    // Mahimahi's form: at each of these milliseconds, 1500 bytes may cross. The last one is the period.
    explicit Trace(std::vector<std::uint32_t> opportunities_ms);

    Time period() const { return period_; }
    // The keys whose values change with time; and the other keys, each with its one value.
    std::vector<std::string> changing_keys() const;
    const std::map<std::string, double>& constants() const { return constants_; }
    bool changes(std::string_view key) const {
        return columns_.contains(key) || (key == "rate" && !opportunities_ms_.empty());
    }
    // The value at `time` of a key that is a changing column of the table.
    double value(std::string_view key, Time time) const { return columns_.find(key)->second[row_at(time)]; }

    // Only if the rate changes: the bits that the link can carry from time 0 until `time`, and the inverse function.
    double bits_before(Time time) const;
    Time time_of_bits(double bits) const;

    // Statistics over the time from 0 to `span`.
    struct Summary {
        std::map<std::string, double, std::less<>> means;  // that of snr_db is taken of the power
        double least_delay_s = 0, longest_delay_s = 0;
        double least_bps = 0, peak_bps = 0;  // in Mahimahi's form: over the longest gap, and in the fullest millisecond
        // Of the bits that could cross: the share that is not lost, and the share that is neither lost nor corrupted.
        double kept_share = 1, intact_share = 1;
    };
    const Summary& summary(Time span) const;
    // A key's mean in each of `count` equal parts of the time from 0 to `span`, for plots.
    std::vector<double> course(const std::string& key, Time span, std::size_t count) const;

  private:
    std::size_t row_at(Time time) const;
    // The integral over the first `span`, in seconds, of a function of the row.
    template <class Function>
    double integral(Time span, const Function& of_row) const;
    std::pair<double, double> extremes(const std::string& key, Time span) const;
    std::pair<double, double> extreme_rates_of_opportunities(Time span) const;
    Time end_of(std::size_t row) const { return row + 1 < starts_.size() ? starts_[row + 1] : period_; }

    std::vector<std::uint32_t> opportunities_ms_;
    std::vector<Time> starts_;
    Time period_;
    Columns columns_;
    std::map<std::string, double> constants_;
    std::vector<double> bits_;  // before each row, and then in a whole period
    mutable std::mutex mutex_;
    mutable std::map<Time, Summary> summaries_;
};

}  // namespace lrpcsim::channel
