#include <random>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/cli/live/live_setup.hpp"
#include "apps/cli/shared_options.hpp"
#include "apps/study/jobs/stop.hpp"
#include "apps/study/log/log_line.hpp"
#include "apps/study/results/tally_json.hpp"
#include "apps/text/console.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/text.hpp"
#include "apps/views/tables/table.hpp"

namespace lrpcsim::app {
namespace {

// One node, with what it writes down.
class NodeRun {
  public:
    NodeRun(const Arguments& arguments, const LiveSetup& setup, std::size_t node)
        : setup_(setup),
          spec_(setup.session.network().nodes[node]),
          node_(node),
          payload_(
              Payload::read(spec_.role == channel::Role::source ? arguments.texts("input") : std::vector<std::string>(),
                            setup.scenario)),
          formatter_(setup.entry(), 0, 0),
          assembly_(*setup.entry().scheme),
          content_(payload_.content(setup.session, setup.entry().generations)),
          links_(setup.session.network(), events_),
          generations_(setup.session, content_.generations, setup.ack_loss),
          live_(setup.session, generations_.protocol(), node, settings(), events_) {
        events_.subscribe<channel::Decided>([this](const channel::Decided& decided) { note(decided.decision); });
        if (arguments.has("out")) paths_ = {arguments.text("out")};
        if (paths_ && spec_.role == channel::Role::sink)
            log_.emplace(paths_->node(spec_.id, ".jsonl"), OutputFile::Mode::replace);
        tally_.sinks.resize(setup.session.sinks().size());
    }

    Json run(channel::UdpSocket& socket, const std::vector<channel::Address>& addresses) {
        LiveDisplay display;
        socket.run(live_, addresses, [&] {
            throw_if_stopped();
            const channel::Beacon beacon = live_.beacon().value_or(channel::Beacon{1, 0, false, false});
            if (spec_.role != channel::Role::source || !display.is_due()) return;
            display.show_bar(double(beacon.oldest_open) / beacon.generations,
                             fmt::format("{} of {} generations", beacon.oldest_open, beacon.generations));
        });
        Json summary = summarize();
        if (log_) log_->finish();
        if (paths_) write_file(paths_->node(spec_.id, ".json"), json_text(summary) + "\n");
        return summary;
    }

  private:
    void note(const channel::Decision& decision) {
        const channel::Record record = channel::observe(node_, decision);
        const std::vector<std::size_t>& sinks = setup_.session.sinks();
        tally_.add(std::find(sinks.begin(), sinks.end(), node_) - sinks.begin(), record);
        if (log_) log_->write(formatter_.line(record));
        if (decision.verdict.accepted && carries_file()) assembly_.add(decision.generation, decision.verdict.message);
    }

    channel::LiveNode::Settings settings() {
        const auto most_generations =
            channel::GenerationId(1 + limits::input_memory / 2 / assembly_.bytes_per_generation());
        return {content_, !payload_.files.empty(), std::random_device()(), most_generations, setup_.timeout};
    }

    bool carries_file() const { return live_.beacon().value_or(channel::Beacon{}).carries_file; }

    Json summarize() {
        const channel::GenerationId generations = live_.beacon().value_or(channel::Beacon{}).generations;
        Json summary{{"format", "lrpcsim-node"},
                     {"version", 1},
                     {"node", spec_.id},
                     {"role", name(spec_.role)},
                     {"generations", generations}};
        tally_.links = links_.counts();
        std::uint64_t sent = 0;
        for (const channel::LinkCounts& link : tally_.links) sent += link.sent;
        summary["packets_sent"] = sent;
        for (std::size_t i = 0; i < channel::fault_count; ++i)
            summary["dropped"][std::string(name(static_cast<channel::Fault>(i)))] = live_.dropped().at(i);
        if (spec_.role == channel::Role::source) {
            tally_.generations = generations;
            summary["seconds"] = tally_.seconds = channel::to_seconds(live_.transfer_time());
        } else if (spec_.role == channel::Role::sink) {
            summary["accepted"] = tally_.outcomes().delivered;
        }
        if (spec_.role == channel::Role::sink && carries_file()) {
            const channel::FileAssembly::Result file = assembly_.finish(generations);
            summary["file"] = FieldWriter::write(FileResult{spec_.id, file.intact, file.reason});
            if (file.intact && paths_) write_file(paths_->received(setup_.entry().name, spec_.id), file.bytes);
        }
        summary["tally"] = tally_json(tally_);
        return summary;
    }

