#include "apps/text/text.hpp"

#include <gtest/gtest.h>

#include "apps/text/input_error.hpp"

namespace lrpcsim::app {
namespace {

using namespace std::string_view_literals;

template <typename Char>
std::string wide_bytes(std::basic_string_view<Char> text, bool big_endian) {
    std::string bytes;
    for (const Char unit : text) {
        for (std::size_t i = 0; i < sizeof unit; ++i)
            bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof unit - 1 - i : i));
    }
    return bytes;
}

std::string read_error(const std::filesystem::path& path, std::uintmax_t max_bytes) {
    try {
        read_bytes(path, max_bytes);
    } catch (const InputError& error) {
        return error.what();
    }
    return "no error";
}

TEST(Text, ReadsUpToTheLimitAndNoFurther) {
    const std::filesystem::path path = LRPCSIM_SOURCE_DIR "/tests/data/topologies/square.csv";
    const std::uintmax_t size = std::filesystem::file_size(path);
    EXPECT_EQ(read_bytes(path, size).size(), size);
    EXPECT_TRUE(read_text(path, size).starts_with("from,to"));
    EXPECT_TRUE(read_error(path, size - 1).starts_with(path.string() + ": larger than the limit"));
    EXPECT_EQ(read_error("/dev/zero", 1 << 20), "/dev/zero: larger than the limit of 1 MiB; use a smaller file");
}

TEST(Text, SaysWhyAFileCannotBeRead) {
    EXPECT_EQ(read_error("absent.gml", 100), "absent.gml: no such file; check the name and the folder");
    EXPECT_EQ(read_error(".", 100), ".: this is a folder; name a file in it");
}

TEST(Text, DecodesWideTextWithOrWithoutAMark) {
    for (const bool big_endian : {false, true}) {
        for (const std::size_t skipped : {0, 1}) {
            EXPECT_EQ(decode_text(wide_bytes(u"\uFEFF東京,Köln 😀\r\n"sv.substr(skipped), big_endian), "f"),
                      "東京,Köln 😀\n");
            EXPECT_EQ(decode_text(wide_bytes(U"\uFEFF東京,Köln 😀\r\n"sv.substr(skipped), big_endian), "f"),
                      "東京,Köln 😀\n");
        }
    }
}

TEST(Text, DropsMarksAndUnifiesLineEnds) {
    EXPECT_EQ(decode_text("\uFEFFa\r\nb\rc\r\r\nd\r\re\r\x1A", "f"), "a\nb\nc\nd\n\ne\n");
    EXPECT_EQ(decode_text("", "f"), "");
}

TEST(Text, FallsBackOnWindows1252LineByLine) {
    EXPECT_EQ(decode_text("K\xF6ln \x80 \x9F\nKöln", "f"), "Köln € Ÿ\nKöln");
    EXPECT_EQ(decode_text("\xC0\xAF", "f"), "À¯");  // not an overlong slash
}

TEST(Text, RefusesBinaryAndDamagedText) {
    for (const std::string_view bytes :
         {"one two\0three"sv, "PK\3\4"sv, "\x1F\x8B"sv, "\xFF\xFEx\0y"sv, "\xFF\xFE\0\xD8x\0"sv}) {
        EXPECT_THROW(decode_text(bytes, "f"), InputError) << printable(bytes);
    }
}

TEST(Text, EscapesWhatCouldSteerATerminal) {
    EXPECT_EQ(printable("Köln\x1B[2J\n\x7F\xFF"), "Köln\\x1b[2J\\n\\x7f\\xff");
    EXPECT_EQ(printable("\u009B\u202E\u202C"), "\\u009b\\u202e\\u202c");
    EXPECT_EQ(in_quotes(std::string(61, 'x')), '"' + std::string(60, 'x') + "...\"");
}

TEST(Text, MeasuresColumns) {
    EXPECT_EQ(display_width("Köln"), 4U);
    EXPECT_EQ(display_width("Ko\u0308ln"), 4U);
    EXPECT_EQ(display_width("東京"), 4U);
}

TEST(Text, TrimsPastedBlanks) {
    EXPECT_EQ(trim("\u00A0\t à b à\u200B "), "à b à");
}

TEST(Text, SuggestsOnlyWhatIsNear) {
    const std::vector<std::string> words = {"delay", "loss", "Seattle", "k"};
    EXPECT_EQ(closest("dealy", words), "delay");
    EXPECT_EQ(closest("SEATLE", words), "Seattle");
    EXPECT_EQ(closest("rate", words), "");
    EXPECT_EQ(closest("n", words), "");
}

}  // namespace
}  // namespace lrpcsim::app
