// The state that all views share: the time, the speed, and the chosen packet and sink.

class Player {
    /** @param {Trace} trace */
    constructor(trace) {
        this.trace = trace;
        this.time = trace.start;
        this.playing = false;
        this.speed = 1;
        /** @type {Lineage | null} */
        this.lineage = null;
        /** @type {Sink | null} */
        this.sink = trace.generation.sinks.find(sink => !sink.is_relay && sink.outcome !== "delivered")
            || trace.generation.sinks.find(sink => !sink.is_relay) || trace.generation.sinks[0] || null;
        /** @type {{draw(): void}[]} */
        this.views = [];
        // At speed 1 a packet takes about a second to cross a link, unless the whole would be too short or too long.
        this.simulatedPerSecond = trace.span / clamp(trace.span / trace.usualTrip, 6, 60);
        this.lastFrameMs = 0;
        this.frameIsDue = false;
    }

    draw() {
        for (const view of this.views) view.draw();
    }

    togglePlaying() {
        this.playing = !this.playing;
        if (this.playing && this.time >= this.trace.end) this.time = this.trace.start;
        this.lastFrameMs = performance.now();
        this.requestFrame();
        this.draw();
    }

    requestFrame() {
        if (this.frameIsDue || !this.playing) return;
        this.frameIsDue = true;
        requestAnimationFrame(nowMs => {
            this.frameIsDue = false;
            if (this.playing) this.advance(nowMs);
            this.requestFrame();
        });
    }

    /** @param {number} nowMs */
    advance(nowMs) {
        // A hidden tab gets no frames, and should go on from where it was.
        const seconds = clamp((nowMs - this.lastFrameMs) / 1000, 0, 0.25);
        this.lastFrameMs = nowMs;
        this.time = Math.min(this.trace.end, this.time + seconds * this.speed * this.simulatedPerSecond);
        this.playing = this.time < this.trace.end;
        this.draw();
    }

    /** @param {number} time */
    pauseAt(time) {
        this.playing = false;
        this.time = clamp(time, this.trace.start, this.trace.end);
        this.draw();
    }

    /** @param {1 | -1} direction */
    step(direction) {
        this.pauseAt(direction > 0 ? this.trace.eventTimeAfter(this.time) : this.trace.eventTimeBefore(this.time));
    }

    /** @param {Packet | null} packet */
    choose(packet) {
        this.lineage = packet && new Lineage(packet);
        this.draw();
    }

    /**
     * Chooses a packet, and goes to a time when it is on its link.
     * @param {Packet | undefined} packet
     */
    visit(packet) {
        if (!packet) return;
        this.lineage = new Lineage(packet);
        this.pauseAt((packet.start + packet.finish) / 2);
    }

    /** @param {1 | -1} direction */
    visitNeighbour(direction) {
        const {packets} = this.trace;
        if (this.lineage) this.visit(packets[this.lineage.packet.index + direction]);
        else if (direction > 0) this.visit(packets.find(packet => packet.finish >= this.time));
        else this.visit(packets[this.trace.sentBy(this.time) - 1]);
    }

    visitNextDamaged() {
        const damaged = this.trace.packets.filter(packet => packet.record.damaged);
        const {lineage, time} = this;
        this.visit(damaged.find(packet => lineage ? packet.index > lineage.packet.index : packet.finish >= time)
            || damaged[0]);
    }

    /** @param {string} id of a node; nothing changes unless it decodes */
    chooseSink(id) {
        this.sink = this.trace.generation.sinks.find(sink => sink.sink === id) || this.sink;
        this.draw();
    }
}
