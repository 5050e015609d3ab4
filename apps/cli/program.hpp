#pragma once

#include "apps/cli/command.hpp"

namespace lrpcsim::app {

// The words after the command's name. Throws InputError.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);

// Runs a command line, without the program's name. Returns 0 when done, 2 for bad usage or input, and else 1.
int run_program(std::vector<std::string> words);

}  // namespace lrpcsim::app
