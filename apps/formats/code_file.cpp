#include "apps/formats/code_file.hpp"

#include <fmt/format.h>

#include "apps/formats/symbols.hpp"
#include "apps/text/input_error.hpp"
#include "apps/text/limits.hpp"
#include "apps/text/text.hpp"
#include "lib/codes/sizes.hpp"
#include "lib/linalg/symbol_matrix.hpp"
#include "lrpcsim/gabidulin.hpp"
#include "lrpcsim/linear_algebra.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::string_view format_name = "lrpcsim-code";
constexpr int format_version = 1;

void check_memory(const CodeParameters& code) {
    const std::uint64_t bytes = code_memory(code);
    if (bytes <= limits::code_memory) return;
    throw ParameterError(
        "m", fmt::format("a code with m = {}, n = {} and k = {} over {} would take {} MiB, and the limit is {}; "
                         "lower m, n or s",
                         code.m, code.n, code.k, Ring::get(code.p, code.r, code.s).name(), bytes / limits::mebibyte,
                         limits::code_memory / limits::mebibyte));
}

Extension read_extension(const JsonField& file, const CodeParameters& parameters) {
    const JsonField base = file.member("base_modulus");
    base.expect_list(parameters.s + 1, "integers");
    std::vector<std::uint32_t> base_modulus;
    const std::uint64_t largest = Ring::get(parameters.p, parameters.r).characteristic() - 1;
    for (unsigned i = 0; i <= parameters.s; ++i) base_modulus.push_back(base.item(i).integer(largest));
    Matrix modulus(Ring::with_modulus(parameters.p, parameters.r, base_modulus), 1, parameters.m + 1);
    read_elements(file.member("modulus"), modulus, 0, 0, parameters.m + 1);
    return Extension(modulus);
}

LrpcDefinition read_lrpc(const JsonField& file, const CodeParameters& parameters, const Extension& extension) {
    const auto& [p, r, s, m, n, k, lambda] = parameters;
    const Ring& ring = extension.ring();
    const JsonField h = file.member("h");
    h.expect_list(n - k, "rows");
    Matrix h_ext(ring, 0, n);
    for (std::size_t i = 0; i < n - k; ++i) {
        const JsonField row = h.item(i);
        row.expect_list(n, "entries");
        Matrix entries(ring, n, lambda);
        for (std::size_t j = 0; j < n; ++j) read_elements(row.item(j), entries, j, 0, lambda);
        h_ext.append_rows(entries.transposed());
    }
    return {extension, read_word(file.member("f"), ring, lambda, m), std::move(h_ext)};
}

CodeFile read_code(const JsonField& file) {
    const Json family = file.value.value("family", Json("lrpc"));
    if (family != "lrpc" && family != "gabidulin") file.member("family").fail(R"(use "lrpc" or "gabidulin")");
    const auto number = [&](const char* key) { return static_cast<unsigned>(file.member(key).integer(UINT32_MAX)); };
    CodeFile result{{number("p"), number("r"), number("s"), number("m"), number("n"), number("k"),
                     family == "lrpc" ? number("lambda") : 0}};
    const CodeParameters& parameters = result.parameters;
    detail::check_sizes(parameters);
    if (family == "lrpc" && (parameters.lambda < 2 || parameters.lambda > max_lambda)) {
        file.member("lambda").fail(fmt::format("use 2 to {}", max_lambda));
    }
    check_memory(parameters);
    const Extension extension = read_extension(file, parameters);
    if (family == "gabidulin") {
        const Matrix points = read_word(file.member("points"), extension.ring(), parameters.n, parameters.m);
        const std::size_t blocks = file.value.contains("blocks") ? file.member("blocks").integer(parameters.k) : 1;
        if (blocks == 0 || parameters.n % blocks != 0 || parameters.k % blocks != 0)
            file.member("blocks").fail("it must divide n and k");
        std::vector<std::shared_ptr<const GabidulinCode>> parts;
        for (const std::size_t length = parameters.n / blocks; parts.size() < blocks;) {
            const Matrix own = points.row_range(parts.size() * length, length);
            if (free_rank(own) < length) file.member("points").fail("they are not independent mod p; draw a new code");
            parts.push_back(std::make_shared<GabidulinCode>(extension, own, parameters.k / blocks));
        }
        result.code = blocks == 1 ? parts[0] : std::make_shared<GabidulinCode>(std::move(parts));
        return result;
    }
    result.lrpc = read_lrpc(file, parameters, extension);
    try {
        result.code = std::make_shared<LrpcCode>(*result.lrpc);
    } catch (const ParameterError& error) {
        result.fault = fmt::format("{}: {}: {}", file.place, error.parameter(), error.what());
    }
    return result;
}

}  // namespace

