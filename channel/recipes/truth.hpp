#pragma once

#include <map>
#include <vector>

#include "channel/session/scheme.hpp"

namespace lrpcsim::channel {

// What only the simulator knows of a generation.
//
// The network is linear, so in a run on recipes a packet carries no payload. It carries its recipe: its coefficients as
// they would be without damage, and then a factor for each error that has been added to any packet of the generation.
//
// A code is linear too. So while a sink's decoders do not depend on the codeword, the simulator may subtract it from
// the packets. They then carry the zero codeword, and errors with the same effect, and nothing has to be encoded.
class Truth {
  public:
    // How much of a packet's payload is worked out.
    struct View {
        std::size_t columns = 0;  // the first so many
        bool has_zero_codeword = false;

        auto operator<=>(const View&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
    };

    Truth(const Scheme& scheme, Matrix message);

    // The rows C, in full or as a view has them.
    const Rows& rows() const { return *rows_; }
    const Rows& rows(View view);
    std::shared_ptr<const Rows> shared_rows() const { return rows_; }

    // Keeps an error, a whole packet wide, and adds it to a recipe.
    void add_error(const Matrix& error, Matrix& recipe);
    // The packets that recipes stand for.
    Matrix packets(const Matrix& recipes, View view);
    // How many leading payload columns suffice to decide, given the errors so far. In any combination of packets, the
    // error in the other columns follows from the error in these by one linear map, which is over S if there is a code.
    std::size_t sufficient_columns();

    // Frees the rows and errors, once no sink will look at them.
    void forget();

  private:
    // An error [a | y] changes the payload by y − a·C from what its coefficients promise. These give that effect: of
    // some errors in some columns, and of all errors so far in the first columns.
    Matrix effects_of(const Matrix& errors, std::size_t first, std::size_t columns) const;
    Matrix effects(std::size_t columns);

    const Scheme& scheme_;
    std::shared_ptr<const Rows> rows_;
    std::map<View, Rows> narrow_rows_;
    Matrix errors_;
    Matrix effects_;  // of the first errors in the first columns, as far as they have been asked for
    std::size_t sufficient_columns_ = 0;  // 0 if an error has come since it was worked out
};

}  // namespace lrpcsim::channel
