"""`tune = "auto"`, the warning about the edge of a hand-written `tune`, and `compare`."""
import json
import signal
from typing import Any

from support import BUTTERFLY, DATA, ProgramTest, full_size, network, sets, wait_until, without_timing

SCHEMES = {"lrpc", "gabidulin", "tagged", "uncoded", "routing", "multipath"}


class Search(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("s.toml", 'precision = "5%"\nlinks = { symbol_error = 0.002, delay = "0.1ms" }\n'
                   + network(["s t"]))

    def routing(self, keys: str, *assignments: str) -> dict[str, object]:
        scheme = f'schemes=[{{ scheme = "routing", checksum = true, {keys} }}]'
        return self.json("run", "s.toml", *sets(scheme, *assignments))

    def test_it_takes_only_the_settings_that_are_unset(self) -> None:
        entry = self.routing('tune = "auto", inner_parity = 0', "traffic.generation_size=4")["results"][0]
        # A packet of n bytes has 20 more, and arrives intact with the chance 0.998^(n + 4): the best n is about 90.
        self.assertEqual(list(entry["tuned"]), ["code.payload_bytes"])
        self.assertTrue(64 <= entry["tuned"]["code.payload_bytes"] <= 175)

    @full_size
    def test_the_winner_is_reported_as_if_it_had_been_written_out(self) -> None:
        entry = self.routing('tune = "auto"')["results"][0]
        written = ", ".join(f"{key.split('.')[1]} = {json.dumps(value)}" for key, value in entry.pop("tuned").items())
        self.assertEqual(entry, self.routing(written)["results"][0])
        self.assertGreater(entry["steady_goodput_bps"], 9e6)

    @full_size
    def test_without_feedback_it_finds_that_no_spare_packet_pays(self) -> None:
        self.write("s.toml", 'precision = "3%"\nlinks = { loss = 0.1, corrupt = 0.02 }\n' + network(["s a", "a t"]))
        entry = self.schemes("s.toml", *sets('schemes=[{ scheme = "uncoded", checksum = true, tune = "auto" }]',
                                             "traffic.feedback=none"))["uncoded"]
        self.assertGreater(entry["steady_goodput_bps"], 0.94 * 1e7 * (0.9 * 0.98) ** 2)

    @full_size
    def test_a_large_k_does_not_gain_a_longer_payload_than_its_rivals_have(self) -> None:
        found = self.schemes("s.toml", *sets('schemes=["routing", { scheme = "lrpc", tune = "auto" }]', "ring.p=2",
                                             "ring.s=4", "code.payload_bytes=16", "links.symbol_error=0"))
        self.assertLessEqual(found["lrpc"]["payload_bytes"], found["routing"]["payload_bytes"])

    @full_size
    def test_a_winner_at_an_edge_that_could_be_moved_draws_a_warning(self) -> None:
        for values, warned in (("payload_bytes = [400, 800]", "a smaller one"),
                               ("payload_bytes = [8, 50]", "a greater one"), ("payload_bytes = [16, 90, 800]", None)):
            warnings = " ".join(self.routing(f"tune = {{ {values} }}")["warnings"])
            self.assertIn(warned, warnings) if warned else self.assertEqual(warnings, "")
        for values in ("payload_bytes = [100, 1400]", "inner_parity = [0, 64]"):
            self.assertEqual(self.routing(f"tune = {{ {values} }}", "links.symbol_error=0")["warnings"], [])


@full_size
class Compare(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("s.toml", 'precision = "5%"\ncode.payload_bytes = 200\nlinks = { corrupt = 0.02, delay = "0.1ms" }\n'
                   + network(BUTTERFLY))

    def test_it_ranks_every_scheme_and_names_what_was_held_fixed(self) -> None:
        out = self.call("compare", "s.toml", "--out", "out")[0]
        results = json.loads((self.folder / "out" / "results.json").read_text())
        answer, = results["comparison"]["answers"]
        rates = {entry["scheme"]: entry["steady_goodput_bps"] for entry in results["results"]}
        plain = rates.pop("plain mixing")
        self.assertTrue(0 < plain < rates["uncoded"])
        self.assertEqual((set(rates), answer["ranking"]), (SCHEMES, sorted(rates, key=lambda name: -rates[name])))
        self.assertEqual((answer["ranking"][-1], results["comparison"]["held_fixed"]),
                         ("routing", {"code.payload_bytes": 200}))
        self.assertEqual([entry["scheme"] for entry in results["results"] if entry["corrupted"]], ["plain mixing"])
        self.assertLessEqual(max(entry["payload_bytes"] for entry in results["results"]), 202)
        self.assertNotIn("=", answer["sentence"])
        for text in (" ".join(out.split()), (self.folder / "out" / "report.html").read_text()):
            self.assertIn("code.payload_bytes = 200", text)
            self.assertIn("Not searched: rings other than GR(4,4)", text)
            self.assertIn("routing left out", text)
            self.assertIn(answer["sentence"][-30:], text)
        story = self.call("inspect", "out", "--scheme", "lrpc", "--generation", 3, "--export", "x")[0]
        self.assertIn("Exported", story)

    def test_it_finds_the_inner_code_that_beats_lrpc(self) -> None:
        results = self.json("compare", DATA / "scenarios" / "symbol-errors.toml")
        self.assertGreater(max(entry["steady_goodput_bps"] for entry in results["results"]), 9.5e6)

    def test_a_sweep_resumes_with_the_same_answers_on_any_threads(self) -> None:
        words = ["compare", "s.toml", *sets("sweep.links.corrupt=[0, 0.02]"), "--log", "none"]
        whole = self.json(*words, "--threads", 2)
        self.assertEqual([answer["point"] for answer in whole["comparison"]["answers"]],
                         [{"links.corrupt": 0}, {"links.corrupt": 0.02}])
        process = self.start(*words, "--out", "out", "--threads", 1)
        wait_until(lambda: sum(path.stat().st_size for path in self.folder.glob("out/work/journal*")) > 20000)
        process.send_signal(signal.SIGINT)
        self.assertIn("this is the ranking so far", process.communicate()[0])
        self.assertFalse((self.folder / "out" / "results.json").exists())
        self.assertEqual(without_timing(self.json(*words, "--out", "out", "--resume")), without_timing(whole))

    def test_it_carries_a_file(self) -> None:
        data = bytes(range(256)) * 400
        self.write("data.bin", data)
        self.call("compare", "s.toml", "--input", "data.bin", "--out", "out")
        for scheme in SCHEMES:
            self.assertEqual((self.folder / "out" / "received" / scheme / "u").read_bytes(), data)

    def test_a_hopeless_link_has_no_winner(self) -> None:
        self.write("s.toml", 'precision = "10%"\ncode.payload_bytes = 100\nlinks.corrupt = 1\n' + network(["s t"]))
        self.assertRegex(self.json("compare", "s.toml")["comparison"]["answers"][0]["sentence"], "^No (scheme|winner)")

    def test_a_time_limit_ranks_the_best_settings_so_far(self) -> None:
        results = self.json("compare", "s.toml", "--time-limit", "1ms", "--out", "out")
        self.assertEqual((results["stopped_by"], set(results["comparison"]["answers"][0]["ranking"])),
                         ("time_limit", SCHEMES))
        self.assertLessEqual(max(search["trials"] for search in results["searches"]), 4)
        self.assertIn("Generation 3 of", self.call("inspect", "out", "--generation", 3)[0])

    def test_it_says_which_scheme_goes_round_a_bad_link(self) -> None:
        self.write("s.toml", 'precision = "5%"\ncode.payload_bytes = 200\n' + network(BUTTERFLY))
        out = self.call("compare", "s.toml", *sets("link.c->d.rank_error.rank=2"))[0]
        self.assertRegex(out, r"uncoded left out [^\n]*c -> d")
        self.assertRegex(out, r"- +plain mixing +0 ")


@full_size
class RankErrors(ProgramTest):
    def compare(self, *words: object) -> dict[str, Any]:
        return {entry["scheme"]: entry for entry in self.json("compare", *words)["results"]}

    def data_packets(self, found: dict[str, Any]) -> set[int]:
        return {entry["parameters"]["code.k" if entry["kind"] in ("lrpc", "gabidulin") else "traffic.generation_size"]
                for entry in found.values()}

    def test_all_schemes_meet_the_same_channel(self) -> None:
        line = [DATA / "rank" / "line.toml", *sets("precision=5%", "search_effort=0.1")]
        found = self.compare(*line)
        self.assertEqual((self.data_packets(found), found["plain mixing"]["goodput_bps"]), ({16}, 0))
        self.assertAlmostEqual(found["gabidulin"]["rank_bound_bps"], 8.69e6, delta=2e4)
        self.assertIn("the same 6 data packets", self.call("compare", *line, *sets("traffic.generation_size=6"))[0])
        found = self.compare(*line, *sets("traffic.packets=12"))
        self.assertEqual({entry["parameters"]["traffic.packets"] for entry in found.values()}, {12})
        self.assertEqual(found["gabidulin"]["parameters"]["code.k"], 8)

    def test_it_fits_generations_to_the_blocks_of_an_error(self) -> None:
        self.write("s.toml", "code.payload_bytes = 300\nlinks.rank_error = { rank = 2, block = 20 }\n"
                   + network(["s t"]))
        found = self.compare("s.toml", *sets("precision=3%"))
        for scheme in ("gabidulin", "tagged"):
            self.assertEqual(found[scheme]["parameters"]["traffic.packets"] % 20, 0)
            self.assertGreater(found[scheme]["steady_goodput_bps"], 0.8 * found[scheme]["rank_bound_bps"])

    def test_it_matches_an_expert_on_short_packets(self) -> None:
        scenario = DATA / "rank" / "short-packets.toml"
        by_hand, found = self.schemes(scenario), self.compare(scenario)
        for scheme, expert in (("lrpc", "lrpc"), ("gabidulin", "gabidulin"), ("tagged", "short tags and a checksum")):
            self.assertGreater(found[scheme]["steady_goodput_bps"], 0.98 * by_hand[expert]["steady_goodput_bps"])
        self.assertEqual({entry["payload_bytes"] for entry in found.values()}, {160})

    def test_it_finds_the_lrpc_codes_that_need_a_larger_lambda(self) -> None:
        for channel, expert in (
                ("ring = { p = 2, r = 16 }\ncode.payload_bytes = 128\nlinks.rank_error.rank = 6\n",
                 "k = 16, n = 19, m = 64, lambda = 7"),
                ("ring.p = 2\ncode.payload_bytes = 300\n"
                 "links.rank_error = { rank = 2, block = 10, probability = 0.3 }\n",
                 "k = 32, m = 120, lambda = 3")):
            self.write("s.toml", channel + network(["s t"]))
            by_hand = self.schemes("s.toml", *sets(f'schemes=[{{ scheme = "lrpc", checksum = true, {expert} }}]',
                                                   "generations=1000"))
            self.assertGreater(self.compare("s.toml")["lrpc"]["steady_goodput_bps"],
                               0.97 * by_hand["lrpc"]["steady_goodput_bps"])

    def test_a_payload_that_a_code_cannot_fit_costs_it_its_rank(self) -> None:
        self.write("s.toml", 'precision = "10%"\ncode = { k = 16, payload_bytes = 12 }\n' + network(["s t"]))
        self.assertIn("does not fit in 12 bytes", self.compare("s.toml")["gabidulin"]["not_ranked"])

    def test_it_gives_up_where_nothing_gets_through(self) -> None:
        results = self.json("compare", DATA / "rank" / "slow-search.toml")
        self.assertEqual({(search["end"], search["trials"]) for search in results["searches"]}, {("hopeless", 1)})
