#pragma once

#include "lrpcsim/code.hpp"

namespace lrpcsim::python {

// Python's Code.
struct SharedCode {
    std::shared_ptr<const LinearCode> code;

    const LinearCode* operator->() const { return code.get(); }
};

}  // namespace lrpcsim::python
