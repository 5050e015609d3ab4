"""Looks for wrong acceptances: `soak.py GENERATIONS` spreads that many over rings, errors and stripes."""
import collections
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from support import PROGRAM, network

# p, r, s, m, n, k, lambda. Each m is about the least that a scenario would pick by default.
CODES = [(2, 1, 1, 41, 16, 8, 2), (2, 2, 1, 43, 20, 8, 2), (2, 3, 1, 43, 15, 9, 3), (2, 8, 1, 41, 12, 6, 2),
         (2, 32, 1, 37, 8, 4, 2), (3, 2, 1, 29, 12, 6, 2), (2, 2, 2, 23, 12, 6, 2), (251, 1, 1, 13, 12, 6, 2),
         (65521, 2, 1, 11, 8, 4, 2)]
# Both branches carry all that the first relay has, so the sink gets duplicates, of damaged packets too.
NETWORK = network(["s a", "a b", "a c", "b t", "c t"])


def error_models(p: int, r: int, s: int, m: int, n: int, k: int) -> dict[str, str]:
    radius = (n - k) // 2
    return {
        "whole packets": "corrupt = 0.02",
        "multiples of p": f"corrupt = 0.02\nvaluation = {r - 1}",
        "single symbols": f"symbol_error = {0.015 / m}",
        "single symbols, multiples of p": f"symbol_error = {0.015 / m}\nvaluation = {r - 1}",
        "beyond the radius": f"rank_error = {{ profile = [{radius + 1}], probability = 0.2 }}\nprotect_header = true",
        "far beyond the radius": "corrupt = 0.15",
    }


def soak(generations: int) -> dict[str, collections.Counter[str]]:
    """The outcomes for each kind of error. Headers are damaged too, but for the rank error, and no checksum is on."""
    totals: dict[str, collections.Counter[str]] = collections.defaultdict(collections.Counter)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "soak.toml"
        for p, r, s, m, n, k, weight in CODES:
            models = error_models(p, r, s, m, n, k)
            for name, links in models.items():
                path.write_text(
                    f'generations = {-(-generations // (len(CODES) * len(models) * 6))}\nschemes = ["lrpc"]\n'
                    f"[ring]\np = {p}\nr = {r}\ns = {s}\n[code]\nm = {m}\nn = {n}\nk = {k}\nlambda = {weight}\n"
                    f"[traffic]\npackets = {n}\nmax_packets = {2 * n}\n[links]\nloss = 0.1\n{links}\n{NETWORK}"
                    '[sweep]\n"code.interleave" = [1, 2, 5]\n"traffic.feedback" = ["none", "ack"]\n')
                out = subprocess.run([PROGRAM, "run", path, "--json", "-q"], check=True, stdout=subprocess.PIPE).stdout
                for entry in json.loads(out)["results"]:
                    totals[name].update({key: entry[key] for key in ("delivered", "corrupted", "failed")})
                    totals[name].update(entry["decoders"])
    return totals


if __name__ == "__main__":
    outcomes = soak(int(float(sys.argv[1])))
    for kind, counts in outcomes.items():
        print(f"{kind:<32}", *(f"{key} {count}" for key, count in counts.items()), sep="  ")
    sys.exit(any(counts["corrupted"] for counts in outcomes.values()))
