#include <fmt/format.h>

#include "apps/cli/shared_options.hpp"
#include "apps/formats/code_file.hpp"
#include "apps/formats/wrong_data.hpp"
#include "apps/text/console.hpp"
#include "apps/views/tables/dfr_tables.hpp"
#include "lrpcsim/decoding.hpp"

namespace lrpcsim::app {
namespace {

double warn_if_weak(const LinearCode& code) {
    const double chance = wrong_answer_chance(code);
    if (const std::string warning = wrong_data_warning(chance); !warning.empty())
        log_warning(warning + "; raise --m, or lower --k");
    return chance;
}

void check(const Arguments& arguments) {
    const CodeFile file = read_code_file(arguments.text("check"));
    const CodeParameters& parameters = file.parameters;
    Json document{{"family", file.lrpc ? "lrpc" : "gabidulin"},
                  {"ring", Ring::get(parameters.p, parameters.r, parameters.s).name()},
                  {"parameters", parameters_json(parameters)},
                  {"decodable", file.code != nullptr}};
    Table table{{"property", "holds", "meaning"}};
    const auto add = [&](const char* key, bool holds, const char* meaning) {
        document["properties"][key] = holds;
        table.rows.push_back({key, holds ? "yes" : "no", meaning});
    };
    if (file.lrpc) {
        const LrpcProperties has = check_properties(*file.lrpc);
        add("unique_decoding", has.unique_decoding, "H_ext has free rank n");
        add("maximal_row_span", has.maximal_row_span, "each row of H spans F");
        add("unity", has.unity, "each coefficient in H_ext is a unit or zero");
        add("base_ring", has.base_ring, "F holds 1");
        add("free_basis", has.free_basis, "the elements of f are independent");
        add("full_square", has.full_square, "F times F has full rank, so F holds no larger ring than R");
        document["bounded_degree"] = has_bounded_degree(*file.lrpc);
        table.rows.push_back({"bounded_degree", has_bounded_degree(*file.lrpc) ? "yes" : "no",
                              "f holds powers of one element, so the expanded decoder works"});
    }
    if (!file.code) log_warning(file.fault);
    if (file.code) document["wrong_answer_chance"] = warn_if_weak(*file.code);
    if (arguments.has("json")) return print(json_text(document, 2) + "\n");
    print(fmt::format("{} over {}: {}\n{}", plain_text(document["family"]), code_line(document["ring"], parameters),
                      file.code ? "it can be decoded" : "it cannot be decoded", file.lrpc ? "\n" + table.text() : ""));
}

void run_code(const Arguments& arguments) {
    if (arguments.has("check")) return check(arguments);
    const std::shared_ptr<const LinearCode> code = drawn_code(arguments);
    warn_if_weak(*code);
    print(code_file_text(*code));
}

}  // namespace

Command code_command() {
    return {"code",
            "",
            "Print a new random code as a code file, or check one.",
            {"lrpcsim code --p 3 --r 2 --m 23 --n 16 --k 8 > z9.code.json", "lrpcsim code --check z9.code.json"},
            drawn_code_options() + Options{{"check", "FILE", "report the properties of this code file"}, json_option()},
            run_code};
}

}  // namespace lrpcsim::app
