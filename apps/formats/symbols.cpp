#include "apps/formats/symbols.hpp"

#include <cmath>

#include <fmt/format.h>

#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"

namespace lrpcsim::app {

Json elements_json(const Matrix& matrix, std::size_t row, std::size_t first, std::size_t count) {
    const unsigned s = matrix.ring().s();
    Json list = Json::array();
    for (std::size_t j = first; j < first + count; ++j) {
        const Element element = matrix.at(row, j);
        list.push_back(s == 1 ? Json(element[0]) : Json(std::vector(element.begin(), element.begin() + s)));
    }
    return list;
}

Json word_json(const Matrix& rows, std::size_t m, std::size_t stripe) {
    Json word = Json::array();
    for (std::size_t i = 0; i < rows.rows(); ++i) word.push_back(elements_json(rows, i, stripe * m, m));
    return word;
}

Json packets_json(const Matrix& packets, std::size_t n, std::size_t m) {
    Json list = Json::array();
    for (std::size_t i = 0; i < packets.rows(); ++i) {
        Json payload = Json::array();
        for (std::size_t first = n; first < packets.columns(); first += m)
            payload.push_back(elements_json(packets, i, first, m));
        list.push_back({{"coefficients", elements_json(packets, i, 0, n)}, {"payload", std::move(payload)}});
    }
    return list;
}

void JsonField::fail(const std::string& message) const {
    throw InputError(path.empty() ? fmt::format("{}: {}", place, message)
                                  : fmt::format("{}: {}: {}", place, path, message));
}

JsonField JsonField::member(const char* key) const {
    if (!value.is_object() || !value.contains(key)) fail(fmt::format(R"("{}" is missing; add it)", key));
    return {value[key], place, path.empty() ? key : path + "." + key};
}

void JsonField::expect_list(std::size_t count, std::string_view things) const {
    if (value.is_array() && value.size() == count) return;
    fail(fmt::format("found {}; give a list of {} {}",
                     value.is_array() ? fmt::format("{} entries", value.size()) : shown(value), count, things));
}

// Some tools write every number as a float.
std::uint64_t JsonField::integer(std::uint64_t most) const {
    const double number = value.is_number() ? value.get<double>() : -1;
    if (number < 0 || number > double(most) || number != std::floor(number)) {
        fail(fmt::format("{}; give a whole number from 0 to {}", found_for_number(value), most));
    }
    return static_cast<std::uint64_t>(number);
}

void read_elements(const JsonField& field, Matrix& matrix, std::size_t row, std::size_t first, std::size_t count) {
    const Ring& ring = matrix.ring();
    field.expect_list(count, "elements of " + ring.name());
    for (std::size_t j = 0; j < count; ++j) {
        const JsonField entry = field.item(j);
        if (ring.s() > 1) entry.expect_list(ring.s(), "integers");
        Element element{};
        for (unsigned i = 0; i < ring.s(); ++i)
            element[i] = (ring.s() > 1 ? entry.item(i) : entry).integer(ring.characteristic() - 1);
        matrix.set(row, first + j, element);
    }
}

Matrix read_word(const JsonField& field, const Ring& ring, std::size_t symbols, std::size_t m) {
    field.expect_list(symbols, "elements of S");
    Matrix word(ring, symbols, m);
    for (std::size_t i = 0; i < symbols; ++i) read_elements(field.item(i), word, i, 0, m);
    return word;
}

Matrix read_packets(const JsonField& field, const Ring& ring, std::size_t n, std::size_t m) {
    if (!field.value.is_array() || field.value.size() > limits::decoded_packets) {
        field.fail(fmt::format("give a list of up to {} packets", limits::decoded_packets));
    }
    if (field.value.empty()) return {ring, 0, n + m};
    const JsonField first = field.item(0).member("payload");
    const std::size_t stripes = first.value.is_array() ? first.value.size() : 0;
    if (stripes == 0) first.fail("give a list of one or more elements of S");
    // Rows are added as they prove whole, so that a short line cannot ask for a large matrix.
    Matrix packets(ring, 0, n + stripes * m);
    for (std::size_t i = 0; i < field.value.size(); ++i) {
        const Matrix payload = read_word(field.item(i).member("payload"), ring, stripes, m);
        packets.resize_rows(i + 1);
        packets.paste(i, n, payload.reshaped(stripes * m));
        read_elements(field.item(i).member("coefficients"), packets, i, 0, n);
    }
    return packets;
}

}  // namespace lrpcsim::app
