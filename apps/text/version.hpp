#pragma once

namespace lrpcsim::app {

inline const char* program_version() {
    return LRPCSIM_VERSION;
}

}  // namespace lrpcsim::app
