#pragma once

#include "lrpcsim/module.hpp"

namespace lrpcsim::detail {

// {x·generators : x·images ∈ target}: the part of a module that a linear map sends into the target.
Module mapped_into(const Matrix& generators, const Matrix& images, const Module& target);

// The module that the columns generate. For an error, those are its locations.
Module column_module(const Matrix& matrix);

}  // namespace lrpcsim::detail
