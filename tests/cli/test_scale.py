"""Threads, MPI ranks and resuming change nothing but the timing."""
import json
import os
import resource
import shutil
import signal
import unittest

from support import DIAMOND, SMALL_CODE, ProgramTest, full_size, network, sets, wait_until, without_timing

SWEEP = ("generations = 40\nreplications = 4\n" + SMALL_CODE + network(DIAMOND)
         + '[links]\nloss = 0.05\n[sweep]\n"links.corrupt" = [0, 0.02, 0.05]\n')
MPIRUN = ("mpirun", "--oversubscribe", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo",
          *(["--allow-run-as-root"] if os.geteuid() == 0 else []), "-n", "3")
with_mpi = unittest.skipUnless(shutil.which("mpirun"), "there is no mpirun")


class StudyTest(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("s.toml", SWEEP)

    def contents(self, name: str) -> dict[str, object]:
        root = self.folder / name
        files: dict[str, object] = {str(path.relative_to(root)): path.read_bytes()
                                    for path in root.rglob("*") if path.is_file()}
        return files | {"results.json": without_timing(json.loads((root / "results.json").read_text()))}


class Threads(StudyTest):
    def test_threads_and_the_log_level_change_no_result(self) -> None:
        self.call("run", "s.toml", "--threads", 1, "--out", "one")
        self.call("run", "s.toml", "--threads", 3, "--out", "three", "-vv")
        self.assertEqual(self.contents("one"), self.contents("three"))
        for log in ("failures", "none"):
            results = self.json("run", "s.toml", "--log", log, "--out", log)
            self.assertEqual(without_timing(results), self.contents("one")["results.json"])
        self.assertNotEqual(self.json("run", "s.toml", "--seed", 2)["results"], results["results"])

    def test_a_folder_with_something_else_in_it_is_left_alone(self) -> None:
        self.call("run", "s.toml", *sets("generations=2"), "--out", "out")
        before = self.contents("out")
        for words in (["run", "s.toml"], ["run", "s.toml", "--resume"], ["dfr", "--trials", 10]):
            self.assert_refused([*words, "--out", "out"], "another study")
        self.assertEqual(self.contents("out"), before)
        self.write("results.csv", "mine")
        self.assert_refused(["run", "s.toml", "--out", "."], "would overwrite")


@full_size
class Payloads(StudyTest):
    def test_computing_every_symbol_changes_no_result_and_no_line(self) -> None:
        errors = ("corrupt=0.02", "symbol_error=1e-5", "rank_error={profile=[1,1],probability=0.02}", "snr_db=22")
        for i, error in enumerate(errors):
            ring = ["ring.p=2", "ring.r=2"] if "snr" in error else []
            words = ["run", "butterfly", *sets("generations=15", f"links.{error}", *ring)]
            self.call(*words, "--out", f"auto{i}")
            self.call(*words, *sets("payloads=all"), "--out", f"all{i}")
            for name in ("decoding.jsonl", "results.json"):
                self.assertEqual(self.contents(f"auto{i}")[name], self.contents(f"all{i}")[name])


@full_size
class SimdTargets(StudyTest):
    def test_each_gives_the_same_results(self) -> None:
        listing = self.call("bound", status=2, env=os.environ | {"LRPCSIM_SIMD": "none"})[1]
        for words in (["run", "s.toml", *sets("generations=3")], ["dfr", "--t", "3:5", "--min-failures", 50]):
            expected = without_timing(self.json(*words))
            for target in listing.strip().split("one of ")[1].split(", "):
                results = self.json(*words, env=os.environ | {"LRPCSIM_SIMD": target})
                self.assertEqual((results["timing"]["simd"], without_timing(results)), (target, expected))


@full_size
class Resume(StudyTest):
    def test_after_a_signal(self) -> None:
        for words in (["run", "s.toml", *sets("generations=300")], ["dfr", "--t", "2:5", "--trials", "2e6"]):
            self.call(*words, "--out", f"{words[0]}-whole")
            for ending in (signal.SIGINT, signal.SIGKILL):
                out = f"{words[0]}-{ending.name}"
                journal = self.folder / out / "work" / "journal.jsonl"
                process = self.start(*words, "--out", out, "--threads", 1)
                wait_until(lambda: journal.exists() and journal.read_text().count("\n") > 1)
                process.send_signal(ending)
                shown = process.communicate()[0]
                self.assertEqual("trials" in shown, words[0] == "dfr" and ending == signal.SIGINT)
                self.assertEqual(process.returncode, 1 if ending == signal.SIGINT else -signal.SIGKILL)
                with open(journal, "a") as file:
                    file.write('{"cut short')
                self.assert_refused([*words, "--out", out], "--resume")
                self.call(*words, "--out", out, "--resume")
                self.assertEqual(self.contents(out), self.contents(f"{words[0]}-whole"))

    def test_after_the_disk_fills_at_any_stage(self) -> None:
        self.call("run", "s.toml", "--out", "whole")
        for size in (100, 500, 5000, 20000, 200000):
            _, err = self.call("run", "s.toml", "--out", "out", "--resume", status=1,
                               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
            self.assertIn("cannot write", err)
        for _ in range(2):
            self.call("run", "s.toml", "--out", "out", "--resume")
            self.assertEqual(self.contents("out"), self.contents("whole"))


@full_size
@with_mpi
class Ranks(StudyTest):
    def test_three_ranks_give_what_one_does(self) -> None:
        for words in (["run", "s.toml"], ["dfr", "--t", "2:5", "--min-failures", 500]):
            self.call(*words, "--out", f"{words[0]}-alone")
            results = self.json(*words, "--out", f"{words[0]}-ranks", before=MPIRUN)
            self.assertEqual(results["timing"]["ranks"], 3)
            self.assertEqual(self.contents(f"{words[0]}-ranks"), self.contents(f"{words[0]}-alone"))

    def test_ranks_with_different_studies_are_refused(self) -> None:
        own_seed = ("sh", "-c", 'exec "$@" --seed "$OMPI_COMM_WORLD_RANK"', "sh")
        self.assert_refused(["run", "s.toml"], "another study than rank 0", before=MPIRUN + own_seed)

    def test_bad_input_is_reported_once(self) -> None:
        _, err = self.call("run", "s.toml", *sets("ring.p=4"), before=MPIRUN, status=2)
        self.assertEqual(err.count("not prime"), 1)
