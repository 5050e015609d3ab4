// The picture of the network. The map has a canvas of its own, since it changes far less often than the packets.

class NetworkView {
    /** @param {Player} player */
    constructor(player) {
        this.player = player;
        this.frame = byId("network");
        this.layout = this.newLayout();
        this.errorMilestones = errorMilestones(player.trace.packets, this.layout);
        /** @type {unknown[]} what the map was last drawn from */
        this.mapInputs = [];
        /** @type {{packet: Packet, at: Point}[]} */
        this.shown = [];
        new ResizeObserver(() => {
            this.layout = this.newLayout();
            this.draw();
        }).observe(this.frame);
        this.frame.addEventListener("click", event => {
            const [packet, node] = [this.packetUnder(event), this.nodeUnder(event)];
            if (node && !packet) player.chooseSink(node.id);
            else player.choose(packet);
        });
        this.frame.addEventListener("mousemove", event => {
            const [packet, node] = [this.packetUnder(event), this.nodeUnder(event)];
            this.frame.title = packet ? `Packet ${packet.record.id}` : node ? `${node.id}: ${roleOf(node)}` : "";
            this.frame.style.cursor = packet ? "pointer" : "";
        });
    }

    newLayout() {
        return new NetworkLayout(this.player.trace.generation, this.frame.clientWidth, this.frame.clientHeight);
    }

    /** @param {MouseEvent} event */
    packetUnder(event) {
        const pointer = pointerIn(event, this.frame);
        const found = nearest(this.shown, ({at}) => distance(at, pointer), 12);
        return found && found.packet;
    }

    /** @param {MouseEvent} event */
    nodeUnder(event) {
        const pointer = pointerIn(event, this.frame);
        return nearest(this.player.trace.generation.nodes, node => distance(this.layout.placeOf(node.id), pointer),
            this.layout.radius + 4);
    }

    draw() {
        const {time, lineage, sink} = this.player;
        const reached = countUpTo(this.errorMilestones, milestone => milestone.time, time);
        const inputs = [this.layout, reached, lineage, sink];
        if (inputs.some((input, index) => input !== this.mapInputs[index])) {
            this.drawMap(this.errorMilestones.slice(0, reached));
        }
        this.mapInputs = inputs;
        this.drawPackets();
    }

    /** @param {ErrorMilestone[]} milestones */
    drawMap(milestones) {
        const {width, height, routes, radius} = this.layout;
        const {nodes, links} = this.player.trace.generation;
        const pen = freshPen(typedById("network-map", HTMLCanvasElement), width, height);
        /** @type {(kind: ErrorMilestone["kind"]) => Set<string | number>} */
        const placesOf = kind => new Set(milestones.filter(each => each.kind === kind).map(each => each.place));
        const [damaging, carrying, reached] = [placesOf("damaged"), placesOf("spoilt"), placesOf("received")];
        this.drawLineage(pen);
        routes.forEach((route, link) => {
            const plain = {colour: "#97a3ae", width: 1, dashes: links[link].air ? [2, 2] : []};
            const stroke = damaging.has(link) ? STROKES.damaged : carrying.has(link) ? STROKES.spoilt : plain;
            route.draw(pen, {...stroke, width: Math.max(1, stroke.width * radius / 14)}, radius / 3 + 1);
        });
        for (const node of nodes) this.drawNode(pen, node, reached.has(node.id));
        this.drawNames(pen);
    }

    /**
     * Shades the links that the chosen packet's relatives cross at any time.
     * @param {Pen} pen
     */
    drawLineage(pen) {
        const {lineage} = this.player;
        if (!lineage) return;
        const relatives = [lineage.packet, ...lineage.ancestors, ...lineage.descendants];
        for (const route of new Set(relatives.flatMap(packet => this.layout.routesOf(packet)))) {
            route.draw(pen, {colour: "#e9edf1", width: this.layout.radius, dashes: []}, 0);
        }
    }

    /** @type {(pen: Pen, node: NetworkNode, hasHadError: boolean) => void} */
    drawNode(pen, node, hasHadError) {
        const {radius} = this.layout;
        const at = this.layout.placeOf(node.id);
        const isChosen = this.player.sink !== null && this.player.sink.sink === node.id;
        if (hasHadError) drawErrorRing(pen, at, 1.4 * radius);
        if (node.role === "sink") outlineSquare(pen, at, 0.8 * radius);
        else if (node.role === "source" || node.decodes) outlinePolygon(pen, at, Array(6).fill(radius));
        else outlineCircle(pen, at, 0.8 * radius);
        pen.fillStyle = node.role === "source" ? FAINT_INK : isChosen ? "#cfe3f4" : "#ffffff";
        pen.fill();
        strokeWith(pen, {colour: INK, width: isChosen ? 2.5 : 1.25, dashes: []});
        if (node.attacks) drawPacket(pen, at, "damaged", radius / 3);
    }

