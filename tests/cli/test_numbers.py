"""Numbers that must not mislead: the choice of code, wrong data, advice, and stored failures."""
import re
import shutil

from support import DATA, DIAMOND, SANITIZED, ProgramTest, full_size, json_lines, network, sets

ONE_LINK = network(["s t"])
LOTTERY = ('generations = 20\nschemes = ["lrpc"]\nring = { p = 2, r = 2 }\nlinks.delay = "0ms"\n'
           "code = { n = 24, k = 12, payload_bytes = 250 }\n" + ONE_LINK)
SQUARE = ('generations = 300\nschemes = ["gabidulin"]\nring = { p = 2, s = 4 }\ncode = { m = 8, n = 8, k = 6 }\n'
          "traffic.packets = 8\nlinks.symbol_error = 0.001\n" + ONE_LINK)
DAMAGED = 'generations = 12\nschemes = ["lrpc"]\ntraffic.packets = 20\nlinks.corrupt = 0.2\n' + ONE_LINK


class Codes(ProgramTest):
    def test_no_seed_is_unlucky_on_a_perfect_link(self) -> None:
        seeds = f"sweep.seed={{ from = 1, to = {3 if SANITIZED else 60}, step = 1 }}"
        for checksum, packets in (("false", 13), ("true", 12)):
            results = self.json("run", self.write("s.toml", LOTTERY), *sets(seeds, f"traffic.checksum={checksum}"))
            self.assertEqual({entry["packets_sent"] for entry in results["results"]}, {20 * packets})

    @full_size
    def test_replications_may_draw_their_own_codes(self) -> None:
        path = self.write("s.toml", DAMAGED)
        self.call("run", path, *sets("replications=2", "code.per_replication=true"), "--out", "study")
        codes = []
        for replication in (0, 1):
            failed = self.json("inspect", "study", "--failed", "--replication", replication)["records"][0]
            self.call("inspect", "study", "--replication", replication, "--generation", failed["generation"],
                      "--export", replication)
            codes.append(next((self.folder / str(replication)).glob("*.code.json")).read_text())
        self.assertEqual(codes[0], (self.folder / "study/codes/lrpc-0.code.json").read_text())
        self.assertNotEqual(codes[0], codes[1])


class Plans(ProgramTest):
    @full_size
    def test_a_code_keeps_a_link_whose_scattered_errors_it_can_repair(self) -> None:
        path = self.write("s.toml", "generations = 60\nschemes = ['lrpc']\n" + network(DIAMOND))
        rates = [self.schemes(path, *sets(f"link.s->b.symbol_error={chance}"))["lrpc"]["goodput_bps"]
                 for chance in (0.001, 0.1)]
        self.assertGreater(rates[0], 11e6)
        self.assertGreater(rates[1], 8.5e6)

    @full_size
    def test_a_third_link_from_the_source_does_not_hurt_over_two_elements(self) -> None:
        ring = [link for a, b in zip("stabcu", "tabcus") for link in (f"{a} {b}", f"{b} {a}")]
        rates = [self.schemes(self.write("s.toml", "generations = 60\nring.p = 2\n" + network(links)),
                              *sets("schemes=[lrpc]"))["lrpc"]["goodput_bps"] for links in (ring, ring + ["s b"])]
        self.assertGreater(rates[1], 0.97 * rates[0])

    def test_the_default_budget_fits_the_plan_that_is_used(self) -> None:
        star = network(["s t", "s u"] + [link for relay in "abc" for link in (f"s {relay}", f"{relay} u")])
        path = self.write("s.toml", "generations = 5\nschemes = ['lrpc']\ntraffic.feedback = 'none'\n" + star)
        for changes in ([], sets("traffic.packets=80")):
            self.assertEqual(self.schemes(path, *changes)["lrpc"]["delivered"], 10)

    def test_tags_shun_a_link_that_damages_everything(self) -> None:
        path = self.write("s.toml", "generations = 5\nschemes = ['tagged']\n" + network(["s a", "a t", "s t"]))
        entry = self.schemes(path, *sets("link.s->t.corrupt=1", "ring.s=1", "code.payload_bytes=400"))["tagged"]
        self.assertEqual([link["link"] for link in entry["links"]], [0, 1])

    @full_size
    def test_schemes_that_meet_different_outages_are_not_ranked(self) -> None:
        path = self.write("s.toml", "generations = 200\nschemes = ['lrpc', 'uncoded']\n" + network(DIAMOND))
        for start, is_ranked in (("0s", True), ("2.5s", False)):
            results = self.json("run", path, *sets(f"link.a->t.outages=[['{start}', '1000s']]"))
            self.assertEqual(bool(results["winners"][0]["schemes"]), is_ranked)
            self.assertEqual("different shares" in " ".join(results["warnings"]), not is_ranked)


