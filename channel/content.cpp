#include "channel/content.hpp"

#include <cstring>

#include "channel/schemes/checksum.hpp"

namespace lrpcsim::channel {
namespace {

struct [[gnu::packed]] Preamble {
    std::uint64_t length;
    std::uint32_t crc;
};

DigitPacker generation_packer(const Scheme& scheme) {
    std::size_t symbols = 0;
    for (std::size_t i = 0; i < scheme.data_rows().size(); ++i) symbols += scheme.data_symbols(i);
    const Ring& ring = scheme.shape().ring;
    DigitPacker packer(ring, symbols * ring.s(), DigitPacker::Covers::all_bytes);
    if (packer.bytes() == 0)
        throw ParameterError("interleave", "a generation holds less than a byte; raise code.interleave");
    return packer;
}

}  // namespace

Content random_content(const Scheme& scheme, GenerationId generations, std::uint64_t seed) {
    return {generations, [&scheme, seed](GenerationId generation) {
                Rng rng({seed, generation});
                return Matrix::random(scheme.shape().ring, scheme.data_rows().size(), scheme.shape().payload, rng);
            }};
}

Content file_content(const Scheme& scheme, std::string_view file) {
    const DigitPacker packer = generation_packer(scheme);
    const Preamble preamble{file.size(), crc32_of(file)};
    const std::size_t generations = (sizeof preamble + file.size() + packer.bytes() - 1) / packer.bytes();
    const auto message_of = [&scheme, file, packer, preamble](GenerationId generation) {
        const std::string_view head(reinterpret_cast<const char*>(&preamble), sizeof preamble);
        const std::size_t start = generation * packer.bytes();
        std::string bytes(head.substr(std::min(start, head.size()), packer.bytes()));
        bytes += file.substr(start - std::min(start, head.size()), packer.bytes() - bytes.size());
        Digits digits;
        packer.unpack(bytes, digits);
        const Ring& ring = scheme.shape().ring;
        Matrix message(ring, scheme.data_rows().size(), scheme.shape().payload);
        for (std::size_t i = 0, used = 0; i < message.rows(); used += scheme.data_symbols(i++) * ring.s()) {
            set_digits(message, i, scheme.data_symbols(i), digits.data() + used);
        }
        return message;
    };
    return {static_cast<GenerationId>(generations), message_of};
}

FileAssembly::FileAssembly(const Scheme& scheme) : scheme_(scheme), packer_(generation_packer(scheme)) {}

void FileAssembly::add(GenerationId generation, const Matrix& message) {
    Digits digits;
    for (std::size_t i = 0; i < message.rows(); ++i) append_digits(message, i, scheme_.data_symbols(i), digits);
    const std::size_t start = generation * packer_.bytes();
    stream_.resize(std::max(stream_.size(), start + packer_.bytes()));
    stream_.replace(start, packer_.bytes(), packer_.pack(digits));
    ++accepted_;
}

FileAssembly::Result FileAssembly::finish(GenerationId generations) {
    Preamble preamble{};
    if (accepted_ < generations || stream_.size() < sizeof preamble) {
        return {false,
                {},
                std::to_string(generations - accepted_) + " of " + std::to_string(generations) + " generations failed"};
    }
    std::memcpy(&preamble, stream_.data(), sizeof preamble);
    stream_.erase(0, sizeof preamble);
    if (preamble.length <= stream_.size()) {
        stream_.resize(preamble.length);
        if (crc32_of(stream_) == preamble.crc) return {true, std::move(stream_), {}};
    }
    return {false, {}, "every generation was accepted, but the file's checksum is wrong"};
}

}  // namespace lrpcsim::channel
