#pragma once

#include "apps/cli/command.hpp"

// The table of commands, in each form in which people and shells read it.
namespace lrpcsim::app {

std::string overview();
std::string help_for(const Command& command);
std::string man_page();
std::string bash_completion();

}  // namespace lrpcsim::app
