#pragma once

#include <stdexcept>

namespace lrpcsim::app {

// Bad usage or input: the program prints the message and exits with status 2.
// A message reads "FILE:LINE: cause; remedy".
class InputError : public std::runtime_error {
  public:
    using std::runtime_error::runtime_error;
};

}  // namespace lrpcsim::app
