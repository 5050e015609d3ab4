// Where the nodes and links lie in a picture of a given size.

/** A curve from the rim of one node to the rim of another. */
class Route {
    /**
     * @param {Point} from
     * @param {Point} to
     * @param {number} bend how far its middle lies to the side of the straight line
     * @param {number} clearance how far its ends lie from the nodes' centres
     */
    constructor(from, to, bend, clearance) {
        const middle = between(from, to, 0.5);
        const sideways = 2 * bend / (distance(from, to) || 1);
        this.control = {x: middle.x - (to.y - from.y) * sideways, y: middle.y + (to.x - from.x) * sideways};
        const trimmed = Math.min(0.8, clearance / (distance(from, this.control) || 1));
        this.from = between(from, this.control, trimmed);
        this.to = between(to, this.control, trimmed);
    }

    /** @param {number} share */
    at(share) {
        return between(between(this.from, this.control, share), between(this.control, this.to, share), share);
    }

    /** @type {(pen: Pen, stroke: Stroke, headSize: number) => void} */
    draw(pen, stroke, headSize) {
        const {from, control, to} = this;
        pen.beginPath();
        pen.moveTo(from.x, from.y);
        pen.quadraticCurveTo(control.x, control.y, to.x, to.y);
        strokeWith(pen, stroke);
        outlinePolygon(pen, to, [headSize, 0.8 * headSize, 0.8 * headSize],
            Math.atan2(to.y - control.y, to.x - control.x));
        pen.fillStyle = stroke.colour;
        pen.fill();
    }
}

class NetworkLayout {
    /**
     * @param {Generation} generation
     * @param {number} width
     * @param {number} height
     */
    constructor({nodes, links}, width, height) {
        this.width = width;
        this.height = height;
        this.radius = clamp(Math.sqrt(width * height / nodes.length) / 9, 4, 12);
        this.packetSize = clamp(this.radius / 2.6, 3, 4.5);
        const margin = 2 * this.radius + 14;
        this.places = new Map(nodes.map(({id, x, y}) =>
            [id, {x: margin + x * (width - 2 * margin), y: margin + y * (height - 2 * margin)}]));
        /** @type {Map<string, number[]>} */
        this.linksOfPair = new Map();
        links.forEach(({from, to}, index) => {
            this.linksOfPair.set(pairKey(from, to), [...this.linksBetween(from, to), index]);
        });
        this.routes = links.map((link, index) => this.routeOf(link, index));
    }

    /** @param {string} id */
    placeOf(id) {
        return this.places.get(id) || {x: 0, y: 0};
    }

    /** @type {(from: string, to: string) => number[]} */
    linksBetween(from, to) {
        return this.linksOfPair.get(pairKey(from, to)) || [];
    }

    /**
     * Links bend to keep clear of each other, and of a node that they would seem to pass through.
     * @param {Link} link
     * @param {number} index
     */
    routeOf(link, index) {
        const [from, to] = [this.placeOf(link.from), this.placeOf(link.to)];
        const parallel = this.linksBetween(link.from, link.to);
        const isBlocked = [...this.places.values()].some(place =>
            place !== from && place !== to && distanceToSegment(place, from, to) < this.radius);
        const innermost = isBlocked ? 2.5 : this.linksBetween(link.to, link.from).length ? 0.8
            : -0.7 * (parallel.length - 1);
        return new Route(from, to, (innermost + 1.4 * parallel.indexOf(index)) * this.radius, 1.4 * this.radius + 2);
    }

    /**
     * One link for each sender, since radios can talk at once.
     * @param {Packet} packet
     */
    linksOf({record}) {
        const others = record.senders.slice(1).flatMap(sender => this.linksBetween(sender, record.to).slice(0, 1));
        return [record.link, ...others];
    }

    /** @param {Packet} packet */
    routesOf(packet) {
        return this.linksOf(packet).map(link => this.routes[link]);
    }
}

/** @type {(from: string, to: string) => string} */
function pairKey(from, to) {
    return JSON.stringify([from, to]);
}
