// The capacity of a link with rank errors, against brute force.
#include "channel/links/matrix_channel.hpp"

#include <map>

#include <gtest/gtest.h>

#include "tests/support/networks.hpp"
#include "tests/support/rings.hpp"

namespace lrpcsim::channel {
namespace {

std::vector<Matrix> every_matrix(const Ring& ring, std::size_t rows, std::size_t columns) {
    std::vector<Matrix> all;
    for_every_row(ring, rows * columns, [&](const Matrix& entries) {
        Matrix& matrix = all.emplace_back(ring, rows, columns);
        for (std::size_t i = 0; i < rows; ++i) matrix.paste(i, 0, entries.column_range(i * columns, columns));
    });
    return all;
}

// Of the link's error: uniform weights times uniform vectors of the profile.
double entropy_by_search(const Ring& ring, std::size_t rows, std::size_t columns, const RankProfile& profile) {
    const std::vector<Matrix> all_weights = every_matrix(ring, rows, rank(profile));
    std::map<DigitList, double> counts;
    double total = 0, entropy = 0;
    for (const Matrix& vectors : every_matrix(ring, rank(profile), columns)) {
        if (rank_profile(vectors) != profile) continue;
        for (const Matrix& weights : all_weights) ++counts[digits_of(weights * vectors)], ++total;
    }
    for (const auto& [error, count] : counts) entropy -= count / total * std::log2(count / total);
    return entropy;
}

TEST(MatrixChannel, CountsTheMatricesOfEachProfile) {
    for (const auto& [ring, rows, columns] :
         std::vector<std::tuple<const Ring*, std::size_t, std::size_t>>{{&Ring::get(2, 1), 3, 4},
                                                                        {&Ring::get(2, 2), 2, 3},
                                                                        {&Ring::get(2, 2), 3, 2},
                                                                        {&Ring::get(2, 3), 2, 2},
                                                                        {&Ring::get(3, 2), 2, 2},
                                                                        {&Ring::get(2, 2, 2), 1, 3}}) {
        std::map<RankProfile, double> counts;
        for (const Matrix& matrix : every_matrix(*ring, rows, columns)) ++counts[rank_profile(matrix)];
        for (const auto& [profile, count] : counts)
            EXPECT_NEAR(log2_matrix_count(*ring, rows, columns, profile), std::log2(count), 1e-9) << ring->name();
    }
}

TEST(MatrixChannel, NeverOverstatesTheEntropyThoughThePacketsAreFewerThanTheRank) {
    for (const auto& [ring, columns, profile, most_rows] :
         std::vector<std::tuple<const Ring*, std::size_t, RankProfile, std::size_t>>{
             {&Ring::get(2, 1), 5, {1}, 8},
             {&Ring::get(2, 1), 3, {3}, 2},
             {&Ring::get(3, 1), 2, {2}, 3},
             {&Ring::get(2, 2), 2, {1, 1}, 2},
             {&Ring::get(2, 2), 3, {0, 2}, 2},
             {&Ring::get(2, 2), 3, {1, 0}, 5}}) {
        for (std::size_t rows = 1; rows <= most_rows; ++rows) {
            const double exact = entropy_by_search(*ring, rows, columns, profile);
            const double bound = rank_error_entropy(*ring, rows, columns, profile);
            EXPECT_LE(bound, exact + 1e-9) << ring->name() << ", " << rows;
            EXPECT_GE(bound, exact - (rows > rank(profile) + 3 ? 0.6 : 4)) << ring->name() << ", " << rows;
        }
    }
}

double share_of(const LinkSettings& settings, const PacketShape& shape, double data_packets, std::size_t fixed = 0) {
    const double bits = double(shape.symbols()) * shape.ring.element_bits();
    return Link(line(1, settings), 0, shape, bits, 1).capacity_bps(GenerationSize{data_packets * bits, bits, fixed}) /
           10e6;
}

TEST(MatrixChannel, ABlockSetsTheShareWhateverTheGenerations) {
    const Ring& z4 = Ring::get(2, 2);
    for (const auto& [profile, in_the_paper, with_long_packets] :
         std::vector<std::tuple<std::vector<double>, double, double>>{
             {{4}, 0.6456, 0.8744}, {{2, 2}, 0.7276, 0.9058}, {{0, 4}, 0.8218, 0.9372}}) {
        const auto block = [&, profile = profile](double packets) {
            return LinkSettings{{{"rank_error.profile", profile}, {"rank_error.block", {packets}}}};
        };
        EXPECT_NEAR(share_of(block(20), {z4, 0, 21}, 100), in_the_paper, 1e-4);
        EXPECT_NEAR(share_of(block(32), {z4, 32, 5618}, 3), with_long_packets, 1e-4);
    }
}

TEST(MatrixChannel, WithoutABlockTheShareIsThatOfTheShortestGenerationThatHoldsTheData) {
    const PacketShape shape{Ring::get(2, 1, 8), 16, 5000};
    LinkSettings settings{{{"rank_error.rank", {4}}}};
    EXPECT_NEAR(share_of(settings, shape, 15.9), 16.0 / 20, 1e-3);
    EXPECT_NEAR(share_of(settings, shape, 15.9, 40), 36.0 / 40, 1e-3);
    settings.values["rank_error.probability"] = {0.5};
    settings.values["loss"] = {0.1};
    EXPECT_NEAR(share_of(settings, shape, 15.9), 0.9 * 16 / 18, 1e-3);
    // Columns that errors cannot reach carry all that they hold.
    const LinkSettings spared{{{"rank_error.rank", {4}}, {"rank_error.block", {20}}, {"protect_header", {1}}}};
    EXPECT_NEAR(share_of(spared, {Ring::get(2, 2), 21, 21}, 8), (1 + 0.6456) / 2, 1e-4);
}

}  // namespace
}  // namespace lrpcsim::channel
