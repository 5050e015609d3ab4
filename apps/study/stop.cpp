#include "apps/study/stop.hpp"

#include <atomic>
#include <csignal>

namespace lrpcsim::app {
namespace {

std::atomic<bool> stopping{false};
static_assert(std::atomic<bool>::is_always_lock_free, "a signal handler sets it");

}  // namespace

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

void request_stop() {
    stopping.store(true, std::memory_order_relaxed);
}

bool stop_requested() {
    return stopping.load(std::memory_order_relaxed);
}

}  // namespace lrpcsim::app
