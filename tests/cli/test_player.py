"""The page that `inspect --html` writes, used with a mouse and keys in Chromium."""
import html
import json
import tempfile
import unittest
from pathlib import Path
from typing import Any

from browser import CHROMIUM, Browser, start_or_skip
from support import BUTTERFLY, SMALL_CODE, ProgramTest, full_size, network, wait_until

SCENARIO = ('generations = 1\nschemes = ["lrpc"]\n' + SMALL_CODE + "[links]\ncorrupt = 0.1\nloss = 0.05\n"
            + network(BUTTERFLY))
HOSTILE = "<img src=x onerror=alert(1)></script>"
# The middle of a patch in the colour of damage, as shares of the canvas's width and height.
FIND_DAMAGE = """(canvas => {
    const {data, width, height} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const isDamage = at => data.slice(4 * at, 4 * at + 4).join() === "196,39,28,255";
    for (let at = 0; at < width * height; at++) {
        if (data[4 * at] === 196 && [0, 1, -1, width, -width].every(step => isDamage(at + step))) {
            return [(at %% width + 0.5) / width, (Math.floor(at / width) + 0.5) / height];
        }
    }
})(document.getElementById("%s"))"""


def ancestors(packets: dict[int, Any], of: int) -> set[int]:
    return {each for parent in packets[of]["inputs"] for each in {parent} | ancestors(packets, parent)}


