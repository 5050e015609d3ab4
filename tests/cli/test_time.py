"""Traces, durations, and data that has a rate and a deadline."""
import os
import random
import unittest
from pathlib import Path
from typing import Any

from support import DIAMOND, ProgramTest, full_size, network, sets, without_timing

REAL_TRACES = sorted(Path(os.environ.get("LRPCSIM_TRACES", "/nonexistent")).glob("*-LTE-*"))


class TimeTest(ProgramTest):
    def on(self, links: list[str], *keys: str) -> dict[str, Any]:
        self.write("s.toml", 'schemes = ["routing", "uncoded"]\n' + network(links))
        return self.schemes("s.toml", *sets(*keys))


class Traces(TimeTest):
    def assert_carries_most(self, trace: Path) -> None:
        times = [int(line) for line in trace.read_text().split()]
        offered = 12000 * len(times) / (times[-1] / 1000)
        for links, keys in ((["s t"], [f"links.trace={trace}"]),
                            (["s a", "a t"], [f"link.a->t.trace={trace}", "links.rate=100Mbps", "links.delay=20ms"])):
            for entry in self.on(links, *keys).values():
                self.assertAlmostEqual(entry["bound_bps"] / offered, 1, places=3)
                self.assertTrue(0.85 * offered < entry["goodput_bps"] <= offered, (keys, entry["goodput_bps"], offered))

    @full_size
    def test_a_cellular_link_is_kept_busy(self) -> None:
        rng, times = random.Random(1), []
        for second in range(12):
            times += sorted(rng.randrange(1000 * second, 1000 * second + 1000)
                            for _ in range(rng.choice([0, 30, 200, 700])))
        self.assert_carries_most(self.write("cell.down", "".join(f"{time}\n" for time in [*times, 12000])))

    @full_size
    @unittest.skipUnless(REAL_TRACES, "set LRPCSIM_TRACES to Mahimahi's folder of traces")
    def test_real_cellular_links_are_kept_busy(self) -> None:
        for trace in REAL_TRACES:
            self.assert_carries_most(trace)

    def test_a_constant_trace_is_the_plain_link(self) -> None:
        plain = self.on(["s t"], "duration=2s", "links.rate=12Mbps", "links.loss=0.05", "links.delay=5ms")
        self.write("flat.csv", "time (ms);rate;loss;delay_ms\r\n0;12 Mbit/s;5%;5\r\n500;12000k;0,05;5\r\n")
        self.assertEqual(self.on(["s t"], "duration=2s", "links.trace=flat.csv"), plain)
        self.write("one", "1\n")
        clean, steps = (self.on(["s t"], "duration=4s", key) for key in ("links.rate=12Mbps", "links.trace=one"))
        for name, entry in steps.items():
            self.assertAlmostEqual(entry["goodput_bps"] / clean[name]["goodput_bps"], 1, delta=0.01)

    def test_each_column_acts_at_its_time_and_the_trace_repeats(self) -> None:
        self.write("t.csv", "time_s,rate_mbps,loss,corrupt,delay_ms\n0,10,0,0,1\n1,2,0.5,0,1\n2,10,0,0.5,30\n")
        entry = self.on(["s t"], "links.trace=t.csv", "duration=6s", "traffic.checksum=true",
                        "traffic.generation_size=1", "traffic.max_packets=100")["routing"]
        self.assertAlmostEqual(entry["bound_bps"], (10e6 + 1e6 + 5e6) / 3, delta=1)
        course = entry["over_time"]["goodput_bps"]
        for second, expected in enumerate([10e6, 1e6, 5e6] * 2):
            self.assertAlmostEqual(sum(course[20 * second + 6:20 * second + 20]) / 14 / expected, 0.97, delta=0.25)

    def test_a_radio_follows_its_snr(self) -> None:
        self.write("t.csv", "time_s,snr_db\n0,40\n1,0\n")
        entry = self.on(["s t"], "links.trace=t.csv", "links.air=true", "ring={p=2,r=2}", "duration=2s",
                        "code.payload_bytes=50", "traffic.checksum=true", "schemes=routing")["routing"]
        course = entry["over_time"]["goodput_bps"]
        self.assertGreater(sum(course[:60]) / 60, 1e6)
        self.assertEqual(sum(course[62:]), 0)

    def test_the_source_turns_to_the_path_that_works(self) -> None:
        self.write("a.csv", "time_s,rate_mbps\n0,8\n1,0.5\n")
        self.write("b.csv", "time_s,rate_mbps\n0,0.5\n1,8\n")
        for entry in self.on(DIAMOND, "link.a->t.trace=a.csv", "link.b->t.trace=b.csv", "duration=20s",
                             "schemes=[multipath,uncoded]").values():
            self.assertGreater(entry["goodput_bps"], 0.85 * 8.5e6)

    def test_a_bad_line_is_refused_with_its_place(self) -> None:
        self.write("s.toml", network(["s t"]))
        for text, words in (("1\n5\n3\n", "t:3: this column falls"), ("1\nx\n", "t:2: found"), ("", "empty"),
                            ("time_s,rate\n0,5\n", "t:2: rate"), ("time_s,loss\n0,0\n1,7\n", "t:3: loss"),
                            ("time_s,loss\n1,0\n1,0\n", "t:3: every row has the same time"),
                            ("when,loss\n0,0\n", "t:1: found"),
                            ("time_s,rate_mbps\n0,0\n", "nothing cross")):
            self.write("t", text)
            self.assert_refused(["run", "s.toml", *sets("links.trace=t")], words)

    def test_a_study_keeps_its_traces_and_threads_change_nothing(self) -> None:
        self.write("t.csv", "time_s,rate_mbps,loss\n0,3,0\n0.2,1,0.3\n")
        self.write("net.csv", "from,to,trace\ns,a,t.csv\na,t,\n")
        self.write("s.toml", 'duration = "1s"\nreplications = 2\ntopology = {file = "net.csv", source = "s", '
                   'sinks = "t"}\nlink = [{from = "a", to = "t", trace = "t.csv"}]\n')
        first = self.json("run", "s.toml", "--out", "out", "--threads", 1)
        self.assertEqual(first["results"][0]["interval_covers"], "chance")
        (self.folder / "t.csv").unlink()
        self.assertEqual(self.json("run", "out/scenario.toml", "--threads", 3)["results"], first["results"])
        self.assertIn("trace of s", (self.folder / "out/charts/goodput-over-time.svg").read_text())
        self.assertIn("Generation 1", self.call("inspect", "out", "--generation", 1)[0])


