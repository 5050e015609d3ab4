"""What the charts, tables and sentences of a study say, and whether they can be read."""
import html
import re
import unittest
import xml.etree.ElementTree as xml
from typing import Any

from browser import CHROMIUM, start_or_skip
from support import BUTTERFLY, ProgramTest, full_size, network, sets

RANK = "links.rank_error.rank"
LINE = ('generations = 60\nschemes = ["uncoded", "lrpc", "gabidulin", "tagged"]\nring = { p = 2, r = 2 }\n'
        'code = { k = 8, payload_bytes = 200 }\ntraffic.generation_size = "k"\n' + network(["s t"]))
GREEN = "#009e73"


class ChartTest(ProgramTest):
    def study(self, *assignments: str, scenario: str = LINE) -> Any:
        self.write("s.toml", scenario)
        return self.json("run", "s.toml", "--threads", 1, "--out", "out", *sets(*assignments))

    def printed(self, *assignments: str) -> str:
        return self.call("run", self.write("s.toml", LINE), "--threads", 1, *sets(*assignments))[0]

    def elements(self, chart: str, tag: str) -> list[xml.Element]:
        return xml.parse(self.folder / "out" / "charts" / f"{chart}.svg").getroot().findall("{*}" + tag)

    def texts(self, chart: str) -> list[str]:
        return [element.text or "" for element in self.elements(chart, "text")]

    def hinted(self, chart: str, start: str) -> list[xml.Element]:
        return [path for path in self.elements(chart, "path") if "".join(path.itertext()).startswith(start)]


def numbers(path: xml.Element) -> list[float]:
    return [float(number) for number in re.findall(r"-?[\d.]+", path.attrib["d"])]


class Bars(ChartTest):
    def test_goodput_is_sorted_and_drawn_to_scale_with_its_bounds(self) -> None:
        entries = self.study(f"{RANK}=2")["results"]
        entries.sort(key=lambda entry: -entry["steady_goodput_bps"])
        names = [entry["scheme"] for entry in entries]
        self.assertEqual([text for text in self.texts("goodput") if text in names], names)
        left = numbers(self.hinted("goodput", "lrpc")[0])[0]
        scale = (numbers(self.hinted("goodput", "cut-set bound")[0])[0] - left) / entries[0]["bound_bps"]
        for entry in entries:
            bar, whisker = map(numbers, self.hinted("goodput", entry["scheme"]))
            self.assertAlmostEqual(bar[2], scale * entry["steady_goodput_bps"], delta=0.3)
            self.assertAlmostEqual(whisker[5] - left, scale * entry["steady_goodput_interval_bps"][1], delta=0.3)
        self.assertAlmostEqual(numbers(self.hinted("goodput", "rank bound")[0])[0] - left,
                               scale * entries[0]["rank_bound_bps"], delta=0.3)

    def test_the_least_latency_comes_first_and_none_last(self) -> None:
        entries = self.study(f"{RANK}=2")["results"]
        entries.sort(key=lambda entry: (entry["latency_s"] or {"median": 1e9})["median"])
        names = [entry["scheme"] for entry in entries]
        self.assertEqual([text for text in self.texts("latency") if text in names], names)
        self.assertEqual(self.texts("latency")[-2:], ["uncoded", "none delivered"])

    def test_zero_goodput_has_a_top_and_no_plus_or_minus(self) -> None:
        top = self.study(f"sweep.{RANK}=[2, 3]")["results"][0]["steady_goodput_interval_bps"][1] / 1e6
        self.assertTrue(self.hinted("goodput", f"uncoded 0 (below {top:#.3g})"))
        self.assertRegex(self.printed(f"{RANK}=2"), r"(?s)uncoded +0 +<0\.\d+ .*the top of its 95% interval")


class Network(ChartTest):
    def setUp(self) -> None:
        super().setUp()
        self.study("links.corrupt=0.01", "link.c->d.rank_error.rank=2", "link.s->a.loss=0.1",
                   scenario='generations = 40\nschemes = ["lrpc"]\ncode.payload_bytes = 100\n' + network(BUTTERFLY))

    def test_worse_links_have_another_colour_and_more_marks(self) -> None:
        light, heavy, lossy = (self.hinted("network", link) for link in ("s → b", "c → d", "s → a"))
        self.assertEqual(len({paths[0].get("stroke") for paths in (light, heavy, lossy)}), 3)
        marks = [["ring" if "a" in path.attrib["d"] else "stroke" for path in paths[1:]]
                 for paths in (light, heavy, lossy)]
        self.assertEqual(marks, [["stroke"], ["stroke"] * 3, ["ring", "ring", "stroke"]])

    def test_every_link_has_a_label_and_none_lies_on_a_link(self) -> None:
        labels = [text for text in self.elements("network", "text") if text.get("font-size") == "11"]
        self.assertEqual(sum((label.text or "").startswith("load") for label in labels), len(BUTTERFLY))
        for link in BUTTERFLY:
            x0, y0, x1, y1 = numbers(self.hinted("network", link.replace(" ", " → "))[0])
            for label in labels:
                x, y, half = float(label.attrib["x"]), float(label.attrib["y"]) - 4, 3 * len(label.text or "")
                self.assertFalse(any(abs(x0 + (x1 - x0) * i / 200 - x) < half and abs(y0 + (y1 - y0) * i / 200 - y) < 7
                                     for i in range(201)), (link, label.text))


