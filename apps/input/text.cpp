#include "apps/input/text.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <numeric>
#include <span>
#include <system_error>

#include <fmt/core.h>

#include "apps/input/input_error.hpp"

namespace lrpcsim::app {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
constexpr char32_t invalid_code = 0xFFFFFFFF;

struct CodeRange {
    char32_t first, last;
};

constexpr CodeRange control_codes[] = {{0, 0x1F},        {0x7F, 0x9F},     {0x61C, 0x61C},
                                       {0x200E, 0x200F}, {0x2028, 0x202E}, {0x2066, 0x2069}};
constexpr CodeRange blank_codes[] = {{0xA0, 0xA0},     {0x2000, 0x200B}, {0x202F, 0x202F},
                                     {0x2060, 0x2060}, {0x3000, 0x3000}, {0xFEFF, 0xFEFF}};
// wcwidth() would tie the width to the locale, and counts nothing beyond ASCII in the C locale.
constexpr CodeRange zero_width_codes[] = {
    {0x300, 0x36F},   {0x483, 0x489},   {0x591, 0x5BD},   {0x610, 0x61A},   {0x64B, 0x65F},   {0xE31, 0xE31},
    {0xE34, 0xE3A},   {0xE47, 0xE4E},   {0x1160, 0x11FF}, {0x1AB0, 0x1AFF}, {0x1DC0, 0x1DFF}, {0x200B, 0x200D},
    {0x2060, 0x2064}, {0x20D0, 0x20FF}, {0x3099, 0x309A}, {0xFE00, 0xFE0F}, {0xFE20, 0xFE2F}, {0xFEFF, 0xFEFF}};
constexpr CodeRange wide_codes[] = {{0x1100, 0x115F},   {0x2E80, 0x303E},   {0x3041, 0xA4CF},   {0xAC00, 0xD7A3},
                                    {0xF900, 0xFAFF},   {0xFE30, 0xFE6F},   {0xFF01, 0xFF60},   {0xFFE0, 0xFFE6},
                                    {0x1F300, 0x1F64F}, {0x1F680, 0x1F6FF}, {0x1F900, 0x1FAFF}, {0x20000, 0x3FFFD}};

bool contains(std::span<const CodeRange> ranges, char32_t code) {
    return std::any_of(ranges.begin(), ranges.end(),
                       [code](CodeRange range) { return range.first <= code && code <= range.last; });
}

// Removes the first character of a text that is not empty; where that is not UTF-8, one byte.
char32_t take_code(std::string_view& text) {
    const auto lead = static_cast<unsigned char>(text.front());
    text.remove_prefix(1);
    if (lead < 0x80) return lead;
    if (lead < 0xC2 || lead > 0xF4) return invalid_code;
    const std::size_t following = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    if (text.size() < following) return invalid_code;
    char32_t code = lead & (0x3FU >> following);
    for (const unsigned char byte : text.substr(0, following)) {
        if ((byte & 0xC0) != 0x80) return invalid_code;
        code = code << 6 | (byte & 0x3FU);
    }
    constexpr char32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    if (code < smallest[following] || !is_unicode_scalar(code)) return invalid_code;
    text.remove_prefix(following);
    return code;
}

bool is_utf8(std::string_view bytes) {
    while (!bytes.empty()) {
        if (static_cast<unsigned char>(bytes.front()) < 0x80) {
            bytes.remove_prefix(1);
        } else if (take_code(bytes) == invalid_code) {
            return false;
        }
    }
    return true;
}

// Line by line, since a UTF-8 file that was added to in an old editor holds both encodings.
std::string from_legacy(std::string_view bytes) {
    // Windows-1252 differs from Latin-1 only in 0x80 to 0x9F.
    constexpr std::u16string_view windows_block = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
    static_assert(windows_block.size() == 32);
    std::string text;
    while (!bytes.empty()) {
        const auto end = std::find_if(bytes.begin(), bytes.end() - 1, [](char c) { return c == '\n' || c == '\r'; });
        const std::string_view line(bytes.begin(), end + 1);
        bytes.remove_prefix(line.size());
        if (is_utf8(line)) {
            text += line;
            continue;
        }
        for (const unsigned char byte : line) {
            append_utf8(text, byte >= 0x80 && byte < 0xA0 ? windows_block[byte - 0x80] : byte);
        }
    }
    return text;
}

std::string from_wide(std::string_view bytes, std::size_t width, bool big_endian, std::string_view name) {
    std::string text;
    const auto damaged = [&] {
        return InputError(
            fmt::format("{}:{}: this is binary data, or UTF-{} that is damaged or cut short; save the "
                        "file as UTF-8 text",
                        printable(name), 1 + std::count(text.begin(), text.end(), '\n'), 8 * width));
    };
    const auto take_unit = [&] {
        if (bytes.size() < width) throw damaged();
        char32_t unit = 0;
        for (std::size_t i = 0; i < width; ++i) {
            unit = unit << 8 | static_cast<unsigned char>(bytes[big_endian ? i : width - 1 - i]);
        }
        bytes.remove_prefix(width);
        return unit;
    };
    while (!bytes.empty()) {
        char32_t code = take_unit();
        if (width == 2 && code >= 0xD800 && code < 0xDC00) {
            const char32_t low = take_unit();
            if (low < 0xDC00 || low > 0xDFFF) throw damaged();
            code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
        }
        if (!is_unicode_scalar(code)) throw damaged();
        append_utf8(text, code);
    }
    return text;
}

std::string to_utf8(std::string_view bytes, std::string_view name) {
    switch (detect_encoding(bytes)) {
        case Encoding::utf16le:
            return from_wide(bytes, 2, false, name);
        case Encoding::utf16be:
            return from_wide(bytes, 2, true, name);
        case Encoding::utf32le:
            return from_wide(bytes, 4, false, name);
        case Encoding::utf32be:
            return from_wide(bytes, 4, true, name);
        case Encoding::legacy:
            return from_legacy(bytes.substr(bytes.starts_with(utf8_mark) ? utf8_mark.size() : 0));
        case Encoding::utf8:
            break;
    }
    return std::string(bytes);
}

void refuse_containers(std::string_view bytes, std::string_view name) {
    if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
        throw InputError(printable(name) +
                         ": this is a workbook or an archive, not text; save it as CSV, or unpack it");
    }
    if (bytes.starts_with("\x1F\x8B") || bytes.starts_with("\xFD\x37zXZ") || bytes.starts_with("\x28\xB5\x2F\xFD")) {
        throw InputError(printable(name) + ": this is a compressed file, not text; unpack it first");
    }
}

