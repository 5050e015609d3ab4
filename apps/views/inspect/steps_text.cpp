#include "apps/views/inspect/steps_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "apps/formats/steps.hpp"
#include "apps/views/tables/table.hpp"
#include "lrpcsim/lrpc.hpp"

namespace lrpcsim::app {
namespace {

using detail::Step;
using TextLines = std::vector<std::string>;

// A value is printed whole if it has at most so many rows, and they are so narrow that the truth fits beside them.
constexpr std::size_t most_rows_printed = 24, widest_row = 44;
constexpr std::size_t most_tries_listed = 12;

// Single digits need no spaces, except between symbols.
std::string row_text(const Matrix& matrix, std::size_t row, std::size_t m) {
    if (matrix.ring().s() > 1 || matrix.ring().characteristic() > 10) return elements_text(matrix, row);
    std::string text;
    for (std::size_t j = 0; j < matrix.columns(); ++j)
        text.append(j > 0 && j % m == 0 ? " " : "").push_back(char('0' + matrix.at(row, j)[0]));
    return text;
}

// Empty if the value is too large.
TextLines rows_text(const Matrix& matrix, std::size_t m) {
    TextLines lines;
    if (matrix.rows() > most_rows_printed || matrix.columns() > widest_row) return {};
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
        if (lines.emplace_back(row_text(matrix, i, m)).size() > widest_row) return {};
    }
    return lines;
}

std::string ranks_text(const Matrix& matrix) {
    RankProfile profile = matrix.rows() == 0 ? RankProfile{} : rank_profile(matrix);
    while (profile.size() > 2 && profile.back() == 0) profile.pop_back();
    return rank(profile) == 0 ? "rank 0"
                              : fmt::format("rank {}, profile [{}]", rank(profile), fmt::join(profile, ", "));
}

std::string title_of(const Step& step, bool is_algorithm_1) {
    const auto line = [&](int number) { return is_algorithm_1 ? fmt::format("Line {}: ", number) : ""; };
    switch (step.kind) {
        case Step::word:
            return "The received word r, with zeros in erased rows, which count as errors";
        case Step::deviations:
            return "The deviations, which are known parts of the error";
        case Step::syndrome:
            return line(1) + "the syndrome s = r·H^T";
        case Step::syndrome_space:
            return line(2) +
                   "the span S of the syndrome, and of F times any deviations. It should be E·F, for the error's "
                   "support E, erased symbols included";
        case Step::expansion:
            return fmt::format("The span S with its multiples by g up to g^{}, where g = f_2/f_1", step.number - 1);
        case Step::reduction:
            return fmt::format("That span after {} with its quotient by g, which takes the place of S",
                               counted(step.number - 1, "intersection"));
        case Step::quotient:
            return line(4) + fmt::format("the quotient S_{0} = S/f_{0}", step.number + 1);
        case Step::support:
            return line(5) + "the intersection E' of the quotients. It should be E";
        case Step::word_error:
            return line(6) + "the error e with that support and that syndrome";
        case Step::residuals:
            return "What the spare checks leave over, once erasures are filled: a row for each check, and a symbol for "
                   "each stripe";
        case Step::residual_space:
            return "Their span over S. Its rank should be that of the error";
        case Step::locations:
            return "The error's locations: the vectors over R, by reduced packet, whose syndromes lie in that span";
        case Step::other_stripes:
            return fmt::format(
                "The locations so far, at which {} then solved together",
                step.number == 1 ? "1 more stripe was" : fmt::format("{} more stripes were", step.number));
        case Step::annihilator:
            return fmt::format(
                "The least skew polynomial V with V(received) = U(sent point) in every packet. Its degree should be "
                "the error's rank, and may be {} at most",
                step.number);
        case Step::numerator:
            return "The polynomial U";
        case Step::message:
            return "The message polynomial f, with U = V∘f";
        default:
            return "The error in each reduced packet";
    }
}

std::string summary_of(Step::Kind kind, const Matrix& value, std::size_t m) {
    if (kind == Step::residual_space) return fmt::format("rank {} over S", value.rows());
    if (kind == Step::residuals)
        return counted(value.rows(), "check") + ", " + counted(value.columns() / m, "stripe") +
               (value.is_zero() ? ", all zero" : "");
    if (kind == Step::annihilator) return value.rows() == 0 ? "none" : fmt::format("degree {}", value.rows() - 1);
    if (kind == Step::numerator || kind == Step::message) return counted(value.rows(), "coefficient");
    return kind == Step::word ? counted(value.rows(), "row") : ranks_text(value);
}

Paragraph paragraph_of(const CheckedStep& checked, std::size_t m, bool is_algorithm_1) {
    const Step& step = checked.step;
    const bool is_over_r = step.kind == Step::locations || step.kind == Step::other_stripes;
    const auto column = [&](const std::string& label, const Matrix& value) {
        TextLines lines = rows_text(value, is_over_r ? SIZE_MAX : m);
        lines.insert(lines.begin(), label + summary_of(step.kind, value, m));
        return lines;
    };
    Paragraph paragraph{title_of(step, is_algorithm_1), column("found: ", step.value)};
    if (!checked.differs) {
        if (checked.truth || checked.true_rank) paragraph.lines[0] += ", as it should be";
        return paragraph;
    }
    TextLines truth =
        checked.truth ? column("should be: ", *checked.truth)
                      : TextLines{fmt::format("should be: {} {}", step.kind == Step::annihilator ? "degree" : "rank",
                                              checked.true_rank.value_or(0))};
    if (truth[0].ends_with(summary_of(step.kind, step.value, m)))
        truth[0] += is_a_space(step.kind) ? ", but another space" : ", but other values";
    paragraph.lines.resize(std::max(paragraph.lines.size(), truth.size()));
    const std::size_t width = std::ranges::max(paragraph.lines, {}, &std::string::size).size();
    for (std::size_t i = 0; i < truth.size(); ++i)
        paragraph.lines[i] = fmt::format("{:<{}}   {}", paragraph.lines[i], width, truth[i]);
    return paragraph;
}

Paragraph outcome_of(const Attempt& attempt) {
    Paragraph paragraph{attempt.failure == Failure::none
                            ? "The decoder accepts"
                            : fmt::format("The decoder gives up: {}", describe(attempt.failure))};
    if (attempt.spare_checks) paragraph.lines.push_back(fmt::format("spare checks: {}", *attempt.spare_checks));
    if (attempt.evidence_bits) paragraph.lines.push_back(fmt::format("evidence: {:.0f} bits", *attempt.evidence_bits));
    return paragraph;
}

}  // namespace

