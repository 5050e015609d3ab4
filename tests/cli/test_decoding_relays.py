"""Relays with `decode = true`."""
import json

from support import BUTTERFLY, DATA, ProgramTest, full_size, json_lines, network, sets

SMALL = "code = { k = 6, payload_bytes = 200 }\ntraffic.generation_size = 'k'\n"
CHECKED = ('schemes=["lrpc", "gabidulin", "tagged", { scheme = "uncoded", checksum = true }, '
           '{ scheme = "multipath", checksum = true }]')


def decode(*relays: str) -> list[str]:
    return sets(*(f"node.{relay}.decode=true" for relay in relays))


class DecodingRelays(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("line.toml", SMALL + network(["s a", "a b", "b t"]))

    @full_size
    def test_a_line_pays_only_for_its_largest_rank(self) -> None:
        for entry in self.schemes(DATA / "rank" / "every-hop.toml", *decode("a", "b", "c")).values():
            self.assertGreater(entry["steady_goodput_bps"], 7.6e6)
            self.assertEqual([relay["delivered"] for relay in entry["relays"]], [1000] * 3)
            self.assertEqual(max(row["rank"] for row in entry["error_ranks"]), 3)

    @full_size
    def test_a_long_lossy_line_is_as_fast_as_one_of_its_links(self) -> None:
        self.write("one.toml", SMALL + network(["s t"]))
        words = sets(CHECKED, "links.loss=0.2", "links.corrupt=0.01", "links.delay=10ms", "precision=1%")
        one = self.schemes("one.toml", *words)
        for name, entry in self.schemes("line.toml", *words, *decode("a", "b")).items():
            self.assertAlmostEqual(entry["steady_goodput_bps"] / one[name]["steady_goodput_bps"], 1, delta=0.03)

    def test_without_feedback_the_chances_of_the_hops_multiply(self) -> None:
        entry = self.schemes("line.toml", *decode("a", "b"), *sets(
            "schemes=routing", "links.loss=0.05", "traffic.packets=6", "generations=2000"), "--out", "out")["routing"]
        for hops, node in enumerate([*entry["relays"], entry], start=1):
            self.assert_binomial(node["delivered"], 2000, 0.95 ** (6 * hops))
        self.assertEqual(entry["reasons"]["relay_failed"], entry["relays"][1]["failed"])
        lines = json_lines((self.folder / "out" / "decoding.jsonl").read_text())
        self.assertEqual({(line["sink"], line.get("is_relay")) for line in lines},
                         {("a", True), ("b", True), ("t", None)})
        stopped = next(line for line in lines if line["sink"] == "t" and line.get("stopped_at") == "a")
        story = self.call("inspect", "out", "--generation", stopped["generation"])[0]
        self.assertIn("of routing at relay a: failed", story)
        self.assertEqual(story.count("the relay a could not decode"), 2)
        self.assertEqual(len(self.json("inspect", "out", "--sink", "b")["records"]), 2000)

    def test_a_slow_next_hop_holds_the_source_back(self) -> None:
        for traffic in ("traffic.feedback=ack", "traffic.packets=8"):
            words = ["line.toml", *decode("a"), *sets("schemes=tagged", "link.b->t.rate=100kbps", traffic)]
            short, long = (self.schemes(*words, *sets(f"generations={count}"))["tagged"] for count in (100, 1000))
            self.assertEqual(long["delivered"], 1000)
            self.assertGreater(long["links"][-1]["load"], 0.99)
            # A backlog that grew with the run would show in the latency.
            self.assertLess(long["latency_s"]["p99"], 1.1 * short["latency_s"]["p99"])

    def test_without_feedback_a_full_relay_drops_generations(self) -> None:
        self.write("falls.csv", "time,rate\n0,10Mbps\n0.5,100kbps\n1,100kbps\n")
        entry = self.schemes("line.toml", *decode("a"), *sets(
            "schemes=tagged", "link.a->b.trace=falls.csv", "traffic.packets=6", "duration=1s"))["tagged"]
        self.assertEqual(list(entry["reasons"]), ["relay_full"])

    def test_wrong_data_that_a_relay_accepts_is_wrong_at_the_sink(self) -> None:
        entry = self.schemes("line.toml", *decode("a"), *sets("schemes=uncoded", "link.s->a.corrupt=0.1"),
                             "--out", "out")["uncoded"]
        self.assertEqual(entry["corrupted"], entry["relays"][0]["corrupted"])
        wrong = self.json("inspect", "out", "--outcome", "corrupted")["records"][0]["generation"]
        self.assertIn("the relay a had accepted wrong data", self.call("inspect", "out", "--generation", wrong)[0])

    def test_a_file_crosses_a_tree_of_two_way_links(self) -> None:
        links = network(["s x", "x a", "a p", "a q", "p t", "q t", "x b", "b u"])
        self.write("tree.toml", SMALL + "links.corrupt = 0.01\n"
                   + links.replace("[[link]]", "[[link]]\nboth_ways = true"))
        data = bytes(range(251)) * 900
        self.write("data.bin", data)
        self.call("run", "tree.toml", *decode("x", "a", "b"), *sets(CHECKED), "--input", "data.bin", "--out", "out")
        for entry in json.loads((self.folder / "out" / "results.json").read_text())["results"]:
            for sink in "tu":
                self.assertEqual((self.folder / "out" / "received" / entry["scheme"] / sink).read_bytes(), data)

    def test_a_guard_holds_in_a_later_segment(self) -> None:
        self.write("s.toml", "generations = 50\nschemes = [{ scheme = 'gabidulin', k = 4, guard = 'auto' }]\n"
                   + network(["s a", *(f"{one} {other}" for x in "vwxyz" for one, other in (("a", x), (x, "t")))]))
        entry = self.schemes("s.toml", *decode("a"), *sets("node.x.attack=disguise", "link.s->a.rate=50Mbps"))
        self.assertEqual((entry["gabidulin"]["delivered"], entry["gabidulin"]["guard_is_proof"]), (50, True))

    def test_a_relay_that_cannot_decode_is_refused_with_the_reason(self) -> None:
        self.write("butterfly.toml", network([*BUTTERFLY, "s idle"]))
        self.assert_refused(["run", "butterfly.toml", *decode("c")], "does not lie on every path", '"c"', '"t"')
        self.assert_refused(["run", "line.toml", *decode("t")], "only a relay")
        self.assert_refused(["run", "line.toml", *decode("a"), *sets("node.a.attack=jam")], "attacks")
        self.assert_refused(["run", "line.toml", *decode("a"), *sets("links.air=true", "ring.p=5")], "radios")
        self.assert_refused(["run", "line.toml", *decode("b"), *sets("node.a.role=source")], "one source")
        self.assert_refused(["live", "line.toml", "--input", "line.toml", "--out", "out", *decode("a")],
                            "only in a simulation")
        self.assertIn("decode does nothing", self.call("run", "butterfly.toml", *decode("idle"),
                                                       *sets("generations=1"))[1])
