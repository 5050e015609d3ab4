#include "channel/content.hpp"

#include <cstring>

#include "channel/schemes/checksum.hpp"

namespace lrpcsim::channel {
namespace {

struct [[gnu::packed]] Preamble {
    std::uint64_t length;
    std::uint32_t crc;
};

Packer generation_packer(const Scheme& scheme) {
    std::vector<std::size_t> lengths(scheme.data_rows().size());
    for (std::size_t i = 0; i < lengths.size(); ++i) lengths[i] = scheme.data_symbols(i);
    Packer packer(scheme.shape().ring, scheme.shape().payload, std::move(lengths), Packer::Covers::all_bytes);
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
    const Packer packer = generation_packer(scheme);
    const Preamble preamble{file.size(), crc32_of(file)};
    const std::size_t generations = (sizeof preamble + file.size() + packer.bytes() - 1) / packer.bytes();
    const auto message_of = [file, packer, preamble](GenerationId generation) {
        const std::string_view head(reinterpret_cast<const char*>(&preamble), sizeof preamble);
        const std::size_t start = generation * packer.bytes();
        std::string bytes(head.substr(std::min(start, head.size()), packer.bytes()));
        bytes += file.substr(start - std::min(start, head.size()), packer.bytes() - bytes.size());
        return packer.unpack(bytes);
    };
    return {static_cast<GenerationId>(generations), message_of};
}

FileAssembly::FileAssembly(const Scheme& scheme) : packer_(generation_packer(scheme)) {}

void FileAssembly::add(GenerationId generation, const Matrix& message) {
    const std::size_t start = generation * packer_.bytes();
    stream_.resize(std::max(stream_.size(), start + packer_.bytes()));
    stream_.replace(start, packer_.bytes(), packer_.pack(message));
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
