#include "apps/cli/live/child_processes.hpp"

#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <system_error>

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace lrpcsim::app {

ChildProcesses::~ChildProcesses() {
    for (const auto& child : tags_) kill(child.first, SIGKILL);
    for (const auto& child : tags_) {
        while (waitpid(child.first, nullptr, 0) < 0 && errno == EINTR) continue;
    }
}

void ChildProcesses::start(std::size_t tag, const std::vector<std::string>& arguments, int descriptor) {
    const std::string program = std::filesystem::read_symlink("/proc/self/exe");
    std::vector<const char*> words{program.c_str()};
    for (const std::string& argument : arguments) words.push_back(argument.c_str());
    words.push_back(nullptr);
    // If this was inherited as ignored, children would vanish without a status.
    std::signal(SIGCHLD, SIG_DFL);
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a node");
    if (child == 0) {
        // The parent may have died before the request took hold.
        if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent) _exit(1);
        // Ctrl-C is the parent's to handle. Its own group keeps the terminal's signals from the child.
        setpgid(0, 0);
        std::signal(SIGTTOU, SIG_IGN);
        if (dup2(descriptor, inherited_descriptor) < 0 || fcntl(inherited_descriptor, F_SETFD, 0) < 0) _exit(1);
        closefrom(inherited_descriptor + 1);
        execv(words[0], const_cast<char* const*>(words.data()));
        _exit(1);
    }
    tags_[child] = tag;
}

std::optional<ChildProcesses::Ending> ChildProcesses::reap() {
    int status = 0;
    const auto child = tags_.find(waitpid(-1, &status, WNOHANG));
    if (child == tags_.end()) return {};
    Ending ending{child->second, {}};
    tags_.erase(child);
    if (WIFSIGNALED(status)) ending.fault = std::string("was ended by a signal (") + strsignal(WTERMSIG(status)) + ")";
    if (WIFEXITED(status) && WEXITSTATUS(status) != 0) ending.fault = "gave up";
    return ending;
}

}  // namespace lrpcsim::app
