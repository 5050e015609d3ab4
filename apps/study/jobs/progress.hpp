#pragma once

#include <functional>
#include <string>

namespace lrpcsim::app {

struct Results;

// Callbacks through which a study reports progress, since it prints nothing itself. The leading thread calls them.
struct Progress {
    using Say = std::function<void(const std::string& message)>;
    Say on_stage = [](const std::string&) {};
    Say on_job = [](const std::string&) {};
    // Called many times a second, with the share that is done if that is known.
    std::function<void(double share, const std::string& detail)> on_tick = [](double, const std::string&) {};
    // Called with what `compare` has found so far, before Ctrl-C ends it.
    std::function<void(const Results& so_far)> on_interrupt = [](const Results&) {};
};

}  // namespace lrpcsim::app
