// A sink's coefficient matrix, its rank and its true error, at the player's time.

/** @type {Record<Condition, string>} */
const ROW_MARKS = {intact: "●", damaged: "★", spoilt: "▲"};
const WIDEST_VALUES_AT_FIRST = 40;

class MatrixView {
    /** @param {Player} player */
    constructor(player) {
        this.player = player;
        this.box = byId("matrix");
        this.showValues = typedById("show-values", HTMLInputElement);
        /** @type {Packet[]} all that the sink takes, in order of arrival */
        this.taken = [];
        /** @type {Packet[]} */
        this.rows = [];
        /** @type {Element | undefined} */
        this.markedRow = undefined;
        const {packets, generation} = player.trace;
        this.idWidth = packets.reduce((most, {record}) => Math.max(most, String(record.id).length), 1);
        this.valueWidth = packets.filter(packet => packet.record.rank !== null).reduce((most, packet) =>
            coefficientsOf(packet).reduce((width, word) => Math.max(width, word.length), most), 1);
        this.showValues.checked = generation.size * (this.valueWidth + 1) <= WIDEST_VALUES_AT_FIRST;
        this.showValues.addEventListener("change", () => {
            this.showRows([]);
            this.draw();
        });
        typedById("rank-bar", HTMLProgressElement).max = generation.size;
    }

    /** @param {Sink} sink */
    setSink(sink) {
        this.taken = this.player.trace.packets.filter(({record}) => record.to === sink.sink && record.rank !== null)
            .sort((a, b) => a.finish - b.finish);
    }

    draw() {
        const {time, lineage, trace} = this.player;
        const arrived = this.taken.slice(0, countUpTo(this.taken, packet => packet.finish, time));
        const last = arrived.length ? arrived[arrived.length - 1].record : null;
        this.showRows(arrived.filter(packet => last && packet.record.attempt === last.attempt));
        this.markRow(lineage ? this.box.children[this.rows.indexOf(lineage.packet)] : undefined);
        byId("pattern-note").hidden = this.showValues.checked;

        const rank = last ? last.rank || 0 : this.rankAtStart();
        const restarts = last && last.attempt ? `, after ${counted(last.attempt, "restart")}` : "";
        setText("rank",
            `Free rank ${rank} of ${trace.generation.size}, with ${counted(this.rows.length, "packet")}${restarts}`);
        typedById("rank-bar", HTMLProgressElement).value = rank;
        setText("error-profile", errorInWords(last ? last.error_profile : []));
    }

    /** A sink that is also a source knows its own rows before any packet arrives. */
    rankAtStart() {
        if (!this.taken.length) return 0;
        const {rank, rank_added} = this.taken[0].record;
        return (rank || 0) - (rank_added || 0);
    }

    /**
     * Keeps the rows that are there already, so that playing only appends.
     * @param {Packet[]} rows
     */
    showRows(rows) {
        const kept = rows[0] === this.rows[0] ? Math.min(rows.length, this.rows.length) : 0;
        if (kept === rows.length && kept === this.rows.length) return;
        for (const row of [...this.box.children].slice(kept)) row.remove();
        for (const packet of rows.slice(kept)) this.box.append(this.rowFor(packet));
        this.rows = rows;
        this.box.scrollTop = this.box.scrollHeight;
    }

    /** @param {Element | undefined} row */
    markRow(row) {
        if (row === this.markedRow) return;
        if (this.markedRow) this.markedRow.removeAttribute("aria-current");
        if (row) row.setAttribute("aria-current", "true");
        this.markedRow = row;
    }

    /** @param {Packet} packet */
    rowFor(packet) {
        const {id, rank, rank_added} = packet.record;
        const words = coefficientsOf(packet);
        const cells = this.showValues.checked ? words.map(word => word.padStart(this.valueWidth)).join(" ")
            : words.map(word => /[1-9a-z]/i.test(word) ? "▪" : "·").join("");
        const rankWidth = String(this.player.trace.generation.size).length;
        const label = `${ROW_MARKS[packet.condition]} ${String(id).padStart(this.idWidth)}`;
        const rise = `${String(rank).padStart(rankWidth)}${rank_added ? "+" : " "}`;
        const row = element("button", `${label}  ${rise}│${cells}`, `row ${packet.condition}`);
        row.title = `Packet ${id}, ${packet.condition}`;
        // One stop for each row would bury the rest of the page; the keys reach every packet anyway.
        row.tabIndex = -1;
        row.addEventListener("click", () => this.player.choose(packet));
        return row;
    }
}

/** @param {Packet} packet */
function coefficientsOf({record}) {
    return record.coefficients ? record.coefficients.split(" ") : [];
}

/** @param {number[] | null} profile */
function errorInWords(profile) {
    if (!profile) return "Not recorded for this packet.";
    const rank = profile.reduce((sum, count) => sum + count, 0);
    return rank ? `Rank ${rank} so far, with profile [${profile.join(", ")}].` : "None so far.";
}
