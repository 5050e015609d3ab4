#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include <fmt/format.h>
#include <sys/mman.h>

#include "apps/text/input_error.hpp"
#include "apps/text/text.hpp"

namespace lrpcsim::app {
namespace {

std::string format_size(std::uintmax_t bytes) {
    constexpr std::uintmax_t mebibyte = 1 << 20;
    return bytes >= mebibyte && bytes % mebibyte == 0 ? fmt::format("{} MiB", bytes / mebibyte)
                                                      : fmt::format("{} bytes", bytes);
}

// Faulting a large file in by small pages takes longer than sending it through the butterfly. It is only a hint.
void ask_for_huge_pages(std::string& bytes) {
    constexpr std::size_t huge_page = std::size_t{2} << 20;
    void* start = bytes.data();
    std::size_t room = bytes.capacity();
    if (std::align(huge_page, huge_page, start, room) != nullptr)
        madvise(start, room / huge_page * huge_page, MADV_HUGEPAGE);
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::uintmax_t max_bytes) {
    const std::string name = printable(path.string());
    const auto unreadable = [&](int code) {
        if (code == ENOENT) return InputError(name + ": no such file; check the name and the folder");
        if (code == EISDIR) return InputError(name + ": this is a folder; name a file in it");
        return InputError(fmt::format("{}: cannot be read ({}); check the path and its permissions", name,
                                      std::generic_category().message(code)));
    };
    const auto too_large = [&] {
        return InputError(
            fmt::format("{}: larger than the limit of {}; use a smaller file", name, format_size(max_bytes)));
    };
    if (path.empty()) throw InputError("the file name is empty; name a file");

    const auto close = [](std::FILE* opened) { std::fclose(opened); };
    const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
    if (!file) throw unreadable(errno);

    std::string bytes;
    std::error_code no_size;
    if (const auto size = std::filesystem::file_size(path, no_size); !no_size) {
        if (size > max_bytes) throw too_large();
        bytes.reserve(size);
        ask_for_huge_pages(bytes);
    }
    std::vector<char> block(1 << 16);
    while (std::feof(file.get()) == 0) {
        const std::size_t count = std::fread(block.data(), 1, block.size(), file.get());
        if (std::ferror(file.get()) != 0) throw unreadable(errno);
        if (count > max_bytes - bytes.size()) throw too_large();
        bytes.append(block.data(), count);
    }
    return bytes;
}

std::string read_text(const std::filesystem::path& path, std::uintmax_t max_bytes) {
    return decode_text(read_bytes(path, max_bytes), path.string());
}

}  // namespace lrpcsim::app
