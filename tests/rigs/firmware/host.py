"""The pixplan command, and its pictures as QEMU would dump them."""

import json
import struct
import subprocess
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from board import PATIENCE_S, Board, eventually, require

# QEMU's panel models draw each pixel this large.
SCALE = 4


@dataclass
class Host:
    pixplan: Path
    folder: Path

    def run(self, *arguments: str | Path, status: int = 0) -> str:
        """Gives what the command wrote to stderr."""
        done = subprocess.run([self.pixplan, *arguments], capture_output=True, text=True)
        require(done.returncode == status, f"{arguments} gave {done.returncode}: {done.stderr}")
        return done.stderr

    def push_arguments(self, board: Board) -> list[str]:
        return ["push", "--port", board.port, "--timeout", f"{PATIENCE_S}s"]

    def push(self, board: Board, *arguments: str | Path, status: int = 0) -> str:
        return self.run(*self.push_arguments(board), *arguments, status=status)

    def expect(self, board: Board, layout: Path, *frames: dict[str, Any]) -> None:
        """Waits until the panel shows what `pixplan render` does after these lines of data."""
        data, png = self.folder / "data.jsonl", self.folder / "expected.png"
        data.write_text("".join(json.dumps(frame) + "\n" for frame in frames))
        self.run("render", layout, "--data", data, "-o", png)
        expected = as_screendump(png.read_bytes())
        eventually(
            lambda: board.screendump() == expected,
            f"screendump.ppm differs from expected.png in {self.folder}, for {layout.name} {frames}",
        )


def as_screendump(png: bytes) -> bytes:
    width, rows = decode(png)
    wide = (b"".join(pixel * SCALE for pixel in row) for row in rows)
    head = f"P6\n{width * SCALE} {len(rows) * SCALE}\n255\n".encode()
    return head + b"".join(row * SCALE for row in wide)


def decode(png: bytes) -> tuple[int, list[list[bytes]]]:
    """The width and the RGB pixels of an 8-bit grey or RGB PNG."""
    width, height, depth, color = struct.unpack_from(">IIBB", png, 16)
    require(depth == 8 and color in (0, 2), f"cannot read a PNG of depth {depth} and type {color}")
    at, packed = 8, b""
    while at < len(png):
        length, kind = struct.unpack_from(">I4s", png, at)
        packed += png[at + 8 : at + 8 + length] if kind == b"IDAT" else b""
        at += length + 12
    size = 3 if color else 1
    stream, stride = zlib.decompress(packed), width * size + 1
    rows, above = [], bytearray(size + width * size)
    for start in range(0, height * stride, stride):
        row = bytearray(size) + stream[start + 1 : start + stride]
        for x in range(size, len(row)):
            left, up, corner = row[x - size], above[x], above[x - size]
            nearest = min((left, up, corner), key=lambda near: abs(left + up - corner - near))
            row[x] = (row[x] + (0, left, up, (left + up) // 2, nearest)[stream[start]]) % 256
        rows.append([bytes(row[x : x + size]) * (3 // size) for x in range(size, len(row), size)])
        above = row
    return width, rows
