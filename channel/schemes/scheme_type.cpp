#include "channel/schemes/scheme_type.hpp"

namespace lrpcsim::channel {

const std::vector<SchemeType>& scheme_types() {
#define LRPCSIM_CALL(scheme) scheme##_scheme(),
    static const std::vector<SchemeType> types{LRPCSIM_SCHEMES(LRPCSIM_CALL)};
#undef LRPCSIM_CALL
    return types;
}

const SchemeType& scheme_type(std::string_view name) {
    for (const SchemeType& type : scheme_types()) {
        if (type.name == name) return type;
    }
    throw ParameterError("scheme", "there is no scheme \"" + std::string(name) + "\"");
}

}  // namespace lrpcsim::channel
