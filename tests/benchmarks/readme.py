"""Makes the README's table and the docs' figures from real runs of the program that is named on the command line."""
import json
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterable

Entry = dict[str, Any]

ROOT = Path(__file__).resolve().parents[2]
FIGURES = ("rank-errors", "crossover", "two-way-relay")
CODES = ("lrpc", "gabidulin")
NAMES = {"tagged": "tags", "uncoded": "mixing with a checksum", "multipath": "several trees", "routing": "one tree"}
RANK_4 = "link.s->r.rank_error.rank=4"
COMPARISONS: list[tuple[str, str, list[str]]] = [
    ("`rank-errors`: rank 4 in each generation, over Z/4", "rank-errors", [RANK_4]),
    ("the same over GR(4,4)", "rank-errors", [RANK_4, "ring.s=4"]),
    ("rank 5 in packets of 160 bytes, over Z/2^16", str(ROOT / "tests/data/rank/short-packets.toml"), []),
    ("`butterfly`: 1% of packets are damaged on each link", "butterfly", []),
    ("`crossover`, at 4%", "crossover", ["links.corrupt=0.04"]),
    ("`backbone`, a mesh", "backbone", []),
    ("`symbol-map`: 0.1% of symbols are wrong, in 1392 bytes", "symbol-map",
     ["links.symbol_error=0.001", "code.payload_bytes=1392"]),
]
# Each kind of scheme counts with the settings under which its sink is quickest.
COST_SCHEMES = """schemes=[
    { scheme = "lrpc", checksum = true, decoder = "joint" }, { scheme = "lrpc", checksum = true },
    { scheme = "gabidulin", checksum = true, decoder = "joint" }, { scheme = "gabidulin", checksum = true },
    { scheme = "lrpc", checksum = true, decoder = "joint", k = 8 },
    { scheme = "gabidulin", checksum = true, decoder = "joint", k = 8 },
    { scheme = "tagged", verify = "relays", generation_size = 16 }, { scheme = "tagged", generation_size = 4 },
    { scheme = "uncoded", checksum = true, generation_size = 4 }, { scheme = "multipath", checksum = true }]"""


def results(command: str, scenario: str, keys: Iterable[str], *options: str) -> Any:
    words = [command, scenario, *(word for key in keys for word in ("--set", key)), *options]
    print("lrpcsim", *words, file=sys.stderr)
    return json.loads(subprocess.run([sys.argv[1], *words, "-q", "--json"], check=True, stdout=subprocess.PIPE).stdout)


def mbps(entry: Entry) -> float:
    has_rank = entry["steady_goodput_bps"] and not entry["corrupted"] and "not_ranked" not in entry
    return float(entry["steady_goodput_bps"]) / 1e6 if has_rank else 0


def cell(entry: Entry, *remarks: str) -> str:
    notes = [*remarks]
    if entry["parameters"].get("traffic.inner_parity"):
        notes.append("with an inner code")
    if entry["failure_rate"] > 0.02:
        notes.append(f"losing {entry['failure_rate']:.0%} of the generations")
    return f"{mbps(entry):#.3g}" + (": " + ", ".join(notes) if notes else "")


def best_other(entries: Iterable[Entry]) -> str:
    best = max((entry for entry in entries if entry["kind"] not in CODES), key=mbps)
    return cell(best, NAMES[best["kind"]]) if mbps(best) > 0 else "none delivers only right data"


def comparison_row(question: str, scenario: str, keys: list[str]) -> list[str]:
    entries = {entry["scheme"]: entry for entry in results("compare", scenario, keys)["results"]}
    return [question, cell(entries["lrpc"]), cell(entries["gabidulin"]), best_other(entries.values())]


def attack_rows() -> list[list[str]]:
    entries = results("compare", "lying-relay", [])["results"]
    worst = {name: min((entry for entry in entries if entry["scheme"] == name), key=mbps)
             for name in {entry["scheme"] for entry in entries}}
    # The attacks that were tried may miss a scheme by luck, so the rivals of the codes must have a proof.
    return [["`lying-relay`: one of five relays lies, and there is a shared secret",
             cell(worst["lrpc, secret code"], "with a secret code"), "", cell(worst["tagged"], "tags")],
            ["the same, with no secret", cell(worst["lrpc"], "with no proof of safety"),
             cell(worst["gabidulin"], "provably safe" if worst["gabidulin"].get("guard_is_proof") else "no proof"),
             "none has a proof"]]


def cost_row(question: str, keys: list[str]) -> list[str]:
    runs = [results("run", str(Path(__file__).with_name("butterfly.toml")), [*keys, COST_SCHEMES, "generations=200"],
                    "--cost") for _ in range(5)]
    rates: dict[str, float] = {}
    for index, entry in enumerate(runs[0]["results"]):
        median = statistics.median(run["timing"]["cost"][index]["sink_bps"] for run in runs) / 1e6
        rates[entry["kind"]] = max(rates.get(entry["kind"], 0), float(f"{median:.2g}"))
    others = sorted((kind for kind in rates if kind not in CODES), key=lambda kind: -rates[kind])
    return [question, f"{rates['lrpc']:,.0f}", f"{rates['gabidulin']:,.0f}",
            "; ".join(f"{rates[kind]:,.0f}: {NAMES[kind]}" for kind in others)]


def main() -> None:
    for name in FIGURES:
        with tempfile.TemporaryDirectory() as folder:
            results("run", name, [], "--log", "none", "--out", folder)
            shutil.copyfile(Path(folder) / "charts" / "goodput.svg", ROOT / "docs" / f"{name}.svg")
    rows = [["Question", "LRPC", "Gabidulin", "The best other scheme"], ["---"] * 4,
            *(comparison_row(*comparison) for comparison in COMPARISONS), *attack_rows(),
            cost_row("What one core of a sink can decode on the butterfly, over GR(4,4)", []),
            cost_row("the same over GF(256)", ["ring.p=2", "ring.s=8"])]
    table = "".join("| " + " | ".join(row) + " |\n" for row in rows)
    readme = ROOT / "README.md"
    old_table = re.compile(r"(<!-- `\./dev figures` makes this table\. -->\n)(\|.*\n)*")
    text, count = old_table.subn(lambda found: found[1] + table, readme.read_text())
    if count != 1:
        sys.exit(f"{readme}: the comment that marks the table is missing; restore it")
    readme.write_text(text)


if __name__ == "__main__":
    main()
