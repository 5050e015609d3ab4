"""What people do in a notebook: NumPy's values, graphs with attributes, and models of their own."""
import dataclasses
import os
import pickle
from pathlib import Path
from typing import Any
from unittest import mock

import networkx as nx
import numpy as np
import pandas as pd

import lrpcsim
from helpers import InFolder
from lrpcsim._plugins import _label

SMALL = {"generations": 200, "schemes": ["routing"]}


class Lossy(lrpcsim.LinkModel):
    p = 0.3

    def transmit(self, packet: Any, time: float) -> Any:
        return None if self.rng.random() < self.p else packet


class Drop(Lossy):
    def __init__(self, p: float) -> None:
        self.p = p


@dataclasses.dataclass(frozen=True)
class Frozen(Lossy):
    held: Any


def on_graph(graph: Any, keys: Any = None, **more: Any) -> dict[str, Any]:
    ends = {"source": list(graph)[0], "sinks": [list(graph)[-1]]}
    return lrpcsim.run(SMALL | {"topology": {"graph": graph, **ends}, **more}, set=keys).rows()[0]


class Arrays(InFolder):
    def test_vectors_and_bools_are_as_in_numpy(self) -> None:
        f, a, v = lrpcsim.Ring(7), np.array([[1, 2], [3, 4]]), np.array([1, 5])
        for left, right in ((a, v), (v, a), (v, v), (np.stack([a, a.T]), v)):
            np.testing.assert_array_equal(f.matmul(left, right), left @ right % 7, strict=np.ndim(left @ right) > 0)
        self.assertEqual((a @ f.solve(a, v) % 7).tolist(), v.tolist())
        self.assertEqual(lrpcsim.Ring(2).rank(np.eye(2, dtype=bool)), 2)
        self.assertEqual(f.random(3).shape, (3,))

    def test_batches_of_inverses_and_profiles(self) -> None:
        for ring in (lrpcsim.Ring(2, 3), lrpcsim.Ring(3, 2, 2)):
            batch = ring.random((4, 3, 3), seed=1, profile=[3])
            for matrix, inverse in zip(batch, ring.matrix_inverse(batch)):
                np.testing.assert_array_equal(ring.matmul(inverse, ring.matmul(matrix, matrix)), matrix)
            singular = ring.random((4, 3, 3), seed=1, profile=[1, 2])
            self.assertEqual(ring.rank_profile(singular)[:, :2].tolist(), [[1, 2]] * 4)
            self.assertRaisesRegex(ValueError, "no inverse", ring.matrix_inverse, singular)

    def test_any_integer_is_an_exponent(self) -> None:
        field, z = lrpcsim.Extension(lrpcsim.Ring(2), 7), [0, 1, 0, 0, 0, 0, 0]
        for exponent in (2 ** 80 + 3, -1, -3 ** 70, np.int64(300), 0):
            np.testing.assert_array_equal(field.power(z, exponent), field.power(z, int(exponent) % 127))

    def test_reduce_takes_every_integer(self) -> None:
        for ring in (lrpcsim.Ring(2, 8), lrpcsim.Ring(2, 32), lrpcsim.Ring(251)):
            for given in (np.array([255], "u1"), np.array([-128], "i1"), np.array([2 ** 64 - 1], "u8"), [-3 ** 70]):
                self.assertEqual(ring.reduce(given).tolist(), [int(given[0]) % ring.characteristic])

    def test_every_protocol_of_pickle(self) -> None:
        code = lrpcsim.Code.lrpc(lrpcsim.Ring(2, 2))
        found = code.decode(np.zeros((2, 20, 21), int))
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            copies = pickle.loads(pickle.dumps((code, found, code.ring, code.extension), protocol))
            self.assertEqual((copies[0], copies[1].ok.tolist(), copies[2]), (code, [True, True], code.ring))


