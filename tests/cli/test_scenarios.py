"""Reading scenarios: keys, sweeps, files, and what is refused."""
import csv
import os
import resource
import unittest
from pathlib import Path

from support import BUTTERFLY, DATA, DIAMOND, SMALL_CODE, ProgramTest, full_size, network, sets, without_timing

BASE = "generations = 10\n" + SMALL_CODE + network(DIAMOND)


class Keys(ProgramTest):
    def test_a_mistake_gets_its_line_its_full_key_and_a_remedy(self) -> None:
        line = BASE.count("\n") + 2
        for text, parts in (
            ("[links]\ncorupt = 0.1", [f"s.toml:{line}: links.corupt:", "did you mean links.corrupt?"]),
            ("[links]\nrank_error = { profil = [1] }", ["links.rank_error.profil:", "links.rank_error.profile?"]),
            ("[links]\nfeedback = 'ack'", ["did you mean traffic.feedback?"]),
            ("[links]\ndelay = 2", [f"s.toml:{line}: links.delay:", "unit"]),
            ("[links]\nsnr_db = 20", [f"s.toml:{line}: links.snr_db:", "ring.s = 1"]),
            ("[links]\nloss = 2%", [f"s.toml:{line}:", "quotes"]),
            ("[[link]]\nfrom = 'a'\nto = 'x'", ["link[4].to:", 'no node "x"']),
            ("[[node]]\nrole = 'sink'\nid = 'far'", [f"s.toml:{line}: node[4].role:", "unreachable", "add a link"]),
            ("[sweep]\n'code.k' = [4, 9]", [f"s.toml:{line}: code.k:", "k <= 6, or lambda = 4"]),
            ("[sweep]\n'links.los' = [0]", [f"s.toml:{line}: sweep.links.los:", "links.loss?"]),
        ):
            with self.subTest(text):
                self.assert_refused(["run", self.write("s.toml", BASE + text + "\n").name], *parts)

    def test_spellings_and_encodings_give_one_result(self) -> None:
        def results(links: str, encoding: str = "utf-8", line_end: str = "\n") -> object:
            text = f"# Zürich\n{BASE}[links]\n{links}\n".replace("\n", line_end)
            return without_timing(self.json("run", self.write("s.toml", text.encode(encoding))))
        expected = results("rate = 1e7\nloss = 0.02")
        for encoding in ("utf-8-sig", "utf-16", "latin-1"):
            self.assertEqual(results('rate = "10 Mbit/s"\nloss = "2%"', encoding, "\r\n"), expected)

    def test_set_reaches_nodes_links_and_sweeps(self) -> None:
        path = self.write("s.toml", BASE + '[sweep]\n"links.loss" = [0.1, 0.2]\n')
        results = self.json("run", path, *sets("links.loss=0", "node.a.pollute=100%", "link.s->b.rate=5Mbps",
                                               "schemes=uncoded", "sweep.code.n={from=12, to=16, step=2}"))["results"]
        self.assertEqual([entry["point"] for entry in results], [{"code.n": n} for n in (12, 14, 16)])
        self.assertEqual((results[0]["min_cut_bps"], results[0]["corrupted"]), (15e6, 10))

    def test_a_scheme_may_be_listed_again_with_other_settings(self) -> None:
        path = self.write("s.toml", BASE)
        results = self.schemes(path, *sets('schemes=["uncoded", {scheme="uncoded", generation_size="k", checksum=true},'
                                           '{scheme="routing", name="plain", checksum=true}, "gabidulin"]'))
        payload = 29 * 6 * 4
        self.assertEqual({name: entry["data_bits"] for name, entry in results.items()},
                         {"uncoded": 12 * payload, "uncoded (checksum = true, generation_size = k)": 6 * payload - 32,
                          "plain": 12 * (payload - 32), "gabidulin": 6 * payload})

    def test_a_payload_in_bytes_and_a_code_file(self) -> None:
        self.write("z9.json", (DATA / "vectors" / "z9.code.json").read_text())
        path = self.write("s.toml", 'generations = 5\n[code]\nfile = "z9.json"\npayload_bytes = "0.1 kB"\n'
                          + network(DIAMOND))
        entry = self.schemes(path)["lrpc"]
        self.assertEqual((entry["ring"], entry["parameters"]["code.interleave"], entry["delivered"]), ("Z/9", 20, 5))
        self.assert_refused(["run", path, *sets("code.k=4")], "code.k", "the code file has k = 5")

    def test_a_grid_has_intervals_and_a_csv(self) -> None:
        path = self.write("s.toml", "replications = 4\n" + BASE
                          + '[sweep]\nlinks.loss = [0.1, 0.2]\n"links.delay" = ["1ms", "2ms", "3ms"]\n')
        results = self.json("run", path, "--out", "out")["results"]
        with open(self.folder / "out" / "results.csv") as file:
            for entry, row in zip(results, csv.DictReader(file), strict=True):
                low, high = entry["goodput_interval_bps"]
                self.assertTrue(low < entry["goodput_bps"] == float(row["goodput_bps"]) < high)
                self.assertEqual((row["links.delay"], entry["delivered"]), (entry["point"]["links.delay"], 40))
        self.assertEqual(len(results), 18)

    def test_the_default_budget_grows_where_the_source_feeds_each_sink_apart(self) -> None:
        star = "".join(f'[[node]]\nid = {i}\nrole = "sink"\n[[link]]\nfrom = "s"\nto = {i}\n' for i in range(9))
        path = self.write("s.toml", "generations = 5\n" + SMALL_CODE + network(["s t"]) + star)
        for feedback in ("ack", "none"):
            results = self.schemes(path, *sets(f"traffic.feedback={feedback}"))
            self.assertGreater(min(entry["delivered"] for entry in results.values()), 40)
        self.assertIn("takes 120 over all", self.call("run", path, *sets("traffic.packets=20"))[1])

    def test_init_writes_a_scenario_that_runs_and_overwrites_nothing(self) -> None:
        self.call("init")
        self.assertEqual(self.schemes("scenario.toml", *sets("generations=2"))["lrpc"]["delivered"], 2)
        self.assert_refused(["init"], "exists already")


