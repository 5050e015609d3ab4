#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/cli/shared_options.hpp"
#include "apps/cli/studies.hpp"
#include "apps/scenario/comparison.hpp"
#include "apps/study/jobs/stop.hpp"
#include "apps/study/runs/network_study.hpp"
#include "apps/study/runs/node_costs.hpp"
#include "apps/text/console.hpp"
#include "apps/views/report/report.hpp"
#include "apps/views/tables/comparison_tables.hpp"
#include "apps/views/tables/plan_tables.hpp"
#include "apps/views/tables/run_tables.hpp"

namespace lrpcsim::app {
namespace {

// What every rank reads for itself.
struct Inputs {
    Inputs(const Arguments& arguments, const Document& document)
        : log(arguments.choice("log", {"all", "failures", "none"})),
          compares(arguments.command == "compare"),
          measures_cost(arguments.has("cost")),
          time_limit_s(compares ? seconds_of(arguments, "time-limit", HUGE_VAL) : HUGE_VAL),
          scenario(load_scenario(compares ? comparison_of(document) : document)),
          payload(Payload::read(arguments.texts("input"), scenario)),
          study(scenario, payload,
                arguments.has("out") ? std::optional(StudyPaths{arguments.text("out")}) : std::nullopt, log) {}

    Results lead(Workers& workers, StudyFolder* folder, const Progress& progress) {
        try {
            return with_costs(with_comparison(study.lead(workers, folder, progress, time_limit_s)));
        } catch (const Stopped&) {
            if (compares) progress.on_interrupt(with_comparison(study.results_so_far()));
            throw;
        }
    }

    Results with_comparison(Results results) const {
        if (compares)
            results.comparison = {held_fixed_by(scenario.document), not_searched_in(scenario, !payload.files.empty()),
                                  answers_for(results.entries)};
        return results;
    }

    Results with_costs(Results results) const {
        if (measures_cost) results.timing.cost = measure_costs(scenario, results);
        return results;
    }

    std::string log;
    bool compares, measures_cost;
    double time_limit_s;
    Scenario scenario;
    Payload payload;
    NetworkStudy study;
};

Results run_into_folder(const Arguments& arguments, Inputs& inputs, Workers& workers, const Progress& progress) {
    StudyFolder folder(
        arguments.text("out"), inputs.study.identity(), arguments.has("resume"),
        [&](const Json& saved) { return inputs.study.extends(saved); },
        [&] { return ScenarioArchive(inputs.scenario, inputs.payload, Defaults::all).identity(); });
    Results results;
    with_resume_advice(true, [&] {
        results = folder.is_finished() ? inputs.with_costs(open_study(folder.paths().root).results)
                                       : inputs.lead(workers, &folder, progress);
        if (!folder.is_finished()) write_file(folder.paths().csv(), results_csv(results));
        if (folder.is_finished() && inputs.measures_cost)
            write_file(folder.paths().results(), json_text(document_of(results), 2) + "\n");
        folder.finish(document_of(results));
        write_report(open_study(folder.paths().root), &inputs.scenario);
    });
    return results;
}

void log_plans(const Results& results) {
    constexpr std::size_t most_paths = 200;
    const Table paths = path_table(results.entries, most_paths);
    for (const std::vector<std::string>& row : paths.rows) {
        std::vector<std::string> parts(row.size());
        std::ranges::transform(paths.heading, row, parts.begin(),
                               [](auto& name, auto& cell) { return fmt::format("{} {}", name, cell); });
        log_debug(fmt::format("plan: {}", fmt::join(parts, ", ")));
    }
    for (const std::string& line : plan_lines(results.entries)) log_debug("plan: " + line);
}

void run_scenario(const Arguments& arguments) {
    Workers workers(thread_count(arguments), Workers::Reach::all_ranks);
    stop_on_signals();
    if (!workers.is_leader()) {
        set_verbosity(-1);
        return workers.serve([&] {
            const auto inputs = std::make_shared<Inputs>(arguments, scenario_document(arguments));
            return Workers::Study{inputs->study.identity(),
                                  [inputs](const Json& job) { return inputs->study.work(job); }};
        });
    }
    const auto show = [&](const Results& results) {
        arguments.has("json") ? print(json_text(document_of(results), 2) + "\n")
                              : print_wrapped(results_text(results, terminal_width()));
    };
    std::optional<LiveDisplay> display(std::in_place);
    const auto on_tick = [&](double share, const std::string& detail) {
        if (display->is_due()) display->show_bar(share, detail);
    };
    const auto on_interrupt = [&](const Results& so_far) {
        display.reset();
        if (!so_far.entries.empty()) show(so_far);
    };
    const Results results =
        lead_run(arguments, scenario_document(arguments), workers, {log_info, log_debug, on_tick, on_interrupt});
    display.reset();
    log_plans(results);
    log_info(fmt::format("took {:.2f} s", results.timing.seconds));
    show(results);
}

}  // namespace

Results lead_run(const Arguments& arguments, const Document& document, Workers& workers, const Progress& progress) {
    Inputs inputs(arguments, document);
    for (const std::string& warning : workers.warnings()) log_warning(warning);
    for (const std::string& warning : inputs.scenario.warnings) log_warning(warning);
    Results results = arguments.has("out") ? run_into_folder(arguments, inputs, workers, progress)
                                           : inputs.lead(workers, nullptr, progress);
    for (const std::string& warning : results.warnings) {
        if (inputs.scenario.warnings.count(warning) == 0) log_warning(warning);
    }
    return results;
}

Command run_command() {
    return {
        "run",
        "SCENARIO",
        "Simulate a scenario: a TOML file, or the name of a shipped one.",
        {"lrpcsim run butterfly", "lrpcsim run butterfly --set links.corrupt=0.03 --set generations=100 --out study"},
        scenario_options() + work_options() +
            Options{{"log", "WHAT", "what decoding.jsonl records: all (default), failures or none"},
                    {"cost", "", "also measure the processor time of the source, the relays and the sinks"},
                    {"input", "FILE", "send this file in place of random data; with several sources, ID=FILE for each",
                     true}},
        run_scenario};
}

}  // namespace lrpcsim::app