std::string elements_text(const Matrix& matrix, std::size_t row) {
    std::string text;
    for (std::size_t j = 0; j < matrix.columns(); ++j) {
        const Element element = matrix.at(row, j);
        const bool has_digits = matrix.ring().characteristic() <= 10;
        text += fmt::format("{}{}", j > 0 ? " " : "",
                            fmt::join(element.begin(), element.begin() + matrix.ring().s(), has_digits ? "" : ":"));
    }
    return text;
}

std::vector<Paragraph> explanation_of(const LinearCode& code, const detail::RecordedTry& recorded, std::size_t decoder,
                                      const Matrix& sent) {
    const Attempt& attempt = recorded.decoders.at(decoder).attempt;
    const std::vector<StripeSteps> stripes = checked_steps(code, recorded, decoder, &sent);
    if (stripes.empty()) return {outcome_of(attempt)};
    const auto is_wrong = [](const CheckedStep& one) { return one.differs && key_of(one.step.kind) == "error"; };
    const auto shown = std::find_if(stripes.begin(), stripes.end() - 1,
                                    [&](const StripeSteps& one) { return std::ranges::any_of(one.steps, is_wrong); });
    std::vector<Paragraph> paragraphs;
    if (shown->stripe && recorded.payload.columns() > code.m())
        paragraphs.push_back(
            {fmt::format("These are its steps on stripe {}. Of the {} stripes, which count from 0, it took {} singly",
                         *shown->stripe, recorded.payload.columns() / code.m(), stripes.size())});
    const auto* lrpc = dynamic_cast<const LrpcCode*>(&code);
    if (lrpc != nullptr && !decoder_traits(attempt.decoder).finds_locations) {
        const auto add = [&](const char* title, TextLines lines) {
            if (!lines.empty()) paragraphs.push_back({title, std::move(lines)});
        };
        add("The modulus of S. A symbol is a polynomial in z, and like this is written from its lowest degree on",
            rows_text(code.extension().modulus(), SIZE_MAX));
        add("The basis f_1, f_2, … of F, a symbol in each row", rows_text(lrpc->definition().f, code.m()));
        if (code.n() * code.m() <= widest_row)
            add("The parity-check matrix H",
                rows_text(code.extension().transpose(code.transposed_parity_check()), code.m()));
    }
    for (const CheckedStep& checked : shown->steps) {
        if (checked.step.kind == Step::deviations && checked.step.value.is_zero()) continue;
        paragraphs.push_back(paragraph_of(checked, code.m(), lrpc != nullptr));
        Paragraph& paragraph = paragraphs.back();
        paragraph.is_first_difference = &checked == shown->first_difference();
        if (checked.truth && checked.product_rank > rank(*checked.truth))
            paragraph.lines.push_back(
                fmt::format("E·F itself has a rank below λ times E's, {}, which breaks the paper's product condition.",
                            *checked.product_rank));
        if (paragraph.is_first_difference && attempt.failure == Failure::none &&
            std::ranges::none_of(shown->steps, is_wrong))
            paragraph.lines.emplace_back("The decoder recovers from this, and finds the right error.");
    }
    paragraphs.push_back(outcome_of(attempt));
    return paragraphs;
}

