#include "apps/text/line_reader.hpp"

#include <array>
#include <cerrno>
#include <cstring>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/text.hpp"

namespace lrpcsim::app {

LineReader::LineReader(const std::filesystem::path& path)
    : name_(path == "-" ? "standard input" : path.string()),
      descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0)
        throw InputError(fmt::format("{}: cannot open it ({}); check the name", name_, std::strerror(errno)));
}

LineReader::~LineReader() {
    close(descriptor_);
}

bool LineReader::fill() {
    buffer_.erase(0, std::exchange(start_, 0));
    if (buffer_.size() > limits::line_bytes) {
        throw InputError(fmt::format("{}:{}: the line is longer than {} MiB; give one JSON object a line, in UTF-8",
                                     name_, line_ + 1, limits::line_bytes / limits::mebibyte));
    }
    std::array<char, 1 << 16> block{};
    ssize_t count = 0;
    while (!ended_ && (count = read(descriptor_, block.data(), block.size())) < 0) {
        if (errno != EINTR)
            throw InputError(fmt::format("{}: cannot read it ({}); give a file", name_, std::strerror(errno)));
    }
    buffer_.append(block.data(), count);
    ended_ = count == 0;
    return !ended_;
}

std::optional<std::string_view> LineReader::next() {
    if (line_ == 0 && buffer_.empty()) {
        while (buffer_.size() < 2 && fill()) continue;
        // UTF-16 and UTF-32, as Windows shells write them, are converted whole.
        if (buffer_.starts_with("\xff\xfe") || buffer_.starts_with("\xfe\xff") || buffer_.find('\0') < 2) {
            while (fill()) continue;
            buffer_ = decode_text(buffer_, name_);
        }
    }
    for (;;) {
        std::size_t end = buffer_.find('\n', start_);
        while (end == std::string::npos && !ended_) {
            const std::size_t searched = buffer_.size() - start_;
            fill();
            end = buffer_.find('\n', searched);
        }
        if (start_ >= buffer_.size()) return {};
        end = std::min(end, buffer_.size());
        const std::string_view line = std::string_view(buffer_).substr(start_, end - start_);
        start_ = end + 1;
        ++line_;
        if (line.find_first_not_of(" \t\r") != std::string_view::npos) return line;
    }
}

}  // namespace lrpcsim::app
