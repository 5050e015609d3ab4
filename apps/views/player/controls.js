// The buttons, the slider and the keys.

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4, 8, 16];
const SCRUB_SHARE_PER_KEY = 0.02;

class Controls {
    /**
     * @param {Player} player
     * @param {ChartView} chart
     */
    constructor(player, chart) {
        this.player = player;
        this.slider = typedById("scrub", HTMLInputElement);
        this.speedMenu = typedById("speed", HTMLSelectElement);
        const {trace} = player;
        for (const speed of SPEEDS) this.speedMenu.add(new Option(`${speed}×`, String(speed), false, speed === 1));
        this.speedMenu.addEventListener("change", () => this.shiftSpeed(0));
        this.slider.addEventListener("input", () => {
            const share = this.slider.valueAsNumber / Number(this.slider.max);
            // Rounding must not stop the slider just short of the last event.
            player.pauseAt(share === 1 ? trace.end : trace.start + share * trace.span);
        });

        /** @type {{button?: string, keys: string[], run: () => void}[]} */
        this.commands = [
            {button: "play", keys: [" ", "k"], run: () => player.togglePlaying()},
            {button: "step-back", keys: ["arrowleft"], run: () => player.step(-1)},
            {button: "step-forward", keys: ["arrowright"], run: () => player.step(1)},
            {keys: ["shift arrowleft"], run: () => player.pauseAt(player.time - SCRUB_SHARE_PER_KEY * trace.span)},
            {keys: ["shift arrowright"], run: () => player.pauseAt(player.time + SCRUB_SHARE_PER_KEY * trace.span)},
            {keys: ["home"], run: () => player.pauseAt(trace.start)},
            {keys: ["end"], run: () => player.pauseAt(trace.end)},
            {keys: ["s"], run: () => this.shiftSpeed(-1)},
            {keys: ["f"], run: () => this.shiftSpeed(1)},
            {button: "previous-packet", keys: ["p"], run: () => player.visitNeighbour(-1)},
            {button: "next-packet", keys: ["n"], run: () => player.visitNeighbour(1)},
            {button: "next-damaged", keys: ["d"], run: () => player.visitNextDamaged()},
            {button: "clear-packet", keys: ["escape"], run: () => player.choose(null)},
            {button: "zoom-in", keys: ["+", "="], run: () => chart.zoomBy(2)},
            {button: "zoom-out", keys: ["-"], run: () => chart.zoomBy(0.5)},
            {button: "zoom-fit", keys: ["0"], run: () => chart.zoomBy(0)},
        ];
        for (const {button, run} of this.commands) if (button) byId(button).addEventListener("click", run);
        document.addEventListener("keydown", event => this.onKey(event));
        this.disableWhatHasNoUse();
    }

    disableWhatHasNoUse() {
        const {packets, start, end} = this.player.trace;
        const useless = [
            ...start === end ? ["play", "step-back", "step-forward", "scrub"] : [],
            ...packets.length ? [] : ["previous-packet", "next-packet"],
            ...packets.some(packet => packet.record.damaged) ? [] : ["next-damaged"],
        ];
        for (const id of useless) byId(id).toggleAttribute("disabled", true);
    }

    /** @param {KeyboardEvent} event */
    onKey(event) {
        if (event.ctrlKey || event.metaKey || event.altKey || belongsToFocusedControl(event)) return;
        const key = (event.shiftKey && event.key.startsWith("Arrow") ? "shift " : "") + event.key.toLowerCase();
        const command = this.commands.find(({keys}) => keys.includes(key));
        if (!command) return;
        event.preventDefault();
        command.run();
    }

    /** @param {number} places */
    shiftSpeed(places) {
        this.speedMenu.selectedIndex = clamp(this.speedMenu.selectedIndex + places, 0, SPEEDS.length - 1);
        this.player.speed = SPEEDS[this.speedMenu.selectedIndex];
    }

    draw() {
        const {playing, time, trace} = this.player;
        setText("play", playing ? "Pause" : "Play");
        setText("time", milliseconds(time));
        this.slider.valueAsNumber = Number(this.slider.max) * (time - trace.start) / trace.span;
        this.slider.setAttribute("aria-valuetext", milliseconds(time));
        // While playing, the events would pass too fast to read or to be read out.
        const moment = playing ? "" : this.momentInWords();
        setText("moment", moment);
        byId("moment").title = moment;
    }

    momentInWords() {
        const {time, trace} = this.player;
        if (!trace.packets.length) return "No packet of this generation was sent.";
        const events = trace.latestEvents(time);
        const texts = events.slice(0, 6).map(event => event.text);
        if (events.length > texts.length) texts.push(`and ${events.length - texts.length} more`);
        return `At ${milliseconds(events[0].time)}, ${texts.join("; ")}.`;
    }
}

/** @param {KeyboardEvent} event */
function belongsToFocusedControl({target, key}) {
    if (!(target instanceof Element)) return false;
    if (target.matches("select")) return [" ", "Home", "End"].includes(key);
    // A wide matrix or step needs the arrows to scroll.
    if (target.matches("pre, #matrix") && key.startsWith("Arrow")) return true;
    return key === " " && target.matches("button, summary, [type=checkbox]");
}
