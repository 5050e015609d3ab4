"""Studies from Python, against the command line."""
import json
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import lrpcsim
from helpers import ROOT, InFolder, program

LINK = {"generations": 60, "code": {"k": 6, "payload_bytes": 200}, "link": [{"from": "s", "to": "t"}],
        "node": [{"id": "s", "role": "source"}, {"id": "t", "role": "sink"}]}


def without_timing(document: dict[str, Any]) -> dict[str, Any]:
    return document | {"timing": None}


def press_ctrl_c_soon() -> None:
    # A background job inherits an ignored SIGINT, and Python then installs no handler.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()


class Results(InFolder):
    def test_they_equal_the_command_lines(self) -> None:
        ours = lrpcsim.run("butterfly", set={"links.corrupt": np.float64(0.02), "generations": np.int32(40)})
        theirs = program("run", "butterfly", "--set", "links.corrupt=0.02", "--set", "generations=40", "--json")
        self.assertEqual(without_timing(ours.to_dict()), without_timing(json.loads(theirs)))
        ours = lrpcsim.dfr(t=3, trials=1e4, seed=2, profile=[2, 1], lambda_=3, no_base_ring=True)
        theirs = program(*"dfr --t 3 --trials 1e4 --seed 2 --profile 2,1 --lambda 3 --no-base-ring --json".split())
        self.assertEqual(without_timing(ours.to_dict()), without_timing(json.loads(theirs)))
        self.assertEqual(lrpcsim.dfr(code=lrpcsim.Code.lrpc(lrpcsim.Ring(2, 2)), t=5, trials=999).rows(),
                         lrpcsim.dfr(t=5, trials=999).rows())

    def test_a_generation_can_be_watched(self) -> None:
        study = lrpcsim.run(LINK | {"links": {"corrupt": 0.2}, "sweep": {"links.loss": [0, 0.1]}})
        options = ["--generation=3", "--scheme=lrpc", "--point=links.loss=0.1", "--packets", "--steps", "--json"]
        theirs = json.loads(program("inspect", str(study.folder), *options))
        self.assertEqual(study.transmissions(3, scheme="lrpc", point={"links.loss": 0.1}), theirs["transmissions"])
        self.assertEqual(study.steps(3, "lrpc", point={"links.loss": 0.1}), theirs["records"])
        self.assertIn("&lt;canvas", study.play(3, "lrpc", point={"links.loss": 0})._repr_html_())
        with self.assertRaisesRegex(ValueError, "generation"):
            study.transmissions(60, scheme="lrpc")

    def test_rows_and_logs_suit_pandas(self) -> None:
        sweep = {"links.loss": np.array([0, 0.1]), "code.n": range(12, 14)}
        study = lrpcsim.run(LINK | {"name": "<b>", "sweep": sweep})
        table, log = pd.DataFrame(study.rows()), pd.DataFrame(study.log())
        self.assertEqual(table["links.loss"].tolist(), [0] * 6 + [0.1] * 6)
        self.assertEqual(table["failure_rate_high"].dtype, float)
        self.assertEqual(log[log.outcome == "delivered"].groupby("entry").size().tolist(), table.delivered.tolist())
        self.assertEqual(list(study.charts)[:2], ["winners", "goodput"])
        self.assertIn("<svg", study.charts["goodput"]._repr_svg_())
        self.assertNotIn("<b>", study._repr_html_())
        folder = study.folder
        del study
        self.assertFalse(folder.exists())

    def test_studies_of_the_first_release_open(self) -> None:
        folders = [path.parent for path in (ROOT / "tests" / "data" / "formats").rglob("study.json")]
        self.assertGreater(len(folders), 1)
        for folder in folders:
            self.assertGreater(len(pd.DataFrame(lrpcsim.Study(folder).rows())), 0)

    def test_a_graph_is_a_network(self) -> None:
        grid = nx.grid_2d_graph(3, 3)
        nx.set_edge_attributes(grid, np.float64(3), "rate_mbps")
        nx.set_node_attributes(grid, "(0, 0)", "label")
        one_way = nx.MultiDiGraph([(1, 0), (1, 0), (0, 1)])
        for topology, min_cut in (({"source": (0, 0), "sinks": [(2, 2)], "graph": grid}, 6e6),
                                  ({"graph": one_way, "source": 1, "sinks": 0}, 20e6)):
            study = lrpcsim.run({"generations": 5, "topology": topology}, out=f"cut-{min_cut}")
            self.assertEqual(study.rows()[0]["min_cut_bps"], min_cut)
            again = json.loads(program("run", study.folder / "scenario.toml", "--json"))
            self.assertEqual(again["results"], study.to_dict()["results"])

    def test_sweeps_and_lists_take_pythons_values(self) -> None:
        graphs = {"sweep": {"topology.graph": [nx.path_graph(3), nx.cycle_graph(3)]}}
        scenario = {"generations": 5, "schemes": "routing", "topology": {"source": 0, "sinks": [2]}}
        rows = lrpcsim.run(scenario, graphs).rows()
        self.assertEqual([(row["topology.file"], row["min_cut_bps"]) for row in rows],
                         [("graph-1.json", 1e7), ("graph-2.json", 2e7)])
        code = lrpcsim.Code.lrpc(lrpcsim.Ring(17), m=13, n=12, k=6)
        self.assertEqual(lrpcsim.run(LINK, {"code.file": code}).rows()[0]["ring"], "GF(17)")
        self.assertEqual([row["t"] for row in lrpcsim.dfr(profile=[[2], (1, 2)], trials=5).rows()], [2, 3])
        self.assertEqual([row["t"] for row in lrpcsim.dfr(t=np.arange(2, 4), trials=5).rows()], [2, 3])

    def test_everything_can_be_pickled(self) -> None:
        ring = lrpcsim.Ring(3, 1, 2, modulus=[2, 2, 1])
        code = lrpcsim.Code.lrpc(lrpcsim.Ring(2, 2))
        for one in (ring, lrpcsim.Extension(ring, 3), code, lrpcsim.Module(code.ring, [[2, 1]])):
            self.assertEqual(pickle.loads(pickle.dumps(one)), one)
        self.assertFalse(pickle.loads(pickle.dumps(code.decode(code.ring.random((20, 21), seed=1)))))
        self.assertEqual(pickle.loads(pickle.dumps(lrpcsim.dfr(t=1, trials=7))).rows()[0]["trials"], 7)

    def test_python_can_exit_during_a_study(self) -> None:
        script = ("import lrpcsim, threading, time; "
                  "threading.Thread(target=lambda: lrpcsim.dfr(trials=10**14), daemon=True).start(); time.sleep(0.3)")
        subprocess.run([sys.executable, "-c", script], check=True, timeout=60)

    def test_mistakes_and_warnings_reach_the_caller(self) -> None:
        with self.assertRaisesRegex(ValueError, "links.loss"):
            lrpcsim.run("butterfly", set={"links.los": 0.1})
        with self.assertRaisesRegex(ValueError, "did you mean --trials"):
            lrpcsim.dfr(trails=10)
        with self.assertRaisesRegex(TypeError, "links.loss"):
            lrpcsim.run(LINK | {"links": {"loss": None}})
        with self.assertRaisesRegex(ValueError, "nowhere"):
            lrpcsim.Study("nowhere")
        with self.assertWarnsRegex(UserWarning, "stripe for each error"):
            lrpcsim.dfr(decoder="joint", t=3, trials=2)

    def test_long_calls_leave_python_free_and_obey_ctrl_c(self) -> None:
        ring = lrpcsim.Ring(65521, 2, 3)
        seen = []
        for call in (lambda: lrpcsim.run("butterfly", {"generations": 10**8}, progress=lambda *now: seen.append(now)),
                     lambda: lrpcsim.dfr(trials=10**14),
                     lambda: lrpcsim.Code.gabidulin(ring, m=300, n=300, k=150)):
            press_ctrl_c_soon()
            with self.assertRaises(KeyboardInterrupt):
                call()
            self.assertEqual(lrpcsim.dfr(t=0, trials=5).rows()[0]["trials"], 5)
        self.assertGreater(len(seen), 0)


