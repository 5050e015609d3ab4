"""Looks for wrong acceptances: `soak.py GENERATIONS` spreads that many over rings, errors and stripes."""
import collections
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator

from support import PROGRAM, network, sets

Code = tuple[int, int, int, int, int, int, int]
Counts = dict[str, collections.Counter[str]]

# p, r, s, m, n, k, lambda. Each m is about the least that a scenario would pick by default.
CODES = [(2, 1, 1, 41, 16, 8, 2), (2, 2, 1, 43, 20, 8, 2), (2, 3, 1, 43, 15, 9, 3), (2, 8, 1, 41, 12, 6, 2),
         (2, 32, 1, 37, 8, 4, 2), (3, 2, 1, 29, 12, 6, 2), (2, 2, 2, 23, 12, 6, 2), (251, 1, 1, 13, 12, 6, 2),
         (65521, 2, 1, 11, 8, 4, 2)]
# Of a high rate, and with room in m for the expansions.
BOUNDED_DEGREE_CODES = [(2, 1, 1, 53, 18, 10, 3), (2, 2, 1, 47, 15, 9, 3), (17, 1, 1, 47, 30, 18, 3),
                        (2, 2, 2, 37, 16, 10, 4)]
# With m this small, untested answers are sometimes wrong.
WEAK_CODES = [("gabidulin", (2, 1, 1, 16, 16, 12, 2)), ("gabidulin", (2, 1, 4, 8, 8, 6, 2)),
              ("gabidulin", (2, 2, 1, 11, 8, 4, 2)), ("gabidulin", (3, 1, 1, 9, 8, 6, 2)),
              ("lrpc", (2, 2, 1, 7, 4, 2, 2)), ("lrpc", (2, 1, 1, 11, 8, 4, 2)), ("lrpc", (3, 2, 1, 7, 6, 3, 2)),
              ("lrpc", (2, 1, 1, 13, 12, 6, 2))]
RIVALS = '"gabidulin", "tagged", { scheme = "tagged", name = "tags at relays", verify = "relays" }'
# Two check symbols repair one error, and often take a packet with more for another codeword.
INNER = 'inner_parity = 2, inner_repair = "relays"'
WITH_INNER_CODE = ", ".join(
    f'{{ scheme = "{scheme}", name = "{scheme}, inner code", {INNER}{more} }}' for scheme, more in (
        ("lrpc", ""), ("tagged", ""), ("uncoded", ", checksum = true"), ("routing", ", checksum = true")))
STRIPES = '[sweep]\n"code.interleave" = [1, 2, 5]\n'
# Settings: the number of points, and the network with its sweep.
# Both branches carry all that the first relay has, so the sink gets duplicates, of damaged packets too.
DUPLICATES = (12, network(["s a", "a b", "a c", "b t", "c t"]) + STRIPES
              + '"traffic.feedback" = ["none", "ack"]\n"links.loss" = [0, 0.1]\n')
# The sink has exactly n packets and no more will come, which is when answers go untested.
EXACTLY_N = (3, network(["s t"]) + STRIPES)
# The first sink is a source, so it has many checks that say nothing of what it lacks.
TWO_SOURCES = (12, network(["s a", "u a", "a u", "a t"]).replace('"sink"', '["source", "sink"]', 1) + STRIPES
               + '"traffic.feedback" = ["none", "ack"]\n"links.loss" = [0, 0.1]\n')
# A ring, k, the stripes, and whatever may give the liar more than its planned share of a generation.
BURSTS = "links.burst={enter = 0.02, leave = 0.2}"
QUICKER_LIAR = ("link.s->liar.delay=0s", "link.liar->t.delay=0s",
                "link.s->liar.rate=15Mbps", "link.liar->t.rate=15Mbps")
ATTACKED = [("{p = 2}", "3", "2", "links.loss=0.02"),
            ("{p = 2, r = 2}", "6", "2", BURSTS),
            ("{p = 3, r = 2}", "4", "2", "links.jitter=3ms", "links.loss=0.1"),
            ("{p = 2, r = 2, s = 4}", "16", "2", "links.loss=0.02", "traffic.checksum=true"),
            ("{p = 2, r = 2, s = 4}", "6", "38", BURSTS, "traffic.checksum=true"),
            ("{p = 2, s = 8}", "9", "20", *QUICKER_LIAR, "links.jitter=1ms"),
            ("{p = 2, s = 8}", "3", "2", *QUICKER_LIAR, BURSTS),
            ("{p = 251}", "12", "2", "traffic.packets=25", "links.loss=0.1")]


def error_models(code: Code) -> dict[str, str]:
    _, r, _, m, n, k, _ = code
    radius = (n - k) // 2
    return {
        "whole packets": "corrupt = 0.02",
        "multiples of p": f"corrupt = 0.02\nvaluation = {r - 1}",
        "single symbols": f"symbol_error = {0.015 / m}",
        "single symbols, multiples of p": f"symbol_error = {0.015 / m}\nvaluation = {r - 1}",
        "beyond the radius": f"rank_error = {{ profile = [{radius + 1}], probability = 0.2 }}\nprotect_header = true",
        "far beyond the radius": "corrupt = 0.15",
    }