TextLines true_error_lines(const Case& known, std::size_t m) {
    const std::size_t n = known.sent.rows();
    const Matrix error =
        known.packets.column_range(n, known.sent.columns()) - known.packets.column_range(0, n) * known.sent;
    TextLines lines = error.is_zero() ? TextLines{} : rows_text(error, m);
    lines.insert(lines.begin(), "E = Y − A·C has " + ranks_text(error) + (lines.empty() ? "." : ". By packet:"));
    return lines;
}

TextLines steps_lines(const WatchedGeneration& watched, const WatchedGeneration::Decider& decider) {
    const std::shared_ptr<const LinearCode> code = watched.scheme->code();
    if (decider.tries.empty())
        return {!code ? "This scheme has no outer code, and so no decoder's steps." : "No decoder ran."};
    TextLines lines;
    const std::size_t first = decider.tries.size() - std::min(decider.tries.size(), most_tries_listed);
    if (first > 0) lines.push_back(fmt::format("The first {} tries failed.", first));
    for (std::size_t i = first; i < decider.tries.size(); ++i) {
        const WatchedGeneration::Try& one = decider.tries[i];
        const Failure failure = one.recorded.failure;
        lines.push_back(fmt::format("Try {}, with {} at {:.3f} ms: {}.", i + 1, counted(one.packets, "packet"),
                                    1e3 * one.time_s,
                                    failure == Failure::none ? "a codeword was found" : describe(failure)));
    }
    const detail::RecordedTry& last = decider.tries.back().recorded;
    for (std::size_t i = 0; i < last.decoders.size(); ++i) {
        lines.insert(lines.end(), {"", fmt::format("Decoder {}, in try {}:", last.decoders[i].attempt.decoder,
                                                   decider.tries.size())});
        for (const Paragraph& paragraph : explanation_of(*code, last, i, decider.known.sent)) {
            lines.push_back("  " + paragraph.title + ".");
            if (paragraph.is_first_difference)
                lines.emplace_back("    >>> This is the first step that differs from the truth.");
            for (const std::string& line : paragraph.lines) lines.push_back("    " + line);
        }
    }
    return lines;
}

}  // namespace lrpcsim::app