@dataclass
class Noisy(lrpcsim.LinkModel):
    loss: float = 0
    damage: float = 0

    def transmit(self, packet: Any, time: float) -> Any:
        if self.rng.random() < self.damage:
            packet = self.rng.integers(self.ring.characteristic, size=packet.shape)
        return None if self.rng.random() < self.loss else packet


def wrapped(code: lrpcsim.Code, coefficients: Any, payloads: Any, more_may_come: bool) -> Any:
    found = code.decode_packets(coefficients, payloads, more_may_come=more_may_come)
    return code.messages(found.codewords) if found.ok else None


class Plugins(InFolder):
    def test_a_link_model_acts_as_the_built_in_ones_do(self) -> None:
        scenario = LINK | {"generations": 300, "schemes": ["lrpc"], "replications": 2}
        ours, again = (lrpcsim.run(scenario, {"link.s->t.model": Noisy(0.2, 0.1)}, threads=n) for n in (1, 2))
        theirs = lrpcsim.run(scenario, {"links.loss": 0.2, "links.corrupt": 0.1}).rows()[0]
        self.assertEqual(ours.rows(), again.rows())
        self.assertAlmostEqual(ours.rows()[0]["goodput_bps"] / theirs["goodput_bps"], 1, delta=0.06)
        self.assertEqual({one["error"] for line in ours.log() for one in line.get("injections", [])}, {"user"})

    def test_a_sweep_names_its_models(self) -> None:
        rows = lrpcsim.run(LINK | {"schemes": "uncoded", "sweep": {"links.model": [Noisy(damage=1), None]}}).rows()
        self.assertEqual([(row["links.model"], row["delivered"]) for row in rows],
                         [("python:Noisy(loss=0, damage=1)", 0), ("python:none", 60)])

    def test_each_talkers_model_acts_on_a_sum(self) -> None:
        models = {"link.a->relay.model": None, "link.b->relay.model": Noisy(loss=1)}
        study = lrpcsim.run("two-way-relay", {"air.snr_db": 30, "generations": 2, "schemes": "uncoded",
                                              "traffic.avoid_bad_links": False} | models)
        self.assertEqual(study.rows()[0]["delivered"], 0)

    def test_a_decoder_is_scored_as_the_built_in_ones_are(self) -> None:
        def liar(code: lrpcsim.Code, coefficients: Any, payloads: Any, more_may_come: bool) -> Any:
            return payloads[:code.k] * 0

        schemes = [{"scheme": "lrpc", "decoder": one} for one in ("auto", wrapped, liar, lambda *_: None)]
        study = lrpcsim.run(LINK | {"schemes": schemes}, {"links.corrupt": 0.1})
        built_in, same, wrong, silent = study.rows()
        for key in ("delivered", "goodput_bps", "packets_sent"):
            self.assertEqual(same[key], built_in[key])
        self.assertEqual((same["decoders.python:wrapped"], wrong["corrupted"], silent["reasons.declined"]), (60,) * 3)
        self.assertIn("gave no answer", program("inspect", study.folder, "--failed", "--generation", 0))
        with self.assertRaises(subprocess.CalledProcessError) as refused:
            program("run", study.folder / "scenario.toml")
        self.assertIn("in Python", refused.exception.stderr)

    def test_an_exception_arrives_whole(self) -> None:
        mine = LookupError("mine", 7)

        def raises(*_: Any) -> None:
            raise mine

        class Raises(lrpcsim.LinkModel):
            transmit = raises

        for settings in ({"code.decoder": raises}, {"links.model": Raises()}):
            try:
                lrpcsim.run(LINK | {"replications": 4}, settings)
                self.fail()
            except LookupError as error:
                self.assertIs(error, mine)
                self.assertIn("raises", [frame.name for frame in traceback.extract_tb(error.__traceback__)])
        with self.assertRaisesRegex(ValueError, "the decoder's message"):
            lrpcsim.run(LINK, {"code.decoder": lambda code, coefficients, *_: coefficients})
        with self.assertRaisesRegex(RuntimeError, "cannot start a study"):
            lrpcsim.run(LINK, {"code.decoder": lambda *_: lrpcsim.dfr()})
        with self.assertRaisesRegex(RuntimeError, "cannot start a study"):
            lrpcsim.dfr(trials=10**14, progress=lambda *_: lrpcsim.dfr())
        with self.assertRaisesRegex(TypeError, "takes an lrpcsim.LinkModel"):
            lrpcsim.run(LINK, {"links.model": raises})
        with self.assertRaisesRegex(ValueError, "afresh"):
            lrpcsim.run(LINK, {"code.decoder": raises}, out="study", resume=True)

    def test_ctrl_c_reaches_one_that_is_stuck(self) -> None:
        def stuck(*_: Any) -> None:
            for _step in range(6000):
                time.sleep(0.01)
            ended.append(True)

        ended: list[bool] = []
        press_ctrl_c_soon()
        with self.assertRaises(KeyboardInterrupt):
            lrpcsim.run(LINK, {"code.decoder": stuck})
        self.assertEqual(ended, [])
