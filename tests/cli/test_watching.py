"""inspect's packets, steps and trace, and the steps of decode."""
import itertools
import json
import re
import shutil
from typing import Any

from support import BUTTERFLY, DATA, SMALL_CODE, ProgramTest, full_size, json_lines, network, sets

Symbol = tuple[int, ...]
SCENARIO = ('generations = 6\nschemes = ["lrpc", "gabidulin", "uncoded", "tagged", "routing"]\n' + SMALL_CODE
            + "[links]\ncorrupt = 0.05\nloss = 0.1\n" + network(BUTTERFLY))


class Extension:
    """S = (Z/q)[z] modulo a monic polynomial, by schoolbook arithmetic."""

    def __init__(self, code: dict[str, Any]) -> None:
        self.q: int = code["p"] ** code["r"]
        self.modulus: list[int] = code["modulus"]
        self.m = len(self.modulus) - 1

    def combination(self, factors: Any, symbols: Any) -> Symbol:
        return tuple(sum(a * symbol[i] for a, symbol in zip(factors, symbols)) % self.q for i in range(self.m))

    def times(self, a: Any, b: Any) -> Symbol:
        product = [0] * (2 * self.m)
        for i, j in itertools.product(range(self.m), repeat=2):
            product[i + j] += a[i] * b[j]
        for i in reversed(range(self.m)):
            top = product[i + self.m]
            for j, coefficient in enumerate(self.modulus):
                product[i + j] -= top * coefficient
        return tuple(value % self.q for value in product[:self.m])

    def span(self, generators: Any) -> set[Symbol]:
        """Every element, by brute force."""
        elements = {(0,) * self.m}
        for generator in generators:
            if tuple(generator) not in elements:
                elements = {self.combination([1, a], [one, generator]) for one in elements for a in range(self.q)}
        return elements


class DecodeSteps(ProgramTest):
    def decode(self, name: str, *options: str, count: int = 12) -> tuple[Any, list[Any], list[Any]]:
        code = DATA / "vectors" / f"{name}.code.json"
        lines = (DATA / "vectors" / f"{name}.jsonl").read_text().splitlines()[:count]
        answers = json_lines(self.call("decode", "--code", code, *options, stdin="\n".join(lines))[0])
        return json.loads(code.read_text()), json_lines("\n".join(lines)), answers

    def test_algorithm_1_agrees_with_schoolbook_arithmetic(self) -> None:
        checked = 0
        for name in ("z4-paper", "z9", "z8-lambda3", "f2"):
            code, words, answers = self.decode(name, "--decoder", "basic", "--steps", count=100)
            ring = Extension(code)
            checks = [[ring.combination(entry, code["f"]) for entry in row] for row in code["h"]]
            small = [(word, answer) for word, answer in zip(words, answers) if "support" in answer["steps"]
                     and 0 < len(answer["steps"]["syndrome_space"]) and ring.q ** len(
                         answer["steps"]["syndrome_space"]) <= 5000]
            for word, answer in small[:4]:
                steps = answer["steps"]
                syndrome = [ring.combination(itertools.repeat(1), list(map(ring.times, row, word["received"])))
                            for row in checks]
                self.assertEqual(list(map(tuple, steps["syndrome"])), syndrome)
                space = ring.span(syndrome)
                self.assertEqual(ring.span(steps["syndrome_space"]), space)
                self.assertEqual(len(steps["quotients"]), code["lambda"])
                for f, quotient in zip(code["f"], steps["quotients"]):
                    self.assertEqual(ring.span([ring.times(f, one) for one in quotient]), space)
                support = set.intersection(*map(ring.span, steps["quotients"]))
                self.assertEqual(ring.span(steps["support"]), support)
                if answer["status"] == "ok":
                    error = [ring.combination([1, -1], pair) for pair in zip(word["received"], answer["codeword"])]
                    self.assertEqual(list(map(tuple, steps["error"])), error)
                    self.assertLessEqual(set(error), support)
                checked += 1
        self.assertGreaterEqual(checked, 10)

    def test_asking_for_steps_changes_no_answer(self) -> None:
        for path in sorted((DATA / "vectors").glob("*.jsonl")):
            with_steps = self.decode(path.stem, "--steps", count=40)[2]
            for answer in with_steps:
                for part in [answer, *answer["attempts"]]:
                    del part["steps"]
            self.assertEqual(with_steps, self.decode(path.stem, count=40)[2], path.stem)

    def test_each_decoder_shows_its_own_work(self) -> None:
        for name, decoder, keys in (("sink-z4-expanded", "expanded", {"expanded_space", "reduced_space", "support"}),
                                    ("sink-z4-joint", "joint", {"residuals", "residual_space", "locations", "error"})):
            answers = self.decode(name, "--steps", "--decoder", decoder, count=100)[2]
            self.assertTrue(any(answer["status"] == "ok" and keys <= answer["steps"].keys() for answer in answers))


