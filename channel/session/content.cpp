#include "channel/session/content.hpp"

#include <algorithm>
#include <cstring>

#include "channel/session/checksum.hpp"

namespace lrpcsim::channel {
namespace {

struct [[gnu::packed]] Preamble {
    std::uint64_t length;
    std::uint32_t crc;
};

Preamble preamble_in(const std::string& head) {
    Preamble preamble{};
    std::memcpy(&preamble, head.data(), sizeof preamble);
    return preamble;
}

Packer generation_packer(const Scheme& scheme) {
    std::vector<std::size_t> lengths(scheme.data_rows().size() / scheme.sources());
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

Content random_content_for(const Scheme& scheme, Time duration, std::uint64_t seed) {
    return {UINT32_MAX, random_content(scheme, 0, seed).message, duration, true};
}

Content file_content(const Scheme& scheme, std::string_view file) {
    const Packer packer = generation_packer(scheme);
    const Preamble preamble{file.size(), crc32_of(file)};
    const std::size_t generations = (sizeof preamble + file.size() + packer.bytes() - 1) / packer.bytes();
    const auto message_of = [file, packer, preamble](GenerationId generation) {
        const std::string_view head(reinterpret_cast<const char*>(&preamble), sizeof preamble);
        const std::size_t start = generation * packer.bytes();
        std::string bytes(head.substr(std::min(start, head.size()), packer.bytes()));
        bytes +=
            file.substr(std::min(file.size(), start - std::min(start, head.size())), packer.bytes() - bytes.size());
        return packer.unpack(bytes);
    };
    return {static_cast<GenerationId>(generations), message_of};
}

Content files_content(const Scheme& scheme, const std::vector<std::string>& files) {
    std::vector<Content> parts;
    parts.reserve(files.size());
    for (const std::string& file : files) parts.push_back(file_content(scheme, file));
    return {std::ranges::max(parts, {}, &Content::generations).generations, [parts](GenerationId generation) {
                Matrix message = parts[0].message(generation);
                for (std::size_t i = 1; i < parts.size(); ++i) message.append_rows(parts[i].message(generation));
                return message;
            }};
}

FileAssembly::FileAssembly(const Scheme& scheme, std::optional<std::string_view> original)
    : packer_(generation_packer(scheme)), original_(original) {}

void FileAssembly::add(GenerationId generation, const Matrix& message) {
    out_of_order_results_[generation] = packer_.pack(message);
    for (; out_of_order_results_.count(next_) > 0; out_of_order_results_.erase(next_++))
        append(out_of_order_results_[next_]);
}

void FileAssembly::append(std::string_view bytes) {
    const std::size_t for_head = std::min(bytes.size(), sizeof(Preamble) - head_.size());
    head_ += bytes.substr(0, for_head);
    if (head_.size() < sizeof(Preamble)) return;
    const std::uint64_t length = preamble_in(head_).length;
    bytes = bytes.substr(for_head, length - length_);
    if (original_ && original_->substr(std::min<std::size_t>(length_, original_->size()), bytes.size()) != bytes) {
        for (std::size_t i = 0; i < bytes.size(); ++i)
            wrong_bytes_ += length_ + i >= original_->size() || bytes[i] != (*original_)[length_ + i] ? 1 : 0;
    }
    length_ += bytes.size();
    crc_ = crc32_of(bytes, crc_);
    if (original_) return;
    // The length may be damaged, so it is believed only within a factor of what has come.
    if (file_.capacity() < length_) file_.reserve(std::min(length, 64 * length_));
    file_ += bytes;
}

FileAssembly::Result FileAssembly::finish(GenerationId generations) {
    const bool has_head = head_.size() == sizeof(Preamble);
    if (has_head && length_ == preamble_in(head_).length && crc_ == preamble_in(head_).crc &&
        (length_ > 0 || next_ == generations)) {
        if (original_ && length_ < original_->size()) wrong_bytes_ += original_->size() - length_;
        if (wrong_bytes_ == 0) return {true, std::move(file_), {}};
        return {
            false,
            {},
            "it passes its checksum, but " + std::to_string(wrong_bytes_) + " of its bytes differ from the original's"};
    }
    if (next_ < generations || !has_head) {
        const std::size_t failed = generations - next_ - out_of_order_results_.size();
        return {false, {}, std::to_string(failed) + " of " + std::to_string(generations) + " generations failed"};
    }
    return {false, {}, "every generation was accepted, but the file's checksum is wrong"};
}

}  // namespace lrpcsim::channel
