#include "apps/scenario/shipped.hpp"

#include <set>

#include <fmt/format.h>

#include "apps/text/input_error.hpp"

namespace lrpcsim::app {

namespace fs = std::filesystem;

fs::path find_scenario(const std::string& name) {
    std::error_code error;
    fs::path given = name;
    // A folder of the same name is most likely the output of an earlier run.
    if (fs::exists(given, error) && !fs::is_directory(given, error)) return given;
    // Found from the program, so that an installation can be moved.
    const fs::path folder =
        (fs::read_symlink("/proc/self/exe", error).parent_path() / LRPCSIM_SCENARIO_DIR).lexically_normal();
    const bool may_be_shipped = given.parent_path().empty() || given.parent_path() == "scenarios";
    std::set<std::string> shipped;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
        const fs::path& path = entry.path();
        if (path.extension() != ".toml") continue;
        if (may_be_shipped && (path.filename() == given.filename() || path.stem() == given.filename())) {
            return path;
        }
        shipped.insert(path.stem().string());
    }
    throw InputError(
        fmt::format("{}: there is no such file; check the name, write one with `lrpcsim init`, or name a shipped "
                    "scenario: {}",
                    name, fmt::join(shipped, ", ")));
}

}  // namespace lrpcsim::app
