"""Nodes as processes, on loopback."""
import json
import os
import random
import signal
import socket
import subprocess
import time
from pathlib import Path

from support import BUTTERFLY, DIAMOND, SMALL_CODE, ProgramTest, full_size, network, sets, wait_until

LINKS = '[links]\nrate = "1Mbps"\nloss = 0.02\ncorrupt = 0.01\n'


def free_ports(count: int) -> list[int]:
    sockets = [socket.socket(type=socket.SOCK_DGRAM) for _ in range(count)]
    for one in sockets:
        one.bind(("127.0.0.1", 0))
    ports = [one.getsockname()[1] for one in sockets]
    for one in sockets:
        one.close()
    return ports


def command_line(pid: int) -> list[str]:
    """Empty once the process has ended."""
    try:
        return Path(f"/proc/{pid}/cmdline").read_text().split("\0")[:-1]
    except OSError:
        return []


def wake_ups(pid: int) -> int:
    """A node sleeps between packets, so this count shows how far it has come."""
    return int(Path(f"/proc/{pid}/status").read_text().split("\nvoluntary_ctxt_switches:")[1].split()[0])


class LiveTest(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.data = random.Random(1).randbytes(100000)
        self.write("in", self.data)
        self.write("s.toml", SMALL_CODE + LINKS + network(DIAMOND))

    def assert_received(self, sinks: str = "t", scheme: str = "lrpc") -> None:
        for sink in sinks:
            self.assertTrue((self.folder / "out" / "received" / scheme / sink).read_bytes() == self.data)


class Live(LiveTest):
    def start_transfer(self, rate: str) -> tuple["subprocess.Popen[str]", dict[str, int]]:
        """The parent, and the process of each node. The links' rate, and not the machine, sets the transfer's pace."""
        parent = self.start("live", "s.toml", "--input", "in", "--out", "out", "--json", *sets(f"links.rate={rate}"))
        nodes: dict[str, int] = {}

        def all_started() -> bool:
            for child in Path(f"/proc/{parent.pid}/task/{parent.pid}/children").read_text().split():
                nodes.update({word[5:]: int(child) for word in command_line(int(child)) if word.startswith("--id=")})
            return len(nodes) == 4
        wait_until(all_started)
        return parent, nodes

    def test_an_inner_code_repairs_symbols_on_the_way(self) -> None:
        entry = self.json("live", "s.toml", "--input", "in", "--out", "out", *sets(
            "links.rate=500kbps", "links.symbol_error=0.005", "traffic.inner_parity=8", "traffic.inner_repair=relays"))
        self.assert_received()
        self.assertEqual(entry["results"][0]["parameters"]["traffic.inner_parity"], 8)

    @full_size
    def test_five_megabytes_cross_the_butterfly(self) -> None:
        self.data = random.Random(2).randbytes(5000000)
        self.write("in", self.data)
        entry = self.json("live", "butterfly", "--input", "in", "--out", "out",
                          *sets("links.loss=2%", "links.corrupt=1%", "links.rate=5Mbps"))["results"][0]
        self.assert_received("tu")
        records = self.json("inspect", "out")["records"]
        self.assertEqual(len(records), entry["delivered"])
        self.assertEqual({(record["outcome"], record["error_profile"]) for record in records}, {("delivered", None)})
        self.assertIn("unknown", self.call("inspect", "out", "--generation", 3)[0])

    def test_a_relay_is_killed_and_another_path_remains(self) -> None:
        parent, nodes = self.start_transfer("400kbps")
        wait_until(lambda: wake_ups(nodes["a"]) > 300)
        os.kill(nodes["a"], signal.SIGKILL)
        out, err = parent.communicate(timeout=120)
        self.assertEqual(parent.returncode, 0, err)
        self.assertIn('the relay "a" was ended by a signal', " ".join(json.loads(out)["warnings"]))
        self.assert_received()

    def test_no_process_is_left_behind(self) -> None:
        for victim, ending in (("parent", signal.SIGINT), ("parent", signal.SIGKILL), ("t", signal.SIGKILL)):
            parent, nodes = self.start_transfer("1kbps")
            os.kill(nodes.get(victim, parent.pid), ending)
            parent.communicate(timeout=60)
            self.assertNotEqual(parent.returncode, 0)
            wait_until(lambda: not any(command_line(pid) for pid in nodes.values()))

    def test_spoilt_data_is_not_written(self) -> None:
        self.write("s.toml", SMALL_CODE + LINKS + network(BUTTERFLY))
        entry = self.json("live", "s.toml", "--input", "in", "--out", "out", "--scheme", "uncoded", "--ack-loss", "10%",
                          status=1)["results"][0]
        self.assertFalse((self.folder / "out" / "received").exists())
        self.assertEqual((entry["delivered"], entry["goodput_bps"]), (0, 0))
        self.assertGreater(entry["unverified"], 0)

    def test_a_packet_too_large_for_a_datagram_is_refused(self) -> None:
        self.assert_refused(["live", "s.toml", "--input", "in", "--out", "out", *sets("code.payload_bytes=70000")],
                            "65507", "lower code.payload_bytes")


class Nodes(LiveTest):
    def setUp(self) -> None:
        super().setUp()
        self.ports = dict(zip("sabt", free_ports(4)))
        self.addresses = sets(*(f"node.{name}.address=127.0.0.1:{port}" for name, port in self.ports.items()))

    def start_node(self, name: str) -> "subprocess.Popen[str]":
        return self.start("node", "s.toml", "--id", name, "--input", "in", "--out", "out", "--json", *self.addresses)

    def test_they_start_in_any_order(self) -> None:
        for order in ("sabt", "tbas"):
            nodes = []
            for name in order:
                nodes.append(self.start_node(name))
                time.sleep(0.2)
            self.assertEqual([node.wait(120) for node in nodes], [0] * 4)
            self.assert_received()
            (self.folder / "out" / "received" / "lrpc" / "t").unlink()

    def test_malformed_datagrams_are_counted_and_do_no_harm(self) -> None:
        rng = random.Random(3)
        with socket.socket(type=socket.SOCK_DGRAM) as stranger:
            # Standing in for a relay at first yields a true datagram to spoil.
            stranger.bind(("127.0.0.1", self.ports["a"]))
            stranger.settimeout(60)
            nodes = {name: self.start_node(name) for name in "sbt"}
            beacon = stranger.recv(65536)
        nodes["a"] = self.start_node("a")
        with socket.socket(type=socket.SOCK_DGRAM) as stranger:
            # For as long as any node runs, so that one that is slow to start gets its share.
            for _ in range(6000):
                if all(node.poll() is not None for node in nodes.values()):
                    break
                for port in self.ports.values():
                    for junk in (b"", beacon[:rng.randrange(len(beacon))], beacon + b"x", rng.randbytes(2000)):
                        stranger.sendto(junk, ("127.0.0.1", port))
                time.sleep(0.01)
        for node in nodes.values():
            out, err = node.communicate(timeout=120)
            self.assertEqual(node.returncode, 0, err)
            dropped = json.loads(out)["dropped"]
            self.assertTrue(dropped["truncated"] > 0 and dropped["foreign"] > 0, dropped)
        self.assert_received()

    def test_one_that_hears_nothing_times_out(self) -> None:
        for name, silent in (("t", "the source"), ("s", "a, b, t")):
            _, err = self.call("node", "s.toml", "--id", name, "--timeout", "0.2", *self.addresses, status=1)
            self.assertIn(f"heard nothing from {silent} for 0.2 s", err)


class Datagrams(LiveTest):
    def test_those_that_would_fragment_get_a_warning_whose_advice_works(self) -> None:
        self.write("file", "data")
        words = ["live", "butterfly", "--input", "file", "--out"]
        out, err = self.call(*words, "long")
        self.assertIn("as far as its length and CRC-32 show", " ".join(out.split()))
        self.assertIn("Ethernet carries 1472", err)
        size = err.split("code.payload_bytes = ")[1].split()[0]
        self.assertNotIn("Ethernet", self.call(*words, "short", *sets(f"code.payload_bytes={size}"))[1])
