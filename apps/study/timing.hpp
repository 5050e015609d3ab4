#pragma once

#include <cstddef>
#include <string>

namespace lrpcsim::app {

// All of a study's results that depends on the machine, or on how it was run.
struct Timing {
    double seconds = 0;
    std::size_t threads = 0;
    std::size_t ranks = 0;
    std::string simd;
};

template <class Io>
void fields(Io& io, Timing& x) {
    io.if_set("seconds", x.seconds);
    io.if_set("threads", x.threads);
    io.if_set("ranks", x.ranks);
    io.if_set("simd", x.simd);
}

}  // namespace lrpcsim::app