class WrongData(ProgramTest):
    @full_size
    def test_a_run_warns_marks_and_can_forbid(self) -> None:
        path = self.write("s.toml", SQUARE)
        results = self.json("run", path, "--out", "study")
        # The errors of rank 1 have one in q − 1 of the syndromes.
        self.assertAlmostEqual(results["results"][0]["wrong_answer_chance"], 1 / 15, delta=0.02)
        self.assertRegex(" ".join(results["warnings"]), r"wrong data up to [5-8](\.\d)?%")
        wrong = self.json("inspect", "study", "--outcome", "corrupted")["records"]
        self.assertTrue(wrong and all(record["untested"] for record in wrong))
        story = self.call("inspect", "study", "--generation", wrong[0]["generation"])[0]
        self.assertIn("code.refuse_untested = true", story)
        strict = self.json("run", path, *sets("code.refuse_untested=true"))
        self.assertEqual(strict["results"][0]["corrupted"], 0)
        self.assertNotIn("wrong", " ".join(strict["warnings"]))

    def test_little_evidence_is_warned_of_where_a_scheme_weighs_it(self) -> None:
        changes = sets("schemes=[lrpc,tagged,uncoded]", "code.evidence_bits=8", "generations=1")
        warnings = self.json("run", self.write("s.toml", DAMAGED), *changes)["warnings"]
        self.assertEqual([text.split(":")[0] for text in warnings if "1 in 256 tests lets wrong" in text],
                         ["lrpc", "tagged"])

    def test_code_and_decode_warn_of_a_weak_code_only(self) -> None:
        self.assertEqual(self.call("code")[1], "")
        code, warning = self.call("code", "--m", 7, "--n", 4, "--k", 2)
        self.assertIn("wrong", warning)
        line = f'{{"received": {[[0] * 7] * 4}}}\n'
        out, warning = self.call("decode", "--code", self.write("c.json", code), stdin=line)
        self.assertIn("wrong", warning)
        self.assertTrue(json_lines(out)[0]["untested"])
        out, warning = self.call("decode", "--code", "c.json", "--refuse-untested", stdin=line)
        self.assertEqual((json_lines(out)[0]["status"], warning), ("failed", ""))


class Advice(ProgramTest):
    def advice(self, *words: object) -> list[str]:
        return re.findall(r"^    - (.*)", self.call("inspect", "study", *words)[0], re.M)

    def test_the_first_suggestion_works_when_it_is_followed(self) -> None:
        path = self.write("s.toml", DAMAGED)
        self.call("run", path, "--out", "study")
        advice = self.advice("--generation", 0)
        self.assertRegex(advice[0], "^One more packet.*traffic.packets to 21")
        self.assertNotIn("code.m", " ".join(advice))
        self.assertEqual(self.schemes(path, *sets("traffic.packets=21", "generations=1"))["lrpc"]["delivered"], 1)

    def test_no_code_is_advised_when_nothing_arrived(self) -> None:
        self.call("run", self.write("s.toml", DAMAGED), *sets("links.loss=1"), "--out", "study")
        self.assertRegex("".join(self.advice("--generation", 0)), "^17 more packets.*none did[^=]*$")

    def test_no_intact_packets_are_hoped_for_where_all_are_damaged(self) -> None:
        changes = sets("links.corrupt=1", "schemes=[lrpc,tagged]", "generations=1")
        self.call("run", self.write("s.toml", DAMAGED), *changes, "--out", "study")
        for scheme in ("lrpc", "tagged"):
            self.assertEqual(self.advice("--scheme", scheme, "--generation", 0), [])

    def test_schemes_without_a_code_are_told_what_would_do(self) -> None:
        schemes = 'schemes=["uncoded", { scheme = "tagged", tag_bytes = 8 }]'
        self.call("run", self.write("s.toml", DAMAGED), *sets(schemes, "traffic.packets=34"), "--out", "study")
        self.assertRegex(" ".join(self.advice("--scheme", "uncoded", "--generation", 0)), "checksum.*The scheme lrpc")
        self.assertIn("more packet", " ".join(self.advice("--scheme", "tagged", "--generation", 0)))


class StoredCases(ProgramTest):
    def exported(self, folder: str) -> str:
        self.call("inspect", "study", "--generation", 0, "--export", folder)
        return next((self.folder / folder).glob("*.jsonl")).read_text()

    def test_a_first_failure_is_exported_without_a_replay(self) -> None:
        for scheme in ("lrpc", "uncoded", "routing"):
            shutil.rmtree(self.folder / "study", ignore_errors=True)
            self.call("run", self.write("s.toml", DAMAGED), *sets(f'schemes=["{scheme}"]'), "--out", "study")
            cases, scenario = self.folder / "study/cases.jsonl", self.folder / "study/scenario.toml"
            stored = cases.read_text()
            self.assertEqual(len(stored.splitlines()), 8)
            cases.unlink()
            replayed = self.exported(scheme + "-replayed")
            scenario.write_text(scenario.read_text().replace("0.2", "0.01"))
            self.assert_refused(["inspect", "study", "--generation", 0, "--export", "x"], "does not repeat")
            cases.write_text(stored)
            self.assertEqual(self.exported(scheme + "-stored"), replayed)
        cases.write_text(stored.replace('"rows":', '"rows":1'))
        self.assert_refused(["inspect", "study", "--generation", 0, "--export", "x"], "cases.jsonl")

    def test_the_first_version_of_the_cases_still_opens(self) -> None:
        study = shutil.copytree(DATA / "formats" / "cases-v1", self.folder / "study")
        scenario = study / "scenario.toml"
        scenario.write_text(scenario.read_text().replace("0.5", "0"))
        self.assertTrue(json_lines(self.exported("out"))[0]["packets"])
