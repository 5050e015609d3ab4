"""Options, ranges and long inputs are read as they were meant, or refused."""
import shutil
import signal
import subprocess

from support import PROGRAM, SMALL_CODE, ProgramTest, full_size, network, sets

SHORT = 'generations = 1\nschemes = ["uncoded"]\n' + SMALL_CODE


class Words(ProgramTest):
    def test_an_option_is_no_value(self) -> None:
        for option in ("--resume", "-q"):
            self.assert_refused(["dfr", "--trials", 1, "--out", option], "--out", "missing")
        self.assertEqual(list(self.folder.iterdir()), [])
        self.call("dfr", "--trials", 1, "--out=--resume")

    def test_a_size_for_p_offers_its_rings(self) -> None:
        self.assert_refused(["code", "--p", 256], "Z/256 is p = 2, r = 8", "GF(256) is p = 2, r = 1, s = 8")
        self.assert_refused(["code", "--p", 9], "Z/9", "GF(9)")

    def test_a_quoted_number_is_told_so(self) -> None:
        for assignment in ('seed="7"', 'sweep.seed={ from = "1", to = 3, step = 1 }'):
            self.assert_refused(["run", "butterfly", *sets(assignment)], "drop its quotes")


class Ranges(ProgramTest):
    def values(self, key: str, ends: str) -> list[object]:
        path = self.write("s.toml", SHORT + network(["s t"]) + f'[sweep]\n"{key}" = {{ {ends} }}\n')
        return [entry["point"][key] for entry in self.json("run", path)["results"]]

    def test_units(self) -> None:
        self.assertEqual(self.values("links.delay", 'from = "500us", to = "1.5ms", count = 3'),
                         ["500us", "1000us", "1500us"])
        self.assertEqual(self.values("links.loss", 'from = 0, to = "0.3%", step = 0.001'),
                         ["0%", "0.1%", "0.2%", "0.3%"])
        self.assertEqual(self.values("links.rate", 'from = "10 Mbit/s", to = "1Gbps", count = 3, log = true'),
                         ["10Mbit/s", "100Mbit/s", "1000Mbit/s"])
        self.assert_refused(["run", "butterfly", *sets('sweep.links.delay={from="1ms", to=5, count=2}')], "unit")

    def test_whole_numbers_stay_exact(self) -> None:
        for seed in (1766208000123, 2 ** 63 - 3):
            for how in ("step = 1", "count = 3"):
                self.assertEqual(self.values("seed", f"from = {seed}, to = {seed + 2}, {how}"),
                                 [seed, seed + 1, seed + 2])


class LongInputs(ProgramTest):
    def test_deep_or_wide_toml_is_refused(self) -> None:
        many = range(80000)
        for text in [*(f'"{mark}".' * 100000 + "a = 1" for mark in "=,#"), "[" + "'#'." * 100000 + "a]",
                     "a = " + ("{ " + "a." * 900 + "a = ") * 200 + "1" + "}" * 200,
                     's = """a""""\n' + '"=".' * 100000 + "a = 1",
                     "schemes = [{ " + ", ".join(f"k{i} = 1" for i in many) + " }]",
                     "[sweep]\n" + "".join(f"k{i} = [1]\n" for i in many),
                     "".join(f"k{i}.a = 1\nk{i}.b = 1\n" for i in many)]:
            self.assertRegex(self.call("run", self.write("s.toml", text), status=2)[1], r"s\.toml:\d+: ")
        dots = "." * 900
        self.call("run", self.write("s.toml", f'name = "{dots}" # {dots * 3}\n' + SHORT + network(["s t"])))

    def test_json_with_very_many_keys_is_refused(self) -> None:
        line = "{" + ",".join(f'"k{i}":1' for i in range(80000)) + "}\n"
        self.assert_refused(["decode", "--code", self.write("c.json", self.call("code")[0])], "keys", stdin=line)


class Directions(ProgramTest):
    def test_a_run_says_what_it_read_and_the_direction_can_be_set(self) -> None:
        self.write("net.txt", "# Directed graph\nr s\nr t\n")
        path = self.write("s.toml", SHORT + '[topology]\nfile = "net.txt"\nsource = "s"\nsinks = ["t"]\n')
        self.assert_refused(["run", path], "unreachable", "topology.directed = false")
        out = self.call("run", path, *sets("topology.directed=false"))[0]
        self.assertIn("3 nodes and 2 edges, all two-way, so 4 links", out)
        self.assertFalse(self.json("topology", "net.txt", "--directed", "false")["edge_list"][0]["directed"])


@full_size
class Surroundings(ProgramTest):
    def test_a_copied_program_knows_the_shipped_scenarios(self) -> None:
        copy = shutil.copy(PROGRAM, self.folder / "lrpcsim")
        short = sets("generations=2", "schemes=[uncoded]")
        subprocess.run([copy, "run", "backbone", *short, "--out", "out", "-q"], cwd=self.folder, check=True,
                       stdout=subprocess.DEVNULL)
        self.assertEqual(self.schemes("out/scenario.toml"), self.schemes("backbone", *short))

    def test_live_ends_though_children_were_ignored(self) -> None:
        words = [self.write("s.toml", SHORT + network(["s t"])), "--input", self.write("in", "data"), "--out", "out"]
        process = self.start("live", *words, preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
        process.communicate(timeout=60)
        self.assertEqual(process.returncode, 0)