class Watching(ProgramTest):
    def study(self, scenario: str = SCENARIO, *options: str) -> None:
        self.call("run", self.write("s.toml", scenario), "--out", "out", *options)

    def watch(self, generation: int, scheme: str, *options: str) -> Any:
        return self.json("inspect", "out", "--generation", generation, "--scheme", scheme, *options)

    def test_all_generations_together_have_the_runs_packets(self) -> None:
        self.study()
        for entry in json.loads((self.folder / "out" / "results.json").read_text())["results"]:
            rows = [row for generation in range(6)
                    for row in self.watch(generation, entry["scheme"], "--packets")["transmissions"]]
            for link in entry["links"]:
                own = [row for row in rows if (row["from"], row["to"]) == (link["from"], link["to"])]
                self.assertEqual([len(own), sum(row["arrived_s"] is None for row in own),
                                  sum(row["damaged"] for row in own)],
                                 [link["sent"], link["lost"], link["damaged"]], entry["scheme"])

    def test_a_packet_is_spoilt_just_if_it_descends_from_damage(self) -> None:
        self.study()
        spread = 0
        for generation in range(6):
            rows = self.watch(generation, "lrpc", "--packets")["transmissions"]
            for row in rows:
                from_input = any(rows[one - 1]["spoilt"] for one in row["inputs"])
                self.assertEqual(row["spoilt"], row["damaged"] or from_input)
                self.assertEqual(row["inputs"] == [], row["from"] == "s")
                spread += from_input
        self.assertGreater(spread, 0)

    def test_it_needs_no_log(self) -> None:
        self.study()
        with_log = self.watch(4, "gabidulin", "--packets", "--steps")
        shutil.rmtree(self.folder / "out")
        self.study(SCENARIO, "--log", "none")
        self.assertEqual(self.watch(4, "gabidulin", "--packets", "--steps"), with_log)

    def test_a_study_that_does_not_repeat_shows_nothing(self) -> None:
        self.study()
        saved = self.folder / "out" / "scenario.toml"
        saved.write_text(saved.read_text().replace("loss = 0.1", "loss = 0.3"))
        out, err = self.call("inspect", "out", "--generation", 4, "--scheme", "lrpc", "--packets", "--html", "p.html",
                             status=2)
        self.assertEqual(out, "")
        self.assertIn("repeat", err)
        self.assertFalse((self.folder / "p.html").exists())

    def test_the_first_step_that_differs_is_the_papers_broken_condition(self) -> None:
        self.call("run", "paper", *sets("schemes=lrpc", "generations=40"), "--out", "out")
        failures = [line for line in self.json("inspect", "out", "--failed")["records"]
                    if line.get("broken_condition")]
        self.assertTrue(failures)
        for line in failures[:5]:
            point = [f"--point={key}={value}" for key, value in line["point"].items()]
            steps = self.watch(line["generation"], "lrpc", "--steps", *point)["records"][0]["attempts"][0]["steps"]
            if line["broken_condition"] == "syndrome":
                self.assertEqual(steps["first_difference"], "syndrome_space")
            self.assertIsNotNone(steps["first_difference"])

    def test_slices_of_a_track_do_not_overlap(self) -> None:
        for scenario in (self.write("s.toml", SCENARIO.replace("loss = 0.1", "loss = 0.3\nretries = 2")),
                         "two-way-relay"):
            shutil.rmtree(self.folder / "out", ignore_errors=True)
            self.call("run", scenario, *sets("schemes=lrpc", "generations=4"), "--out", "out")
            rows = self.watch(2, "lrpc", "--packets", "--trace", "t.json")["transmissions"]
            events = json.loads((self.folder / "t.json").read_text())["traceEvents"]
            slices = sorted((one["tid"], one["ts"], one["dur"]) for one in events if one["ph"] == "X")
            self.assertEqual(len(slices), len(rows))
            for (track, start, length), (next_track, next_start, _) in itertools.pairwise(slices):
                self.assertTrue(track != next_track or start + length <= next_start)
            named = {one["tid"] for one in events if one["name"] == "thread_name"}
            self.assertLessEqual({track for track, _, _ in slices}, named)

    @full_size
    def test_the_report_leads_to_the_pages_of_its_first_failures(self) -> None:
        self.study()
        report = (self.folder / "out" / "report.html").read_text()
        pages = re.findall(r'href="(pages/[^"]+)"', report)
        self.assertTrue(pages)
        for page in pages:
            self.assertNotRegex((self.folder / "out" / page).read_text(), r'(src|href)="https?:')
        self.assertIn("The true error has rank", report)

    def test_bad_options_are_refused(self) -> None:
        self.study()
        self.assert_refused(["inspect", "out", "--packets"], "--generation")
        for file in ("out/decoding.jsonl", "./out/codes/../report.html", self.folder / "out" / "codes" / "x"):
            self.assert_refused(["inspect", "out", "--generation", 1, "--html", file], "part of the study")
        self.assert_refused(["inspect", "out", "--generation", 1, "--html", "x", "--trace", "x"], "same file")
        self.call("inspect", "out", "--generation", 1, "--html", "out/1.html")

    def test_an_old_study_without_a_log_gets_no_invented_story(self) -> None:
        old = self.folder / "old"
        shutil.copytree(DATA / "formats" / "version-1" / "run", old)
        (old / "decoding.jsonl").unlink()
        (old / "study.json").write_text(json.dumps(json.loads((old / "study.json").read_text()) | {"log": "none"}))
        self.assert_refused(["inspect", old, "--scheme", "routing", "--point", "links.corrupt=0.2", "--replication", 1,
                             "--generation", 2, "--packets"], "does not repeat")

    @full_size
    def test_a_decoder_that_is_fooled_has_a_step_that_differs(self) -> None:
        self.call("run", "lying-relay", *sets("generations=4"), "--out", "out")
        line = self.watch(0, "gabidulin, no guard", "--steps", "--point", "node.liar.attack=disguise")["records"][0]
        self.assertEqual((line["outcome"], line["steps"]["first_difference"]), ("corrupted", "error"))