class Settings(InFolder):
    def test_a_nested_set_keeps_the_other_keys(self) -> None:
        rows = [lrpcsim.run("butterfly", set=SMALL | change).rows() for change in (
            {"links.loss": 0.02, "link.c->d.delay": "3ms"},
            {"links": {"loss": 0.02}, "link": {"c->d": {"delay": "3ms"}}})]
        self.assertEqual(rows[0], rows[1])

    def test_numpy_integers_make_one_profile(self) -> None:
        self.assertEqual([row["t"] for row in lrpcsim.dfr(profile=list(np.array([2, 1])), trials=10).rows()], [3])

    def test_a_tilde_is_the_home_folder_and_a_study_can_be_saved_later(self) -> None:
        with mock.patch.dict(os.environ, HOME=str(self.folder / "home")):
            study = lrpcsim.run("butterfly", set=SMALL, out="~/first")
            self.assertEqual(study.save("~/second").rows(), lrpcsim.Study("~/first").rows())
            self.assertRaisesRegex(ValueError, "in use", study.save, "~/second")
        self.assertEqual(os.listdir(self.folder), ["home"])

    def test_attributes_do_what_keys_do(self) -> None:
        for nodes, edges, keys in (
                ({"pollute": 0.5}, {}, {"node.1.pollute": 0.5}),
                ({}, {"air": True, "snr_db": 17}, {"links.air": True, "links.snr_db": 17}),
                ({}, {"burst": {"enter": 0.01, "leave": 0.2}, "jitter": "1ms", "outages": [["0.1s", "0.2s"]]},
                 {"links": {"burst": {"enter": 0.01, "leave": 0.2}, "jitter": "1ms", "outages": [["0.1s", "0.2s"]]}}),
                ({}, {"model": Lossy()}, {"links.model": Lossy()})):
            graph = nx.path_graph(3)
            graph.nodes[1].update(nodes)
            graph.add_edges_from(graph.edges, **edges)
            ring = {"p": 2, "r": 2}
            self.assertEqual(on_graph(graph, ring=ring), on_graph(nx.path_graph(3), keys, ring=ring))

    def test_attributes_in_files(self) -> None:
        graph = nx.path_graph(3)
        nx.set_node_attributes(graph, {0: "source", 1: "core", 2: "sink"}, "role")
        graph.add_edges_from(graph.edges, air=True, snr_db=40)
        for write in (nx.write_gml, nx.write_graphml):
            write(graph, "mesh")
            found = lrpcsim.run(SMALL | {"topology": {"file": "mesh"}, "ring": {"p": 2, "r": 2}}).to_dict()
            self.assertTrue(all(link["air"] for link in found["networks"][0]["links"]))
            self.assertIn("core", "".join(found["warnings"]))

    def test_arrays_are_traces(self) -> None:
        table = {"time": np.arange(2), "rate": np.array([1e6, 3e6])}
        for trace, bound in ((table, 2e6), (pd.DataFrame(table), 2e6), (np.array([2, 4, 4]), 9e6), ([3], 4e6)):
            self.assertAlmostEqual(on_graph(nx.path_graph(2), {"links.trace": trace, "duration": "6s"})["bound_bps"],
                                   bound, delta=1)
        graph = nx.Graph([(0, 1, {"trace": table})])
        self.assertEqual(on_graph(graph, {"duration": "2s"})["bound_bps"], 2e6)

    def test_names_may_hold_dots(self) -> None:
        graph = nx.path_graph(["10.0.0.1", "10.0.0.1.5", "10.0.0.2"])
        row = on_graph(graph, {"link.10.0.0.1->10.0.0.1.5.loss": 0.1, "node.10.0.0.1.pollute": 0,
                               "node.10.0.0.1.5.pollute.corrupt": 0.1})
        self.assertEqual([(link["lost"] > 0, link["damaged"] > 0) for link in row["links"]],
                         [(True, False), (False, True)])

    def test_what_changes_nothing_gets_a_warning(self) -> None:
        radio = {"ring": {"p": 2, "r": 2}, "links": {"air": True, "snr_db": 25}}
        for keys, words in (({"sweep": {"air.snr_db": [0, 10]}}, "air.snr_db does nothing"),
                            ({"links.gain": -20}, "amplitude, not dB"), ({"code.decoder": "basic"}, "no scheme has"),
                            ({"traffic.verify": "relays"}, "only the scheme tagged")):
            with self.assertWarnsRegex(UserWarning, words):
                on_graph(nx.path_graph(2), keys, **radio)

    def test_messages_name_the_cause(self) -> None:
        for keys, words in (({"topology.sinks": [(2, 2)]}, r"no node .*\(2, 2\)"),
                            ({"topology.sinks": {(1, 1)}}, "sorted"), ({"seed": 2 ** 63 + 5}, "too large"),
                            ({"air.ebn0_db": 5}, "another quantity"),
                            ({"links.outages": [[f"{i}s", f"{i}.1s"] for i in range(1001)]}, "limit is 1000")):
            self.assertRaisesRegex((TypeError, ValueError), words, on_graph, nx.grid_2d_graph(2, 2), keys)
        self.assertRaisesRegex(ValueError, "one value", lrpcsim.dfr, m=[21, 31])


