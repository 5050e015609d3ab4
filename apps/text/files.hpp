#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace lrpcsim::app {

// Every failure, a full disk included, throws std::runtime_error with the file's name.
class OutputFile {
  public:
    enum class Mode {
        replace,  // the file appears, whole, at finish()
        append,
    };
    OutputFile(std::filesystem::path path, Mode mode);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    void write(std::string_view text);
    void write_contents_of(const std::filesystem::path& other);
    void flush();
    void finish();
    std::uint64_t bytes_written() const { return bytes_; }

  private:
    [[noreturn]] void fail() const;

    std::filesystem::path path_;
    std::filesystem::path working_path_;
    int descriptor_ = -1;
    std::string buffer_;
    std::uint64_t bytes_ = 0;
};

void write_file(const std::filesystem::path& path, std::string_view text);

// A user's text as one harmless file name. Different texts give different names: what could be a path, an option
// or a control character is written as %XX.
std::string file_name_for(std::string_view text);

}  // namespace lrpcsim::app
