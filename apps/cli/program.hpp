#pragma once

#include <string>
#include <vector>

namespace lrpcsim::app {

// Runs a command line, without the program's name. Returns 0 when done, 2 for bad usage or input, and else 1.
int run_program(std::vector<std::string> words);

}  // namespace lrpcsim::app
