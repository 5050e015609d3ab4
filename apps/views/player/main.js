// The page's script is all of this folder's files, joined, and then a call of main().

const MOST_NODES_IN_SMALL_PICTURE = 24;

function main() {
    const generation = readGeneration();
    setText("title", generation.title);
    setText("overview", overviewOf(generation));
    document.body.classList.toggle("large", generation.nodes.length > MOST_NODES_IN_SMALL_PICTURE);
    drawLegend();
    const player = new Player(new Trace(generation));
    const chart = new ChartView(player);
    player.views = [chart, new NetworkView(player), new SinkView(player), new FactsView(player),
        new Controls(player, chart)];
    player.draw();
}

/** @param {Generation} generation */
function overviewOf({ring, size, transmissions}) {
    /** @param {(record: Transmission) => unknown} test */
    const count = test => transmissions.filter(test).length.toLocaleString("en");
    return `${counted(size, "row")} over ${ring}. ${counted(transmissions.length, "packet")} sent: `
        + `${count(each => each.damaged)} damaged, ${count(each => each.spoilt && !each.damaged)} spoilt by an input, `
        + `${count(each => each.lost)} lost, ${count(each => each.dropped)} dropped.`;
}
