#pragma once

#include <filesystem>
#include <string>

namespace lrpcsim::app {

// The file itself if there is one. Otherwise a shipped scenario, by a name such as "butterfly",
// "butterfly.toml" or "scenarios/butterfly.toml". Throws InputError, with the shipped names.
std::filesystem::path find_scenario(const std::string& name);

}  // namespace lrpcsim::app
