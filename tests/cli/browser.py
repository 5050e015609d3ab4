"""Just enough of the DevTools protocol to load a page in headless Chromium, over a pipe."""
import json
import os
import shutil
import socket
import subprocess
import unittest
from pathlib import Path
from typing import Any

CHROMIUM = shutil.which("chromium")


class Browser:
    def __init__(self, profile: Path) -> None:
        self.channel, theirs = socket.socketpair()
        self.channel.settimeout(60)
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
                 "--remote-debugging-pipe", f"--user-data-dir={profile}"]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")  # it will not start as root otherwise
        # It reads commands from descriptor 3 and answers on 4.
        self.process = subprocess.Popen(["sh", "-c", 'exec "$@" 3<&0 4>&0 0</dev/null', "sh", str(CHROMIUM), *flags],
                                        stdin=theirs, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        theirs.close()
        self.pending = b""
        self.calls = 0
        self.events: list[Any] = []
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=target, flatten=True)
        for domain in ("Page", "Network", "Runtime", "Log"):
            self.call(f"{domain}.enable")

    def read(self) -> Any:
        while b"\0" not in self.pending:
            block = self.channel.recv(1 << 16)
            if not block:
                raise ConnectionError("Chromium has gone")
            self.pending += block
        text, self.pending = self.pending.split(b"\0", 1)
        self.events.append(json.loads(text))
        return self.events[-1]

    def call(self, method: str, **params: object) -> Any:
        self.calls += 1
        message = {"id": self.calls, "method": method, "params": params, **self.session}
        self.channel.sendall(json.dumps(message).encode() + b"\0")
        while (answer := self.read()).get("id") != self.calls:
            pass
        return answer["result"]

    def load(self, path: Path) -> None:
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self.events_named("Page.loadEventFired"):
            self.read()

    def evaluate(self, expression: str) -> Any:
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True)["result"].get("value")

    def resize(self, width: int, height: int) -> None:
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def click_at(self, x: float, y: float) -> None:
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)

    def click(self, selector: str, across: float = 0.5, down: float = 0.5) -> None:
        """With the mouse, at these shares of the element's width and height."""
        box = self.evaluate(f"(target => (target.scrollIntoView({{block: 'center'}}), target.getBoundingClientRect()))"
                            f"(document.querySelector({json.dumps(selector)})).toJSON()")
        self.click_at(box["x"] + across * box["width"], box["y"] + down * box["height"])

    def press(self, *keys: str, shift: bool = False) -> None:
        for key in keys:
            for kind in ("keyDown", "keyUp"):
                self.call("Input.dispatchKeyEvent", type=kind, key=key, text=key if len(key) == 1 else "",
                          modifiers=8 if shift else 0)

    def events_named(self, *names: str) -> list[Any]:
        return [event["params"] for event in self.events if event.get("method") in names]

    def close(self) -> None:
        self.session = {}
        self.call("Browser.close")
        self.process.wait(60)
        self.channel.close()


def start_or_skip(profile: Path) -> Browser:
    """Only in CI is it a failure if Chromium does not start."""
    try:
        return Browser(profile)
    except ConnectionError:
        if "CI" in os.environ:
            raise
        raise unittest.SkipTest("chromium does not start here; some containers leave no room for its sandbox")
