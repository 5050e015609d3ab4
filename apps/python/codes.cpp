#include "apps/python/codes.hpp"

#include <fmt/format.h>
#include <pybind11/stl/filesystem.h>

#include "apps/formats/code_file.hpp"
#include "apps/formats/steps.hpp"
#include "apps/python/calls.hpp"
#include "apps/study/results/failure_results.hpp"
#include "apps/text/files.hpp"
#include "apps/views/tables/dfr_tables.hpp"
#include "lrpcsim/decoding.hpp"

namespace lrpcsim::python {
namespace {

// For a batch, each member is an array.
struct Decoded {
    py::object ok, codewords, failure, decoder, untested;
    py::object steps = py::none();
};

SharedCode drawn(const std::string& family, const CodeParameters& parameters, std::uint64_t seed,
                 const app::Draw& how) {
    SharedCode made;
    compute(HUGE_VAL, [&] { made.code = app::draw_code(family, parameters, seed, how); });
    return made;
}

std::filesystem::path with_home(const std::filesystem::path& path) {
    return py::module_::import("os.path").attr("expanduser")(path).cast<std::filesystem::path>();
}

Matrices words_of(const SharedCode& code, const py::object& given, const char* name, py::ssize_t rows) {
    Matrices words(code->ring(), given, name, {rows, any_length});
    if (words.columns() == 0 || words.columns() % code->m() != 0)
        throw py::value_error(
            fmt::format("{}: found rows of {} elements; give m = {}, or a multiple for several stripes", name,
                        words.columns(), code->m()));
    return words;
}

double size_of(const SharedCode& code, const Matrices& words) {
    return double(code->n() * code->n()) * double(code->m() * words.columns());
}

Array mapped(const SharedCode& code, const py::object& given, const char* name, std::size_t rows_in,
             std::size_t rows_out, Matrix (LinearCode::*map)(const Matrix&) const) {
    const Matrices words = words_of(code, given, name, py::ssize_t(rows_in));
    return for_each_of(code->ring(), words, {py::ssize_t(rows_out), py::ssize_t(words.columns())}, size_of(code, words),
                       [&](const Matrix& word, std::size_t) { return (code.code.get()->*map)(word); });
}

// Names are shared objects, so that a batch spends eight bytes on each.
py::object named(const Array& places, const std::vector<std::string>& names) {
    return py::module_::import("numpy").attr("array")(names, "O")[places];
}

Decoded decode_all(const SharedCode& code, const Matrices& words, const Matrices* coefficients,
                   const DecoderOptions& options, std::size_t threads, bool with_steps) {
    if (const std::string obstacle = decoder_obstacle(options.decoder, *code.code); !obstacle.empty())
        throw ParameterError("decoder", obstacle);
    if (!(options.evidence_bits >= 0 && options.evidence_bits <= 1000))
        throw ParameterError("evidence_bits", "give 0 to 1000");
    const Matrices codewords(code->ring(), words.batch(), {py::ssize_t(code->n()), py::ssize_t(words.columns())});
    const Array ok = new_array(words.batch(), "?"), untested = new_array(words.batch(), "?");
    const Array failure = new_array(words.batch(), "u1"), decoder = new_array(words.batch(), "u1");
    const auto bytes = [](const Array& array) { return static_cast<std::uint8_t*>(data_of(array)); };
    std::vector<std::string> decoders = decoder_names(), failures;
    std::vector<app::Json> steps(with_steps ? words.count() : 0);
    compute_in_parts(words.count(), size_of(code, words), threads,
                     [&, ok = bytes(ok), untested = bytes(untested), failure = bytes(failure),
                      decoder = bytes(decoder)](std::size_t first, std::size_t end) {
                         const Matrix zero(code->ring(), code->n(), words.columns());
                         Matrix word(code->ring(), words.rows(), words.columns());
                         for (std::size_t i = first; i < end; ++i) {
                             detail::throw_if_stopped();
                             words.get(i, word);
                             words.prefetch(i + 1);
                             std::optional<detail::StepRecorder> recorder;
                             if (with_steps) recorder.emplace();
                             const Decoding result =
                                 coefficients == nullptr
                                     ? decode_word(*code.code, word, options)
                                     : decode_packets(*code.code, side_by_side(coefficients->get(i), word), options);
                             if (recorder) app::add_steps(steps[i], *code.code, recorder->tries.front());
                             codewords.set(i, result.ok() ? result.codewords : zero);
                             ok[i] = result.ok();
                             untested[i] = result.ok() && result.attempts.back().untested;
                             failure[i] = std::uint8_t(result.failure);
                             decoder[i] = std::uint8_t(std::ranges::find(decoders, result.decoder) - decoders.begin());
                         }
                     });
    decoders.emplace_back();
    for (int i = 0; i <= int(Failure::attack_possible); ++i) failures.emplace_back(i == 0 ? "" : name(Failure(i)));
    py::list all_steps;
    for (const app::Json& answer : steps)
        all_steps.append(py::module_::import("json").attr("loads")(app::json_text(answer.at("steps"))));
    return {plain(ok),
            codewords.array(),
            named(failure, failures),
            named(decoder, decoders),
            plain(untested),
            !with_steps             ? py::object(py::none())
            : words.batch().empty() ? py::object(all_steps[0])
                                    : py::object(all_steps)};
}

// pybind11 aborts in pickle's protocols 0 and 1, which make the object in another way. This serves all protocols.
py::tuple reduce_by_state(const py::object& self) {
    return py::make_tuple(py::module_::import("copyreg").attr("__newobj__"), py::make_tuple(py::type::of(self)),
                          self.attr("__getstate__")());
}

void bind_making(py::class_<SharedCode>& code) {
    using namespace py::literals;
    const CodeParameters paper;
    code.def_static(
            "lrpc",
            [](const Ring& ring, std::size_t m, std::size_t n, std::size_t k, std::size_t lambda,
               const std::string& family, std::uint64_t seed) {
                if (std::ranges::count(app::lrpc_family_names(), family) == 0)
                    throw ParameterError("family", "use random or bounded-degree");
                return drawn("lrpc", {ring.p(), ring.r(), ring.s(), m, n, k, lambda}, seed,
                             {.f = app::lrpc_family_named(family)});
            },
            "ring"_a, py::kw_only(), "m"_a = paper.m, "n"_a = paper.n, "k"_a = paper.k, "lambda_"_a = paper.lambda,
            "family"_a = "random", "seed"_a = 1,
            "The LRPC code that `lrpcsim code` draws.\n\n>>> Code.lrpc(Ring(2, 2))\n<Code lrpc over Z/4, m = 21, n = "
            "20, k = 8, lambda = 2>\n")
        .def_static(
            "gabidulin",
            [](const Ring& ring, std::size_t m, std::size_t n, std::size_t k, std::uint64_t seed) {
                return drawn("gabidulin", {ring.p(), ring.r(), ring.s(), m, n, k}, seed, {});
            },
            "ring"_a, py::kw_only(), "m"_a = paper.m, "n"_a = paper.n, "k"_a = paper.k, "seed"_a = 1,
            "The same for a Gabidulin code.\n\n>>> Code.gabidulin(Ring(3, 2), m=9, n=9, k=3).radius\n3\n")
        .def_static(
            "load",
            [](const std::filesystem::path& path) {
                SharedCode made;
                compute(HUGE_VAL, [&, file = with_home(path)] { made.code = app::load_code(file); });
                return made;
            },
            "path"_a, "Reads a code file.")
        .def(
            "save",
            [](const SharedCode& self, const std::filesystem::path& path) {
                app::write_file(with_home(path), app::code_file_text(*self.code));
            },
            "path"_a,
            "Writes a code file.\n\n>>> Code.lrpc(Ring(2, 2)).save('paper.code.json')\n>>> "
            "Code.load('paper.code.json').k\n8\n");
}

void bind_coding(py::class_<SharedCode>& code) {
    using namespace py::literals;
    const DecoderOptions usual;
    code.def(
            "encode",
            [](const SharedCode& self, const py::object& messages) {
                return mapped(self, messages, "messages", self->k(), self->n(), &LinearCode::encode);
            },
            "messages"_a,
            "From (..., k, m) to (..., n, m).\n\n>>> code = Code.lrpc(Ring(2, 2))\n>>> "
            "code.encode(code.ring.random((5, 8, 21), seed=1)).shape\n(5, 20, 21)\n")
        .def(
            "messages",
            [](const SharedCode& self, const py::object& codewords) {
                return mapped(self, codewords, "codewords", self->n(), self->k(), &LinearCode::messages_of);
            },
            "codewords"_a,
            "The inverse of encode. It does not check that these are codewords.\n\n>>> code = Code.lrpc(Ring(2, "
            "2))\n>>> code.messages(code.encode([[3] * 21] * "
            "8)).tolist() == [[3] * 21] * 8\nTrue\n")
        .def(
            "syndromes",
            [](const SharedCode& self, const py::object& words) {
                return mapped(self, words, "words", self->n(), self->n() - self->k(), &LinearCode::syndromes);
            },
            "words"_a,
            "From (..., n, m) to (..., n - k, m).\n\n>>> code = Code.lrpc(Ring(2, 2))\n>>> "
            "bool(code.syndromes(code.encode([[3] * 21] * 8)).any())\nFalse\n")
        .def(
            "decode",
            [](const SharedCode& self, const py::object& words, const std::string& decoder, double evidence_bits,
               bool refuse_untested, double guard, std::size_t threads, bool steps) {
                return decode_all(self, words_of(self, words, "words", py::ssize_t(self->n())), nullptr,
                                  {decoder, evidence_bits, false, refuse_untested, guard}, threads, steps);
            },
            "words"_a, py::kw_only(), "decoder"_a = usual.decoder, "evidence_bits"_a = usual.evidence_bits,
            "refuse_untested"_a = false, "guard"_a = 0, "threads"_a = 0, "steps"_a = false,
            "Decodes a word, or a batch of them, by default on every core. With `steps`, the result has the decoder's "
            "work too.\n\n>>> code = Code.gabidulin(Ring(2, 2))\n"
            ">>> code.decode(code.ring.random((2, 20, 21), seed=1, profile=[4, 2])).ok.tolist()\n[True, True]\n")
        .def(
            "decode_packets",
            [](const SharedCode& self, const py::object& coefficients, const py::object& payloads,
               const std::string& decoder, double evidence_bits, bool refuse_untested, bool more_may_come, double guard,
               std::size_t threads, bool steps) {
                const Matrices words = words_of(self, payloads, "payloads", any_length);
                const Matrices left(self->ring(), coefficients, "coefficients",
                                    {py::ssize_t(words.rows()), py::ssize_t(self->n())});
                if (left.batch() != words.batch())
                    throw py::value_error("coefficients: give one matrix for each of the payloads");
                return decode_all(self, words, &left, {decoder, evidence_bits, more_may_come, refuse_untested, guard},
                                  threads, steps);
            },
            "coefficients"_a, "payloads"_a, py::kw_only(), "decoder"_a = usual.decoder,
            "evidence_bits"_a = usual.evidence_bits, "refuse_untested"_a = false, "more_may_come"_a = false,
            "guard"_a = 0, "threads"_a = 0, "steps"_a = false,
            "Decodes N packets, with payloads = coefficients @ codeword + error.\n\n>>> code = Code.lrpc(Ring(2, 2))\n"
            ">>> code.decode_packets([[1] * 20] * 3, [[0] * 21] * 3).failure\n'too_few_packets'\n")
        .def(
            "wrong_answer_chance",
            [](const SharedCode& self) {
                double chance = 0;
                compute(HUGE_VAL, [&] { chance = wrong_answer_chance(*self.code); });
                return chance;
            },
            "An estimate of how often a word with too many errors gets an untested answer.\n\n>>> Code.lrpc(Ring(2, "
            "2)).wrong_answer_chance() < 1e-5\nTrue\n")
        .def(
            "bounds",
            [](const SharedCode& self, std::size_t t, std::size_t stripes) {
                if (app::family_of(*self.code) != "lrpc") throw py::value_error("only an LRPC code has these bounds");
                if (stripes < 1 || stripes > 1000000) throw ParameterError("stripes", "give 1 to 1000000");
                return py::module_::import("json").attr("loads")(
                    app::json_text(app::document_of(app::bounds_for(app::parameters_of(*self.code), t, stripes))));
            },
            "t"_a, py::kw_only(), "stripes"_a = 1,
            "The paper's bounds on the failure rate at rank t, as `lrpcsim bound` has them; for stripes that share a "
            "support.\n\n"
            ">>> round(Code.lrpc(Ring(2, 2)).bounds(3)['total'], 4)\n0.0156\n");
}

}  // namespace

void bind_codes(py::module_& module) {
    py::class_<Decoded>(
        module, "Decoding",
        "What a decoder found. For a batch each member is an array. Where `ok` is false, `codewords` is zero.")
        .def("__bool__", [](const Decoded& self) { return py::bool_(self.ok); })
        .def(py::pickle(
            [](const Decoded& x) {
                return py::make_tuple(x.ok, x.codewords, x.failure, x.decoder, x.untested, x.steps);
            },
            [](const py::tuple& x) {
                return Decoded{x[0], x[1], x[2], x[3], x[4], x.size() > 5 ? py::object(x[5]) : py::none()};
            }))
        .def("__reduce__", reduce_by_state)
        .def_readonly("ok", &Decoded::ok)
        .def_readonly("codewords", &Decoded::codewords)
        .def_readonly("failure", &Decoded::failure)
        .def_readonly("decoder", &Decoded::decoder)
        .def_readonly("untested", &Decoded::untested)
        .def_readonly("steps", &Decoded::steps)
        .def("__repr__", [](const Decoded& self) {
            return py::str("<Decoding ok={}, failure={!r}>").format(self.ok, self.failure);
        });
    py::class_<SharedCode> code(module, "Code",
                                "A code over S. A word is (n, m), and u stripes side by side are (n, u * m).");
    code.def_property_readonly(
            "ring", [](const SharedCode& self) { return &self->ring(); }, py::return_value_policy::reference)
        .def_property_readonly("extension", [](const SharedCode& self) { return self->extension(); })
        .def_property_readonly("m", [](const SharedCode& self) { return self->m(); })
        .def_property_readonly("n", [](const SharedCode& self) { return self->n(); })
        .def_property_readonly("k", [](const SharedCode& self) { return self->k(); })
        .def_property_readonly("radius", [](const SharedCode& self) { return self->radius(); })
        .def_property_readonly(
            "parity_check",
            [](const SharedCode& self) {
                return array_of(self->extension().transpose(self->transposed_parity_check()));
            },
            "H, as (n - k, n * m).")
        .def_property_readonly(
            "f",
            [](const SharedCode& self) -> py::object {
                const auto* lrpc = dynamic_cast<const LrpcCode*>(self.code.get());
                return lrpc == nullptr ? py::object(py::none()) : array_of(lrpc->definition().f);
            },
            "The basis of an LRPC code's F, as (lambda, m).")
        .def_property_readonly(
            "lambda_", [](const SharedCode& self) { return app::parameters_of(*self.code).lambda; },
            "0 for a Gabidulin code.")
        .def(py::pickle([](const SharedCode& self) { return app::code_file_text(*self.code); },
                        [](const std::string& text) {
                            app::CodeFile file;
                            compute(HUGE_VAL, [&] { file = app::parse_code_file(text, "the pickled code"); });
                            if (!file.code) throw py::value_error(file.fault);
                            return SharedCode{file.code};
                        }))
        .def("__reduce__", reduce_by_state)
        .def(
            "__eq__",
            [](const SharedCode& a, const SharedCode& b) {
                return app::code_file_text(*a.code) == app::code_file_text(*b.code);
            },
            py::is_operator())
        .def("__hash__", [](const SharedCode& self) { return self->n() + max_n * self->m(); })
        .def("__repr__", [](const SharedCode& self) {
            return fmt::format("<Code {} over {}>", app::family_of(*self.code),
                               app::code_line(self->ring().name(), app::parameters_of(*self.code)));
        });
    bind_making(code);
    bind_coding(code);
}

}  // namespace lrpcsim::python
