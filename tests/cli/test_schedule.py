"""The schedule on networks whose right rates are known, and the plan that a user is shown."""
import math
import random
import signal
from typing import Any

from support import BUTTERFLY, DATA, ProgramTest, full_size, network, sets, wait_until


@full_size
class KnownRates(ProgramTest):
    def results(self, name: str, *assignments: str) -> list[Any]:
        return list(self.json("run", DATA / "schedule" / f"{name}.toml", *sets(*assignments))["results"])

    def test_each_reaches_its_rate(self) -> None:
        for name, schemes, least in (("faster-link", 2, 19.2), ("ring", 1, 18.9), ("clean-first-hop", 2, 6.6),
                                     ("star", 2, 8.4)):
            for entry in self.results(name)[:schemes]:
                self.assertGreater(entry["steady_goodput_bps"] / 1e6, least, (name, entry["scheme"]))

    def test_the_seed_does_not_decide_the_rate(self) -> None:
        for seed in range(1, 9):
            self.assertGreater(self.results("two-modes", f"seed={seed}")[0]["steady_goodput_bps"], 19e6, seed)

    def test_a_line_without_feedback_fails_as_batch_recoding_does(self) -> None:
        self.assert_binomial(self.results("line-no-feedback")[0]["failed"], 3000, 0.255)

    def test_the_bound_allows_for_subtracting_known_packets(self) -> None:
        self.assertAlmostEqual(self.results("radio-line")[0]["bound_bps"] / 1e6, math.log2(251) / 2, delta=0.001)

    def test_rates_far_apart_do_not_upset_the_linear_program(self) -> None:
        entry = self.results("wide-rates", "generations=20000")[0]
        self.assertEqual(entry["plan"]["status"], "optimal")
        self.assertGreater(entry["steady_goodput_bps"], 9.7e9)


class Plans(ProgramTest):
    def test_results_and_report_give_each_sinks_paths(self) -> None:
        self.write("s.toml", 'generations = 20\nschemes = ["uncoded"]\n' + network(BUTTERFLY))
        plan = self.json("run", "s.toml", "--out", "out")["results"][0]["plan"]
        paths = {sink["sink"]: {"".join(path["nodes"]): round(path["rate_bps"]) for path in sink["paths"]}
                 for sink in plan["sinks"]}
        self.assertEqual(paths, {"t": {"sat": 10e6, "sbcdt": 10e6}, "u": {"sbu": 10e6, "sacdu": 10e6}})
        self.assertIn("s → b → c → d → t", (self.folder / "out" / "report.html").read_text())

    def test_choices_of_plan_are_settings_and_loading_tries_none(self) -> None:
        schemes = 'schemes=["uncoded", {scheme = "uncoded", name = "turns", take_turns = true}]'
        entries = self.json("run", DATA / "schedule" / "radio-line.toml", *sets("generations=40", schemes))["results"]
        self.assertEqual([entry["plan"]["trials"] for entry in entries], [[], []])
        self.assertEqual([entry["parameters"].get("traffic.take_turns") for entry in entries], [None, True])
        self.assertNotEqual(entries[0]["goodput_bps"], entries[1]["goodput_bps"])

    @full_size
    def test_a_signal_ends_the_planning_of_a_radio_mesh(self) -> None:
        rng = random.Random(4)
        places = [(rng.random(), rng.random()) for _ in range(50)]
        self.write("mesh.csv", "".join(f"{a},{b}\n" for a in range(50) for b in range(a)
                                       if math.dist(places[a], places[b]) < 0.23))
        self.write("s.toml", 'ring = { p = 2, r = 2 }\nlinks.air = true\nsweep.seed = { from = 1, to = 50, step = 1 }\n'
                             'topology = { file = "mesh.csv", source = "0", sinks = ["49"], directed = false }\n')
        process = self.start("run", "s.toml")

        def has_worked_for_a_second() -> bool:
            with open(f"/proc/{process.pid}/stat") as file:
                return process.poll() is not None or int(file.read().split()[13]) >= 100

        wait_until(has_worked_for_a_second)
        process.send_signal(signal.SIGINT)
        _, err = process.communicate(timeout=30)
        self.assertEqual(process.returncode, 1, err)


class LastGeneration(ProgramTest):
    def test_it_is_counted_when_all_its_packets_leave_at_once(self) -> None:
        entry = self.schemes("lying-relay", *sets(
            "generations=10", "node.liar.attack=none", 'schemes=[{scheme = "gabidulin", k = 3, n = 5, packets = 5}]'))
        self.assertEqual(entry["gabidulin"]["delivered"], 10)