std::string family_of(const LinearCode& code) {
    return dynamic_cast<const LrpcCode*>(&code) != nullptr ? "lrpc" : "gabidulin";
}

CodeParameters parameters_of(const LinearCode& code) {
    if (const auto* lrpc = dynamic_cast<const LrpcCode*>(&code)) return lrpc->parameters();
    return {code.ring().p(), code.ring().r(), code.ring().s(), code.m(), code.n(), code.k(), 0};
}

Json parameters_json(const CodeParameters& parameters) {
    return FieldWriter::write(parameters);
}

std::uint64_t code_memory(const CodeParameters& code) {
    const std::uint64_t element = code.s * Ring::get(code.p, code.r).lane_bytes();
    const std::uint64_t encoder = code.k * (code.n - code.k) * code.m * code.m * element;
    return (code.n * (code.n - code.k) + (code.lambda + 2) * code.m) * code.m * element +
           (encoder <= detail::largest_kept_multiples ? encoder : 0);
}

const std::vector<std::string>& lrpc_family_names() {
    static const std::vector<std::string> names{"random", "bounded-degree"};
    return names;
}

LrpcFamily lrpc_family_named(const std::string& name) {
    return name == lrpc_family_names().back() ? LrpcFamily::bounded_degree : LrpcFamily::random;
}

void check_code_parameters(const std::string& family, const CodeParameters& parameters, LrpcFamily f) {
    family == "lrpc" ? check_lrpc_parameters(parameters, f) : check_gabidulin_parameters(parameters);
    check_memory(parameters);
}

std::shared_ptr<const LinearCode> draw_code(const std::string& family, const CodeParameters& parameters,
                                            std::uint64_t seed, const Draw& how) {
    check_code_parameters(family, parameters, how.f);
    if (how.blocks > 1) {
        CodeParameters each = parameters;
        each.n /= how.blocks;
        each.k /= how.blocks;
        if (parameters.n % how.blocks != 0 || parameters.k % how.blocks != 0)
            throw ParameterError("k", "the sources share the rows equally; make n and k multiples of their number");
        if (family == "lrpc") return LrpcCode::random_sum(each, how.blocks, seed, how.f);
        return GabidulinCode::random_sum(each, how.blocks, seed);
    }
    if (family == "lrpc") return LrpcCode::random_of(how.f, parameters, seed, how.base_ring_property);
    return GabidulinCode::random(parameters, seed);
}

std::string code_file_text(const LinearCode& code) {
    Json file{{"format", format_name}, {"version", format_version}};
    const auto* lrpc = dynamic_cast<const LrpcCode*>(&code);
    if (lrpc == nullptr) file["family"] = family_of(code);
    file.update(parameters_json(parameters_of(code)));
    file["base_modulus"] = code.ring().modulus();
    file["modulus"] = elements_json(code.extension().modulus(), 0, 0, code.m() + 1);
    if (lrpc == nullptr) {
        if (code.blocks() > 1) file["blocks"] = code.blocks();
        file["points"] = word_json(dynamic_cast<const GabidulinCode&>(code).points(), code.m());
    } else {
        file["f"] = word_json(lrpc->definition().f, code.m());
        for (std::size_t i = 0; i < code.n() - code.k(); ++i) {
            file["h"].push_back(word_json(
                lrpc->definition().h_ext.row_range(i * lrpc->lambda(), lrpc->lambda()).transposed(), lrpc->lambda()));
        }
    }
    return json_text(file) + "\n";
}

CodeFile parse_code_file(std::string_view text, const std::string& place) {
    const Json json = parse_json(text, place);
    check_format(json, format_name, format_version, place);
    try {
        return read_code({json, place, ""});
    } catch (const ParameterError& error) {
        throw InputError(fmt::format("{}: {}: {}", place, error.parameter(), error.what()));
    }
}

CodeFile read_code_file(const std::filesystem::path& path) {
    return parse_code_file(read_text(path, limits::code_file_bytes), path.string());
}

std::shared_ptr<const LinearCode> load_code(const std::filesystem::path& path) {
    const CodeFile file = read_code_file(path);
    if (!file.code) throw InputError(file.fault);
    return file.code;
}

}  // namespace lrpcsim::app
