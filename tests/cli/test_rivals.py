"""The rivals' known rates, tuning, and steady rates."""
from typing import Any

from support import BUTTERFLY, SMALL_CODE, ProgramTest, full_size, json_lines, network, sets


def line(hops: int) -> list[str]:
    names = ["s", *(f"r{i}" for i in range(1, hops)), "t"]
    return [f"{a} {b}" for a, b in zip(names, names[1:])]


@full_size
class Rates(ProgramTest):
    def mbps(self, links: list[str], scheme: str, *assignments: str) -> float:
        path = self.write("s.toml", f"schemes = [{scheme}]\n" + network(links))
        return self.json("run", path, *sets(*assignments))["results"][0]["goodput_bps"] / 1e6

    def test_rivals(self) -> None:
        self.assertGreater(self.mbps(BUTTERFLY, '"multipath"', "generations=200"), 14.2)
        self.assertGreater(self.mbps(line(20), '"routing"', "links.loss=0.1", "links.retries=8"), 8.4)
        self.assertGreater(self.mbps(line(1), '"tagged"', "links.corrupt=0.05"), 8.6)
        self.assertGreater(self.mbps(BUTTERFLY, '{ scheme = "tagged", verify = "relays" }', "links.corrupt=0.02"), 16.5)

    def test_lrpc_with_a_checksum(self) -> None:
        self.assertGreater(self.mbps(BUTTERFLY, '"lrpc"', "traffic.checksum=true"), 18.5)
        self.assertGreater(self.mbps(BUTTERFLY, '"lrpc"', "traffic.checksum=true", "links.corrupt=0.02"), 15.9)


class Tuning(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("s.toml", 'generations = 150\nlinks.corrupt = 0.02\nlinks.delay = "0.1ms"\ntraffic.checksum = true\n'
                   + SMALL_CODE + network(BUTTERFLY))

    def entry(self, keys: str, *words: object) -> dict[str, Any]:
        return self.json("run", "s.toml", *sets(f'schemes=[{{ scheme = "uncoded", {keys} }}]'), *words)["results"][0]

    @full_size
    def test_the_best_setting_is_reported_from_the_usual_streams(self) -> None:
        tuned = self.entry("tune = { generation_size = [1, 2, 16] }", "--out", "out")
        self.assertEqual(tuned.pop("tuned"), {"traffic.generation_size": 2})
        self.assertEqual(tuned, self.entry("generation_size = 2"))
        self.assertEqual(len(json_lines((self.folder / "out" / "decoding.jsonl").read_text())), 300)
        self.assertIn("Exported", self.call("inspect", "out", "--generation", 7, "--export", "cases")[0])
        self.assertEqual(self.json("run", "out/scenario.toml")["results"][0]["goodput_bps"], tuned["goodput_bps"])

    def test_impossible_settings_are_refused(self) -> None:
        for entry, part in (('"uncoded", tune = { size = [1] }', "no such key"),
                            ('"uncoded", tune = { generation_size = 2 }', "give a list"),
                            ('"uncoded", tune = 2', "give a table"),
                            ('"uncoded", generation_size = 2, tune = { generation_size = [2] }', "keep one"),
                            ('"lrpc", tune = { k = [4, 11] }', "k = 11 is too large"),
                            ('"tagged", tag_bytes = 2', "use 8 or more"),
                            ('"tagged", verify = "source"', '"relays"')):
            self.assert_refused(["run", "s.toml", *sets(f"schemes=[{{ scheme = {entry} }}]")], part)
        self.assert_refused(["run", "s.toml", *sets("links.retries=-1")], "links.retries")
        self.assert_refused(["run", "s.toml", *sets("precision=0")], "precision")

    def test_the_new_schemes_carry_files_and_tell_stories(self) -> None:
        self.write("data.bin", bytes(range(256)) * 40)
        results = self.schemes("s.toml", *sets("schemes=[tagged, multipath]"), "--input", "data.bin", "--out", "out")
        for scheme in results:
            self.assertEqual((self.folder / "out" / "received" / scheme / "u").read_bytes(), bytes(range(256)) * 40)
            story = self.call("inspect", "out", "--scheme", scheme, "--generation", 0, "--export", "cases")[0]
            self.assertIn(f"Generation 0 of {scheme} at sink t: delivered", story)


@full_size
class SteadyRates(ProgramTest):
    def test_a_short_run_says_so_and_its_advice_works(self) -> None:
        path = self.write("s.toml", 'generations = 20\nschemes = ["routing", "uncoded"]\n'
                          'links = { loss = 0.1, delay = "10ms" }\n' + network(line(3)))
        short = self.json("run", path)
        self.assertEqual(([entry["steady_goodput_bps"] for entry in short["results"]], short["winners"][0]["schemes"]),
                         ([None, None], []))
        wanted = max(entry["generations_wanted"] for entry in short["results"])
        self.assertIn(f"generations = {wanted}", short["warnings"][0])
        long = self.json("run", path, *sets(f"generations={wanted}"))
        self.assertEqual(long["warnings"], [])
        self.assertAlmostEqual(long["results"][0]["steady_goodput_bps"] / 1e6, 9.887 * 0.9**3, delta=0.12)

    def test_precision_is_reached_and_chooses_the_window(self) -> None:
        path = self.write("s.toml", 'precision = "0.5%"\nschemes = ["routing"]\nlinks.loss = 0.1\n' + network(line(1)))
        for rate in ("10Mbps", "2Gbps"):
            entry = self.schemes(path, *sets(f"links.rate={rate}", "links.delay=20ms"), "--out", rate,
                                 "--log", "none")["routing"]
            self.assertLessEqual(entry["steady_goodput_interval_bps"][1], 1.005 * entry["steady_goodput_bps"])
            self.assertAlmostEqual(entry["steady_min_cut_share"], 0.9 * 0.9887, delta=0.01)
        self.assertIn("traffic.window", entry["parameters"])

    def test_a_starved_sink_is_named(self) -> None:
        self.write("s.toml", 'generations = 50\nschemes = ["lrpc"]\n' + network(["s a", "a t", "a u"]))
        results = self.json("run", "s.toml", *sets('link.a->t.outages=[["0s", "100s"]]', "traffic.packets=20"))
        self.assertEqual(results["results"][0]["min_cut_share"], 0)
        self.assertIn('the sink "t" is starved', " ".join(results["warnings"]))
