"""Several sources, and the shared radio channel."""
import json
import math
import random
import re
from typing import Any

from support import SANITIZED, ProgramTest, full_size, json_lines, sets, without_timing

EVERY_SCHEME = 'schemes=["lrpc", "gabidulin", "uncoded", "tagged", "routing", "multipath"]'
SMALL = f"generations = {4 if SANITIZED else 150}\nring = {{ p = 2, r = 2 }}\ncode = {{ k = 8, interleave = 40 }}\n"


def network(links: list[str], sources: str, sinks: str) -> str:
    """A link is "a > b" by wire, "a ) b" by radio or "a () b" by radio both ways, and then its keys."""
    parts = [link.split() for link in links]
    text = ""
    for name in dict.fromkeys(name for part in parts for name in (part[0], part[2])):
        roles = [role for role, names in (("source", sources), ("sink", sinks)) if name in names] or ["relay"]
        text += f'[[node]]\nid = "{name}"\nrole = {json.dumps(roles)}\n'
    for start, kind, end, *keys in parts:
        keys += [f"air = {json.dumps(kind != '>')}", f"both_ways = {json.dumps(kind == '()')}"]
        text += f'[[link]]\nfrom = "{start}"\nto = "{end}"\n' + "\n".join(keys) + "\n"
    return text


TWO_WAY = network(["a () r", "b () r"], "ab", "ab")
BUTTERFLY = network(["a > c", "b > c", "c > d", "a > t", "b > u", "d > t", "d > u"], "ab", "tu")


class NetworkTest(ProgramTest):
    def study(self, text: str, *assignments: str) -> dict[str, Any]:
        return self.schemes(self.write("s.toml", SMALL + text), *sets(*assignments))

    def assert_rate(self, entry: dict[str, Any], ideal_bps: float, least_share: float = 0.9) -> None:
        self.assertEqual((entry["failed"], entry["corrupted"]), (0, 0))
        self.assertLessEqual(entry["goodput_bps"], ideal_bps)
        self.assertGreater(entry["goodput_bps"], 0 if SANITIZED else least_share * ideal_bps, entry["scheme"])


class SeveralSources(NetworkTest):
    def test_mixing_fills_a_butterfly_that_has_two(self) -> None:
        for name, entry in self.study(BUTTERFLY, EVERY_SCHEME, "traffic.checksum=true").items():
            self.assertEqual((entry["min_cut_bps"], entry["bound_bps"]), (20e6, 20e6))
            self.assert_rate(entry, 10e6 if name in ("routing", "multipath") else 20e6, 0.85)

    def test_goodput_counts_only_the_data_of_others(self) -> None:
        # Each source sends 5 Mbit/s, of which t lacks both and a only one.
        entry = self.study(network(["a > r", "b > r", "r > a", "r > t"], "ab", "at"))["uncoded"]
        self.assertEqual(entry["min_cut_bps"], 7.5e6)
        self.assert_rate(entry, 7.5e6)
        self.assertAlmostEqual(entry["packet_goodput_bps"], entry["goodput_bps"], delta=1)

    def test_each_sink_gets_the_files_that_it_lacks(self) -> None:
        files = {name: random.Random(size).randbytes(size) for name, size in (("a", 9000), ("b", 700))}
        words = [word for name in "ba" for word in ("--input", f"{name}={self.write(name + '.bin', files[name])}")]
        path = self.write("s.toml", SMALL + TWO_WAY)
        self.call("run", path, *sets(EVERY_SCHEME, "traffic.checksum=true", "links.corrupt=0.01"), *words, "--out", "o")
        received = sorted((self.folder / "o/received").glob("*/*/*"))
        self.assertEqual([(file.parent.name, file.name) for file in received], [("a", "b"), ("b", "a")] * 6)
        for file in received:
            self.assertEqual(file.read_bytes(), files[file.name])
        self.assertIn("had 8 rows from the start", self.call("inspect", "o", "--generation", 0)[0])
        self.assert_refused(["run", path, *words[:2]], "--input a=FILE --input b=FILE")

    def test_exported_cases_fail_as_they_did(self) -> None:
        self.call("run", self.write("s.toml", SMALL + TWO_WAY), "--out", "o",
                  *sets("schemes=[lrpc,gabidulin]", "generations=3", "traffic.packets=12", "links.corrupt=0.3"))
        for scheme in ("lrpc", "gabidulin"):
            record = self.json("inspect", "o", "--failed", "--scheme", scheme)["records"][0]
            story = self.call("inspect", "o", "--scheme", scheme, "--generation", record["generation"],
                              "--sink", record["sink"], "--export", scheme)[0]
            self.assertIn("more packets", story)
            command = re.findall(r"lrpcsim (decode .*)", story, re.M)[0].split()
            self.assertEqual(json_lines(self.call(*command)[0])[0]["reason"], record["reason"])

    @full_size
    def test_computing_every_symbol_changes_nothing(self) -> None:
        text = network(["a > r", "b > r", "r > a", "r > t"], "ab", "at")
        results = [self.study(text, "ring.s=4", "generations=60", "links.corrupt=0.02", f"payloads={payloads}")
                   for payloads in ("auto", "all")]
        self.assertEqual(results[0], results[1])

    def test_impossible_roles_are_refused(self) -> None:
        for text, cause in ((network(["a > t"], "a", "at"), "lacks nothing"),
                            (network(["a > t", "t > b"], "ab", "t"), "unreachable"),
                            (TWO_WAY.replace('"sink"]', '"relay"]'), "one role")):
            self.assert_refused(["run", self.write("s.toml", SMALL + text)], cause)
        warnings = self.json("run", self.write("s.toml", SMALL + BUTTERFLY), *sets("code.k=7"))["warnings"]
        self.assertIn("code.k = 7 is raised to 8", " ".join(warnings))


