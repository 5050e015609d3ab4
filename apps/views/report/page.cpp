#include "apps/views/report/page.hpp"

#include <set>

#include <fmt/format.h>

#include "apps/views/report/svg.hpp"

namespace lrpcsim::app {
namespace {

constexpr std::string_view style_sheet = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 1280px; margin: 2em auto; padding: 0 1em; }
h1, p, li, figcaption { overflow-wrap: anywhere; max-width: 1040px; }
h2 { margin-top: 1.8em; border-bottom: 1px solid #ddd; }
p { margin: .4em 0; }
figure { margin: 1em 0; }
svg { max-width: 100%; height: auto; }
figcaption, footer { color: #555; font-size: 13px; }
footer { margin-top: 3em; }
.scroll { overflow: auto; max-height: 36em; margin: 1em 0; }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 2px 7px; text-align: left; vertical-align: top; }
th { position: sticky; top: 0; background: #eef2f5; vertical-align: bottom; }
td { border-bottom: 1px solid #eee; }
.number { text-align: right; }
td.number { white-space: nowrap; }
.stacked table, .stacked tbody { display: block; }
.stacked tr { display: flex; flex-wrap: wrap; padding: 5px 0; border-bottom: 1px solid #bbb; }
.stacked td { border: 0; padding: 0 14px 0 0; text-align: left; white-space: normal; overflow-wrap: anywhere; }
.stacked td::before { content: attr(data-heading) " "; color: #666; }
.stacked thead, .stacked td:empty, .stacked tr[hidden] { display: none; }
.shown { white-space: nowrap; }
.filters label { display: inline-block; margin-right: 1em; white-space: nowrap; }
.filters select { max-width: min(18em, 60vw); }
)";

// It follows its table, which follows its bar of controls. A page may have several, so each runs in a block.
constexpr std::string_view filter_script = R"(
const bar = document.currentScript.previousElementSibling.previousElementSibling;
const controls = [...bar.querySelectorAll('select, input')];
const rows = [...bar.nextElementSibling.querySelectorAll('tbody tr')];
const passes = (row, control) => control.tagName === 'INPUT'
  ? [...row.cells].some(cell => cell.textContent.toLowerCase().includes(control.value.toLowerCase()))
  : control.selectedIndex === 0 || row.cells[control.dataset.column].textContent === control.value;
function filter() {
  for (const row of rows) row.hidden = !controls.every(control => passes(row, control));
  bar.querySelector('.shown').textContent = `${rows.filter(row => !row.hidden).length} of ${rows.length} shown`;
}
for (const control of controls) for (const event of ['input', 'change']) control.addEventListener(event, filter);
filter();
)";

// A table that is too wide even with its text wrapped becomes a list of rows, each cell after its heading.
constexpr std::string_view fitting_script = R"(
function fitTables() {
  for (const box of document.querySelectorAll('.scroll')) {
    box.classList.remove('stacked');
    if (box.scrollWidth <= box.clientWidth) continue;
    const headings = [...box.querySelectorAll('th')].map(cell => cell.textContent);
    for (const cell of box.querySelectorAll('td')) cell.dataset.heading = headings[cell.cellIndex];
    box.classList.add('stacked');
  }
}
addEventListener('resize', fitTables);
fitTables();
)";

std::string table_html(const Table& table, std::string_view attributes) {
    std::vector<std::string_view> classes;
    std::string html = fmt::format(R"(<div class="scroll"><table{}><thead><tr>)", attributes);
    for (std::size_t j = 0; j < table.heading.size(); ++j) {
        classes.emplace_back(table.is_numeric(j) ? R"( class="number")" : "");
        html += fmt::format("<th{}>{}</th>", classes[j], escaped(table.heading[j]));
    }
    html += "</tr></thead><tbody>\n";
    for (const std::vector<std::string>& row : table.rows) {
        html += "<tr>";
        for (std::size_t j = 0; j < row.size(); ++j) html += fmt::format("<td{}>{}</td>", classes[j], escaped(row[j]));
        html += "</tr>\n";
    }
    return html + "</tbody></table></div>\n";
}

}  // namespace

Page::Page(const StudyPaths& paths, const std::string& title) : paths_(paths), title_(escaped(title)) {}

void Page::heading(const std::string& text) {
    body_ += "<h2>" + escaped(text) + "</h2>\n";
}

void Page::paragraph(const std::string& text) {
    body_ += "<p>" + escaped(text) + "</p>\n";
}

void Page::preformatted(const std::vector<std::string>& lines) {
    body_ += R"(<pre style="white-space: pre-wrap">)";
    for (const std::string& line : lines) body_ += escaped(line) + "\n";
    body_ += "</pre>\n";
}

void Page::link(const std::string& file, const std::string& text) {
    body_ += fmt::format("<p><a href=\"{}\">{}</a></p>\n", escaped(file), escaped(text));
}

void Page::list(const std::vector<std::string>& items) {
    if (items.empty()) return;
    body_ += "<ul>\n";
    for (const std::string& item : items) body_ += "<li>" + escaped(item) + "</li>\n";
    body_ += "</ul>\n";
}

void Page::table(const Table& table) {
    body_ += table_html(table, "");
}

void Page::filterable_table(std::string_view id, const Table& table, const std::vector<std::size_t>& menu_columns) {
    body_ += fmt::format(R"(<p class="filters" id="{}-filters">)", id);
    for (const std::size_t column : menu_columns) {
        std::set<std::string> values;
        for (const std::vector<std::string>& row : table.rows) values.insert(escaped(row[column]));
        body_ += fmt::format(R"(<label>{} <select data-column="{}"><option value="">all</option>)",
                             escaped(table.heading[column]), column);
        for (const std::string& value : values) body_ += fmt::format(R"(<option value="{0}">{0}</option>)", value);
        body_ += "</select></label>\n";
    }
    body_ += fmt::format(
        R"(<label>search <input type="search"></label> <span class="shown"></span></p>{}<script>{{{}}}</script>)",
        table_html(table, fmt::format(R"( id="{}")", id)), filter_script);
}

void Page::figure(const std::string& name, const std::string& svg, const std::string& caption) {
    write_file(paths_.charts() / (name + ".svg"), svg);
    body_ +=
        fmt::format("<figure>\n{}<figcaption>{} (charts/{}.svg)</figcaption></figure>\n", svg, escaped(caption), name);
}

void Page::write(const std::string& footer) const {
    write_file(paths_.report(), fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>{0}</title><style>{1}</style></head>
<body><h1>{0}</h1>
{2}<footer>{3}</footer><script>{4}</script></body></html>
)",
                                            title_, style_sheet, body_, escaped(footer), fitting_script));
}

}  // namespace lrpcsim::app