    const LiveSetup& setup_;
    const channel::NodeSpec& spec_;
    std::size_t node_;
    Payload payload_;
    LogFormatter formatter_;
    channel::FileAssembly assembly_;
    channel::Content content_;
    channel::EventStream events_;
    channel::LinkCounter links_;
    channel::LiveGenerations generations_;
    channel::LiveNode live_;
    std::optional<StudyPaths> paths_;
    std::optional<OutputFile> log_;
    channel::Tally tally_;
};

std::string summary_text(const Json& summary) {
    std::string text = fmt::format("{} {}: sent {}", plain_text(summary["role"]),
                                   printable(plain_text(summary["node"])), counted(summary["packets_sent"], "packet"));
    if (summary.contains("seconds"))
        text += fmt::format(" for {} in {:.2f} s", counted(summary["generations"], "generation"),
                            summary["seconds"].get<double>());
    if (summary.contains("accepted"))
        text += fmt::format(", accepted {} of {}", plain_text(summary["accepted"]),
                            counted(summary["generations"], "generation"));
    if (summary.contains("file"))
        text += summary["file"]["arrived"] == true
                    ? "; the file arrived intact as far as its length and CRC-32 show"
                    : "; the file did not arrive: " + plain_text(summary["file"]["reason"]);
    std::vector<std::string> dropped;
    for (const auto& item : summary["dropped"].items()) dropped.push_back(plain_text(item.value()) + " " + item.key());
    return text + fmt::format("\ndropped datagrams: {}\n", fmt::join(dropped, ", "));
}

void run_node(const Arguments& arguments) {
    const std::string id = arguments.required("id");
    const LiveSetup setup(arguments);
    std::vector<std::string> ids;
    for (const channel::NodeSpec& node : setup.session.network().nodes) ids.push_back(node.id);
    const std::size_t node = std::find(ids.begin(), ids.end(), arguments.choice("id", ids)) - ids.begin();
    if (!setup.takes_part(node))
        return log_warning(
            fmt::format("{} is on no path that {} uses, so it has nothing to do", in_quotes(id), setup.entry().name));

    // The source speaks for all nodes, unless `live` has started it and has spoken already.
    if (node == setup.session.network().source() && !arguments.has("socket"))
        std::ranges::for_each(setup.scenario.warnings, log_warning);

    std::vector<channel::Address> addresses = setup.addresses();
    const std::vector<std::string> ports = arguments.texts("port");
    for (std::size_t i = 0; i < std::min(ports.size(), addresses.size()); ++i)
        addresses[i] = {"127.0.0.1", std::uint16_t(parse_integer("port", ports[i], 0, UINT16_MAX))};
    NodeRun work(arguments, setup, node);
    stop_on_signals();
    try {
        channel::UdpSocket socket = arguments.has("socket")
                                        ? channel::UdpSocket(int(arguments.integer("socket", 3, INT32_MAX, 0)))
                                        : channel::UdpSocket(addresses[node]);
        log_info(fmt::format("node {} listens on {}:{}", in_quotes(id), addresses[node].host, socket.port()));
        const Json summary = work.run(socket, addresses);
        if (arguments.has("socket")) return;
        print(arguments.has("json") ? json_text(summary, 2) + "\n" : summary_text(summary));
        if (summary.contains("file") && summary["file"]["arrived"] != true)
            throw std::runtime_error("the file did not arrive");
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(fmt::format("node {}: {}", in_quotes(id), error.what()));
    }
}

}  // namespace

Command node_command() {
    return {"node",
            "SCENARIO",
            "Run one node of a scenario on UDP, on a trusted network only.",
            {"lrpcsim node butterfly --id t --out transfer", "lrpcsim node butterfly --id s --input photo.jpg"},
            Options{{"id", "ID", "the node to be"},
                    {"input", "FILE", "at the source: send this file in place of random data"},
                    {"out", "DIR", "keep the received file and the node's log in this folder"}} +
                scenario_options() + live_options() +
                Options{json_option(), {"socket", "N", ""}, {"port", "N", "", true}},
            run_node};
}

}  // namespace lrpcsim::app