bool is_binary(unsigned char byte) {
    return byte < ' ' && (byte < '\t' || byte > '\r') && byte != '\x1B';
}

// Counts insertions, deletions, changes and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> older(b.size() + 1), previous(b.size() + 1), row(b.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    for (std::size_t i = 1; i <= a.size(); ++i) {
        older.swap(previous);
        previous.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], older[j - 2] + 1);
            }
        }
    }
    return row.back();
}

std::string format_size(std::uintmax_t bytes) {
    constexpr std::uintmax_t mebibyte = 1 << 20;
    return bytes >= mebibyte && bytes % mebibyte == 0 ? fmt::format("{} MiB", bytes / mebibyte)
                                                      : fmt::format("{} bytes", bytes);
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

Encoding detect_encoding(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return Encoding::utf32le;
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return Encoding::utf32be;
    if (bytes.starts_with("\xFF\xFE")) return Encoding::utf16le;
    if (bytes.starts_with("\xFE\xFF")) return Encoding::utf16be;

    // Separators and line ends are ASCII in any script, so wide text has many zero high bytes.
    const std::string_view sample = bytes.substr(0, 4096);
    std::array<std::size_t, 4> zeros{};
    for (std::size_t i = 0; i < sample.size(); ++i) zeros[i % 4] += sample[i] == 0 ? 1 : 0;
    if (const std::size_t quads = sample.size() / 4; quads > 0) {
        if (zeros[3] == quads && 2 * zeros[2] > quads) return Encoding::utf32le;
        if (zeros[0] >= quads && 2 * zeros[1] > quads) return Encoding::utf32be;
    }
    const std::size_t even = zeros[0] + zeros[2], odd = zeros[1] + zeros[3];
    if (std::max(even, odd) > std::max<std::size_t>(1, sample.size() / 16)) {
        if (odd > 2 * even) return Encoding::utf16le;
        if (even > 2 * odd) return Encoding::utf16be;
    }
    return is_utf8(bytes) ? Encoding::utf8 : Encoding::legacy;
}

std::string decode_text(std::string_view bytes, std::string_view name) {
    refuse_containers(bytes, name);
    std::string text = to_utf8(bytes, name);
    if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS

    std::size_t next = 0, kept = 0, line = 1;
    while (std::string_view(text).substr(next).starts_with(utf8_mark)) next += utf8_mark.size();
    while (next < text.size()) {
        char c = text[next++];
        if (c == '\r') {
            // CR CR LF is one line end, translated twice.
            if (text[next] == '\r' && text[next + 1] == '\n') ++next;
            if (text[next] == '\n') ++next;
            c = '\n';
        }
        if (is_binary(c)) {
            throw InputError(
                fmt::format("{}:{}: binary data (byte 0x{:02x}) where text should be; save the file as "
                            "UTF-8 text",
                            printable(name), line, static_cast<int>(c)));
        }
        if (c == '\n') ++line;
        text[kept++] = c;
    }
    text.resize(kept);
    return text;
}

std::string read_text(const std::filesystem::path& path, std::uintmax_t max_bytes) {
    return decode_text(read_bytes(path, max_bytes), path.string());
}

std::string printable(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const auto lead = static_cast<unsigned char>(text.front());
        const char32_t code = take_code(text);
        if (code != invalid_code && !contains(control_codes, code)) {
            append_utf8(shown, code);
        } else if (code == '\n' || code == '\t' || code == '\r') {
            shown += code == '\n' ? "\\n" : code == '\t' ? "\\t" : "\\r";
        } else if (code == invalid_code || code < 0x80) {
            shown += fmt::format("\\x{:02x}", lead);
        } else {
            shown += fmt::format("\\u{:04x}", static_cast<std::uint32_t>(code));
        }
    }
    return shown;
}

