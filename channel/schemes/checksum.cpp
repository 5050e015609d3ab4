#include "channel/schemes/checksum.hpp"

#include <cmath>

#include <zlib.h>

namespace lrpcsim::channel {

std::uint32_t crc32_of(std::string_view bytes) {
    return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

std::size_t checksum_symbols(const Ring& ring) {
    return static_cast<std::size_t>(std::ceil(32 / ring.element_bits()));
}

void write_checksum(Matrix& rows) {
    const Ring& ring = rows.ring();
    const std::size_t last = rows.rows() - 1;
    const std::size_t first = rows.columns() - checksum_symbols(ring);
    rows.paste(last, first, Matrix(ring, 1, checksum_symbols(ring)));
    std::uint64_t rest = crc32_of({reinterpret_cast<const char*>(rows.row_data(0)), rows.rows() * rows.row_bytes()});
    for (std::size_t j = first; j < rows.columns(); ++j) {
        Element digits{};
        for (unsigned i = 0; i < ring.s(); ++i, rest /= ring.characteristic()) digits[i] = rest % ring.characteristic();
        rows.set(last, j, digits);
    }
}

bool checksum_holds(const Matrix& rows) {
    Matrix expected = rows;
    write_checksum(expected);
    return expected == rows;
}

}  // namespace lrpcsim::channel
