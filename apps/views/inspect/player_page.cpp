#include "apps/views/inspect/player_page.hpp"

#include <fmt/format.h>

#include "apps/formats/word_lines.hpp"
#include "apps/views/inspect/steps_text.hpp"
#include "apps/views/inspect/transmissions.hpp"
#include "apps/views/report/layout.hpp"

namespace lrpcsim::app {
namespace {

// The files of apps/views/player, as player_html, player_style and player_script.
#include <player_files.inc>

// A hopeless generation has hundreds of tries, and the last tell the most.
constexpr std::size_t most_tries_explained = 12;

Json nodes_json(const channel::Network& drawn) {
    GraphSketch graph{drawn.source()};
    for (const channel::NodeSpec& node : drawn.nodes)
        graph.places.push_back(node.longitude && node.latitude ? std::optional(Spot{*node.longitude, *node.latitude})
                                                               : std::nullopt);
    for (const channel::LinkSpec& link : drawn.links) graph.edges.emplace_back(link.from, link.to);
    const Spot box{880, 580};
    const std::vector<Spot> spots = lay_out(graph, box);
    Json nodes = Json::array();
    for (const channel::NodeSpec& node : drawn.nodes) {
        const Spot& spot = spots[nodes.size()];
        nodes.push_back({{"id", node.id},
                         {"role", node.role == channel::Role::air ? "relay" : name(node.role)},
                         {"also_sink", node.also_sink},
                         {"decodes", node.decodes},
                         {"attacks", node.attack != channel::Attack::none},
                         {"x", spot.x / box.x},
                         {"y", spot.y / box.y}});
    }
    return nodes;
}

Json tries_json(const WatchedGeneration& watched, const WatchedGeneration::Decider& decider) {
    Json tries = Json::array();
    for (const WatchedGeneration::Try& one : decider.tries) {
        const bool is_explained = decider.tries.size() - tries.size() <= most_tries_explained;
        Json attempts = Json::array();
        for (std::size_t i = 0; i < one.recorded.decoders.size(); ++i) {
            Json explanation = Json::array();
            for (const Paragraph& paragraph :
                 is_explained ? explanation_of(*watched.scheme->code(), one.recorded, i, decider.known.sent)
                              : std::vector<Paragraph>{
                                    {fmt::format("Only the last {} tries show their steps", most_tries_explained)}})
                explanation.push_back({{"title", paragraph.title},
                                       {"lines", paragraph.lines},
                                       {"is_first_difference", paragraph.is_first_difference}});
            const Attempt& attempt = one.recorded.decoders[i].attempt;
            attempts.push_back(
                {{"decoder", attempt.decoder}, {"result", result_name(attempt.failure)}, {"explanation", explanation}});
        }
        tries.push_back({{"after", one.after},
                         {"time_s", one.time_s},
                         {"packets", one.packets},
                         {"result", result_name(one.recorded.failure)},
                         {"attempts", attempts}});
    }
    return tries;
}

// One pass, so that a placeholder in a user's text stays text.
std::string filled(std::string_view page, const std::map<std::string_view, std::string>& parts) {
    std::string text;
    for (std::size_t open = page.find("{{"); open != std::string_view::npos; open = page.find("{{")) {
        const std::size_t close = page.find("}}", open);
        text.append(page.substr(0, open)).append(parts.at(page.substr(open + 2, close - open - 2)));
        page.remove_prefix(close + 2);
    }
    return text.append(page);
}

}  // namespace

std::string player_page(const WatchedGeneration& watched,
                        const std::map<std::size_t, std::vector<std::string>>& stories) {
    const channel::Network& drawn = watched.network->as_drawn();
    const LogRecord& first = watched.deciders.begin()->second.record;
    const std::string title = fmt::format("Generation {} of {}", first.generation, first.scheme);
    Json data{{"title", title},
              {"scheme", first.scheme},
              {"generation", first.generation},
              {"ring", watched.scheme->shape().ring.name()},
              {"size", watched.scheme->size()},
              {"nodes", nodes_json(drawn)},
              {"links", Json::array()},
              {"transmissions", transmissions_json(watched)},
              {"sinks", Json::array()}};
    for (const channel::LinkSpec& link : drawn.links)
        data["links"].push_back(
            {{"from", drawn.nodes[link.from].id}, {"to", drawn.nodes[link.to].id}, {"air", link.is_radio()}});
    const std::size_t m = watched.scheme->code() ? watched.scheme->code()->m() : SIZE_MAX;
    for (const auto& [node, decider] : watched.deciders) {
        data["sinks"].push_back({{"sink", decider.record.sink},
                                 {"is_relay", decider.record.is_relay},
                                 {"outcome", decider.record.outcome},
                                 {"decided_s", decider.decided_s},
                                 {"story", stories.at(node)},
                                 {"true_error", true_error_lines(decider.known, m)},
                                 {"tries", tries_json(watched, decider)}});
    }
    // No text inside a script element may look like a tag.
    std::string json;
    for (const char c : json_text(data)) c == '<' ? json += "\\u003c" : json += c;
    return filled(player_html, {{"title", escaped(title)},
                                {"style", player_style},
                                {"data", json},
                                {"script", player_script + std::string("main();\n")}});
}

}  // namespace lrpcsim::app
