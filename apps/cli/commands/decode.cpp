#include "apps/cli/shared_options.hpp"
#include "apps/formats/code_file.hpp"
#include "apps/formats/word_lines.hpp"
#include "apps/formats/wrong_data.hpp"
#include "apps/text/console.hpp"
#include "apps/text/line_reader.hpp"
#include "apps/text/units.hpp"

namespace lrpcsim::app {
namespace {

void run_decode(const Arguments& arguments) {
    const std::shared_ptr<const LinearCode> code = load_code(arguments.required("code"));
    DecoderOptions options = decoder_settings(arguments, "auto", *code);
    options.refuse_untested = arguments.has("refuse-untested");
    options.guard = arguments.parsed("guard", parse_probability, 0);
    if (options.guard >= 0.5)
        Arguments::fail("guard", "no code can outvote half of the packets; give a share below 0.5");
    if (!options.refuse_untested && !decoder_traits(options.decoder).always_tests) {
        if (const std::string warning = wrong_data_warning(wrong_answer_chance(*code)); !warning.empty())
            log_warning(warning + "; use a larger code, or add --refuse-untested");
    }
    LineReader input(arguments.operand.empty() ? "-" : arguments.operand);
    while (const auto line = input.next())
        print(json_text(decode_line(*code, options, *line, input.place(), arguments.has("steps"))) + "\n");
}

}  // namespace

Command decode_command() {
    return {"decode",
            "[INPUT]",
            "Decode received words or a sink's packets, one JSON object a line.",
            {"lrpcsim decode --code z9.code.json --decoder basic received.jsonl"},
            Options{{"code", "FILE", "the code file"}} + decoder_options("auto") +
                Options{{"steps", "", "add the decoders' work, with its values"},
                        {"refuse-untested", "", "fail where an answer would stand without evidence"},
                        {"guard", "SHARE",
                         "fail unless the answer is safe from an attacker who made this share of the packets"}},
            run_decode};
}

}  // namespace lrpcsim::app
