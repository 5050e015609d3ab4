#pragma once

#include <stdexcept>

// Ending long work early: on Ctrl-C, or because another part of it failed.
namespace lrpcsim::app {

class Stopped : public std::runtime_error {
  public:
    Stopped() : std::runtime_error("interrupted") {}
};

// From now on the first SIGINT, SIGTERM or SIGHUP only asks for a stop. A second one ends the program.
void stop_on_signals();
void request_stop();
bool stop_requested();

inline void throw_if_stopped() {
    if (stop_requested()) throw Stopped();
}

}  // namespace lrpcsim::app
