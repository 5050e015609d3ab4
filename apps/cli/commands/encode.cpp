#include "apps/cli/command.hpp"
#include "apps/formats/code_file.hpp"
#include "apps/formats/word_lines.hpp"
#include "apps/text/console.hpp"
#include "apps/text/line_reader.hpp"

namespace lrpcsim::app {
namespace {

void run_encode(const Arguments& arguments) {
    const std::shared_ptr<const LinearCode> code = load_code(arguments.required("code"));
    LineReader input(arguments.operand.empty() ? "-" : arguments.operand);
    while (const auto line = input.next()) print(json_text(encode_line(*code, *line, input.place())) + "\n");
}

}  // namespace

Command encode_command() {
    return {"encode",
            "[INPUT]",
            "Encode messages, one JSON object a line, from a file or standard input.",
            {"lrpcsim encode --code z9.code.json messages.jsonl"},
            {{"code", "FILE", "the code file"}},
            run_encode};
}

}  // namespace lrpcsim::app
