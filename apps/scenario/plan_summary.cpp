#include "apps/scenario/plan_summary.hpp"

#include <array>

namespace lrpcsim::app {
namespace {

// A radio's wave stands for the link that the user drew from its transmitter to its listener.
std::vector<std::size_t> drawn_links(const channel::Network& network, const channel::Route& route) {
    std::vector<std::size_t> links;
    for (const channel::Route::Hop& hop : route.hops) {
        const channel::LinkKind kind = network.links[hop.link].kind;
        if (kind == channel::LinkKind::wire || kind == channel::LinkKind::air_link)
            links.push_back(network.drawn_link(hop.link));
    }
    return links;
}

// Routes that differ only in their trees, or in the turns of their radios, make one path.
void add_route(const channel::Network& network, const channel::Route& route, std::vector<PlanSummary::Path>& paths) {
    const channel::Network& drawn = network.as_drawn();
    const std::vector<std::size_t> links = drawn_links(network, route);
    auto path = std::ranges::find(paths, links, &PlanSummary::Path::links);
    if (path == paths.end()) {
        path = paths.insert(path, {{drawn.nodes[drawn.links[links.front()].from].id}, links});
        for (const std::size_t link : links) path->nodes.push_back(drawn.nodes[drawn.links[link].to].id);
    }
    path->rate_bps += route.rate_bps;
    path->arriving_bps += route.rate_bps * route.survival;
}

}  // namespace

PlanSummary summary_of(const channel::Session& session) {
    PlanSummary summary;
    channel::SolverStatus worst = channel::SolverStatus::optimal;
    std::multimap<channel::Time, channel::SolverStatus> later_plans;
    for (const channel::Session* segment : session.segments()) {
        const channel::Network& network = segment->network();
        const channel::Timetable& timetable = segment->timetable();
        const std::size_t first = summary.sinks.size();
        for (const std::size_t sink : segment->sinks()) summary.sinks.push_back({network.nodes[sink].id});
        for (const channel::Route& route : timetable.at(0).routes)
            add_route(network, route, summary.sinks[first + route.sink].paths);
        summary.token_bytes = std::max(summary.token_bytes, segment->token_bytes());
        summary.omits_bad_links |= segment->first_plan().omits_bad_links;
        worst = std::max(worst, segment->first_plan().status);
        // Plans are numbered in the order in which they first come into force.
        for (std::size_t last = 0; const channel::Timetable::Change& change : timetable.changes()) {
            if (change.plan > last) later_plans.emplace(change.time, timetable.plans()[last = change.plan].status);
        }
    }
    for (PlanSummary::Sink& sink : summary.sinks)
        std::ranges::stable_sort(sink.paths, std::greater(), &PlanSummary::Path::rate_bps);
    summary.status = name(worst);
    for (const auto& [time, status] : later_plans)
        summary.changes.emplace_back(channel::to_seconds(time), name(worst = std::max(worst, status)));
    return summary;
}

PlanSummary PlanSummary::after(double seconds) const {
    PlanSummary summary = *this;
    for (; summary.later_plans < changes.size() && changes[summary.later_plans].first < seconds; ++summary.later_plans)
        summary.status = changes[summary.later_plans].second;
    return summary;
}

std::string solver_warning(const PlanSummary& plan) {
    if (plan.status == name(channel::SolverStatus::optimal)) return {};
    return std::string("the linear program that plans this network ") +
           (plan.status == name(channel::SolverStatus::cut_short) ? "reached its limit of work"
                                                                  : "failed its check of accuracy") +
           ", so a better schedule may exist; the run itself is exact, but do not take its goodput for the scheme's "
           "best";
}

}  // namespace lrpcsim::app
