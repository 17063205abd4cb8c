"""A Stellaris board in QEMU."""

import json
import os
import select
import subprocess
import time
import tty
from collections.abc import Callable
from pathlib import Path
from typing import Any

# Far beyond what anything takes, so that a busy machine does not fail a check.
PATIENCE_S = 60
RAM_START = 0x2000_0000


class Failure(Exception):
    """A check did not hold."""


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise Failure(complaint)


def eventually(condition: Callable[[], bool], complaint: str) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        require(time.monotonic() < deadline, complaint)
        time.sleep(0.05)


class Board:
    """Runs a program. `port` is the pseudo-terminal at its UART."""

    def __init__(self, machine: str, program: Path, folder: Path) -> None:
        self.folder = folder
        self.log = folder / f"{program.name}.log"
        command = ["qemu-system-arm", "-M", machine, "-kernel", str(program), "-S", "-nic", "none"]
        command += ["-display", "none", "-serial", "pty", "-qmp", "stdio"]
        with self.log.open("w") as log:
            self.qemu = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, text=True
            )

    def __enter__(self) -> "Board":
        self.ask("qmp_capabilities")
        devices = {device["label"]: device["filename"] for device in self.ask("query-chardev")}
        self.port = devices["serial0"].removeprefix("pty:")
        # QEMU takes up to a second to notice that the terminal has been opened, so it is kept open.
        self.uart = os.open(self.port, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self.uart)
        time.sleep(1.5)
        self.ask("cont")
        return self

    def __exit__(self, *_: object) -> None:
        self.qemu.kill()
        self.qemu.communicate()
        os.close(self.uart)
        complaints = [line for line in self.log.read_text().splitlines() if "error" in line]
        require(not complaints, f"QEMU's model objected: {complaints[:3]}")

    def ask(self, command: str, **arguments: Any) -> Any:
        assert self.qemu.stdin and self.qemu.stdout
        print(json.dumps({"execute": command, "arguments": arguments}), file=self.qemu.stdin, flush=True)
        for line in self.qemu.stdout:
            reply = json.loads(line) if line.startswith("{") else {}
            require("error" not in reply, f"QEMU refused {command}: {line}")
            if "return" in reply:
                return reply["return"]
        raise Failure(f"QEMU has stopped: {self.log.read_text()}")

    def screendump(self) -> bytes:
        """The panel as a PPM file, four times its size."""
        path = self.folder / "screendump.ppm"
        self.ask("screendump", filename=str(path))
        return path.read_bytes()

    def click(self) -> None:
        """Presses the select button, and lets it go."""
        for down in (True, False):
            key = {"down": down, "key": {"type": "qcode", "data": "ctrl"}}
            self.ask("input-send-event", events=[{"type": "key", "data": key}])

    def write(self, data: bytes) -> None:
        os.write(self.uart, data)

    def read_line(self) -> bytes:
        line = b""
        while not line.endswith(b"\n"):
            require(bool(select.select([self.uart], [], [], PATIENCE_S)[0]), "the UART is silent")
            line += os.read(self.uart, 1)
        return line

    def ram_used(self, ram_bytes: int) -> int:
        """All of RAM that no longer holds the paint from start-up: statics, and the deepest stack."""
        path = self.folder / "ram.bin"
        self.ask("memsave", val=RAM_START, size=ram_bytes, filename=str(path))
        ram, paint = path.read_bytes(), b"\xcc" * 4
        start = ram.find(paint * 4)
        require(start >= 0, "the stack has used all of RAM")
        end = next(at for at in range(start, ram_bytes, 4) if ram[at : at + 4] != paint)
        return ram_bytes - (end - start)
