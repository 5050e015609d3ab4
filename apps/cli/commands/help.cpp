#include "apps/cli/manual.hpp"
#include "apps/text/console.hpp"

namespace lrpcsim::app {
namespace {

void run_help(const Arguments& arguments) {
    if (arguments.has("man")) return print(man_page());
    if (arguments.has("bash-completion")) return print(bash_completion());
    print(arguments.operand.empty() ? overview() : help_for(find_command(arguments.operand)));
}

}  // namespace

Command help_command() {
    return {"help",
            "[COMMAND]",
            "Show a command's options, with examples.",
            {"lrpcsim help dfr"},
            {{"man", "", "print the manual page"}, {"bash-completion", "", "print the completion script for bash"}},
            run_help};
}

}  // namespace lrpcsim::app
