"""Relays that lie, the defences against them, and the cost of decoding."""
import json
import random
from typing import Any

from support import BUTTERFLY, ProgramTest, full_size, network, sets, without_timing


class Attacks(ProgramTest):
    def under(self, attack: str, schemes: str, *keys: str, generations: int = 12) -> list[dict[str, Any]]:
        results: list[dict[str, Any]] = self.json("run", "lying-relay", *sets(
            f"node.liar.attack={attack}", f"schemes=[{schemes}]", f"generations={generations}", *keys))["results"]
        return results

    def test_forging_passes_every_public_check(self) -> None:
        schemes = '"uncoded", "multipath", {scheme="tagged", shared_key=false}'
        for keys in (("code.payload_bytes=200",), ("ring={p=2,r=2}", "code.payload_bytes=60", "traffic.inner_parity=2"),
                     ("ring={p=3,r=2}", "code.payload_bytes=60")):
            for entry in self.under("forge", schemes, "traffic.checksum=true", *keys):
                self.assertGreater(entry["corrupted"], 6, (keys, entry["scheme"]))
        self.assertGreater(self.under("forge", '"lrpc"', "traffic.checksum=true")[0]["corrupted"], 6)

    @full_size
    def test_a_key_gives_nearly_c_minus_z_and_a_guard_c_minus_2z(self) -> None:
        for attack in ("forge", "jam", "disguise"):
            tags, code = self.under(attack, '"tagged", {scheme="gabidulin", k=15, guard="auto"}', generations=100)
            self.assertEqual([tags["corrupted"], code["corrupted"], code["honest_bound_bps"]], [0, 0, 40e6])
            self.assertTrue(35e6 < tags["steady_goodput_bps"] < 40e6)
            self.assertTrue(22e6 < code["steady_goodput_bps"] < 30e6)

    def test_a_disguise_fools_a_code_without_a_guard_and_lrpc_with_one(self) -> None:
        found = self.under("disguise", '{scheme="gabidulin", guard=0}, "lrpc", {scheme="lrpc", secret=true}, '
                           '{scheme="gabidulin", guard="auto"}', "code.k=15", "code.guard=0.25", "code.interleave=3")
        self.assertEqual([entry["corrupted"] > 6 for entry in found], [True, True, False, False])

    def test_jamming_denies_joint_and_stops_a_public_lrpc_code(self) -> None:
        found = self.under("jam", '"gabidulin", "lrpc", {scheme="lrpc", secret=true}', "code.k=15", "code.interleave=8",
                           "traffic.max_packets=50", generations=6)
        self.assertEqual([entry["delivered"] for entry in found], [6, 0, 6])
        self.assertNotIn("joint", found[0]["decoders"])

    def test_a_jammer_starts_over_when_the_sink_does(self) -> None:
        entry = self.under("jam", '{scheme="lrpc", k=15, guard="auto"}', "code.interleave=2", generations=4)[0]
        self.assertEqual(entry["delivered"], 0)

    def test_the_planner_does_not_know_who_attacks(self) -> None:
        plans = [self.under(attack, '"tagged", "multipath"', generations=2) for attack in ("none", "jam")]
        self.assertEqual(*([(entry["plan"], entry["parameters"]) for entry in found] for found in plans))

    def test_stories_warnings_and_plots(self) -> None:
        _, err = self.call("run", "lying-relay", "--out", "out", *sets(
            "node.liar.attack=disguise", "generations=4", "code.interleave=2"))
        self.assertIn("nothing is promised", err)
        self.assertIn("the guard is 0%", err)
        self.assertIn("C − 2z", (self.folder / "out/charts/goodput.svg").read_text())
        for scheme, words in (("checksum", "was fooled: a checksum is public"), ("keyed tags", "failed their tags"),
                              ("gabidulin, no guard", "code.guard makes it wait"), ("gabidulin", "was not fooled")):
            story = " ".join(self.call("inspect", "out", "--scheme", scheme, "--generation", 1)[0].split())
            self.assertIn("the attacker liar", story)
            self.assertIn(words, story)
        story = " ".join(self.call("inspect", "out", "--scheme", "lrpc, secret", "--generation", 1)[0].split())
        self.assertIn("proves nothing for an LRPC code", story)
        self.assertNotIn("could have led to that answer", story)

    @full_size
    def test_compare_answers_with_a_key_and_without(self) -> None:
        found = self.json("compare", "lying-relay", *sets(
            "node.liar.attack=disguise", "precision=10%", "code.payload_bytes=100", "traffic.inner_parity=0",
            "code.k=15", "traffic.generation_size=16"))
        answer = found["comparison"]["answers"][0]
        self.assertEqual(answer["ranking"][0], "tagged")
        self.assertIn("; without a shared key or a secret code, gabidulin", answer["sentence"])
        self.assertNotIn("no proof of safety", answer["sentence"].split(";")[0])
        wrong = {entry["scheme"] for entry in found["results"] if entry["corrupted"] > 0}
        self.assertTrue({"uncoded", "tagged, public tag"} <= wrong and not wrong & set(answer["ranking"]))

    @full_size
    def test_compare_finds_the_generations_that_give_each_path_its_exact_share(self) -> None:
        found = self.json("compare", "lying-relay", *sets("node.liar.attack=disguise", "search_effort=0.5"))
        rates = {entry["scheme"]: entry["steady_goodput_bps"] for entry in found["results"]}
        for scheme, by_hand in (("gabidulin", 29.6e6), ("lrpc", 29.6e6), ("lrpc, secret code", 36.5e6)):
            self.assertGreater(rates[scheme], 0.99 * by_hand)

    def test_what_cannot_work_is_refused(self) -> None:
        for key, words in (("node.s.attack=jam", "only a relay"), ("node.a.attack=lie", '"forge"'),
                           ("code.guard=0.5", "below 0.5")):
            self.assert_refused(["run", "lying-relay", *sets(key)], words)
        self.write("file", "data")
        self.assert_refused(["live", "lying-relay", "--input", "file", "--out", "out", *sets("node.liar.attack=jam")],
                            "only simulated")


