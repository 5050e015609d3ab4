#include "apps/topology/trace_formats.hpp"

#include "apps/text/timestamps.hpp"
#include "apps/topology/other_formats.hpp"

namespace lrpcsim::app {
namespace {

struct ToolOutput {
    std::string_view name;
    std::vector<std::string_view> signs;  // any of which shows it
    std::string_view remedy;
};

constexpr std::string_view iperf_remedy =
    "write a table with the header time_s,rate_mbps, and a row with the start and the bitrate of each interval";

const std::vector<ToolOutput>& tool_outputs() {
    static const std::vector<ToolOutput> outputs{
        {"a k7 connectivity trace",
         {"mean_rssi", "\"start_date\""},
         "keep the rows of one src, dst and channel, and write a table with the header datetime,loss, where loss is 1 "
         "- pdr"},
        {"a Sabre network trace",
         {"\"duration_ms\"", "\"bandwidth_kbps\""},
         "write a table with the header time_ms,rate_kbps,delay_ms, where a row's time is the sum of the durations "
         "before it"},
        {"the output of ping",
         {"icmp_seq", "bytes from ", "Reply from ", "bytes of data"},
         "write a 0 for each reply and a 1 for each missing one, and give that file as loss_pattern; or write a table "
         "with the "
         "header time_s,delay_ms, where the delay is half of the round trip"},
        {"the output of iperf",
         {"[ ID]", "Connecting to host", "Client connecting to", "Server listening on", "bits/sec",
          "\"bits_per_second\"", "\"test_start\""},
         iperf_remedy}};
    return outputs;
}

}  // namespace

void refuse_other_measurements(std::string_view text, const TableSample& sample, const Diagnostics& diagnostics) {
    const TextLine& first = sample.lines.front();
    const std::string_view start = text.substr(0, 1 << 14);
    for (const ToolOutput& output : tool_outputs()) {
        if (std::ranges::any_of(output.signs, [&](std::string_view sign) { return start.find(sign) != start.npos; }))
            diagnostics.refuse(first.number, "this is {}, which is not read; {}", output.name, output.remedy);
    }
    if (const std::vector<std::string> cells = split_cells(first.text, ',', diagnostics);
        cells.size() >= 9 && parse_date(cells[0]) && cells[6].find('-') != std::string::npos)
        diagnostics.refuse(first.number, "this is the CSV output of iperf 2, which is not read; {}", iperf_remedy);
    for (const char separator : sample.separators) {
        const std::vector<std::string> cells = split_cells(first.text, separator, diagnostics);
        if (cells.size() == 2 && std::ranges::all_of(cells, is_bare_number)) {
            diagnostics.refuse(
                first.number,
                "two columns with no header may be a Pensieve trace, of seconds and Mbit/s; if so, add the "
                "first line time_s,rate_mbps, and otherwise a header that names the columns and their units");
        }
    }
}

}  // namespace lrpcsim::app
