#pragma once

#include "apps/scenario/scenario.hpp"
#include "apps/study/folder/folder.hpp"
#include "apps/views/tables/table.hpp"

namespace lrpcsim::app {

// The report's page. Every method takes plain text and escapes it.
class Page {
  public:
    Page(const StudyPaths& paths, const std::string& title);

    void heading(const std::string& text);
    void paragraph(const std::string& text);
    void list(const std::vector<std::string>& items);
    void preformatted(const std::vector<std::string>& lines);
    // `file` is relative to the study's folder.
    void link(const std::string& file, const std::string& text);
    void table(const Table& table);
    // With a search box, and a menu for each of these columns.
    void filterable_table(std::string_view id, const Table& table, const std::vector<std::size_t>& menu_columns);
    // Also writes charts/NAME.svg.
    void figure(const std::string& name, const std::string& svg, const std::string& caption);
    void write(const std::string& footer) const;

  private:
    const StudyPaths& paths_;
    std::string title_;
    std::string body_;
};

void add_run_sections(Page& page, const SavedStudy& study, const Scenario* scenario);
void add_time_sections(Page& page, const Results& results);
void add_dfr_sections(Page& page, const FailureResults& results);

}  // namespace lrpcsim::app
