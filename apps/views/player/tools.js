// Small tools for elements, canvases, numbers and words.

/** @typedef {{x: number, y: number}} Point */

/** @param {string} id */
function byId(id) {
    return typedById(id, HTMLElement);
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
function typedById(id, type) {
    const found = document.getElementById(id);
    if (!(found instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
    return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 */
function element(tag, text = "", className = "") {
    const made = document.createElement(tag);
    made.textContent = text;
    if (className) made.className = className;
    return made;
}

/**
 * Leaves equal text alone, since each write costs a layout.
 * @param {string} id
 * @param {string} text
 */
function setText(id, text) {
    const target = byId(id);
    if (target.textContent !== text) target.textContent = text;
}

/**
 * Clears a canvas, and scales it so that one unit is one CSS pixel.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
function freshPen(canvas, width, height) {
    const ratio = window.devicePixelRatio;
    if (canvas.width !== Math.round(width * ratio)) canvas.width = Math.round(width * ratio);
    if (canvas.height !== Math.round(height * ratio)) canvas.height = Math.round(height * ratio);
    const pen = canvas.getContext("2d");
    if (!pen) throw new Error("this browser cannot draw on a canvas");
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.clearRect(0, 0, width, height);
    pen.font = "12px system-ui, sans-serif";
    pen.textBaseline = "middle";
    pen.lineJoin = "round";
    return pen;
}

/**
 * Cuts out the middle, since long names often differ only at the end.
 * @param {string} name
 * @param {number} length
 */
function shortName(name, length) {
    const letters = [...name];
    if (letters.length <= length) return name;
    const tail = Math.floor((length - 1) / 2);
    return `${letters.slice(0, length - 1 - tail).join("")}…${letters.slice(letters.length - tail).join("")}`;
}

/**
 * @param {MouseEvent} event
 * @param {HTMLElement} target
 */
function pointerIn(event, target) {
    const box = target.getBoundingClientRect();
    return {x: event.clientX - box.left, y: event.clientY - box.top};
}

/** @type {(value: number, least: number, most: number) => number} */
function clamp(value, least, most) {
    return Math.max(least, Math.min(most, value));
}

/** @type {(from: Point, to: Point, share: number) => Point} */
function between(from, to, share) {
    return {x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share};
}

/** @type {(a: Point, b: Point) => number} */
function distance(a, b) {
    return Math.hypot(a.x - b.x, a.y - b.y);
}

/** @type {(point: Point, from: Point, to: Point) => number} */
function distanceToSegment(point, from, to) {
    const along = (point.x - from.x) * (to.x - from.x) + (point.y - from.y) * (to.y - from.y);
    return distance(point, between(from, to, clamp(along / (distance(from, to) ** 2 || 1), 0, 1)));
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} distanceOf
 * @param {number} reach
 */
function nearest(items, distanceOf, reach) {
    let best = null;
    for (const item of items) {
        const gap = distanceOf(item);
        if (gap <= reach) [best, reach] = [item, gap];
    }
    return best;
}

/**
 * How many items have a key of at most `limit`.
 * @template T
 * @param {T[]} sorted
 * @param {(item: T) => number} key
 * @param {number} limit
 */
function countUpTo(sorted, key, limit) {
    let [low, high] = [0, sorted.length];
    while (low < high) {
        const middle = (low + high) >> 1;
        if (key(sorted[middle]) <= limit) low = middle + 1;
        else high = middle;
    }
    return low;
}

/** @param {number} seconds */
function milliseconds(seconds, decimals = 3) {
    return `${(seconds * 1000).toFixed(decimals)} ms`;
}

/** @type {(count: number, noun: string) => string} */
function counted(count, noun) {
    return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {string} identifier */
function inWords(identifier) {
    return identifier.replace(/_/g, " ");
}
