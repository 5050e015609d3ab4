// A code that is read must encode, decode, and be written and read again.
#include <cstdlib>

#include "apps/formats/code_file.hpp"
#include "apps/text/input_error.hpp"
#include "lrpcsim/decoding.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace lrpcsim;
    app::CodeFile file;
    try {
        file = app::parse_code_file({reinterpret_cast<const char*>(data), size}, "fuzz");
    } catch (const app::InputError&) {
        return 0;
    }
    if (file.lrpc) check_properties(*file.lrpc);
    if (!file.code) return 0;
    const LinearCode& code = *file.code;
    Rng rng(1);
    const Matrix sent = code.encode(Matrix::random(code.ring(), code.k(), code.m(), rng));
    const auto again = app::parse_code_file(app::code_file_text(code), "again").code;
    if (decode_word(*again, sent).codewords != sent) std::abort();
    decode_word(code, Matrix::random(code.ring(), code.n(), code.m(), rng));
    return 0;
}