class Durations(TimeTest):
    def test_a_winner_needs_one_where_links_change(self) -> None:
        self.write("s.toml", 'schemes = ["lrpc", "routing"]\n' + network(["s t"]))
        keys = sets('links.outages=[["0.5s","0.51s"]]')
        counted, timed = (self.json("run", "s.toml", *keys, *sets(key)) for key in ("generations=200", "duration=5s"))
        self.assertEqual(counted["winners"][0]["schemes"], [])
        self.assertIn("set duration", "".join(counted["warnings"]))
        self.assertEqual(timed["winners"][0]["schemes"], ["routing"])
        self.assertEqual([entry["simulated_s"] for entry in timed["results"]], [5, 5])

    @full_size
    def test_precision_adds_replications_and_resumes(self) -> None:
        words = ["run", "fading-link", *sets("replications=1", "duration=4s", "precision=1%"), "--out", "out"]
        first = self.json(*words)
        self.assertGreater(first["results"][0]["replications"], 1)
        (self.folder / "out" / "results.json").unlink()
        self.assertEqual(without_timing(self.json(*words, "--resume")), without_timing(first))


class Deadlines(TimeTest):
    FAR = ("links.delay=100ms", "links.loss=0.05", "traffic.rate=5Mbps", "traffic.deadline=180ms", "duration=10s")

    def test_where_a_repeat_is_too_late_only_packets_sent_ahead_help(self) -> None:
        found = self.on(["s t"], *self.FAR, 'schemes=["routing", {scheme="uncoded", generation_size=16, packets=24}]')
        routing, packets = found["routing"], 32 * found["routing"]["generations"]
        self.assert_binomial(round(routing["on_time_share"] * packets), packets, 0.95)
        self.assertLessEqual(routing["packets_sent"], packets)
        self.assertAlmostEqual(routing["steady_goodput_bps"] / 5e6, routing["on_time_share"], delta=0.01)
        self.assertGreater(found["uncoded"]["on_time_share"], 0.995)

    def test_a_repeat_that_is_in_time_counts(self) -> None:
        entry = self.on(["s t"], *self.FAR, "traffic.deadline=350ms", "traffic.generation_size=1")["routing"]
        self.assert_binomial(round(entry["on_time_share"] * entry["generations"]), entry["generations"], 1 - 0.05 ** 2)

    def test_a_scheme_that_checks_a_generation_waits_for_all_of_it(self) -> None:
        schemes = '["uncoded", "tagged", "routing", "lrpc", {scheme="uncoded", name="crc", checksum=true}]'
        for name, entry in self.on(["s t"], "traffic.rate=1Mbps", "generations=20", f"schemes={schemes}").items():
            crossing, waits = entry["packet_bits"] / 10e6 + 1e-3, name in ("lrpc", "crc")
            packets = 16 if name == "lrpc" else 32
            waiting = entry["data_bits"] / 1e6 * (packets - 1) / packets / 2 if waits else 0
            self.assertAlmostEqual(entry["delay_s"]["mean"], crossing + waiting, delta=1.2e-3 if waits else 1e-9)

    @full_size
    def test_delays_are_those_of_a_queue_with_geometric_service(self) -> None:
        # A packet comes every second slot, and a try fails with the chance p. It then stays for more than j slots with
        # the chance z^j, where z = p + (1 - p) z^2.
        entry = self.on(["s t"], "links.loss=0.25", "links.retries=100", "links.delay=0", "links.rate=11376kbps",
                        "traffic.rate=5624kbps", "traffic.generation_size=1", "traffic.packets=1", "generations=20000",
                        "schemes=routing")["routing"]
        self.assertEqual((entry["packet_bits"], entry["data_bits"]), (11376, 11248))
        self.assertAlmostEqual(entry["delay_s"]["mean"], 1e-3 / (1 - 1 / 3), delta=5e-5)
        self.assertAlmostEqual(entry["delay_s"]["p95"], 3e-3, delta=1e-6)

    def test_a_rate_that_cannot_be_carried_is_reported(self) -> None:
        for deadline in ((), ("traffic.deadline=200ms",)):
            for entry in self.on(["s a", "a t"], "traffic.rate=10Gbps", "duration=3s", *deadline).values():
                self.assertTrue(entry["overloaded"])
                self.assertTrue(8.5e6 < entry["goodput_bps"] < 10e6, entry["goodput_bps"])
        self.assertNotIn("overloaded", self.on(["s t"], "traffic.rate=9Mbps", "duration=3s")["routing"])

    def test_several_sources_and_radios_keep_to_the_rate(self) -> None:
        for entry in self.json("run", "two-way-relay", *sets(
                "air.snr_db=30", "traffic.rate=100kbps", "traffic.deadline=2s", "duration=10s",
                "schemes=[routing,uncoded,lrpc]"))["results"]:
            self.assertEqual((entry["on_time_share"], entry["offered_bps"]), (1, 1e5))

    @full_size
    def test_tuning_sends_ahead(self) -> None:
        entry = self.on(["s t"], *self.FAR, 'schemes=[{scheme="tagged", tune="auto", payload_bytes=1400}]')["tagged"]
        self.assertGreater(entry["on_time_share"], 0.985)
        self.assertGreater(entry["tuned"]["traffic.packets"], entry["tuned"]["traffic.generation_size"])

    def test_what_cannot_work_is_refused(self) -> None:
        self.write("s.toml", network(["s t"]))
        self.assert_refused(["run", "s.toml", *sets("traffic.deadline=1s")], "traffic.rate")
        self.assert_refused(["run", "s.toml", *sets("duration=10")], "unit")
        self.assert_refused(["live", "s.toml", "--input", "s.toml", "--out", "out", *sets("traffic.rate=1Mbps")],
                            "lrpcsim run")
