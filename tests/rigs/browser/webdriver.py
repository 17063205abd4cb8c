"""Headless Chromium, through the few WebDriver calls that the checks need."""

import base64
import http.client
import json
import os
import shutil
import subprocess
import time
from pathlib import Path
from typing import Any

PATIENCE_S: float = 60
ELEMENT: str = "element-6066-11e4-a52e-4f735466cecf"
FLAGS: list[str] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--window-size=1280,860",
]


def find(program: str) -> str:
    path = shutil.which(program)
    if path is None:
        raise SystemExit(f"{program} is not on the PATH; install Debian's chromium and chromium-driver")
    return path


class Browser:
    def __init__(self) -> None:
        self.driver = subprocess.Popen([find("chromedriver"), "--port=0"], stdout=subprocess.PIPE, text=True)
        assert self.driver.stdout is not None
        started = next(line for line in self.driver.stdout if "successfully on port" in line)
        self.port: int = int(started.split()[-1].rstrip("."))
        self.session: str = ""
        # Chromium refuses to start its sandbox as root.
        as_root = hasattr(os, "geteuid") and os.geteuid() == 0
        options = {"binary": find("chromium"), "args": FLAGS + ["--no-sandbox"] * as_root}
        wishes = {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "SEVERE"}}
        self.session = "/" + self.call("POST", "", {"capabilities": {"alwaysMatch": wishes}})["sessionId"]

    def __enter__(self) -> "Browser":
        return self

    def __exit__(self, *_: object) -> None:
        self.call("DELETE", "")
        self.driver.terminate()

    def call(self, method: str, path: str, body: dict[str, Any] | None = None) -> Any:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=2 * PATIENCE_S)
        connection.request(method, f"/session{self.session}{path}", None if body is None else json.dumps(body))
        reply = connection.getresponse()
        value = json.load(reply)["value"]
        assert reply.status == 200, value
        return value

    def open(self, url: str) -> None:
        self.call("POST", "/url", {"url": url})

    def value(self, expression: str) -> Any:
        script = f"const $ = (selector) => document.querySelector(selector); return {expression}"
        return self.call("POST", "/execute/sync", {"script": script, "args": []})

    def wait_until(self, expression: str) -> None:
        deadline = time.monotonic() + PATIENCE_S
        while not self.value(expression):
            assert time.monotonic() < deadline, f"it never came about: {expression}"
            time.sleep(0.05)

    def element(self, selector: str) -> str:
        return "/element/" + self.call("POST", "/element", {"using": "css selector", "value": selector})[ELEMENT]

    def click(self, selector: str) -> None:
        self.call("POST", self.element(selector) + "/click", {})

    def type(self, selector: str, text: str) -> None:
        """Replaces a field's text and presses Enter."""
        select_all, enter = "\ue009a\ue000", "\ue007"
        self.call("POST", self.element(selector) + "/value", {"text": select_all + text + enter})

    def errors(self) -> list[str]:
        return [entry["message"] for entry in self.call("POST", "/se/log", {"type": "browser"})]

    def screenshot(self, path: Path) -> None:
        path.write_bytes(base64.b64decode(self.call("GET", "/screenshot")))
