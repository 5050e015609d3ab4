"""inspect and report."""
import collections
import csv
import json
import shlex
import shutil
import unittest
import xml.etree.ElementTree as xml

from browser import CHROMIUM, start_or_skip
from support import BUTTERFLY, DATA, SMALL_CODE, ProgramTest, full_size, json_lines, network, sets

NOISY = ("generations = 60\n" + SMALL_CODE + "[traffic]\npackets = 20\n[links]\ncorrupt = 0.03\nloss = 0.05\n"
         + network(BUTTERFLY))
NAMES = ["<script>window.hit = 1</script>", "=1+1", "../x", "Zürich", "\x1b[31m\"'&"]


def hostile_scenario() -> str:
    source, *sinks = (json.dumps(name) for name in NAMES)
    text = f'name = {source}\ngenerations = 20\n'
    text += f'schemes = [{{ scheme = "lrpc", name = "../x" }}, {{ scheme = "uncoded", name = "=1+1" }}]\n{SMALL_CODE}'
    text += f'[links]\ncorrupt = 0.1\n[[node]]\nid = {source}\nrole = "source"\n'
    return text + "".join(f'[[node]]\nid = {sink}\nrole = "sink"\n[[link]]\nfrom = {source}\nto = {sink}\n'
                          for sink in sinks)


class Inspect(ProgramTest):
    def test_the_log_inspect_and_the_results_agree(self) -> None:
        results = self.schemes(self.write("s.toml", NOISY), "--out", "out")
        log = json_lines((self.folder / "out" / "decoding.jsonl").read_text())
        found = self.json("inspect", "out")
        self.assertEqual(found["records"], log)
        summed: collections.Counter[tuple[str, str]] = collections.Counter()
        for row in found["summary"]:
            summed[row["scheme"], row["outcome"]] += row["count"]
        for scheme, entry in results.items():
            for outcome in ("delivered", "corrupted", "failed"):
                self.assertEqual(summed[scheme, outcome], entry[outcome])
        self.assertEqual(len({(line["scheme"], line["generation"], line["sink"]) for line in log}), 360)
        self.assertEqual(self.json("inspect", "out", "--failed", "--scheme", "lrpc", "--sink", "u")["records"],
                         [line for line in log if (line["outcome"], line["scheme"], line["sink"])
                          == ("failed", "lrpc", "u")])
        self.assert_refused(["inspect", "out", "--sink", "x"], "one of t, u")

    def test_an_exported_failure_fails_in_the_same_way(self) -> None:
        self.write("net.csv", "from,to\n" + "\n".join(link.replace(" ", ",") for link in BUTTERFLY))
        text = NOISY.replace(network(BUTTERFLY), '[topology]\nfile = "net.csv"\nsource = "s"\nsinks = ["t", "u"]\n')
        self.call("run", self.write("s.toml", text), "--out", "first", "--log", "failures",
                  *sets("schemes=[lrpc,gabidulin]", "sweep.traffic.feedback=[none,ack]",
                        "traffic.max_packets=14", "traffic.packets=14", "links.corrupt=0.06"))
        # The folder alone must be enough.
        (self.folder / "net.csv").unlink()
        (self.folder / "s.toml").unlink()
        (self.folder / "first").rename(self.folder / "out")
        failures = self.json("inspect", "out", "--failed")["records"]
        kinds = {(record["entry"], record["reason"]): record for record in failures}
        self.assertGreater(len(kinds), 3)
        for record in kinds.values():
            commands = self.json("inspect", "out", "--generation", record["generation"], "--sink", record["sink"],
                                 "--scheme", record["scheme"], "--export", "cases",
                                 "--point", f"traffic.feedback={record['point']['traffic.feedback']}")["exports"]
            answer = json.loads(self.call(*shlex.split(commands[0])[1:])[0])
            for key in ("reason", "erasures", "deviations", "attempts"):
                self.assertEqual(answer[key], record.get(key, []))

    def test_a_story_is_the_same_with_a_log_and_without(self) -> None:
        stories = []
        for log in ("all", "none"):
            self.call("run", "paper", *sets("generations=100"), "--out", log, "--log", log)
            generation = self.json("inspect", "all", "--failed")["records"][0]["generation"]
            stories.append(self.call("inspect", log, "--generation", generation, "--scheme", "lrpc")[0])
        self.assertEqual(stories[0], stories[1])
        for part in ("the link s -> t added", "profile [2, 2]", "needed 8", "condition broke", "would have helped"):
            self.assertIn(part, stories[0])

    @full_size
    def test_a_long_log_is_streamed(self) -> None:
        self.call("run", "paper", *sets("generations=30000"), "--out", "out")
        self.assertGreater((self.folder / "out" / "decoding.jsonl").stat().st_size, 80e6)
        self.assertLess(self.peak_mebibytes("inspect", "out"), 30)