class Models(InFolder):
    def test_another_parameter_makes_another_study(self) -> None:
        def run(p: float) -> lrpcsim.Study:
            return lrpcsim.run("butterfly", set=SMALL | {"link.c->d.model": Drop(p)}, out="study")
        self.assertEqual(run(0.1).rows(), run(0.1).rows())
        self.assertRaisesRegex(ValueError, "another study", run, 0.9)

    def test_a_frozen_model_with_a_trace_runs_under_a_short_label(self) -> None:
        row = on_graph(nx.path_graph(2), {"sweep": {"links.model": [Frozen([0, 1] * 10000)]}})
        self.assertLess(len(row["links.model"]), 100)
        self.assertGreater(row["links"][0]["lost"], 0)

    def test_a_model_that_may_change_with_time_needs_a_duration_for_a_winner(self) -> None:
        def winners(model: Lossy, **length: Any) -> Any:
            ends = {"graph": nx.path_graph(2), "source": 0, "sinks": 1}
            return lrpcsim.run({"topology": ends, "schemes": ["lrpc", "routing"], "links": {"model": model},
                                **length}).to_dict()["winners"][0]["schemes"]
        steady = Lossy()
        steady.stationary = True
        self.assertEqual(winners(Lossy(), generations=150), [])
        self.assertIn("routing", winners(steady, generations=150))
        self.assertIn("routing", winners(Lossy(), duration="3s"))

    def test_what_cannot_be_honoured_is_named(self) -> None:
        self.assertRaisesRegex(TypeError, "cannot be copied", on_graph, nx.path_graph(2),
                               {"links.model": Frozen(x for x in (0, 1))})
        seeded = Lossy()
        seeded.rng = np.random.default_rng(1)
        with self.assertWarnsRegex(UserWarning, "new `rng`"):
            on_graph(nx.path_graph(2), {"links.model": seeded})


LINK = {"schemes": ["routing"], "generations": 10, "link": [{"from": "a", "to": "b"}],
        "node": [{"id": "a", "role": "source"}, {"id": "b", "role": "sink"}]}


class Traces(InFolder):
    def test_columns_are_converted_by_their_type(self) -> None:
        dates = pd.date_range("2025-03-01", periods=2, freq="s")
        for trace, rate, delay in (
                ({"time": [0, 1], "delay": np.array([20, 40], "timedelta64[ms]")}, 10e6, 0.03),
                (pd.DataFrame({"time": dates - dates[0], "delay_ms": pd.to_timedelta([20, 40], "ms")}), 10e6, 0.03),
                (pd.Series([2e6, 4e6], index=[0, 1], name="rate"), 3e6, 0.001),
                (pd.Series([2, 4], index=dates.tz_localize("CET"), name="throughput_mbps"), 3e6, 0.001),
                (pd.DataFrame({"rate": [2e6, 4e6]}, index=dates), 3e6, 0.001),
                (pd.DataFrame({"time": dates, "rate": [2e6, 4e6], "loss": [False, True]}), 3e6, 0.001),
                (pd.Series([2, 4], index=pd.Index([0, 500], name="timeMs"), name="rate_mbps"), 3e6, 0.001),
                (pd.Series([1, 2], name="times"), 12e6, 0.001)):
            link = lrpcsim.run(LINK, set={"links.trace": trace}).to_dict()["networks"][0]["links"][0]
            self.assertAlmostEqual(link["rate_bps"] / rate, 1, places=2)
            self.assertAlmostEqual(link["delay_s"], delay)

    def test_a_series_over_time_is_never_taken_for_mahimahis_times(self) -> None:
        for index in (pd.to_timedelta([0, 6], unit="s"), pd.Index([0, 6], name="minutes")):
            with self.assertRaisesRegex(ValueError, "a header with time"):
                lrpcsim.run(LINK, set={"links.trace": pd.Series([10, 20], index=index, name="down")})

    def test_an_array_is_a_loss_pattern(self) -> None:
        for pattern in ([0, 0, 0, 1], np.arange(4) == 3, pd.Series([0, 0, 0, 1], name="lost")):
            study = lrpcsim.run(LINK, set={"links.loss_pattern": pattern, "traffic.packets": 40})
            entry = study.to_dict()["results"][0]
            self.assertEqual((entry["links"][0]["sent"], entry["links"][0]["lost"]), (400, 100))


class FromTheEnvironment(lrpcsim.LinkModel):
    """No fingerprint can see what this depends on."""

    def transmit(self, packet: Any, time: float) -> Any:
        return None if self.rng.random() < float(os.getenv("LRPCSIM_TEST_LOSS", "0")) else packet


@dataclasses.dataclass
class Fading(lrpcsim.LinkModel):
    chance: Any
    stationary = True

    def transmit(self, packet: Any, time: float) -> Any:
        return packet


class FinishedStudies(InFolder):
    def test_results_that_differ_never_replace_them(self) -> None:
        def run(loss: str) -> Any:
            with mock.patch.dict(os.environ, LRPCSIM_TEST_LOSS=loss):
                return lrpcsim.run(LINK, set={"links.model": FromTheEnvironment()}, out="out")

        def saved() -> dict[str, bytes]:
            return {str(path): path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}

        first = run("0.01").rows()
        self.assertEqual(run("0.01").rows(), first)
        files = saved()
        with self.assertRaisesRegex(ValueError, "its results differ"):
            run("0.3")
        self.assertEqual(saved(), files)

    def test_labels_do_not_name_the_types_of_numpy(self) -> None:
        number = mock.Mock(__repr__=lambda _: "np.float64(0.1)")
        self.assertEqual(_label(Fading(number)), "Fading(chance=0.1)")