class Files(ProgramTest):
    def test_a_file_arrives_whole_or_not_at_all(self) -> None:
        path = self.write("s.toml", SMALL_CODE + "[links]\ncorrupt = 0.05\n" + network(BUTTERFLY))
        for index, data in enumerate((b"", b"\0", os.urandom(3000) + bytes(2000))):
            results = self.schemes(path, "--input", self.write("in", data), "--out", index, *sets("ring.p=3"))
            for scheme, entry in results.items():
                for file in entry["files"]:
                    received = self.folder / str(index) / "received" / scheme / file["sink"]
                    self.assertEqual(received.read_bytes() if received.exists() else None,
                                     data if file["arrived"] else None)
            self.assertTrue(all(file["arrived"] for file in results["lrpc"]["files"]))
        self.assertIn("checksum is wrong", results["uncoded"]["files"][0]["reason"])


@full_size
class Limits(ProgramTest):
    def test_too_much_is_refused_before_any_work_and_in_little_memory(self) -> None:
        def cap() -> None:
            resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
            # This only catches a hang: work that was begun before it was checked would take hours.
            resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
        path = self.write("s.toml", BASE)
        for assignments, part in (
            ("ring.p=6", "not prime"), ("ring.p=3 ring.r=21", "2^32"), ("ring.s=9", "ring.s"),
            ("code.m=100000", "code.m"), ("code.n=100000", "code.n"), ("links.loss=nan", "finite"),
            ("links.rate=0", "links.rate"), ("links.loss=1.5", "links.loss"), ("generations=-1", "generations"),
            ("ring.r=32 ring.s=8 code.m=1500 code.n=256 code.k=128", "MiB"),
            ("code.interleave=1000000", "payload"), ("code.payload_bytes=1000000 code.n=256", "MiB"),
            ("sweep.seed={from=1,to=200,step=1} sweep.code.m={from=1,to=200,step=1}", "limit is 10000"),
            ("sweep.links.loss={from=0,to=1,step=1e-12}", "at most 10000"),
            ("code.n=32 code.k=16 sweep.seed={from=1,to=5000,step=1}", "codes together"),
            ("replications=1000000", "runs"), ("links.rate=1bps generations=1000000", "26 days"),
            ("traffic.packets=20 links.rate=1Tbps links.delay=1s generations=100000000", "MiB"),
            ("name=" + "[" * 100 + "]" * 100, "nested"),
        ):
            with self.subTest(assignments):
                self.assert_refused(["run", path, *sets(*assignments.split())], part, preexec_fn=cap)
        for text in ("a." * 100000 + "a = 1", "[" + "a." * 100000 + "a]", "a = " + "[" * 100000, "#" * 5000000):
            self.assert_refused(["run", self.write("deep.toml", text)], "deep.toml", preexec_fn=cap)
        self.assert_refused(["run", path, "--input", "/dev/zero"], "/dev/zero", preexec_fn=cap)
        self.assert_refused(["encode", "--code", self.write("deep.json", "[" * 1000000)], "nested", preexec_fn=cap)

    def test_total_loss_with_feedback_ends(self) -> None:
        results = self.schemes(self.write("s.toml", BASE), *sets("links.loss=1"))
        self.assertEqual([entry["failed"] for entry in results.values()], [10] * 3)

    def test_memory_does_not_grow_with_the_generations(self) -> None:
        path = self.write("s.toml", BASE + "[links]\nloss = 0.05\ncorrupt = 0.01\n")
        for feedback in ("ack", "none"):
            short, long = (self.peak_mebibytes("run", path, "--threads", 1, "--out", f"{feedback}{count}",
                                               *sets(f"generations={count}", f"traffic.feedback={feedback}"))
                           for count in (1000, 10000))
            self.assertLess(long, short + 2)

    def test_a_thousand_nodes_in_a_row_fit_in_500_mb(self) -> None:
        names = ["s", *(f"n{i}" for i in range(998)), "t"]
        path = self.write("s.toml", 'generations = 30\nschemes = ["uncoded"]\n'
                          + network([f"{a} {b}" for a, b in zip(names, names[1:])]))
        self.assertLess(self.peak_mebibytes("run", path), 450)


