#pragma once

#include "apps/topology/table_sample.hpp"

namespace lrpcsim::app {

// For a file that is no trace: throws InputError if it is the output of a known tool, with the way to convert it.
void refuse_other_measurements(std::string_view text, const TableSample& sample, const Diagnostics& diagnostics);

}  // namespace lrpcsim::app
