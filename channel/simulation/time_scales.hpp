#pragma once

#include "channel/session/session.hpp"

namespace lrpcsim::channel {

// The time scales over which a run is correlated, predicted without simulating. Studies size their runs, warm-ups and
// batches by these.
struct TimeScales {
    double round_trip_s = 0;
    double generation_s = 0;            // from the opening of one to that of the next, if none is damaged
    double burst_s = 0;                 // the longest mean loss burst on a link in use
    double burst_period_s = 0;          // the longest mean time between bursts that matter
    double first_outage_s = HUGE_VAL;   // when a link in use first goes down, or one that is of use returns
    double impairments_a_second = 0;    // packets that are lost or damaged
    Time first_change = never;          // of any link of the network, in use or not
    double source_packet_s = 0;         // between the source's packets, or between the makings of its data packets
    double transmissions_a_second = 0;  // on all links
};

TimeScales time_scales(const Session& session);

}  // namespace lrpcsim::channel
