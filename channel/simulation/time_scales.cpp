#include "channel/simulation/time_scales.hpp"

namespace lrpcsim::channel {
namespace {

TimeScales scales_of_segment(const Session& session) {
    const Plan& plan = session.first_plan();
    TimeScales scales{to_seconds(plan.round_trip),
                      to_seconds(std::max(plan.generation_time, session.data_clock().generation_time()))};
    const DataClock& clock = session.data_clock();
    const double fastest_s = session.packet_bits() / plan.source_bps;
    scales.source_packet_s = std::max(fastest_s, to_seconds(clock.generation_time()) / double(clock.packets()));
    const Network& network = session.network();
    for (const LinkSpec& link : network.as_drawn().links)
        scales.first_change = link.settings.trace ? 0 : scales.first_change;
    for (std::size_t i = 0; i < plan.links.size(); ++i) {
        // A listener's own link is quick to make, and says all that those of superposed transmitters would.
        const LinkSpec& link = network.links[i];
        if (link.is_physical() && link.settings.number("air.transmitters", 1) == 1)
            scales.first_change = std::min(scales.first_change, session.make_link(i).first_change());
    }
    for (std::size_t i = 0; i < plan.links.size(); ++i) {
        if (!plan.links[i].used) continue;
        const Link link = session.make_link(i);
        const double packet_s = to_seconds(session.interval_at(plan, plan.links[i].rate_bps));
        if (network.links[i].is_physical())
            scales.transmissions_a_second += fastest_s / scales.source_packet_s / packet_s;
        scales.burst_s = std::max(scales.burst_s, link.bursts().length * packet_s);
        scales.burst_period_s = std::max(scales.burst_period_s, link.bursts().period * packet_s);
        const bool is_attacked = network.nodes[network.links[i].from].attack != Attack::none;
        scales.impairments_a_second += (link.try_loss() + (is_attacked ? 1 : link.damage_share())) / packet_s;
        for (const double time : session.network().links[i].settings.list("outages"))
            scales.first_outage_s = std::min(scales.first_outage_s, time);
    }
    if (const std::vector<Timetable::Change>& changes = session.timetable().changes(); changes.size() > 1)
        scales.first_outage_s = std::min(scales.first_outage_s, to_seconds(changes[1].time - network.replan_delay));
    scales.impairments_a_second += session.traffic().feedback ? session.traffic().ack_loss / scales.generation_s : 0;
    return scales;
}

}  // namespace

TimeScales time_scales(const Session& session) {
    TimeScales scales = scales_of_segment(session);
    const double own_round_trip_s = scales.round_trip_s;
    for (const std::shared_ptr<const Session>& next : session.next_segments()) {
        const TimeScales later = time_scales(*next);
        scales = {std::max(scales.round_trip_s, own_round_trip_s + later.round_trip_s),
                  std::max(scales.generation_s, later.generation_s),
                  std::max(scales.burst_s, later.burst_s),
                  std::max(scales.burst_period_s, later.burst_period_s),
                  std::min(scales.first_outage_s, later.first_outage_s),
                  scales.impairments_a_second + later.impairments_a_second,
                  scales.first_change,
                  std::max(scales.source_packet_s, later.source_packet_s),
                  scales.transmissions_a_second + later.transmissions_a_second};
    }
    return scales;
}

}  // namespace lrpcsim::channel
