#include "apps/cli/studies.hpp"

namespace lrpcsim::app {

// It is `run` on another scenario, which lead_run() makes when it sees the command's name.
Command compare_command() {
    Command command = run_command();
    command.name = "compare";
    command.summary = "Find the best settings of every scheme on a scenario's network, and rank the schemes.";
    command.options.push_back(
        {"time-limit", "TIME", "stop searching after this long, such as 60s, and rank the best settings so far"});
    command.examples = {"lrpcsim compare lrpc-loses --set precision=5%"};
    return command;
}

}  // namespace lrpcsim::app
