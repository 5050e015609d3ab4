#include "apps/text/units.hpp"

#include <initializer_list>

#include <gtest/gtest.h>

#include "apps/text/input_error.hpp"

namespace lrpcsim::app {
namespace {

using Parser = double (*)(std::string_view);
using Texts = std::initializer_list<std::string_view>;

// Exact equality: a run must not depend on how a value was spelled.
void expect_value(Parser parse, double value, Texts texts) {
    for (const std::string_view text : texts) EXPECT_EQ(parse(text), value) << text;
}

void expect_refused(Parser parse, std::string_view cause, Texts texts) {
    for (const std::string_view text : texts) {
        try {
            const double value = parse(text);
            ADD_FAILURE() << text << " was read as " << value;
        } catch (const InputError& error) {
            EXPECT_NE(std::string_view(error.what()).find(cause), std::string_view::npos) << error.what();
        }
    }
}

TEST(Units, ReadsRates) {
    expect_value(parse_rate, 1e7,
                 {"10Mbps", "10 Mbit/s", "10 mbps", "10\u00A0Mb/s", "10M", "1e7", "0,01 Gbit/s", "10,000,000",
                  "1.25 MB/s", "1.25 MBps", "10 megabits per second"});
    expect_value(parse_rate, 8192, {"1 KiB/s", "8 Kibit/s"});
    expect_refused(parse_rate, "out of range", {"0", "0 Mbps", "-1 Mbps", "0.5", "2 Pbit/s"});
    expect_refused(parse_rate, "unknown or ambiguous", {"10 MBPS", "10 MB", "10 ms", "10m", "10 pps", "1-10 Gbps"});
    expect_refused(parse_rate, "not a rate", {"", "fast", "nan", "inf", "Mbps"});
}

TEST(Units, ReadsDurations) {
    expect_value(parse_duration, 0.0021,
                 {"2.1ms", "2,1 ms", "2100 \u00B5s", "2100 \u03BCs", "2100us", "0.0021 seconds", "2.1e6 ns"});
    expect_value(parse_duration, 90, {"1.5 min"});
    expect_value(parse_duration, 0, {"0", "0.0", "0 ms"});
    expect_refused(parse_duration, "no unit", {"2", "0.5"});
    expect_refused(parse_duration, "out of range", {"-1 ms", "1000001 s"});
    expect_refused(parse_duration, "unknown", {"2 m", "1 s 500 ms"});
}

TEST(Units, ReadsProbabilities) {
    expect_value(parse_probability, 0.007, {"0.007", "0.7%", "0,7 %", "7e-3", ".007", "0,007", "7‰"});
    expect_value(parse_probability, 1, {"1", "100%"});
    expect_refused(parse_probability, "out of range", {"2", "101%", "-0.1"});
    expect_refused(parse_probability, "not a probability", {"NaN", "1/50", "2%%"});
}

TEST(Units, ReadsSizesAndLengths) {
    expect_value(parse_bytes, 1400, {"1400", "1400 B", "1.4 kB", "1400 bytes"});
    expect_value(parse_bytes, 1024, {"1 KiB"});
    expect_refused(parse_bytes, "whole", {"1.5"});
    expect_refused(parse_bytes, "ambiguous", {"1400 b", "1 kb", "1k", "1,400"});
    expect_value(parse_length, 1609.344, {"1 mi", "1.609344 km", "1609.344 m"});
    expect_refused(parse_length, "no unit", {"12"});
}

TEST(Units, ReadsNumbersInAnyUnambiguousStyle) {
    expect_value(parse_number, -1234.5,
                 {"-1234.5", "−1234,5", "-1,234.5", "-1.234,5", "-1 234,5", "-1'234.5", "-1.2345E+03"});
    expect_value(parse_number, 1e6, {"1,000,000", "1.000.000", "1_000_000", "+1.e6", "1000000,000"});
    expect_refused(parse_number, "write 1.000 or 1000", {"1,000"});
    expect_refused(parse_number, "not a",
                   {"1,2,3", "1.2.3", "1 2", "12 34", "0 100", "1,000 000,5,", "--1", "1e", "0x10", "."});
    expect_refused(parse_number, "too large or too small", {"1e999", "1e-999", "1e99999999999999999999"});
}

TEST(Units, FormatsWithTheNearestPrefix) {
    EXPECT_EQ(format_rate(1e7), "10 Mbit/s");
    EXPECT_EQ(format_rate(999'999), "1 Mbit/s");
    EXPECT_EQ(format_rate(0), "0 bit/s");
    EXPECT_EQ(format_duration(0.0025), "2.5 ms");
    EXPECT_EQ(format_duration(5e-5), "50 µs");
    EXPECT_EQ(format_duration(86400), "86400 s");
    EXPECT_EQ(format_duration(0), "0 s");
}

}  // namespace
}  // namespace lrpcsim::app