class Names(ProgramTest):
    def test_they_stay_text_everywhere(self) -> None:
        path = self.write("s.toml", hostile_scenario())
        text = self.call("run", path, "--out", "out", "--input", self.write("in", b"data" * 999))[0]
        text += self.call("inspect", "out")[0] + self.call("inspect", "out", "--generation", 0, "--export", "cases")[0]
        self.assertIn("Zürich", text)
        self.assertNotIn("\x1b", text)
        self.assertEqual({path.name for path in self.folder.iterdir()}, {"s.toml", "in", "out", "cases"})
        out = self.folder / "out"
        self.assertEqual({path.name for path in (out / "received" / "%2E.%2Fx").iterdir()},
                         {"%3D1%2B1", "%2E.%2Fx", "Zürich", "%1B%5B31m%22%27%26"})
        self.assertEqual({line["sink"] for line in json_lines((out / "decoding.jsonl").read_text())}, set(NAMES[1:]))
        with open(out / "results.csv") as file:
            self.assertEqual([row["scheme"] for row in csv.DictReader(file)], ["../x", "'=1+1"])
        for chart in (out / "charts").iterdir():
            self.assertFalse([element for element in xml.parse(chart).iter() if element.tag.endswith("script")])
        self.assertIn("Zürich", "".join(xml.parse(out / "charts" / "network.svg").getroot().itertext()))


@full_size
@unittest.skipUnless(CHROMIUM, "there is no chromium")
class Report(ProgramTest):
    def test_it_works_offline_and_filters(self) -> None:
        self.call("run", self.write("s.toml", hostile_scenario()), "--out", "run", *sets("sweep.links.loss=[0, 0.1]"))
        self.call("dfr", "--s", 4, "--t", "1:2", "--trials", 100, "--out", "dfr")
        browser = start_or_skip(self.folder / "profile")
        self.addCleanup(browser.close)
        for study, charts in (("dfr", 1), ("run", 6)):
            page = self.folder / study / "report.html"
            browser.load(page)
            self.assertEqual(browser.evaluate("document.querySelectorAll('figure svg').length"), charts)
            requests = [event["request"]["url"] for event in browser.events_named("Network.requestWillBeSent")]
            self.assertEqual([url for url in requests if not url.startswith("data:")], [page.as_uri()])
            self.assertNotRegex(page.read_text(), r"\b(nan|inf)\b")
            self.assertEqual(browser.events_named("Log.entryAdded", "Runtime.exceptionThrown"), [])
        self.assertEqual(browser.evaluate("[window.hit, document.querySelector('h1').textContent]"), [None, NAMES[0]])
        visible = ("[...new Set([...document.querySelectorAll('#failures tbody tr')]"
                   ".filter(row => row.offsetParent).map(row => row.cells[4].textContent))]")
        self.assertEqual(len(browser.evaluate(visible)), 4)
        browser.evaluate("document.querySelector('#failures-filters input').focus()")
        browser.call("Input.insertText", text="zür")
        self.assertEqual(browser.evaluate(visible), ["Zürich"])
        browser.evaluate("menu = document.querySelector('#failures-filters select[data-column=\"4\"]');"
                         "menu.value = '=1+1';"
                         "menu.dispatchEvent(new Event('change'))")
        self.assertEqual(browser.evaluate(visible), [])


class SavedFormats(ProgramTest):
    """What a release saved must open in every later one, so these samples never change."""

    def test_every_sample_opens(self) -> None:
        shutil.copytree(DATA / "formats" / "version-1", self.folder, dirs_exist_ok=True)
        for study, records in (("run", 48), ("live", 3)):
            self.assertEqual(len(self.json("inspect", study)["records"]), records)
            self.assertIn("Generation 1 of lrpc", self.call("inspect", study, "--generation", 1)[0])
            self.assertTrue(self.json("run", f"{study}/scenario.toml", *sets("generations=2"))["results"])
        for study in ("run", "live", "dfr"):
            self.call("report", study)
            self.assertIn("<svg", (self.folder / study / "report.html").read_text())
        codes = list(self.folder.glob("*/codes/*.code.json"))
        self.assertEqual({self.json("code", "--check", code)["family"] for code in codes}, {"lrpc", "gabidulin"})
