// Builds an LRPC code over GR(4,2), adds an error whose support is not free, and decodes.
#include <iostream>

#include <lrpcsim/decoding.hpp>
#include <lrpcsim/linear_algebra.hpp>
#include <lrpcsim/lrpc.hpp>

int main() {
    using namespace lrpcsim;
    const CodeParameters parameters{.p = 2, .r = 2, .s = 2, .m = 23, .n = 20, .k = 8, .lambda = 2};
    const auto code = LrpcCode::random(parameters, /*seed=*/1);
    const Ring& ring = code->ring();

    // A word is a matrix over R, with one symbol of S in each row.
    Rng rng(7);
    const Matrix message = Matrix::random(ring, code->k(), code->m(), rng);
    const RankProfile profile{2, 1};  // 2 + x: one generator of the support is a multiple of p
    const Matrix received = code->encode(message) + random_with_profile(ring, code->n(), code->m(), profile, rng);

    const Decoding result = decode_word(*code, received);
    if (!result.ok()) {
        std::cout << "failed: " << describe(result.failure) << '\n';
        return 1;
    }
    const bool right = code->messages_of(result.codewords) == message;
    std::cout << result.decoder << " corrected an error of rank " << rank(received - result.codewords) << " over "
              << ring.name() << (right ? "" : ", wrongly") << '\n';
    return right ? 0 : 1;
}
