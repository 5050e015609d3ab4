// `run` and `dfr` from the words of a command line. The package's Python code makes those.
#include "apps/cli/studies.hpp"

#include <mutex>

#include <fmt/format.h>
#include <pybind11/stl/filesystem.h>

#include "apps/cli/program.hpp"
#include "apps/cli/shared_options.hpp"
#include "apps/python/plugins.hpp"
#include "apps/text/console.hpp"
#include "apps/views/tables/dfr_tables.hpp"
#include "apps/views/tables/run_tables.hpp"

namespace lrpcsim::python {
namespace {

using Words = std::vector<std::string>;

// Carries progress and warnings from the study's thread to Python's.
class Watch {
  public:
    Watch() {
        app::divert_warnings([this](const std::string& warning) {
            const std::lock_guard lock(mutex_);
            warnings_.push_back(warning);
        });
    }
    ~Watch() { app::divert_warnings({}); }

    void note(double share, std::string detail) {
        const std::lock_guard lock(mutex_);
        progress_ = {share, std::move(detail)};
    }

    // Returns the warnings.
    Words run(const app::Arguments& arguments, const py::function& show,
              const std::function<void(app::Workers&)>& lead) {
        const auto work = [&] {
            app::Workers workers(app::thread_count(arguments), app::Workers::Reach::this_process);
            lead(workers);
        };
        run_watched(work, [&] {
            std::unique_lock lock(mutex_);
            const auto [share, detail] = progress_;
            lock.unlock();
            show(share, detail);
        });
        return warnings_;
    }

  private:
    std::mutex mutex_;
    std::pair<double, std::string> progress_;
    Words warnings_;
};

// With `text`, the operand is only the scenario's name.
Words run_network(const std::string& command, const Words& words, const std::optional<std::string>& text,
                  const py::dict& links, const py::dict& decoders, const std::map<std::string, std::string>& files,
                  const std::string& fingerprint, const py::function& show) {
    const app::Arguments arguments = app::parse_arguments(app::find_command(command), words);
    PythonPlugins plugins(links, decoders);
    Watch watch;
    try {
        return watch.run(arguments, show, [&](app::Workers& workers) {
            app::Document document = text ? app::with_options(app::parse_document(*text, arguments.operand), arguments)
                                          : app::scenario_document(arguments);
            document.plugins = plugins.plugins();
            for (const auto& [name, content] : files)
                document.plugins.files[name] = std::make_shared<const std::string>(content);
            document.plugins.fingerprint = fingerprint;
            app::lead_run(arguments, document, workers,
                          {.on_tick = [&](double share, const std::string& detail) { watch.note(share, detail); }});
        });
    } catch (const std::runtime_error&) {
        plugins.rethrow();
        throw;
    }
}

Words run_failures(const Words& words, const py::function& show) {
    const app::Arguments arguments = app::parse_arguments(app::dfr_command(), words);
    Watch watch;
    return watch.run(arguments, show, [&](app::Workers& workers) {
        app::lead_dfr(arguments, workers,
                      [&, last = std::chrono::steady_clock::now()](const app::FailureStudy& study, bool) mutable {
                          if (std::chrono::steady_clock::now() - last < std::chrono::milliseconds(100)) return;
                          last = std::chrono::steady_clock::now();
                          const app::FailureResults results = study.results();
                          if (results.points.empty()) return;
                          const app::FailureResults::Point& point = results.points.back();
                          watch.note(
                              double(results.points.size() - 1) / double(study.points()),
                              fmt::format("t = {}: {} failures in {} trials", point.t, point.failures, point.trials));
                      });
    });
}

std::string watch(const Words& words, bool wants_page) {
    const app::Arguments arguments = app::parse_arguments(app::inspect_command(), words);
    std::string text;
    compute(HUGE_VAL, [&] { text = app::watch_for(arguments, wants_page); });
    return text;
}

std::string text_of_study(const std::filesystem::path& folder) {
    app::SavedStudy study;
    compute(HUGE_VAL, [&] { study = app::open_study(folder); });
    return study.command == "dfr" ? app::dfr_text(study.failures) : app::results_text(study.results);
}

}  // namespace

void bind_studies(py::module_& module) {
    module.def("run", run_network);
    module.def("dfr", run_failures);
    module.def("watch", watch);
    module.def("study_text", text_of_study);
    module.def("end_calls", end_calls);
    module.def("is_in_a_plugin", [] { return is_in_a_plugin(); });
}

}  // namespace lrpcsim::python
