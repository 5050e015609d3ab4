// The facts of the chosen packet.

const MOST_PACKETS_LISTED = 24;

class FactsView {
    /** @param {Player} player */
    constructor(player) {
        this.player = player;
        this.list = byId("packet-facts");
        /** @type {Lineage | null | undefined} */
        this.shown = undefined;
    }

    draw() {
        const {lineage} = this.player;
        if (lineage === this.shown) return;
        this.shown = lineage;
        setText("packet-title", lineage ? `Packet ${lineage.packet.record.id}` : "No packet chosen");
        byId("packet-hint").hidden = lineage !== null;
        typedById("clear-packet", HTMLButtonElement).disabled = !lineage;
        // The focus would be lost with the button that had it.
        if (this.list.contains(document.activeElement)) byId("next-packet").focus({preventScroll: true});
        this.list.replaceChildren();
        if (lineage) this.addFacts(lineage);
    }

    /** @param {Lineage} lineage */
    addFacts(lineage) {
        const {record, inputs} = lineage.packet;
        this.add("Link", `${record.senders.join(" + ")} → ${record.to}`);
        this.add("State", stateOf(record));
        const origins = record.spoilt ? lineage.originsOfError() : [];
        if (origins.length) this.add("Error from", ...this.buttonsFor(origins, true));
        this.add("Sent", milliseconds(record.sent_s));
        if (record.arrived_s !== null) this.add("Arrived", milliseconds(record.arrived_s));
        if (record.dropped) this.add("Dropped", inWords(record.dropped));
        if (record.attempt > 0) this.add("Restarts", `${record.attempt} before it`);
        if (record.rank !== null) {
            this.add("Free rank", `${record.rank_added ? "rose to" : "stayed at"} ${record.rank}`);
        }
        this.add("Inputs", ...this.buttonsFor(inputs));
        this.add("Ancestors", ...this.buttonsFor([...lineage.ancestors]));
        this.add("Descendants", ...this.buttonsFor([...lineage.descendants]));
        if (record.coefficients !== null) this.add("Coefficients", record.coefficients);
    }

    /** @type {(name: string, ...content: (string | Node)[]) => void} */
    add(name, ...content) {
        const value = element("dd");
        value.id = `fact-${name.toLowerCase().replace(" ", "-")}`;
        value.append(...content);
        this.list.append(element("dt", name), value);
    }

    /** @param {Packet[]} packets */
    buttonsFor(packets, withLinks = false) {
        if (!packets.length) return ["none"];
        const listed = [...packets].sort((a, b) => a.index - b.index).slice(0, MOST_PACKETS_LISTED);
        const parts = listed.flatMap(packet => {
            const {id, from, to} = packet.record;
            const button = element("button", String(id));
            button.setAttribute("aria-label", `Packet ${id}`);
            button.addEventListener("click", () => this.player.visit(packet));
            return withLinks ? [button, `on ${from} → ${to}`, element("br")] : [button];
        });
        return packets.length > listed.length ? [...parts, `and ${packets.length - listed.length} more`] : parts;
    }
}

/** @param {Transmission} record */
function stateOf({lost, damaged, damage, spoilt}) {
    const model = damage ? ` (${inWords(damage)})` : "";
    const condition = damaged ? `damaged here${model}` : spoilt ? "spoilt by an input" : "intact";
    if (lost) return condition === "intact" ? "lost" : `${condition}, and lost`;
    return damaged && !spoilt ? `${condition}, but no error remains` : condition;
}
