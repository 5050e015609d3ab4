#include "apps/study/stop.hpp"

#include <csignal>

namespace lrpcsim::app {

void stop_on_signals() {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        struct sigaction action {};
        // Under nohup a hang-up is meant to be ignored.
        if (signal == SIGHUP && sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN) continue;
        action.sa_handler = [](int) { request_stop(); };
        action.sa_flags = SA_RESTART | SA_RESETHAND;
        sigaction(signal, &action, nullptr);
    }
}

}  // namespace lrpcsim::app