@full_size
@unittest.skipUnless(CHROMIUM, "there is no chromium")
class Player(ProgramTest):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        cls.addClassCleanup(profile.cleanup)
        cls.browser = start_or_skip(Path(profile.name))
        cls.addClassCleanup(cls.browser.close)

    def open(self, scenario: str = SCENARIO, width: int = 1200) -> Any:
        """Loads the page of the scenario's first generation, and returns its data."""
        self.call("run", self.write("s.toml", scenario), "--out", "out")
        return self.open_generation(0, width)

    def open_generation(self, generation: int, width: int = 1200) -> Any:
        self.page = self.folder / "page.html"
        self.call("inspect", "out", "--generation", generation, "--scheme", "lrpc", "--html", self.page)
        self.browser.resize(width, 900)
        self.browser.load(self.page)
        return json.loads(self.text("#data"))

    def tearDown(self) -> None:
        self.browser.evaluate("0")  # collects the events that are still on their way
        self.assertEqual(self.browser.events_named("Log.entryAdded", "Runtime.exceptionThrown",
                                                   "Page.javascriptDialogOpening"), [])
        requests = [event["request"]["url"] for event in self.browser.events_named("Network.requestWillBeSent")]
        self.assertEqual([url for url in requests if not url.startswith(("data:", "about:"))], [self.page.as_uri()])

    def texts(self, selector: str) -> Any:
        return self.browser.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})].map(e => e.textContent)")

    def text(self, selector: str) -> Any:
        (text,) = self.texts(selector)
        return text

    def seconds(self) -> float:
        return float(self.text("#time").removesuffix(" ms")) / 1000

    def chosen(self) -> int:
        return int(self.text("#packet-title").removeprefix("Packet "))

    def assert_time(self, seconds: float) -> None:
        self.assertAlmostEqual(self.seconds(), seconds, delta=0.6e-6)

    def assert_lists(self, fact: str, ids: set[int]) -> None:
        listed = [int(text) for text in self.texts(f"#fact-{fact} button")]
        self.assertEqual(listed, sorted(ids)[:24])
        if len(ids) > 24:
            self.assertIn(f"and {len(ids) - 24} more", self.text(f"#fact-{fact}"))

    def test_it_plays_steps_and_scrubs(self) -> None:
        packets = self.open()["transmissions"]
        browser = self.browser
        start = packets[0]["sent_s"]
        times = sorted({packet[key] for packet in packets for key in ("sent_s", "arrived_s")} - {None})
        self.assert_time(start)
        browser.click("#step-forward")
        self.assert_time(times[1])
        browser.press("ArrowRight")
        self.assert_time(times[2])
        browser.click("#step-back")
        self.assert_time(times[1])
        browser.press("ArrowLeft", "ArrowLeft")
        self.assert_time(start)

        browser.click("#play")
        wait_until(lambda: self.seconds() > times[1])
        browser.press(" ")
        self.assertEqual(self.text("#play"), "Play")
        paused = self.seconds()
        browser.call("Runtime.evaluate", expression="new Promise(done => setTimeout(done, 100))", awaitPromise=True)
        self.assertEqual(self.seconds(), paused)

        browser.press("End")
        span = self.seconds() - start
        browser.click("#scrub", across=0.5)
        middle = self.seconds()
        self.assertAlmostEqual(middle, start + span / 2, delta=span / 100)
        browser.press("ArrowLeft", shift=True)
        self.assertAlmostEqual(self.seconds(), middle - span / 50, delta=2e-6)
        browser.click("#chart-lines", across=0.8, down=0.03)
        self.assertAlmostEqual(self.seconds(), start + 0.8 * span, delta=span / 20)

        browser.press(*"ffff", "k")
        self.assertEqual(browser.evaluate("document.getElementById('speed').value"), "16")
        wait_until(lambda: self.text("#play") == "Play")
        self.assert_time(start + span)

    def test_a_chosen_packet_shows_its_relatives(self) -> None:
        packets = {packet["id"]: packet for packet in self.open()["transmissions"]}
        browser = self.browser
        browser.press("n", "n", "p")
        self.assertEqual(self.chosen(), min(packets))
        for picture in ("network-packets", "chart-lines"):
            browser.press("Escape", "Home", "d")
            self.assertEqual(self.chosen(), min(key for key, packet in packets.items() if packet["damaged"]))
            browser.click("#clear-packet")
            self.assertEqual(self.texts("#packet-facts dd"), [])
            browser.click(f"#{picture}", *browser.evaluate(FIND_DAMAGE % picture))
            self.assertTrue(packets[self.chosen()]["damaged"])
            self.assertIn("damaged here", self.text("#fact-state"))

        damaged = self.chosen()
        self.assert_lists("descendants", {key for key in packets if damaged in ancestors(packets, key)})
        browser.click("#fact-descendants button:last-of-type")
        self.assertGreater(self.chosen(), damaged)
        self.assert_lists("ancestors", ancestors(packets, self.chosen()))
        self.assertIn(str(damaged), self.texts("#fact-error-from button"))

    def test_the_sink_follows_the_time(self) -> None:
        data = self.open()
        self.assertEqual(self.texts("#matrix .row, #tries details"), [])
        self.browser.press("End")
        for place, sink in enumerate(data["sinks"]):
            self.browser.click("#chart-lines", across=0.01, down=(0.8, 0.92)[place])
            taken = [each for each in data["transmissions"] if each["to"] == sink["sink"] and each["rank"] is not None]
            self.assertEqual(len(self.texts("#matrix .row")), len(taken))
            self.assertIn(f"Free rank {max(each['rank'] for each in taken)} of 12", self.text("#rank"))
            self.assertIn(sink["outcome"], self.text("#outcome"))
            self.assertEqual(self.texts("#story p"), [line.lstrip() for line in sink["story"]])
            self.assertEqual(len(self.texts("#tries details")), len(sink["tries"]))
            self.assertIn(f"Try {len(sink['tries'])},", self.text("#tries details[open] summary"))
        self.browser.press("Home")
        self.assertEqual(self.texts("#matrix .row, #tries details"), [])

    def test_it_marks_the_first_step_that_differs(self) -> None:
        self.call("run", "paper", "--set", "generations=100", "--out", "out")
        failure = self.json("inspect", "out", "--scheme", "lrpc", "--reason", "support_not_found")["records"][0]
        (sink,) = self.open_generation(failure["generation"])["sinks"]
        self.browser.click("#go-to-outcome")
        steps = [step for attempt in sink["tries"][-1]["attempts"] for step in attempt["explanation"]]
        self.assertEqual(self.texts("#tries [open] h5"), [step["title"] for step in steps])
        self.assertEqual([self.text(".first-difference h5")],
                         [step["title"] for step in steps if step["is_first_difference"]])

    def test_the_zoomed_chart_keeps_the_time_in_view(self) -> None:
        self.open()
        pages = "(e => [e.scrollLeft, e.scrollWidth].map(x => Math.round(x / e.clientWidth)))(window.chart)"
        self.browser.click("#zoom-in")
        self.browser.press("+", "End")
        self.assertEqual(self.browser.evaluate(pages), [3, 4])
        self.browser.click("#zoom-fit")
        self.assertEqual(self.browser.evaluate(pages), [0, 1])

    def test_hostile_names_stay_text_and_fit_a_narrow_window(self) -> None:
        self.open(SCENARIO.replace('"s"', json.dumps(HOSTILE)).replace('"t"', json.dumps("W" * 60)), width=360)
        self.browser.press("n", "End")
        self.assertIn(HOSTILE, self.text("#fact-link"))
        self.assertEqual(self.texts("img"), [])
        self.assertEqual(self.browser.evaluate("(e => e.scrollWidth - e.clientWidth)(document.documentElement)"), 0)

    def test_it_copes_with_no_packets(self) -> None:
        data = self.open()
        empty = json.dumps({**data, "transmissions": []}).replace("<", "\\u003c")
        self.page = self.write("empty.html", self.page.read_text().replace(self.text("#data"), empty))
        self.browser.load(self.page)
        self.browser.press("n", "d", "+", "ArrowRight", "End")
        self.assertEqual(self.text("#moment"), "No packet of this generation was sent.")

    def test_it_works_in_a_sandboxed_frame(self) -> None:
        self.open()
        # The frame has an origin of its own, so it has to report on itself.
        report = ("<script>setInterval(() => parent.postMessage("
                  "document.getElementById('play').textContent + document.getElementById('packet-title').textContent,"
                  " '*'), 20)</script>")
        self.page = self.write("notebook.html", "<script>onmessage = event => window.said = event.data</script>"
                               '<iframe sandbox="allow-scripts" width="900" height="700"'
                               f' srcdoc="{html.escape(self.page.read_text() + report)}"></iframe>')
        self.browser.load(self.page)
        wait_until(lambda: self.browser.evaluate("window.said") == "PlayNo packet chosen")

        def answers_keys() -> bool:
            self.browser.click("iframe", down=0.01)
            self.browser.press("n")
            return str(self.browser.evaluate("window.said")).startswith("PlayPacket")
        wait_until(answers_keys)