class Radios(NetworkTest):
    def test_the_two_way_relay_takes_two_three_or_four_slots(self) -> None:
        cases = (("air.superpose=true", 2, 2), ("air.superpose=false", 2, 3), ("ring.r=1", 1, 2))
        for assignment, bits, slots in cases:
            schemes = self.study(TWO_WAY, assignment)
            self.assert_rate(schemes["uncoded"], 1e6 * bits / slots)
            self.assert_rate(schemes["lrpc"], 1e6 * bits / slots, 0.7)
            self.assert_rate(schemes["routing"], 1e6 * bits / 4)
            self.assertAlmostEqual(schemes["routing"]["bound_bps"], 1e6 * bits / slots, delta=1)

    def test_distant_radios_share_a_slot(self) -> None:
        line = network([f"{a} () {b}" for a, b in zip("sabcde", "abcdet")], "s", "t")
        for entry in self.study(line, "schemes=[uncoded,routing]").values():
            self.assert_rate(entry, 2e6 / (2.5 if entry["scheme"] == "uncoded" else 3), 0.75)

    @full_size
    def test_mixing_profits_from_what_is_overheard(self) -> None:
        schemes = self.study(network(["s ) r", "r ) t", "s ) t loss=0.5"], "s", "t"), "traffic.generation_size=32")
        self.assertAlmostEqual(schemes["uncoded"]["bound_bps"], 4e6 / 3, delta=10)
        self.assertGreater(schemes["uncoded"]["goodput_bps"], 1.1 * schemes["routing"]["goodput_bps"])

    @full_size
    def test_every_relay_that_overhears_is_of_use_and_retries_do_no_harm(self) -> None:
        def with_relays(relays: str, retries: int) -> Any:
            text = network([link for one in relays for link in (f"s ) {one} loss=0.5", f"{one} > t")], "s", "t")
            changes = ("schemes=[uncoded]", "traffic.generation_size=64", f"links.retries={retries}")
            return self.study(text, *changes)["uncoded"]

        # Two hear 3/4 of the packets, and three 7/8.
        for retries in (0, 3):
            entry = with_relays("abc", retries)
            self.assertAlmostEqual(entry["bound_bps"], 2e6 * 7 / 8, delta=10)
            self.assertGreater(entry["goodput_bps"], 1.1 * with_relays("ab", 0)["goodput_bps"])

    def test_a_thin_wire_beside_the_air_adds_its_rate(self) -> None:
        text = network(["s > t rate='200kbps'", "s ) t"], "s", "t")
        self.assert_rate(self.study(text, "schemes=[uncoded]")["uncoded"], 2.2e6, 0.95)

    def test_the_bound_holds_a_weak_talker_to_its_own_capacity(self) -> None:
        text = network(["a ) t snr_db=-20", "b ) t"], "ab", "t")
        entry = self.study(text, "schemes=[routing]", "generations=1")["routing"]
        self.assertAlmostEqual(entry["bound_bps"], 2 * 0.5e6 * math.log2(1.01), delta=1)

    def test_the_highest_snr_is_planned_for(self) -> None:
        text = network(["a ) r", "b ) r", "a ) q", "b ) q", "r > t", "q > t"], "ab", "t")
        self.assert_rate(self.study(text, "air.snr_db=150", "schemes=[uncoded]")["uncoded"], 2e6)

    @full_size
    def test_sources_keep_pace_with_slots_of_whole_points(self) -> None:
        short, long = (self.study(TWO_WAY, "ring={ p = 251 }", "air.snr_db=80", "schemes=[routing]",
                                  f"generations={count}")["routing"]["latency_s"]["mean"] for count in (100, 1500))
        self.assertAlmostEqual(long / short, 1, delta=0.02)

    def test_repeats_take_slots(self) -> None:
        entry = self.study(network(["s ) r", "r ) t"], "s", "t"), "links.loss=0.2", "links.retries=9")["routing"]
        self.assert_rate(entry, 1e6 if SANITIZED else 0.8e6)

    def test_relays_of_an_uplink_choose_independent_combinations(self) -> None:
        # (1, 1) and (3, 1) are independent mod 3. Mod 2 they are not, and the sources do better to take turns.
        uplink = network(["a ) r", "b ) r", "a ) q gain=1.5", "b ) q gain=0.5", "r > t", "q > t"], "ab", "t")
        for ring, ideal in (("{ p = 3 }", 2e6 * math.log2(3)), ("{ p = 2, r = 2 }", 2e6)):
            self.assert_rate(self.study(uplink, "air.snr_db=45", "schemes=[uncoded]", f"ring={ring}")["uncoded"], ideal)

    def test_a_lone_link_errs_as_the_closed_form_says(self) -> None:
        entry = self.study(network(["s ) t"], "s", "t"), "air.snr_db=19", "schemes=[routing]")["routing"]
        symbol_error = math.erfc(0.5 / math.sqrt(2 * 16 / 12 / (1 + 10 ** 1.9)))
        link = entry["links"][0]
        self.assert_binomial(link["damaged"], link["sent"], 1 - (1 - symbol_error) ** (4 * entry["payload_bytes"]))
        self.assertAlmostEqual(entry["computation_rate_bps"], 0.5e6 * math.log2(1 + 10 ** 1.9), delta=10)

    def test_a_story_names_the_slot_and_the_combination(self) -> None:
        changes = sets("air.snr_db=22", "link.a->r.gain=0.9", "link.b->r.gain=0.9", "traffic.avoid_bad_links=false",
                       "schemes=[uncoded]", "generations=4", "sweep.air.snr_db=[19,20]")
        self.call("run", self.write("s.toml", SMALL + TWO_WAY), *changes, "--out", "o")
        self.assertRegex(self.call("inspect", "o", "--generation", 0)[0],
                         r"in slot \d+, r decoded 1\*a \+ 1\*b at an effective SNR of 18\.1 dB")
        self.assertIn("Gastpar", (self.folder / "o/charts/goodput.svg").read_text())

    def test_threads_change_nothing_under_fading(self) -> None:
        words = ["run", "uplink", *sets("generations=4", "air.snr_db=35", "schemes=[uncoded,multipath]"), "--threads"]
        self.assertEqual(without_timing(self.json(*words, 1)), without_timing(self.json(*words, 3)))

    def test_what_the_air_cannot_do_is_refused(self) -> None:
        path = self.write("s.toml", SMALL + TWO_WAY)
        for assignment, cause in (("ring.s=2", 'air.lattice = "eisenstein"'), ("air.lattice=eisenstein", "GR(p^r, 2)"),
                                  ("air.fading=rice", "rayleigh"), ("link.a->r.gain=0", "gain"),
                                  ("link.a->r.rate=1Mbps", "symbol_rate")):
            self.assert_refused(["run", path, *sets(assignment)], cause)
        self.assert_refused(["live", path, "--input", path, "--out", "o"], "no shared air")
