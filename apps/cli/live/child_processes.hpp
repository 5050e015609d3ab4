#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace lrpcsim::app {

// Copies of this program. None outlives this object, or this process, however that ends.
class ChildProcesses {
  public:
    ChildProcesses() = default;
    ChildProcesses(const ChildProcesses&) = delete;
    ChildProcesses& operator=(const ChildProcesses&) = delete;
    ~ChildProcesses();

    // The child inherits `descriptor` under this number, and nothing else but the standard three.
    static constexpr int inherited_descriptor = 3;
    // Call it from the main thread: the system ends a child when the thread that made it ends.
    void start(std::size_t tag, const std::vector<std::string>& arguments, int descriptor);

    bool empty() const { return tags_.empty(); }
    struct Ending {
        std::size_t tag;
        std::string fault;  // empty if it exited with 0
    };
    // Does not wait.
    std::optional<Ending> reap();

  private:
    std::map<int, std::size_t> tags_;  // by process id
};

}  // namespace lrpcsim::app
