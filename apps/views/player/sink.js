// The panel of the chosen sink: its outcome, the tries of its decoder and its story.

const OUTCOME_MEANINGS = {
    delivered: "it accepted the right data",
    corrupted: "it accepted wrong data",
    failed: "it accepted nothing",
};

class SinkView {
    /** @param {Player} player */
    constructor(player) {
        this.player = player;
        this.matrix = new MatrixView(player);
        this.menu = typedById("sink", HTMLSelectElement);
        /** @type {Sink | null} */
        this.shown = null;
        /** @type {HTMLDetailsElement[]} */
        this.tries = [];
        const {sinks} = player.trace.generation;
        for (const {sink, is_relay, outcome} of sinks) {
            this.menu.add(new Option(`${shortName(sink, 30)}${is_relay ? " (relay)" : ""}: ${outcome}`));
        }
        this.menu.addEventListener("change", () => player.chooseSink(sinks[this.menu.selectedIndex].sink));
        byId("go-to-outcome").addEventListener("click", () => player.sink && player.pauseAt(player.sink.decided_s));
        byId("sink-panel").hidden = !sinks.length;
    }

    draw() {
        const {sink, time} = this.player;
        if (!sink) return;
        if (sink !== this.shown) this.setSink(sink);
        const isDecided = time >= sink.decided_s;
        setText("outcome", isDecided
            ? `At ${milliseconds(sink.decided_s)}, ${sink.outcome}: ${OUTCOME_MEANINGS[sink.outcome]}.`
            : "No outcome yet.");
        byId("outcome").className = isDecided ? sink.outcome : "";
        this.matrix.draw();
        this.showTries(sink.tries, countUpTo(sink.tries, each => each.time_s, time));
    }

    /** @param {Sink} sink */
    setSink(sink) {
        this.shown = sink;
        this.menu.selectedIndex = this.player.trace.generation.sinks.indexOf(sink);
        this.matrix.setSink(sink);
        setText("true-error", sink.true_error.join("\n"));
        byId("final-error").hidden = !sink.true_error.length;
        byId("story").replaceChildren(...sink.story.map(storyLine));
        byId("tries").replaceChildren();
        this.tries = [];
    }

    /** @type {(tries: DecoderTry[], reached: number) => void} */
    showTries(tries, reached) {
        setText("try-count", tries.length ? `${reached} of ${tries.length} so far.` : "None.");
        if (reached === this.tries.length) return;
        for (const details of this.tries.splice(reached)) details.remove();
        while (this.tries.length < reached) {
            const details = collapsedTry(tries[this.tries.length], this.tries.length + 1);
            this.tries.push(details);
            byId("tries").append(details);
        }
        for (const details of this.tries) details.open = false;
        if (reached === 0) return;
        fillTry(this.tries[reached - 1], tries[reached - 1]);
        this.tries[reached - 1].open = true;
    }
}

/**
 * Indents by a margin, so that a line stays indented when it wraps.
 * @param {string} line
 */
function storyLine(line) {
    const text = line.trimStart();
    const paragraph = element("p", text, text.includes("  ") ? "columns" : "");
    paragraph.style.marginLeft = `${(line.length - text.length) / 2}ch`;
    return paragraph;
}

/** @type {(decoderTry: DecoderTry, number: number) => HTMLDetailsElement} */
function collapsedTry(decoderTry, number) {
    const details = element("details");
    const {packets, result, time_s} = decoderTry;
    const summary = element("summary", `Try ${number}, ${counted(packets, "packet")}: ${inWords(result)}`);
    summary.title = `At ${milliseconds(time_s)}`;
    details.append(summary);
    details.addEventListener("toggle", () => details.open && fillTry(details, decoderTry));
    return details;
}

/**
 * The steps can be long, so they are made only when a try is first opened.
 * @type {(details: HTMLDetailsElement, decoderTry: DecoderTry) => void}
 */
function fillTry(details, {attempts}) {
    if (details.childElementCount > 1) return;
    for (const {decoder, result, explanation} of attempts) {
        details.append(element("h4", `Decoder ${decoder}: ${inWords(result)}`), ...explanation.map(decoderStep));
    }
    const difference = details.querySelector(".first-difference");
    if (!difference) return;
    const shortcut = element("button", "Go to the first step that differs");
    shortcut.addEventListener("click", () => difference.scrollIntoView({block: "center"}));
    details.children[0].after(shortcut);
}

/** @param {DecoderStep} step */
function decoderStep({title, lines, is_first_difference}) {
    const step = element("div", "", is_first_difference ? "step first-difference" : "step");
    if (is_first_difference) step.append(element("strong", "The first step that differs"));
    step.append(element("h5", title), element("pre", lines.join("\n")));
    return step;
}
