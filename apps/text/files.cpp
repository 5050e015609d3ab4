#include "apps/text/files.hpp"

#include <cerrno>
#include <cstring>
#include <fstream>
#include <utility>

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "apps/text/text.hpp"
#include "channel/session/checksum.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::size_t buffer_bytes = 1 << 16;
constexpr std::size_t longest_name = 100;

// A name is on the disk only once its folder is. Some file systems cannot do that, and need not.
void sync_folder_of(const std::filesystem::path& path) {
    const int folder = open((path.parent_path() / ".").c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) return;
    fsync(folder);
    close(folder);
}

}  // namespace

OutputFile::OutputFile(std::filesystem::path path, Mode mode)
    : mode_(mode), path_(std::move(path)), working_path_(path_) {
    if (mode != Mode::append) working_path_ += ".partial";
    std::error_code ignored;  // open() gives the better message
    std::filesystem::create_directories(path_.parent_path(), ignored);
    descriptor_ =
        open(working_path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | (mode == Mode::append ? O_APPEND : O_TRUNC), 0666);
    if (descriptor_ < 0) fail();
    if (mode == Mode::append) sync_folder_of(path_);
}

OutputFile::~OutputFile() {
    if (descriptor_ < 0) return;
    close(descriptor_);
    if (working_path_ != path_) unlink(working_path_.c_str());
}

void OutputFile::fail() const {
    throw std::runtime_error(fmt::format("{}: cannot write it ({})", path_.string(), std::strerror(errno)));
}

void OutputFile::write(std::string_view text) {
    buffer_ += text;
    bytes_ += text.size();
    crc_ = channel::crc32_of(text, crc_);
    if (buffer_.size() >= buffer_bytes) flush();
}

void OutputFile::flush() {
    for (std::size_t done = 0; done < buffer_.size();) {
        const ssize_t count = ::write(descriptor_, buffer_.data() + done, buffer_.size() - done);
        if (count < 0 && errno != EINTR) fail();
        done += std::max<ssize_t>(count, 0);
    }
    buffer_.clear();
}

void OutputFile::sync() {
    flush();
    if (fsync(descriptor_) != 0 && errno != EINVAL) fail();
}

void OutputFile::finish() {
    mode_ == Mode::scratch ? flush() : sync();
    // A network file system may report a full disk only on closing.
    if (close(std::exchange(descriptor_, -1)) != 0 || rename(working_path_.c_str(), path_.c_str()) != 0) fail();
    if (mode_ == Mode::replace) sync_folder_of(path_);
}

bool FileSlice::read(const std::function<void(std::string_view)>& take) const {
    if (bytes == 0) return true;
    std::ifstream in(path, std::ios::binary);
    in.seekg(std::streamoff(offset));
    std::string block;
    std::uint32_t found = 0;
    for (std::uint64_t left = bytes; left > 0; left -= block.size()) {
        block.resize(std::min<std::uint64_t>(left, buffer_bytes));
        if (!in.read(block.data(), std::ssize(block))) return false;
        found = channel::crc32_of(block, found);
        take(block);
    }
    return found == crc;
}

void write_file(const std::filesystem::path& path, std::string_view text) {
    OutputFile file(path, OutputFile::Mode::replace);
    file.write(text);
    file.finish();
}

std::string file_name_for(std::string_view text) {
    const bool plain_unicode = printable(text) == text;
    std::string name;
    for (const char c : text) {
        const auto byte = static_cast<unsigned char>(c);
        const bool inner = !name.empty() && std::string_view(".- ").find(c) != std::string_view::npos;
        const bool harmless =
            (byte < 0x80 && std::isalnum(byte) != 0) || c == '_' || inner || (byte >= 0x80 && plain_unicode);
        name += harmless ? std::string(1, c) : fmt::format("%{:02X}", byte);
    }
    if (!name.empty() && name.size() <= longest_name) return name;
    std::size_t keep = std::min(name.size(), longest_name - 10);
    while (keep > 0 && (static_cast<unsigned char>(name[keep]) & 0xc0) == 0x80) --keep;
    return fmt::format("{}%-{:08x}", name.substr(0, keep), channel::crc32_of(text));
}

}  // namespace lrpcsim::app
