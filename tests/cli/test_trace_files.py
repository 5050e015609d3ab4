"""Measured links, as people really save them."""
import json
from typing import Any

from support import DATA, ProgramTest, network, sets

TRACES = DATA / "traces"


class OnOneLink(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("s.toml", 'schemes = ["routing"]\ncode.payload_bytes = 64000\n' + network(["s t"]))

    def read(self, content: str, *keys: str) -> tuple[tuple[float, float, float], str]:
        """The mean rate in Mbit/s, the mean delay in ms, and the default duration; and the warnings."""
        self.write("trace", content)
        found = self.json("run", "s.toml", *sets("links.trace=trace", *keys))
        link, duration = found["networks"][0]["links"][0], found["results"][0]["duration_s"]
        figures = round(link["rate_bps"] / 1e6, 6), round(link["delay_s"] * 1e3, 6), round(duration, 6)
        return figures, " ".join(found["warnings"])

    def assert_file_refused(self, content: str, *words: str, key: str = "trace") -> None:
        self.write("file", content)
        self.assert_refused(["run", "s.toml", *sets(f"links.{key}=file")], "file:", *words)


class Tables(OnOneLink):
    def test_the_samples(self) -> None:
        for name, figures, note in (
                ("timedelta-delay.csv", (10, 30, 10), ""), ("sheet-error-row.csv", (6.5, 1, 12), "has no value"),
                ("calendar-digits.csv", (3.5, 1, 12), ""), ("iso-times.csv", (3, 1, 10), ""),
                ("clock-times.csv", (3, 1, 10), ""), ("epoch-ms.csv", (3, 1, 10), "ms since 1970"),
                ("repeated-time.csv", (3, 1, 12), "same time"),
                ("throughput.csv", (3, 1, 10), "cannot change that key"),
                ("advised-header.txt", (3, 1, 10), ""), ("savetxt.csv", (3, 1, 10), "")):
            found, warnings = self.read((TRACES / name).read_text())
            self.assertEqual(found, figures, name)
            self.assertIn(note, warnings, name)

    def test_every_form_of_time_gives_the_same_trace(self) -> None:
        for name, *times in (
                ("t", "0", "1.5"), ("Seconds", "7", "8.5"), ("t_ms", "0", "1500"), ("time", "0s", "1500 ms"),
                ("time", "23:59:59", "00:00:00.5"), ("time", "59:59.0", "60:00.5"), ("time", "PT0S", "P0DT0H0M1.5S"),
                ("time", "0 days", "0 days 00:00:01.500000"), ("time", "23:59:59", '"1 day, 0:00:00.500000"'),
                ("timestamp", "1740000000.1", "1740000001.6"), ("ts", "1740000000000000001", "1740000001500000001"),
                ("datetime", "2024-02-29 23:59:59", "2024-03-01 00:00:00.5"),
                ("Timestamp", "2019.12.31_23.59.59", "2020.01.01_00.00.00.5"),
                ("time (UTC)", "2025-03-30T01:59:59+01:00", "2025-03-30T03:00:00.5+02:00")):
            self.assertEqual(self.read(f"{name},rate_mbps\n{times[0]},2\n{times[1]},4\n")[0], (3, 1, 12), times)

    def test_titles_comments_and_other_names(self) -> None:
        for head in ("Drive test, time and rate of the downlink\n\ntime_s,Throughput (Mbps)\n", "# t bandwidth_mbps\n",
                     "# seconds,tput_mbps\n# made by a script\n", "sep=,\ntime_s,rate_mbps\n"):
            self.assertEqual(self.read(head + "0,2\n1,4\n")[0], (3, 1, 10), head)
        self.assertEqual(self.read("Time vs rate\ntime_s,rate_mbps,delay_ms\n0,2,5\n1,4,5\n")[0], (3, 5, 10))
        days = "date,time,rate_mbps\n2025-03-01,10:00:00,2\n2025-03-02,10:00:00,4\n"
        self.assertEqual(self.read(days, "duration=172800s", "traffic.rate=100bps")[0][0], 3)
        self.assertEqual(self.read("date,time_s,rate_mbps,throughput_mbps\nMon,0,2,9\nMon,1,4,9\n")[0], (3, 1, 10))

    def test_a_cell_is_read_whole_or_refused(self) -> None:
        for content, words in (("time_s,delay\n0,0 furlongs\n", "furlongs"), ("time_s,loss\n0,0 or so\n", "or so"),
                               ("time,rate_mbps\n01/02/2025 10:00:00,2\n", "the year first"),
                               ("time,rate_mbps\n10:00,2\n", "is not a time"),
                               ("time,rate_mbps\n10:00:00,2\n5,4\n", "one form"),
                               ("time_s,rate_mbps\n1740000000000,2\n", "time_ms"),
                               ("time,rate_mbps\n45730.41666,2\n45730.41668,4\n", "count of days"),
                               ("time,rate_mbps\n2025-03-14 10:00:00,\n", "has no value"),
                               ("time_s,rate_mbps\n5,2\n5,4\n", "the same time")):
            self.assert_file_refused(content, words)

    def test_a_trace_that_replaces_a_value_of_the_link_says_so(self) -> None:
        self.assertIn("in place of the scenario's", self.read("time_s,rate_mbps\n0,2\n", "link[0].rate=50Mbps")[1])


class OtherFormats(OnOneLink):
    def test_each_is_named_and_its_advice_works(self) -> None:
        sabre = [{"duration_ms": 1000, "bandwidth_kbps": rate, "latency_ms": 20} for rate in (2000, 4000)]
        for name, content, header, rows, figures in (
                ("Pensieve", "0.0\t2.0\n1.0\t4.0\n", "time_s,rate_mbps", "0.0\t2.0\n1.0\t4.0\n", (3, 1, 10)),
                ("k7", '{"location": "lab"}\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count\n'
                 "2018-01-11 16:32:22,1,2,11,-80,0.9,100\n", "datetime,loss",
                 "2018-01-11 16:32:22,0.1\n2018-01-11 16:32:28,0.2\n", (10, 1, 12)),
                ("Sabre", json.dumps(sabre, indent=4), "time_ms,rate_kbps,delay_ms", "0,2000,20\n1000,4000,20\n",
                 (3, 20, 10)),
                ("ping", "PING host\n64 bytes from host: icmp_seq=1 ttl=64 time=40 ms\n", "time_s,delay_ms",
                 "0,20\n1,30\n", (10, 25, 10)),
                ("iperf", "[ ID] Interval  Transfer  Bitrate\n[  5] 0.00-1.00 sec 250 KBytes 2.00 Mbits/sec\n",
                 "time_s,rate_mbps", "0.00,2.00\n1.00,4.00\n", (3, 1, 10)),
                ("iperf 2", "20250301100058,a,5001,b,5002,3,0.0-1.0,250000,2000000\n", "time_s,rate_mbps",
                 "0.0,2\n1.0,4\n", (3, 1, 10))):
            self.assert_file_refused(content, name, header)
            self.assertEqual(self.read(f"{header}\n{rows}")[0], figures, name)

    def test_a_column_that_may_not_be_times_is_doubted_and_never_to_be_sorted(self) -> None:
        for content, words in (("0\n0\n0\n1\n1\n", "loss_pattern"), ("1000000001\n", "loss_pattern"),
                               ("900\n950\n990\n", "if it holds rates")):
            self.write("trace", content)
            _, err = self.start("run", "s.toml", *sets("links.trace=trace", "duration=2s")).communicate()
            self.assertIn(words, err)
        for content, words in (("0\n1\n0\n", "loss_pattern"), ("lost\n0\n1\n", "loss_pattern"),
                               ("00000100\n", "loss_pattern"), ("900\n400\n", "if it holds rates")):
            self.write("trace", content)
            _, err = self.call("run", "s.toml", *sets("links.trace=trace"), status=2)
            self.assertIn(words, err)
            self.assertNotIn("sort", err)


class LossPatterns(OnOneLink):
    def losses(self, *words: object) -> Any:
        link = self.json("run", *words, *sets("code.payload_bytes=40", "traffic.packets=35", "generations=4")
                         )["results"][0]["links"][0]
        return link["sent"], link["lost"]

    def test_every_form_loses_just_the_packets_that_it_marks(self) -> None:
        for content in ("0\n0\n1\n1\n0\n0\n0\n", "0011000", "0, 0, 1, 1, 0, 0, 0\r\n", "[0 0 1 1 0 0 0]",
                        "# lost\n001\n1000\n", "lost\n" + "\n".join("0011000"),
                        "\n".join(f"{bit:.18e}" for bit in (0, 0, 1, 1, 0, 0, 0)),
                        "seq,lost\n" + "".join(f"{i},{i in (2, 3)}\n" for i in range(7))):
            self.write("pattern", content)
            self.assertEqual(self.losses("s.toml", *sets("links.loss_pattern=pattern")), (140, 40), content)

    def test_a_study_keeps_its_pattern(self) -> None:
        self.write("pattern", "00001")
        self.losses("s.toml", *sets("link[0].loss_pattern=pattern"), "--out", "out")
        (self.folder / "pattern").unlink()
        self.assertEqual(self.losses("out/scenario.toml"), (140, 28))

    def test_anything_else_is_refused(self) -> None:
        for content, words in (("0\n2\n", '"2"'), ("received\n1\n0\n", '"received"'), ("", "empty"), ("0.5", '"0.5"')):
            self.assert_file_refused(content, words, key="loss_pattern")
