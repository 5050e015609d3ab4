#pragma once

#include <string>
#include <vector>

namespace lrpcsim::app {

struct LossPatternFile {
    std::vector<bool> losses;        // by packet; not empty
    std::vector<std::string> notes;  // what was ignored or assumed; the user must see these
};

// Reads 0s and 1s in a column or in lines, with separators or without; or the column of a table whose header is `loss`,
// `lost` or `dropped`. Throws InputError with the line.
LossPatternFile parse_loss_pattern(std::string_view bytes, const std::string& name);

}  // namespace lrpcsim::app
