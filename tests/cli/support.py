"""What the tests of the whole program share. They run the program in $LRPCSIM, by default the one in build/."""
import json
import math
import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from typing import Any, Callable, Optional

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
PROGRAM = Path(os.environ.get("LRPCSIM", ROOT / "build" / "bin" / "lrpcsim")).resolve()
# A sanitizer's build is slower and larger, so it runs less work and no test of memory.
SANITIZED = "LRPCSIM_SANITIZED" in os.environ
full_size = unittest.skipIf(SANITIZED, "too much work, or a limit on memory, for a sanitizer")

SMALL_CODE = "[ring]\np = 2\nr = 2\ns = 2\n[code]\nm = 29\nn = 12\nk = 6\ninterleave = 6\n"
BUTTERFLY = ["s a", "s b", "a c", "b c", "c d", "a t", "b u", "d t", "d u"]
DIAMOND = ["s a", "s b", "a t", "b t"]


def network(links: list[str]) -> str:
    """Nodes and links from pairs of names. The source is s, and the sinks are t and u."""
    pairs = [link.split() for link in links]
    roles = {"s": "source", "t": "sink", "u": "sink"}
    nodes = dict.fromkeys(name for pair in pairs for name in pair)
    return ("".join(f'[[node]]\nid = "{name}"\nrole = "{roles.get(name, "relay")}"\n' for name in nodes)
            + "".join(f'[[link]]\nfrom = "{a}"\nto = "{b}"\n' for a, b in pairs))


def sets(*assignments: str) -> list[str]:
    return [word for assignment in assignments for word in ("--set", assignment)]


def without_timing(results: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in results.items() if key != "timing"}


def json_lines(text: str) -> list[Any]:
    return [json.loads(line) for line in text.splitlines()]


def wait_until(condition: Callable[[], object], seconds: float = 60) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the condition never came true")
        time.sleep(0.005)


class ProgramTest(unittest.TestCase):
    """Each test works in a folder of its own."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def start(self, *words: object, before: tuple[str, ...] = (), **options: Any) -> "subprocess.Popen[str]":
        process = subprocess.Popen([*before, str(PROGRAM), *map(str, words)], cwd=self.folder, text=True,
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def call(self, *words: object, status: int = 0, stdin: Optional[str] = None, **options: Any) -> tuple[str, str]:
        process = self.start(*words, **options)
        out, err = process.communicate(stdin, timeout=300)
        self.assertEqual(process.returncode, status, err)
        return out, err

    def json(self, *words: object, **options: Any) -> Any:
        document = json.loads(self.call(*words, "--json", **options)[0])
        for entry in document["results"] if words[0] == "run" else []:
            self.assertLessEqual(entry["min_cut_share"] * entry["min_cut_bps"], entry["bound_bps"])
        return document

    def schemes(self, *words: object) -> dict[str, Any]:
        return {entry["scheme"]: entry for entry in self.json("run", *words)["results"]}

    def peak_mebibytes(self, *words: object) -> float:
        _, err = self.call(*words, "-q", before=("/usr/bin/time", "--format=%M"))
        return int(err.split()[-1]) / 1024

    def assert_refused(self, words: list[object], *parts: str, **options: Any) -> None:
        _, err = self.call(*words, status=2, **options)
        for part in parts:
            self.assertIn(part, err)

    def assert_binomial(self, count: int, trials: int, chance: float, slack: float = 0) -> None:
        """Within 4.5 standard deviations, and `slack` of the chance."""
        spread = 4.5 * math.sqrt(trials * chance * (1 - chance)) + slack * chance * trials + 2
        self.assertAlmostEqual(count, trials * chance, delta=spread)