std::string in_quotes(std::string_view text) {
    constexpr int max_characters = 60;
    std::string_view rest = text;
    for (int i = 0; i < max_characters && !rest.empty(); ++i) take_code(rest);
    return fmt::format("\"{}{}\"", printable(text.substr(0, text.size() - rest.size())), rest.empty() ? "" : "...");
}

std::size_t display_width(std::string_view text) {
    std::size_t width = 0;
    while (!text.empty()) {
        const char32_t code = take_code(text);
        if (contains(control_codes, code) || contains(zero_width_codes, code)) continue;
        width += contains(wide_codes, code) ? 2 : 1;
    }
    return width;
}

std::string closest(std::string_view word, const std::vector<std::string>& candidates) {
    constexpr std::size_t longest_word = 64;  // the distance takes quadratic time
    if (word.size() > longest_word) return {};
    const std::string wanted = lowercase(word);
    std::size_t too_far = 1 + std::min<std::size_t>(3, (word.size() + 1) / 3);
    std::string best;
    for (const std::string& candidate : candidates) {
        if (candidate.size() >= word.size() + too_far || word.size() >= candidate.size() + too_far) continue;
        if (const std::size_t distance = edit_distance(wanted, lowercase(candidate)); distance < too_far) {
            too_far = distance;
            best = candidate;
        }
    }
    return best;
}

std::size_t leading_blank(std::string_view text) {
    if (text.empty()) return 0;
    const auto lead = static_cast<unsigned char>(text.front());
    if (lead < 0x80) return lead == ' ' || (lead >= '\t' && lead <= '\r') ? 1 : 0;
    std::string_view rest = text;
    return contains(blank_codes, take_code(rest)) ? text.size() - rest.size() : 0;
}

std::string_view trim(std::string_view text) {
    while (const std::size_t size = leading_blank(text)) text.remove_prefix(size);
    while (!text.empty()) {
        std::size_t last = text.size() - 1;
        while (last > 0 && (text[last] & 0xC0) == 0x80) --last;
        if (leading_blank(text.substr(last)) != text.size() - last) break;
        text = text.substr(0, last);
    }
    return text;
}

std::string lowercase(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) {
        if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    }
    return lower;
}

void append_utf8(std::string& text, char32_t code) {
    const int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    constexpr char32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
    text += static_cast<char>(lead[following] | code >> (6 * following));
    for (int i = following - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

}  // namespace lrpcsim::app
