#pragma once

#include "lib/analysis/batch/batch_echelon.hpp"
#include "lrpcsim/lrpc.hpp"

namespace lrpcsim::detail {

// Algorithm 1 for a whole batch of received words: the steps of LrpcSteps, with trials in the SIMD lanes.
class BatchDecoder {
  public:
    // Null if the ring has no slices, or the code is so large that a batch would fall out of cache.
    static std::unique_ptr<const BatchDecoder> make(const LrpcCode& code);
    BatchDecoder(const LrpcCode& code, std::unique_ptr<const SliceArithmetic> slices);

    const BatchRing& batch() const { return batch_; }
    // The rows times f[0], then times f[1], and so on.
    void assign_products(const BatchView& products, const BatchView& rows) const;

    struct Result {
        BatchEchelon syndrome_module;
        BatchEchelon support;
        BatchMatrix error;  // meaningless in the trials that it refused
        TrialMask refused;
    };
    Result decode(const BatchView& received) const;

  private:
    BatchMatrix syndromes(const BatchView& received) const;
    BatchEchelon intersect(const BatchView& v) const;
    void recover_error(const BatchView& syndromes, Result& result) const;

    const LrpcCode& code_;
    BatchRing batch_;
    std::vector<ConstantProduct> by_f_;
    ConstantProduct by_first_f_inverse_;
    ConstantProduct h_;
    ConstantProduct h_solver_;
};

}  // namespace lrpcsim::detail