def entries(scheme: str, code: Code, generations: float,
            setting: tuple[int, str] = DUPLICATES) -> Iterator[tuple[str, dict[str, Any]]]:
    """Results under each kind of error. Headers are damaged too, but for the rank error, and no checksum is on."""
    p, r, s, m, n, k, weight = code
    models = error_models(code)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "soak.toml"
        for name, links in models.items():
            path.write_text(
                f"generations = {math.ceil(generations / len(models) / setting[0])}\nschemes = [{scheme}]\n"
                f"[ring]\np = {p}\nr = {r}\ns = {s}\n[code]\nm = {m}\nn = {n}\nk = {k}\nlambda = {weight}\n"
                f"[traffic]\npackets = {n}\nmax_packets = {2 * n}\navoid_bad_links = false\n"
                f"[links]\n{links}\n{setting[1]}")
            done = subprocess.run([PROGRAM, "run", path, "--json", "-q"], check=True, capture_output=True)
            for entry in json.loads(done.stdout)["results"]:
                yield name, entry


def outcomes_of(entry: dict[str, Any]) -> dict[str, int]:
    return {key: entry[key] for key in ("delivered", "corrupted", "failed")}


def soak(generations: int) -> Counts:
    """Nothing here may be wrong: LRPC by kind of error, and a tenth or less as much of each of the others."""
    totals: Counts = collections.defaultdict(collections.Counter)
    for code in CODES:
        for name, entry in entries('"lrpc"', code, generations / len(CODES)):
            totals[name].update(outcomes_of(entry) | entry["decoders"])
        for _, entry in entries(RIVALS, code, generations / len(CODES) / 20):
            totals[entry["scheme"]].update(outcomes_of(entry))
        for _, entry in entries(WITH_INNER_CODE, code, generations / len(CODES) / 20):
            totals[entry["scheme"]].update(outcomes_of(entry) | entry["inner_code"])
        doubled = (*code[:4], 2 * code[4], 2 * code[5], code[6])
        for _, entry in entries('"lrpc"', doubled, generations / len(CODES) / 40, TWO_SOURCES):
            totals["two sources"].update(outcomes_of(entry))
        for _, entry in entries('{ scheme = "lrpc", decoder = "interleaved" }', code, generations / len(CODES) / 40):
            totals["the interleaved decoder"].update(outcomes_of(entry))
    for code in BOUNDED_DEGREE_CODES:
        scheme = '{ scheme = "lrpc", family = "bounded-degree" }'
        for _, entry in entries(scheme, code, generations / len(BOUNDED_DEGREE_CODES) / 10):
            totals["bounded degree"].update(outcomes_of(entry) | entry["decoders"])
    for family, code in WEAK_CODES:
        scheme = f'{{ scheme = "{family}", refuse_untested = true }}'
        for _, entry in entries(scheme, code, generations / len(WEAK_CODES) / 20, EXACTLY_N):
            totals["weak codes that refuse untested answers"].update(outcomes_of(entry))
    return totals | soak_attacks(generations // 10)


def soak_attacks(generations: int) -> Counts:
    """One of five relays lies, in so many generations of each attack under each of two defences.

    Nothing may be wrong under tags with a key, or a Gabidulin code with guard = "auto".
    """
    totals: Counts = collections.defaultdict(collections.Counter)
    for ring, k, stripes, *keys in ATTACKED:
        keys += [f"generations={math.ceil(generations / len(ATTACKED))}", f"ring={ring}", f"code.k={k}",
                 f"code.interleave={stripes}", 'schemes=["tagged", {scheme = "gabidulin", guard = "auto"}]']
        done = subprocess.run([PROGRAM, "run", "lying-relay", *sets(*keys), "--json", "-q"], check=True,
                              capture_output=True)
        for entry in json.loads(done.stdout)["results"]:
            totals[f"{entry['scheme']}, {entry['point']['node.liar.attack']}"].update(outcomes_of(entry))
    return totals


def soak_weak_codes(generations: int) -> Counts:
    """`allowed` is the estimate's share of what was not delivered, and `over` counts the runs that clearly pass it."""
    totals: Counts = collections.defaultdict(collections.Counter)
    for family, code in WEAK_CODES:
        counts, allowed = totals[f"{family} {code}"], 0.0
        for _, entry in entries(f'"{family}"', code, generations / len(WEAK_CODES), EXACTLY_N):
            most = entry["wrong_answer_chance"] * (entry["corrupted"] + entry["failed"])
            counts.update(outcomes_of(entry) | {"over": entry["corrupted"] > 1.5 * most + 5 * math.sqrt(most) + 2})
            allowed += most
        counts["allowed"] = round(allowed)
    return totals


if __name__ == "__main__":
    count = int(float(sys.argv[1]))
    sound, weak = soak(count), soak_weak_codes(count // 20)
    for kind, outcomes in (sound | weak).items():
        print(f"{kind:<40}", *(f"{key} {int(value)}" for key, value in outcomes.items()), sep="  ")
    sys.exit(any(one["corrupted"] for one in sound.values()) or any(one["over"] for one in weak.values()))
