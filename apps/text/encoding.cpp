// From bytes in any common encoding to UTF-8.
#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "apps/text/input_error.hpp"
#include "apps/text/text.hpp"
#include "apps/text/utf8.hpp"

namespace lrpcsim::app {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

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

}  // namespace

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

}  // namespace lrpcsim::app
