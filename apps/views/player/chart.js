// The chart of nodes against time. Its canvas covers only the part in view, and playing only slides a veil over it.

const AXIS_HEIGHT = 24;
const CHART_PADDING = 14;
const MOST_ZOOM = 1024;
const LEGIBLE_LANE_HEIGHT = 14;

class ChartView {
    /** @param {Player} player */
    constructor(player) {
        this.player = player;
        this.scroller = byId("chart");
        this.window = byId("chart-window");
        this.nodes = inOrderOfFlow(player.trace.generation);
        this.lanes = new Map(this.nodes.map((node, lane) => [node.id, lane]));
        this.zoom = 1;
        this.laneHeight = this.markSize = 0;
        this.width = this.height = this.namesWidth = this.pixelsPerSecond = this.left = this.top = 0;
        /** @type {unknown[]} what the lines were last drawn from */
        this.lineInputs = [];
        this.followedTime = player.time;
        this.followedLineage = player.lineage;
        this.measure();
        this.listen();
    }

    listen() {
        new ResizeObserver(() => requestAnimationFrame(() => this.zoomBy(1))).observe(this.scroller);
        this.scroller.addEventListener("scroll", () => {
            this.readScroll();
            this.draw();
        });
        this.window.addEventListener("wheel", event => {
            if (!event.ctrlKey) return;
            event.preventDefault();
            this.zoomBy(2 ** clamp(-event.deltaY / 100, -1, 1), this.timeAt(pointerIn(event, this.window).x));
        }, {passive: false});
        this.window.addEventListener("pointerdown", event => {
            if (pointerIn(event, this.window).y >= AXIS_HEIGHT) return;
            this.window.setPointerCapture(event.pointerId);
            this.onPointerMove(event);
        });
        this.window.addEventListener("pointermove", event => this.onPointerMove(event));
        let pressedOnAxis = false;
        this.window.addEventListener("mousedown", event => {
            pressedOnAxis = pointerIn(event, this.window).y < AXIS_HEIGHT;
        });
        this.window.addEventListener("click", event => {
            if (pressedOnAxis) return;
            const pointer = pointerIn(event, this.window);
            const node = this.nodeNamedAt(pointer);
            if (node) this.player.chooseSink(node.id);
            else this.player.choose(this.packetAt(pointer));
        });
    }

    /** @param {PointerEvent} event */
    onPointerMove(event) {
        const pointer = pointerIn(event, this.window);
        if (this.window.hasPointerCapture(event.pointerId)) {
            this.player.pauseAt(this.timeAt(clamp(pointer.x, this.namesWidth + 1, this.width - 1)));
            return;
        }
        const node = this.nodeNamedAt(pointer);
        const packet = node ? null : this.packetAt(pointer);
        this.window.title = packet ? `Packet ${packet.record.id}` : node ? node.id : "";
        this.window.style.cursor = pointer.y < AXIS_HEIGHT ? "ew-resize" : packet ? "pointer" : "";
    }

    measure() {
        // Many lanes start thin, so that all are in view, and grow with the zoom until their names fit.
        const count = this.nodes.length;
        this.laneHeight = Math.max(Math.floor(260 / count),
            clamp(Math.floor(400 * this.zoom / count), 2, LEGIBLE_LANE_HEIGHT));
        this.markSize = clamp(this.laneHeight / 6, 1, 2.75);
        const extent = byId("chart-extent").style;
        extent.height = `${AXIS_HEIGHT + count * this.laneHeight + 6}px`;
        this.width = this.scroller.clientWidth;
        this.height = this.scroller.clientHeight;
        this.namesWidth = 16 + 7.5 * Math.max(1, ...this.nodes.map(node => this.nameOf(node.id).length));
        const timeWidth = Math.max(1, this.width - this.namesWidth - 2 * CHART_PADDING);
        this.pixelsPerSecond = timeWidth * this.zoom / this.player.trace.span;
        extent.width = `${this.width + timeWidth * (this.zoom - 1)}px`;
        this.window.style.width = `${this.width}px`;
        this.window.style.height = `${this.height}px`;
    }

    readScroll() {
        this.left = this.scroller.scrollLeft;
        this.top = this.scroller.scrollTop;
    }

    /** @type {(x: number, y: number) => void} */
    scrollBy(x, y) {
        this.scroller.scrollTo(this.left + x, this.top + y);
        this.readScroll();
    }

    /**
     * @param {number} factor
     * @param {number} anchor the time that stays where it is
     */
    zoomBy(factor, anchor = clamp(this.player.time, this.timeAt(this.namesWidth), this.timeAt(this.width))) {
        const x = this.xOf(anchor);
        this.zoom = clamp(this.zoom * factor, 1, MOST_ZOOM);
        this.measure();
        this.scrollBy(this.xOf(anchor) - x, 0);
        if (factor > 1) this.reveal(this.packetsOfInterest(anchor));
        this.draw();
    }

