// What the views look up in a generation: its events in order, and which packet was made from which.

/** @typedef {"intact" | "damaged" | "spoilt"} Condition */
/** @typedef {{time: number, text: string}} TraceEvent */

class Packet {
    /**
     * @param {Transmission} record
     * @param {number} index its place in the order of sending
     * @param {number} tripSeconds how long it took to cross its link, or would have taken
     */
    constructor(record, index, tripSeconds) {
        this.record = record;
        this.index = index;
        /** @type {Condition} */
        this.condition = record.damaged ? "damaged" : record.spoilt ? "spoilt" : "intact";
        // A loss has no place or time of its own, so it is shown part of the way along the link.
        this.reach = record.arrived_s === null ? 0.6 : 1;
        this.start = record.sent_s;
        this.finish = record.arrived_s === null ? record.sent_s + this.reach * tripSeconds : record.arrived_s;
        /** @type {Packet[]} */
        this.inputs = [];
        /** @type {Packet[]} */
        this.outputs = [];
    }

    /** @param {number} time */
    shareOfLinkAt(time) {
        return time >= this.finish ? this.reach : this.reach * (time - this.start) / (this.finish - this.start);
    }

    /** @returns {TraceEvent[]} */
    events() {
        const {id, senders, to, lost, dropped} = this.record;
        const name = `${this.condition === "intact" ? "" : `${this.condition} `}packet ${id}`;
        const ending = lost ? `${name} is lost on its way to ${to}`
            : dropped ? `${to} drops ${name} (${inWords(dropped)})` : `${to} receives ${name}`;
        return [{time: this.start, text: `${senders.join(" + ")} sends ${name} to ${to}`},
            {time: this.finish, text: ending}];
    }
}

/** A chosen packet and its relatives. */
class Lineage {
    /** @param {Packet} packet */
    constructor(packet) {
        this.packet = packet;
        this.ancestors = reachedFrom(packet, each => each.inputs);
        this.descendants = reachedFrom(packet, each => each.outputs);
    }

    /** @param {Packet} packet */
    kinshipOf(packet) {
        if (packet === this.packet) return "chosen";
        if (this.ancestors.has(packet)) return "ancestor";
        return this.descendants.has(packet) ? "descendant" : null;
    }

    /** The damaged ancestors whose error no node on the way removed. */
    originsOfError() {
        const carriers = reachedFrom(this.packet, each => each.inputs.filter(input => input.record.spoilt));
        return [...carriers].filter(packet => packet.record.damaged);
    }
}

/** @type {(packet: Packet, neighbours: (packet: Packet) => Packet[]) => Set<Packet>} */
function reachedFrom(packet, neighbours) {
    const reached = new Set(neighbours(packet));
    for (const each of reached) neighbours(each).forEach(next => reached.add(next));
    return reached;
}

/**
 * @param {Transmission[]} records
 * @returns {Packet[]}
 */
function linkedPackets(records) {
    /** @type {Map<number, number>} */
    const delays = new Map();
    for (const {link, arrived_s, end_s} of records) {
        if (arrived_s !== null) delays.set(link, arrived_s - end_s);
    }
    const packets = records.map((record, index) =>
        new Packet(record, index, record.end_s - record.sent_s + (delays.get(record.link) || 0)));
    const withId = new Map(packets.map(packet => [packet.record.id, packet]));
    for (const packet of packets) {
        packet.inputs = packet.record.inputs.flatMap(id => withId.get(id) || []);
        for (const input of packet.inputs) input.outputs.push(packet);
    }
    return packets;
}

/**
 * @param {Sink} sink
 * @returns {TraceEvent[]}
 */
function sinkEvents({sink, tries, decided_s, outcome}) {
    return [...tries.map(each => ({time: each.time_s, text: `${sink} tries to decode: ${inWords(each.result)}`})),
        {time: decided_s, text: `the outcome at ${sink} is “${outcome}”`}];
}

class Trace {
    /** @param {Generation} generation */
    constructor(generation) {
        this.generation = generation;
        this.packets = linkedPackets(generation.transmissions);
        this.events = [...this.packets.flatMap(packet => packet.events()), ...generation.sinks.flatMap(sinkEvents)]
            .sort((a, b) => a.time - b.time);
        this.start = this.events.length ? this.events[0].time : 0;
        this.end = this.events.length ? this.events[this.events.length - 1].time : 0;
        /** Never 0, since the views divide by it. */
        this.span = this.end - this.start || 1e-3;
        const trips = this.packets.map(packet => packet.finish - packet.start).sort((a, b) => a - b);
        this.usualTrip = trips[trips.length >> 1] || this.span / 10;
        this.longestTrip = trips[trips.length - 1] || 0;
    }

    /** @param {number} time */
    sentBy(time) {
        return countUpTo(this.packets, packet => packet.start, time);
    }

    /** @type {(from: number, to: number) => Packet[]} */
    packetsDuring(from, to) {
        return this.packets.slice(this.sentBy(from - 2 * this.longestTrip - this.usualTrip), this.sentBy(to))
            .filter(packet => packet.finish >= from);
    }

    /** @param {number} time */
    eventsBy(time) {
        return countUpTo(this.events, event => event.time, time);
    }

    /** @param {number} time */
    eventTimeAfter(time) {
        const next = this.events[this.eventsBy(time)];
        return next ? next.time : this.end;
    }

    /** @param {number} time */
    eventTimeBefore(time) {
        let count = this.eventsBy(time);
        while (count > 0 && this.events[count - 1].time === time) count--;
        return count > 0 ? this.events[count - 1].time : this.start;
    }

    /**
     * The last event up to this time, with those that happened at the same instant.
     * @param {number} time
     */
    latestEvents(time) {
        const end = this.eventsBy(time);
        let first = end;
        while (first > 0 && this.events[first - 1].time === this.events[end - 1].time) first--;
        return this.events.slice(first, end);
    }
}
