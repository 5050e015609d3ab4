// The marks that both pictures use. Each differs in shape or dashes as well as in colour.

/** @typedef {CanvasRenderingContext2D} Pen */
/** @typedef {{colour: string, width: number, dashes: number[]}} Stroke */
/** @typedef {"chosen" | "ancestor" | "descendant"} Kinship */

const INK = "#222222";
const FAINT_INK = "#56616c";
const UNRELATED_OPACITY = 0.22;

/** @type {Record<Condition, Stroke>} */
const STROKES = {
    intact: {colour: "#4a86b8", width: 1, dashes: []},
    spoilt: {colour: "#d98200", width: 1.75, dashes: [5, 3]},
    damaged: {colour: "#c4271c", width: 3, dashes: []},
};

/** @type {Condition[]} Damage comes last, so that nothing covers it. */
const DRAWING_ORDER = ["intact", "spoilt", "damaged"];

/** @type {(pen: Pen, stroke: Stroke) => void} */
function strokeWith(pen, {colour, width, dashes}) {
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.setLineDash(dashes);
    pen.stroke();
}

/** @type {(pen: Pen, from: Point, to: Point, stroke: Stroke) => void} */
function drawLine(pen, from, to, stroke) {
    pen.beginPath();
    pen.moveTo(from.x, from.y);
    pen.lineTo(to.x, to.y);
    strokeWith(pen, stroke);
}

/**
 * Outlines a shape whose corners are evenly spaced around a centre, at these distances from it.
 * @type {(pen: Pen, centre: Point, radii: number[], firstAngle?: number) => void}
 */
function outlinePolygon(pen, {x, y}, radii, firstAngle = -Math.PI / 2) {
    pen.beginPath();
    radii.forEach((radius, corner) => {
        const angle = firstAngle + 2 * Math.PI * corner / radii.length;
        pen.lineTo(x + radius * Math.cos(angle), y + radius * Math.sin(angle));
    });
    pen.closePath();
}

/** @type {(pen: Pen, centre: Point, radius: number) => void} */
function outlineCircle(pen, {x, y}, radius) {
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
}

/** @type {(pen: Pen, centre: Point, halfSide: number) => void} */
function outlineSquare(pen, {x, y}, halfSide) {
    pen.beginPath();
    pen.rect(x - halfSide, y - halfSide, 2 * halfSide, 2 * halfSide);
}

/** @type {(pen: Pen, centre: Point, radius: number) => void} */
function outlineStar(pen, centre, radius) {
    outlinePolygon(pen, centre, Array.from({length: 10}, (_, corner) => radius * (corner % 2 ? 0.5 : 1)));
}

/** @type {(pen: Pen, at: Point, condition: Condition, size: number) => void} */
function drawPacket(pen, at, condition, size) {
    if (condition === "damaged") outlineStar(pen, at, 2 * size);
    else if (condition === "spoilt") outlinePolygon(pen, at, Array(3).fill(1.5 * size));
    else outlineCircle(pen, at, size);
    pen.fillStyle = STROKES[condition].colour;
    pen.fill();
}

/** @type {(pen: Pen, at: Point, size: number) => void} */
function drawLoss(pen, {x, y}, size) {
    for (const slope of [size, -size]) {
        drawLine(pen, {x: x - size, y: y - slope}, {x: x + size, y: y + slope}, {colour: INK, width: 2, dashes: []});
    }
}

/** @type {(pen: Pen, at: Point, size: number) => void} */
function drawDrop(pen, at, size) {
    const stroke = {colour: INK, width: 1.25, dashes: []};
    outlineSquare(pen, at, size);
    pen.fillStyle = "#ffffff";
    pen.fill();
    strokeWith(pen, stroke);
    drawLine(pen, {x: at.x - size, y: at.y + size}, {x: at.x + size, y: at.y - size}, stroke);
}

/** @type {(pen: Pen, at: Point, packet: Packet, size: number) => void} */
function drawEnding(pen, at, {record, condition}, size) {
    if (record.lost) drawLoss(pen, at, size);
    else if (record.dropped) drawDrop(pen, at, size);
    else drawPacket(pen, at, condition, size);
}

/** @type {(pen: Pen, at: Point, kinship: Kinship, size: number) => void} */
function drawKinship(pen, at, kinship, size) {
    if (kinship === "descendant") outlinePolygon(pen, at, Array(4).fill(2.5 * size));
    else outlineCircle(pen, at, (kinship === "chosen" ? 2.6 : 2) * size);
    strokeWith(pen, {colour: INK, width: kinship === "chosen" ? 2.5 : 1, dashes: []});
}

function drawLegend() {
    const centre = {x: 17, y: 10};
    /** @type {(label: string, draw: (pen: Pen) => void) => void} */
    const add = (label, draw) => {
        const [item, canvas] = [element("li", label), element("canvas")];
        draw(freshPen(canvas, 2 * centre.x, 2 * centre.y));
        item.prepend(canvas);
        byId("legend").append(item);
    };
    /** @type {[Condition, string][]} */
    const conditions = [["intact", "intact"], ["damaged", "damaged here"], ["spoilt", "spoilt by an input"]];
    for (const [condition, label] of conditions) {
        add(label, pen => {
            drawLine(pen, {x: 0, y: centre.y}, {x: 2 * centre.x, y: centre.y}, STROKES[condition]);
            drawPacket(pen, centre, condition, 4.5);
        });
    }
    add("lost", pen => drawLoss(pen, centre, 4));
    add("dropped", pen => drawDrop(pen, centre, 4.5));
    /** @type {Kinship[]} */
    const kinships = ["chosen", "ancestor", "descendant"];
    for (const kinship of kinships) add(kinship, pen => drawKinship(pen, centre, kinship, 3.2));
    add("node reached by an error", pen => drawErrorRing(pen, centre, 8));
}

/** @type {(pen: Pen, at: Point, radius: number) => void} */
function drawErrorRing(pen, at, radius) {
    outlineCircle(pen, at, radius);
    pen.fillStyle = "#ffeccb";
    pen.fill();
    strokeWith(pen, {...STROKES.spoilt, dashes: [3, 2]});
}