    /** @param {number} time */
    xOf(time) {
        return this.namesWidth + CHART_PADDING + (time - this.player.trace.start) * this.pixelsPerSecond - this.left;
    }

    /** @param {number} x */
    timeAt(x) {
        return this.player.trace.start + (x + this.left - this.namesWidth - CHART_PADDING) / this.pixelsPerSecond;
    }

    /** @param {string} id */
    yOf(id) {
        return AXIS_HEIGHT + ((this.lanes.get(id) || 0) + 0.5) * this.laneHeight - this.top;
    }

    /** @param {Packet} packet */
    linesOf({record, start, finish, reach}) {
        return record.senders.map(sender => {
            const y = this.yOf(sender);
            return {from: {x: this.xOf(start), y}, to: {x: this.xOf(finish), y: y + reach * (this.yOf(record.to) - y)}};
        });
    }

    /** @param {Point} pointer */
    nodeNamedAt({x, y}) {
        return x < this.namesWidth ? nearest(this.nodes, node => Math.abs(this.yOf(node.id) - y), 12) : null;
    }

    /** @param {Point} pointer */
    packetAt(pointer) {
        const reach = 8;
        const near = this.player.trace.packetsDuring(this.timeAt(pointer.x - reach), this.timeAt(pointer.x + reach));
        // A thick line is hit anywhere on its width.
        return nearest(near, packet => Math.min(...this.linesOf(packet).map(({from, to}) =>
            distanceToSegment(pointer, from, to) - STROKES[packet.condition].width / 2)), reach);
    }

    /** Turns a page at a time, and only when the time or the choice has changed, so as not to fight the user. */
    follow() {
        const {time, lineage} = this.player;
        const x = this.xOf(time);
        if (time !== this.followedTime && (x < this.namesWidth || x > this.width)) {
            const share = time > this.followedTime ? 0.15 : 0.85;
            this.scrollBy(x - this.namesWidth - share * (this.width - this.namesWidth), 0);
            this.reveal(this.packetsOfInterest(time));
        }
        if (lineage && lineage !== this.followedLineage) this.reveal([lineage.packet]);
        this.followedTime = time;
        this.followedLineage = lineage;
    }

    /** @param {number} time */
    packetsOfInterest(time) {
        const {trace, lineage} = this.player;
        const moving = trace.packetsDuring(time, time);
        const related = moving.filter(packet => lineage && lineage.kinshipOf(packet));
        return related.length ? related : moving;
    }

    /**
     * Scrolls up or down to these packets, unless one of them is in view.
     * @param {Packet[]} packets
     */
    reveal(packets) {
        const lines = packets.flatMap(packet => this.linesOf(packet));
        if (!lines.length || lines.some(line => this.isInView(line))) return;
        const heights = lines.map(({from, to}) => (from.y + to.y) / 2).sort((a, b) => a - b);
        this.scrollBy(0, heights[heights.length >> 1] - this.height / 2);
    }

    /** @param {{from: Point, to: Point}} line */
    isInView({from, to}) {
        return Math.max(from.y, to.y) > AXIS_HEIGHT && Math.min(from.y, to.y) < this.height;
    }

    draw() {
        this.follow();
        const {time, lineage, sink} = this.player;
        const inputs = [this.left, this.top, this.width, this.height, this.zoom, lineage, sink];
        if (inputs.some((input, index) => input !== this.lineInputs[index])) {
            drawChart(freshPen(typedById("chart-lines", HTMLCanvasElement), this.width, this.height), this);
        }
        this.lineInputs = inputs;
        const future = byId("chart-future").style;
        const x = this.xOf(time);
        future.transform = `translateX(${clamp(x - 1, this.namesWidth, this.width)}px)`;
        future.borderLeftColor = x < this.namesWidth ? "transparent" : "";
    }

    namedNodes() {
        return this.nodes.filter((_, lane) => lane % Math.ceil(LEGIBLE_LANE_HEIGHT / this.laneHeight) === 0);
    }

    /** @param {string} id */
    nameOf(id) {
        return shortName(id, this.width < 500 ? 8 : 14);
    }
}

/**
 * Sources first, sinks last, and relays by their hops from a source, so that most packets run downwards.
 * @param {Generation} generation
 */
function inOrderOfFlow({nodes, links}) {
    const hops = new Map(nodes.filter(node => node.role === "source").map(node => [node.id, 0]));
    for (const [id, count] of hops) {
        for (const link of links) if (link.from === id && !hops.has(link.to)) hops.set(link.to, count + 1);
    }
    /** @param {NetworkNode} node */
    const depthOf = node => (node.role === "sink" ? nodes.length : 0) + (hops.get(node.id) || 0);
    return [...nodes].sort((a, b) => depthOf(a) - depthOf(b));
}
