#include "lrpcsim/module.hpp"

#include <algorithm>

#include "lib/linalg/echelon.hpp"
#include "lib/linalg/submodules.hpp"
#include "lib/ring/rows.hpp"

namespace lrpcsim {

Module::Module(Matrix generators) : basis_(std::move(generators)), pivots_(detail::echelon(basis_, basis_.columns())) {
    basis_.resize_rows(pivots_.size());
}

Matrix Module::free_hull() const {
    Matrix hull = basis_;
    for (std::size_t i = 0; i < rank(); ++i) detail::divide_row(hull, i, pivots_[i].valuation);
    return hull;
}

std::size_t Module::free_rank() const {
    return std::count_if(pivots_.begin(), pivots_.end(),
                         [](const detail::Pivot& pivot) { return pivot.valuation == 0; });
}

RankProfile Module::profile() const {
    return detail::profile_of(basis_.ring(), pivots_);
}

bool Module::contains(Matrix rows) const {
    detail::require(&rows.ring() == &basis_.ring() && rows.columns() == basis_.columns(),
                    "the rows must have the module's length and ring");
    detail::reduce_by(rows, basis_, pivots_);
    return rows.is_zero();
}

bool Module::operator==(const Module& other) const {
    return profile() == other.profile() && contains(other.basis_);
}

Module operator+(const Module& a, const Module& b) {
    Matrix generators = a.basis();
    generators.append_rows(b.basis());
    return Module(std::move(generators));
}

Module intersection(const Module& a, const Module& b) {
    return detail::mapped_into(a.basis(), a.basis(), b);
}

Module product(const Extension& extension, const Module& a, const Module& b) {
    Matrix generators(extension.ring(), 0, extension.m());
    for (std::size_t i = 0; i < b.rank(); ++i) {
        generators.append_rows(a.basis() * extension.multiplication_matrix(b.basis().row(i)));
    }
    return Module(std::move(generators));
}

namespace detail {

// Zassenhaus's method.
Module mapped_into(const Matrix& generators, const Matrix& images, const Module& target) {
    const std::size_t width = images.columns();
    require(width == target.basis().columns(), "modules must have one length");
    Matrix both(images.ring(), target.rank() + images.rows(), width + generators.columns());
    both.paste(0, 0, target.basis());
    both.paste(target.rank(), 0, images);
    both.paste(target.rank(), width, generators);
    return Module(image_of_kernel(std::move(both), width));
}

// The columns at the pivots of a row reduction generate all the others.
Module column_module(const Matrix& matrix) {
    Matrix form = matrix;
    return Module(pivot_columns(matrix, echelon(form, form.columns())).transposed());
}

}  // namespace detail
}  // namespace lrpcsim
