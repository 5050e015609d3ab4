#include "channel/session/content.hpp"

#include <gtest/gtest.h>

#include "tests/support/networks.hpp"
#include "tests/support/rings.hpp"

namespace lrpcsim::channel {
namespace {

TEST(FileContent, ComesBackTheSameOverEveryRing) {
    Rng rng(2);
    for (const Ring* ring : assorted_rings()) {
        const auto scheme = scheme_of("uncoded", {ring->p(), ring->r(), ring->s(), 37, 3, 1, 2}, ring->r() % 2 == 0);
        const std::size_t room = FileAssembly(*scheme).bytes_per_generation();
        for (const std::size_t size :
             {std::size_t{0}, std::size_t{1}, 2 * room - 13, 2 * room - 12, 2 * room - 11, 3 * room}) {
            std::string file(size, '\0');
            for (std::size_t i = 0; i < size / 2; ++i) file[i] = static_cast<char>(rng.next());
            const Content content = file_content(*scheme, file);
            EXPECT_EQ(content.generations, (size + 12 + room - 1) / room);
            FileAssembly assembly(*scheme);
            for (GenerationId g = content.generations; g-- > 0;) assembly.add(g, scheme->seal(content.message(g)));
            const FileAssembly::Result result = assembly.finish(content.generations);
            EXPECT_TRUE(result.intact && result.bytes == file) << ring->name() << ", " << size << " bytes";
        }
    }
}

TEST(FileContent, IsRefusedIfAGenerationIsWrongOrMissing) {
    const auto scheme = scheme_of("uncoded", {});
    const std::string file(500, 'x');
    const Content content = file_content(*scheme, file);
    FileAssembly wrong(*scheme), partial(*scheme);
    for (GenerationId g = 0; g < content.generations; ++g)
        wrong.add(g, g == 1 ? -content.message(g) + content.message(0) : content.message(g));
    partial.add(0, content.message(0));
    EXPECT_FALSE(wrong.finish(content.generations).intact);
    EXPECT_EQ(partial.finish(content.generations).reason, "4 of 5 generations failed");
}

}  // namespace
}  // namespace lrpcsim::channel