@full_size
@unittest.skipUnless("LRPCSIM_TOPOLOGIES" in os.environ, "LRPCSIM_TOPOLOGIES names no Topology Zoo folder")
class PublishedTopologies(ProgramTest):
    def run_on(self, name: str, source: str, sinks: str) -> dict[str, float]:
        file = Path(os.environ["LRPCSIM_TOPOLOGIES"]).resolve() / name
        path = self.write("s.toml", f'generations = 200\nschemes = ["uncoded"]\n[topology]\nfile = "{file}"\n'
                          f'source = "{source}"\nsinks = {sinks}\nfile_rates = false\n')
        return dict(self.schemes(path)["uncoded"])

    def test_abilene(self) -> None:
        result = self.run_on("Abilene.gml", "Seattle", '["New York", "Atlanta"]')
        self.assertEqual(result["min_cut_bps"], 20e6)
        self.assertGreater(result["goodput_bps"], 14e6)

    def test_geant(self) -> None:
        self.assertEqual(self.run_on("Geant2012.graphml", "DE", '["UK"]')["min_cut_bps"], 60e6)
        result = self.run_on("Geant2012.graphml", "DE", '["UK", "IT", "ES"]')
        self.assertEqual(result["min_cut_bps"], 40e6)
        self.assertGreater(result["goodput_bps"], 28e6)


class SavedScenarios(ProgramTest):
    def test_defaults_that_were_fitted_to_the_network_do_not_change_a_repeat(self) -> None:
        sources = network(["s t", "a t", "b t"]).replace('"relay"', '"source"')
        star = network(["s t", "s u"])
        for index, (text, *keys) in enumerate((
                (sources, "schemes=lrpc", "code.k=4"), (sources, "schemes=gabidulin", "code.k=4", "ring={p=2,s=8}"),
                (star, 'schemes=[{scheme = "uncoded", checksum = true, generation_size = "k"}]'),
                (star, "schemes=tagged", "links.loss=0.15", "traffic.feedback=none", "code.k=4"))):
            self.write("s.toml", text)
            first = self.json("run", "s.toml", "--out", index, *sets("generations=10", "code.payload_bytes=60", *keys))
            again = self.json("run", f"{index}/scenario.toml")
            self.assertEqual((again["results"], again["warnings"]), (first["results"], first["warnings"]))


class IdleSettings(ProgramTest):
    def test_a_setting_without_effect_is_named_wherever_it_stands(self) -> None:
        for text, words in (('schemes = ["uncoded"]\ncode.decoder = "basic"', "code.decoder does nothing"),
                            ('schemes = ["lrpc", { scheme = "routing", systematic = false }]',
                             "routing: traffic.systematic does nothing"),
                            ('schemes = [{ scheme = "gabidulin", guard = "auto" }]', "no node attacks"),
                            ("links.detect = 1", "no link damages"), ("links.retries = 2", "no link loses"),
                            ('traffic.replan_delay = "1ms"', "no link has outages")):
            self.write("s.toml", f"generations = 1\n{text}\n" + network(["s t"]))
            self.assertIn(words, self.call("run", "s.toml", *sets("code.k=4"))[1])
