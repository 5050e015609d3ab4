"""Cases in which features meet: queues, traces, deadlines, outages and the end of a run."""
import csv
from typing import Any

from support import DATA, ProgramTest, full_size, json_lines, network, sets

CORE = DATA / "core"


class Cases(ProgramTest):
    def entry(self, name: str, *assignments: str) -> Any:
        return self.json("run", CORE / f"{name}.toml", *sets(*assignments))["results"][0]

    def test_an_outage_after_the_end_changes_nothing(self) -> None:
        for name in ("late-outage", "late-outage-unsent"):
            self.assertEqual(self.entry(name, "generations=20"),
                             self.entry(name, "generations=20", 'link[0].outages=[["90000s","90001s"]]'))

    def test_a_link_that_is_never_idle_has_a_load_of_one(self) -> None:
        self.assertAlmostEqual(self.entry("load-above-one")["links"][0]["load"], 1, places=6)

    def test_a_steady_rate_above_the_bound_is_not_called_steady(self) -> None:
        entry = self.entry("steady-above-bound")
        self.assertLessEqual(entry["steady_goodput_bps"] or 0, entry["bound_bps"])

    @full_size
    def test_a_stream_leaves_when_the_link_is_free(self) -> None:
        entry = self.entry("paced-stream")
        # The link is up for four seconds in ten.
        self.assertAlmostEqual(entry["on_time_share"], 0.405, delta=0.01)
        self.assertLess(entry["delay_s"]["median"], 0.003)

    @full_size
    def test_timeouts_follow_the_round_trip_on_a_trace(self) -> None:
        self.assertGreater(self.entry("sparse-stream")["on_time_share"], 0.995)

    @full_size
    def test_loading_radios_runs_no_trials(self) -> None:
        entry = self.entry("slow-radio-trials")
        self.assertEqual((entry["generations"], entry["plan"]["trials"]), (1, []))


class Queues(ProgramTest):
    @full_size
    def test_a_full_queue_is_counted_shown_and_blamed(self) -> None:
        table, _ = self.call("run", CORE / "queue-drop.toml", "--out", "out")
        entry = self.json("run", CORE / "queue-drop.toml")["results"][0]
        first, second = entry["links"]
        self.assertGreater(second["queue_dropped"], 1000)
        self.assertEqual(first["sent"], second["sent"] + second["queue_dropped"] + second["waiting"])
        self.assertIn("The queue of a -> t was full", table)
        self.assertIn(f"queue dropped {second['queue_dropped']}", (self.folder / "out/report.html").read_text())
        row = next(csv.DictReader((self.folder / "out/results.csv").read_text().splitlines()))
        self.assertEqual(int(row["queue_dropped"]), second["queue_dropped"])

        failures = [line for line in json_lines((self.folder / "out/decoding.jsonl").read_text())
                    if line["outcome"] == "failed"]
        self.assertEqual(len(failures), entry["failed"])
        for line in failures:
            self.assertEqual(line["packets"] + line["queue_drops"][0]["packets"], 32)
        story, _ = self.call("inspect", "out", "--generation", failures[0]["generation"])
        self.assertIn("The queue of a -> t was full", story)
        self.assertIn("raise links.queue", " ".join(story.split()))
        self.assertNotIn("raise traffic.packets", " ".join(story.split()))
        for advice in ("links.queue=100000", "traffic.feedback=ack"):
            self.assertEqual(self.json("run", CORE / "queue-drop.toml", *sets(advice))["results"][0]["failed"], 0)

    def test_a_relay_that_checks_tags_rejects_what_the_link_damaged(self) -> None:
        self.write("s.toml", network(["s a", "a t"]))
        first, second = self.json("run", "s.toml", *sets(
            "generations=10", "link[0].corrupt=0.05", 'schemes=[{scheme = "tagged", verify = "relays"}]'
        ))["results"][0]["links"]
        self.assertGreater(first["rejected"], 0)
        self.assertEqual((first["rejected"], second["rejected"]), (first["damaged"], 0))