    /**
     * Leaves out a name that would cover another. The pointer still reveals it.
     * @param {Pen} pen
     */
    drawNames(pen) {
        const {radius, width} = this.layout;
        const isRoomy = radius >= 10;
        /** @type {(Point & {half: number})[]} */
        const taken = [];
        pen.font = `${isRoomy ? 12 : 10}px system-ui, sans-serif`;
        pen.textAlign = "center";
        pen.fillStyle = INK;
        pen.strokeStyle = "#ffffff";
        pen.lineWidth = 3;
        pen.setLineDash([]);
        const endsFirst = [...this.player.trace.generation.nodes]
            .sort((a, b) => Number(a.role === "relay") - Number(b.role === "relay"));
        for (const node of endsFirst) {
            const role = isRoomy && roleOf(node) !== "relay" && node.id !== node.role ? ` (${roleOf(node)})` : "";
            const name = shortName(node.id, isRoomy ? 14 : 9) + (node.id.length <= 8 ? role : "");
            const place = this.layout.placeOf(node.id);
            const half = pen.measureText(name).width / 2 + 2;
            // Most links of a node at the top leave downwards.
            const side = isRoomy && node.y < 0.1 ? -1 : 1;
            const [x, y] = [clamp(place.x, half, width - half), place.y + side * (1.4 * radius + 8)];
            if (taken.some(other => Math.abs(other.y - y) < 11 && Math.abs(other.x - x) < other.half + half)) continue;
            taken.push({x, y, half});
            pen.strokeText(name, x, y);
            pen.fillText(name, x, y);
        }
    }

    drawPackets() {
        const {trace, time, lineage} = this.player;
        const {width, height, packetSize} = this.layout;
        const pen = freshPen(typedById("network-packets", HTMLCanvasElement), width, height);
        // A loss or a drop takes no time, so it stays a little to be seen.
        this.shown = trace.packetsDuring(time - trace.usualTrip / 2, time)
            .filter(packet => packet.finish >= time || packet.record.lost || packet.record.dropped)
            .sort((a, b) => DRAWING_ORDER.indexOf(a.condition) - DRAWING_ORDER.indexOf(b.condition))
            .flatMap(packet =>
                this.layout.routesOf(packet).map(route => ({packet, at: route.at(packet.shareOfLinkAt(time))})));
        for (const {packet, at} of this.shown) {
            const kinship = lineage && lineage.kinshipOf(packet);
            pen.globalAlpha = lineage && !kinship ? 2 * UNRELATED_OPACITY : 1;
            if (time >= packet.finish) drawEnding(pen, at, packet, packetSize);
            else drawPacket(pen, at, packet.condition, packetSize);
            if (kinship) drawKinship(pen, at, kinship, packetSize);
        }
    }
}

/** @param {NetworkNode} node */
function roleOf(node) {
    if (node.attacks) return "attacker";
    if (node.also_sink) return "source and sink";
    return node.role === "relay" && node.decodes ? "decodes" : node.role;
}

/**
 * The first time that a link damaged a packet or carried a spoilt one, or that a node received an error.
 * @typedef {{time: number, kind: Condition | "received", place: number | string}} ErrorMilestone
 */

/** @type {(packets: Packet[], layout: NetworkLayout) => ErrorMilestone[]} */
function errorMilestones(packets, layout) {
    /** @type {Map<string, ErrorMilestone>} */
    const firsts = new Map();
    /** @param {ErrorMilestone} milestone */
    const note = milestone => {
        const key = `${milestone.kind} ${milestone.place}`;
        const known = firsts.get(key);
        if (!known || milestone.time < known.time) firsts.set(key, milestone);
    };
    for (const packet of packets.filter(each => each.condition !== "intact")) {
        const {record, condition, start, finish} = packet;
        for (const link of layout.linksOf(packet)) note({time: start, kind: condition, place: link});
        if (record.spoilt && !record.lost && !record.dropped) note({time: finish, kind: "received", place: record.to});
    }
    return [...firsts.values()].sort((a, b) => a.time - b.time);
}