class Cost(ProgramTest):
    def test_it_stays_under_timing_and_changes_no_result(self) -> None:
        words = ["run", "butterfly", *sets("generations=30", "schemes=[lrpc,routing]")]
        measured = self.json(*words, "--cost", "--out", "out")
        self.assertEqual(without_timing(measured), without_timing(self.json(*words)))
        self.assertEqual([row["scheme"] for row in measured["timing"]["cost"]], ["lrpc", "routing"])
        for role in ("source", "relay", "sink"):
            self.assertGreater(measured["timing"]["cost"][0][role + "_bps"], 0)
        self.assertEqual(json.loads((self.folder / "out/results.json").read_text())["timing"], measured["timing"])
        self.assertIn("sink Mbit/s", (self.folder / "out/report.html").read_text())


class Guards(ProgramTest):
    def run_gabidulin(self, *keys: str, scenario: str = "lying-relay") -> tuple[Any, str]:
        found = self.json("run", scenario, *sets("generations=2", "node.liar.attack=disguise", "schemes=gabidulin",
                                                 "code.interleave=2", "code.guard=auto", *keys))
        return found["results"][0], " ".join(found["warnings"])

    def test_a_run_says_beforehand_whether_its_guard_is_a_proof(self) -> None:
        exact = ("code.k=3", "code.n=5", "code.guard=0.2", "traffic.packets=5")
        for keys, is_proof in (((), True), (("links.loss=0.1",), True), (exact, True),
                               ((*exact, "links.loss=0.01"), False), (("code.guard=0.4",), False),
                               (("links.corrupt=0.01",), False)):
            entry, warnings = self.run_gabidulin(*keys)
            self.assertEqual(entry.get("guard_is_proof", False), is_proof, keys)
            self.assertEqual("no proof" not in warnings, is_proof, keys)

    @full_size
    def test_a_number_that_is_called_a_proof_is_one(self) -> None:
        entry, _ = self.run_gabidulin("code.k=3", "code.n=5", "code.guard=0.2", "traffic.packets=5", "generations=3000",
                                      "links.jitter=5ms")
        self.assertEqual((entry["guard_is_proof"], entry["delivered"]), (True, 3000))

    def test_where_mixing_spreads_the_lie_a_sink_is_warned_and_never_fooled(self) -> None:
        self.write("s.toml", network([link.replace("a", "liar") for link in BUTTERFLY]))
        entry, warnings = self.run_gabidulin("code.k=3", "generations=10", scenario="s.toml")
        self.assertIn("allows no proof", warnings)
        self.assertEqual(entry["corrupted"], 0)

    def test_a_code_with_too_few_checks_for_its_guard_gets_a_warning(self) -> None:
        relays = ("a", "b", "c", "liar")
        text = network([f"{source} {relay}" for source in ("s", "z") for relay in relays] + [f"{r} t" for r in relays])
        self.write("s.toml", text)
        self.assertIn("each source's block", self.run_gabidulin("code.k=4", "node.z.role=source", scenario="s.toml")[1])
        self.assertIn("the code has 2", self.run_gabidulin("code.k=8", "code.n=10")[1])
        self.assertNotIn("little or nothing", self.run_gabidulin("code.k=3", "code.n=5")[1])

    def test_paths_that_merge_on_a_link_that_repairs_are_still_told_apart(self) -> None:
        self.write("s.toml", network([f"s {relay}" for relay in "abcd"] + [f"{relay} m" for relay in "abcd"]
                                     + ["s liar", "liar m", "m t"]))
        entry, _ = self.run_gabidulin("code.k=6", "link.m->t.rate=80Mbps", "link.m->t.loss=0.05", "generations=30",
                                      scenario="s.toml")
        self.assertEqual(entry["corrupted"], 0)
        self.assertGreater(entry["delivered"], 25)

    def test_the_table_shows_the_sizes_that_a_guard_chose(self) -> None:
        keys = sets("generations=2", "node.liar.attack=jam", "node.a.attack=jam", "code.interleave=2")
        chosen = self.json("run", "lying-relay", *keys, *sets("schemes=gabidulin", "code.guard=auto"))["results"][0]
        n, k = chosen["parameters"]["code.n"], chosen["parameters"]["code.k"]
        self.assertLess(k, 16)
        for other, words in (("uncoded", f"n = {n}, k = {k},"), ("lrpc", f" {n}, {k} ")):
            schemes = f'schemes=["{other}", {{scheme = "gabidulin", guard = "auto"}}]'
            self.assertIn(words, self.call("run", "lying-relay", *keys, *sets(schemes))[0])


class Files(ProgramTest):
    def test_a_forged_file_that_passes_its_checksum_has_not_arrived(self) -> None:
        self.write("s.toml", network(["s liar", "liar t"]))
        self.write("file", random.Random(1).randbytes(30000))
        found = self.schemes("s.toml", "--input", "file", "--out", "out", *sets(
            "node.liar.attack=forge", "traffic.checksum=true", "schemes=[uncoded,lrpc]"))
        for entry in found.values():
            self.assertFalse(entry["files"][0]["arrived"])
            self.assertIn("differ from the original", entry["files"][0]["reason"])
        self.assertFalse((self.folder / "out/received").exists())