@full_size
class Sweeps(ChartTest):
    def test_the_rank_is_the_axis_however_the_rings_are_swept(self) -> None:
        ranks = f"sweep.{RANK}=[0, 2]"
        for i, rings in enumerate(("sweep.ring.s=[1, 2, 4]", "sweep.ring=[{p=2,r=2}, {p=2,s=4}, {p=3}]")):
            for j, order in enumerate(((ranks, rings), (rings, ranks))):
                self.assertEqual({pair["key"] for pair in self.study(*order)["crossovers"]}, {RANK})
                self.assertIn(RANK, self.texts("goodput-3"))
                across = [text.text for text in self.elements("winners", "text") if not text.get("transform")]
                self.assertIn(RANK, across)
                (self.folder / "out").rename(self.folder / f"old-{i}-{j}")

    def test_the_ring_is_the_axis_if_nothing_else_varies(self) -> None:
        self.study(f"sweep.{RANK}=[2]", "sweep.ring.s=[1, 2]")
        self.assertIn("ring.s", self.texts("goodput"))

    def test_equal_sentences_are_said_once(self) -> None:
        sweep = (f"sweep.{RANK}=[1, 2]", "sweep.ring.s=[1, 2, 4]", 'schemes=["lrpc", "uncoded", "routing"]')
        self.assertEqual([line for line in self.printed(*sweep).splitlines() if line.startswith("With")],
                         ["With every ring.s: lrpc is never behind uncoded and routing over the whole sweep."])
        self.study(*sweep)
        self.assertIn('With every ring.s, "lrpc" is always ahead of "uncoded" and "routing".',
                      html.unescape((self.folder / "out" / "report.html").read_text()))

    def test_an_estimate_is_whole_only_where_the_key_is(self) -> None:
        rivals = 'schemes=["lrpc", "uncoded"]'
        self.assertIn(f"between {RANK} = 0 and 1.\n", self.printed(rivals, f"sweep.{RANK}=[0, 1]"))
        self.assertIn(f"between {RANK} = 0 and 4, near 1.\n", self.printed(rivals, f"sweep.{RANK}=[0, 4]"))
        self.assertRegex(self.printed(rivals, "sweep.links.rank_error.probability=[0, 1]", f"{RANK}=1"),
                         r"= 0 and 1, near 0\.\d+")
        change = self.study(rivals, f"sweep.{RANK}=[0, 1]")["crossovers"][0]["changes"][0]
        self.assertTrue(0 < change["estimate"] < 1)


class Details(ChartTest):
    def test_no_cause_of_failure_is_green(self) -> None:
        self.study(f"{RANK}=6", "traffic.feedback=none", "traffic.packets=10")
        fills = {path.get("fill") for path in self.elements("causes", "path")} - {None}
        self.assertGreater(len(fills), 1)
        self.assertNotIn(GREEN, fills)
        self.assertIn(GREEN, {path.get("fill") for path in self.elements("outcomes", "path")})

    def test_a_share_ends_at_100(self) -> None:
        self.study("traffic.rate=1Mbps", "traffic.deadline=100ms", "duration=1s", "sweep.links.loss=[0, 0.01]")
        for chart in ("on-time", "on-time-share", "error-ranks"):
            ticks = [float(text.text or "") for text in self.elements(chart, "text")
                     if text.get("text-anchor") == "end"]
            self.assertEqual(max(ticks), 100, chart)

    def test_a_heading_has_only_the_sizes_that_some_scheme_uses(self) -> None:
        for schemes, sizes in (('["uncoded", "tagged"]', []), ('["gabidulin"]', ["m", "n", "k", "interleave"]),
                               ('["lrpc", "uncoded"]', ["m", "n", "k", "lambda", "interleave"])):
            heading = self.printed(f"schemes={schemes}").splitlines()[0]
            self.assertEqual(re.findall(r"(\w+) = ", heading), sizes)

    @full_size
    @unittest.skipUnless(CHROMIUM, "there is no chromium")
    def test_no_table_is_clipped(self) -> None:
        self.study(f"sweep.{RANK}=[0, 2]", "sweep.ring.s=[1, 2]")
        browser = start_or_skip(self.folder / "profile")
        self.addCleanup(browser.close)
        for width in (1200, 400):
            browser.call("Emulation.setDeviceMetricsOverride", width=width, height=800, deviceScaleFactor=1,
                         mobile=False)
            browser.load(self.folder / "out" / "report.html")
            self.assertEqual(browser.evaluate("[document.documentElement, ...document.querySelectorAll('.scroll')]"
                                              ".filter(box => box.scrollWidth > box.clientWidth).length"), 0)
            self.assertEqual(browser.evaluate("document.querySelector('.stacked') !== null"), width == 400)
