#include "apps/python/arrays.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace lrpcsim::python {
namespace {

Shape with_coefficients(const Ring& ring, Shape shape) {
    if (ring.s() > 1) shape.push_back(ring.s());
    return shape;
}

// NumPy's own arithmetic wraps round, which is harmless only mod a power of two.
py::dtype dtype_for(const Ring& ring) {
    return py::dtype(ring.p() == 2 ? fmt::format("u{}", ring.lane_bytes()) : "i8");
}

}  // namespace

Matrices::Matrices(const Ring& ring, const py::handle& given, const char* name, const Shape& own, bool may_be_a_batch)
    : ring_(ring), name_(name), array_(py::module_::import("numpy").attr("asarray")(given)) {
    const char kind = array_.dtype().kind();
    if (kind != 'i' && kind != 'u' && array_.size() > 0) {
        throw py::type_error(fmt::format("{}: found the dtype {}; give integers from 0 to {}", name,
                                         std::string(py::str(array_.dtype())), ring.characteristic() - 1));
    }
    const Shape found(array_.shape(), array_.shape() + array_.ndim()), wanted = with_coefficients(ring, own);
    const auto fits = [](py::ssize_t length, py::ssize_t other) { return length == any_length || length == other; };
    if (found.size() < wanted.size() || (found.size() > wanted.size() && !may_be_a_batch) ||
        !std::equal(wanted.rbegin(), wanted.rend(), found.rbegin(), fits)) {
        std::vector<std::string> axes(may_be_a_batch ? 1 : 0, "...");
        for (const py::ssize_t length : wanted) axes.push_back(length == any_length ? "any" : std::to_string(length));
        throw py::value_error(fmt::format("{}: found the shape ({}); over {}, give ({})", name, fmt::join(found, ", "),
                                          ring.name(), fmt::join(axes, ", ")));
    }
    check_shape(found);
    const py::object native =
        array_.size() > 0 ? array_.dtype().attr("newbyteorder")("=") : py::object(dtype_for(ring));
    array_ = array_.attr("astype")(native, py::arg("order") = "C", py::arg("copy") = false);
    const auto first_own = found.end() - std::ssize(wanted);
    batch_.assign(found.begin(), first_own);
    lay_out({first_own, first_own + std::ssize(own)});
}

Matrices::Matrices(const Ring& ring, const Shape& batch, const Shape& own) : ring_(ring), batch_(batch) {
    Shape shape = batch;
    shape.insert(shape.end(), own.begin(), own.end());
    check_shape(shape);
    array_ = py::array(dtype_for(ring), with_coefficients(ring, shape));
    lay_out(own);
}

void Matrices::lay_out(const Shape& own) {
    for (const py::ssize_t length : batch_) count_ *= length;
    rows_ = own.size() > 1 ? own.front() : 1;
    columns_ = own.empty() ? 1 : own.back();
    type_ = {std::size_t(array_.itemsize()), array_.dtype().kind() == 'i'};
    bytes_each_ = rows_ * columns_ * ring_.s() * type_.item_bytes;
    data_ = static_cast<std::byte*>(const_cast<void*>(array_.data()));
}

Matrix Matrices::get(std::size_t index) const {
    Matrix matrix(ring_, rows_, columns_);
    get(index, matrix);
    return matrix;
}

void Matrices::get(std::size_t index, Matrix& matrix) const {
    if (bytes_each_ == 0 || detail::read_digits(type_, data_ + index * bytes_each_, matrix)) return;
    throw std::invalid_argument(fmt::format("{}: it holds an integer outside {}; give 0 to {}, or reduce it with % {}",
                                            name_, ring_.name(), ring_.characteristic() - 1, ring_.characteristic()));
}

void Matrices::set(std::size_t index, const Matrix& matrix) const {
    if (bytes_each_ > 0) detail::write_digits(type_, matrix, data_ + index * bytes_each_);
}

void Matrices::prefetch(std::size_t index) const {
    for (std::size_t at = 0; index < count_ && at < std::min<std::size_t>(bytes_each_, 8192); at += 64)
        __builtin_prefetch(data_ + index * bytes_each_ + at, 0, 2);
}

Matrix matrix_from(const Ring& ring, const py::handle& given, const char* name, const Shape& own) {
    return Matrices(ring, given, name, own, false).get();
}

py::array array_of(const Matrix& matrix) {
    const Matrices one(matrix.ring(), {}, {py::ssize_t(matrix.rows()), py::ssize_t(matrix.columns())});
    one.set(0, matrix);
    return one.array();
}

py::array row_of(const Matrix& row) {
    return array_of(row)[py::int_(0)];
}

py::object plain(const py::array& values) {
    return values.ndim() == 0 ? values.attr("item")() : py::object(values);
}

// An empty axis counts as 1, since the other axes are still walked.
void check_shape(const Shape& shape) {
    double entries = 1;
    for (const py::ssize_t length : shape) {
        if (length < 0) throw py::value_error(fmt::format("shape: found {}; give lengths from 0 up", length));
        entries *= double(std::max<py::ssize_t>(length, 1));
    }
    if (entries > 0x1p34) throw std::bad_alloc();
}

}  // namespace lrpcsim::python
