#include "lib/analysis/batch/slices.hpp"

#include <cstring>

#include "lib/ring/lanes.hpp"
#include "lib/ring/rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "lib/analysis/batch/slices.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "lib/analysis/batch/bit_slices-inl.hpp"
#include "lib/analysis/batch/word_slices-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrpcsim::detail::HWY_NAMESPACE {

std::unique_ptr<const SliceArithmetic> make_on_target(const Ring& ring) {
    switch (ring.characteristic()) {
        case 2:
            return std::make_unique<BitSlices<1>>();
        case 4:
            return std::make_unique<BitSlices<2>>();
        case 8:
            return std::make_unique<BitSlices<3>>();
        case 16:
            return std::make_unique<BitSlices<4>>();
        default:
            return ring.characteristic() < 256 ? std::make_unique<WordSlices>(ring) : nullptr;
    }
}

}  // namespace lrpcsim::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrpcsim::detail {

HWY_EXPORT(make_on_target);

std::unique_ptr<const SliceArithmetic> make_slice_arithmetic(const Ring& ring) {
    return HWY_DYNAMIC_DISPATCH(make_on_target)(ring);
}

}  // namespace lrpcsim::detail
#endif
