// Draws the part of the chart that is in view.

const MOST_PACKETS_IN_DETAIL = 1500;

/** @type {(pen: Pen, chart: ChartView) => void} */
function drawChart(pen, chart) {
    drawChartLanes(pen, chart);
    drawChartWaits(pen, chart);
    drawChartPackets(pen, chart);
    drawChartTries(pen, chart);
    drawChartNames(pen, chart);
    drawChartAxis(pen, chart);
}

/** @type {(pen: Pen, chart: ChartView) => void} */
function drawChartLanes(pen, chart) {
    const {sink} = chart.player;
    pen.fillStyle = "#e6f0f9";
    const band = Math.min(chart.laneHeight, LEGIBLE_LANE_HEIGHT);
    if (sink) pen.fillRect(0, chart.yOf(sink.sink) - band / 2, chart.width, band);
    pen.fillStyle = "#d5dbe1";
    for (const node of chart.namedNodes()) pen.fillRect(0, Math.floor(chart.yOf(node.id)), chart.width, 1);
}

/**
 * Joins the chosen packet's relatives across the time that they wait at a relay.
 * @type {(pen: Pen, chart: ChartView) => void}
 */
function drawChartWaits(pen, chart) {
    const {lineage} = chart.player;
    if (!lineage) return;
    pen.fillStyle = FAINT_INK;
    for (const packet of [lineage.packet, ...lineage.ancestors, ...lineage.descendants]) {
        const used = packet.outputs.reduce((latest, output) =>
            lineage.kinshipOf(output) ? Math.max(latest, output.start) : latest, packet.finish);
        const x = chart.xOf(packet.finish);
        pen.fillRect(x, Math.floor(chart.yOf(packet.record.to)), chart.xOf(used) - x, 1);
    }
}

/** @type {(pen: Pen, chart: ChartView) => void} */
function drawChartPackets(pen, chart) {
    const {trace, lineage} = chart.player;
    /** @param {Packet} packet */
    const layerOf = packet => DRAWING_ORDER.indexOf(packet.condition)
        + (lineage && lineage.kinshipOf(packet) ? DRAWING_ORDER.length : 0);
    const packets = trace.packetsDuring(chart.timeAt(chart.namesWidth), chart.timeAt(chart.width));
    const isCrowded = packets.length > MOST_PACKETS_IN_DETAIL;
    // Thick lines stand out only while they are few; many would merge.
    const damagedCount = packets.filter(packet => packet.record.damaged).length;
    const widest = {intact: 1, spoilt: isCrowded ? 1 : 2, damaged: damagedCount > packets.length / 5 ? 1.5 : 3};
    for (const packet of packets.sort((a, b) => layerOf(a) - layerOf(b))) {
        const kinship = lineage && lineage.kinshipOf(packet);
        pen.globalAlpha = lineage && !kinship ? UNRELATED_OPACITY : 1;
        for (const {from, to} of chart.linesOf(packet)) {
            if (!chart.isInView({from, to})) continue;
            const stroke = STROKES[packet.condition];
            drawLine(pen, from, to, {...stroke, width: Math.min(stroke.width, widest[packet.condition])});
            const {lost, dropped, damaged} = packet.record;
            if (lost || dropped || damaged) drawEnding(pen, to, packet, damaged ? 3.75 : chart.markSize + 1);
            else if (!isCrowded) drawEnding(pen, to, packet, chart.markSize);
            if (kinship) drawKinship(pen, to, kinship, kinship === "chosen" ? 4 : chart.markSize);
        }
    }
    pen.globalAlpha = 1;
}

/** @type {(pen: Pen, chart: ChartView) => void} */
function drawChartTries(pen, chart) {
    for (const {sink, tries, outcome, decided_s} of chart.player.trace.generation.sinks) {
        const y = chart.yOf(sink);
        pen.fillStyle = INK;
        for (const {time_s} of tries) pen.fillRect(chart.xOf(time_s) - 0.5, y, 1, 7);
        const x = chart.xOf(decided_s);
        pen.fillRect(x - 1, y - 7, 2, 14);
        if (chart.laneHeight < LEGIBLE_LANE_HEIGHT) continue;
        const width = pen.measureText(outcome).width + 4;
        const fitsAfter = x + 8 + width < chart.width || x > chart.width;
        const [left, middle] = fitsAfter ? [x + 8, y] : [x - width - 2, y + Math.min(11, chart.laneHeight / 2 - 7)];
        pen.fillStyle = "#ffffff";
        pen.fillRect(left, middle - 7, width, 14);
        pen.fillStyle = outcome === "delivered" ? "#17692f" : STROKES.damaged.colour;
        pen.textAlign = "left";
        pen.fillText(outcome, left + 2, middle);
    }
}

/** @type {(pen: Pen, chart: ChartView) => void} */
function drawChartNames(pen, chart) {
    pen.fillStyle = "#f6f8fa";
    pen.fillRect(0, 0, chart.namesWidth, chart.height);
    pen.fillStyle = INK;
    pen.textAlign = "right";
    for (const {id} of chart.namedNodes()) {
        pen.fillText(chart.nameOf(id), chart.namesWidth - 7, Math.max(chart.yOf(id), AXIS_HEIGHT + 6 - chart.top),
            chart.namesWidth - 10);
    }
}

/** @type {(pen: Pen, chart: ChartView) => void} */
function drawChartAxis(pen, chart) {
    pen.fillStyle = "#eef2f5";
    pen.fillRect(0, 0, chart.width, AXIS_HEIGHT);
    const least = 80 / chart.pixelsPerSecond;
    const decade = 10 ** Math.floor(Math.log10(least));
    const gap = decade * ([1, 2, 5].find(factor => factor * decade >= least) || 10);
    const decimals = clamp(Math.ceil(-Math.log10(gap * 1000) - 1e-9), 0, 9);
    pen.fillStyle = FAINT_INK;
    pen.textAlign = "left";
    const first = Math.ceil(chart.timeAt(chart.namesWidth) / gap);
    for (let tick = 0; tick <= chart.width / 80; tick++) {
        const time = (first + tick) * gap;
        if (time < 0) continue;
        pen.fillRect(Math.floor(chart.xOf(time)), 6, 1, AXIS_HEIGHT - 6);
        pen.fillText(milliseconds(time, decimals), chart.xOf(time) + 4, AXIS_HEIGHT / 2);
    }
}
