"""Rebuilds pixelarticons.names and .bits from folders of SVG files; later folders win."""

import sys
from pathlib import Path
from xml.etree import ElementTree

from fontTools.pens.recordingPen import RecordingPen
from fontTools.svgLib.path import parse_path

OUT = Path(__file__).resolve().parent.parent
GRID = 24
Point = tuple[float, float]


def stroke(start: Point, end: Point) -> list[Point]:
    """The rectangle that a level or upright line two pixels wide covers."""
    (left, right), (top, bottom) = sorted([start[0], end[0]]), sorted([start[1], end[1]])
    return [(left - 1, top - 1), (right + 1, top - 1), (right + 1, bottom + 1), (left - 1, bottom + 1)]


def edges(path: str, stroked: bool) -> list[tuple[Point, Point]]:
    """A path's closed outlines. The icons are rectilinear, so a curve's control points will do."""
    pen = RecordingPen()
    parse_path(path, pen)
    contours: list[list[Point]] = []
    for verb, points in pen.value:
        if verb == "moveTo":
            contours.append([])
        contours[-1].extend(points)
    if stroked:
        contours = [stroke(*line) for points in contours for line in zip(points, points[1:])]
    return [edge for points in contours for edge in zip(points, points[1:] + points[:1])]


def bits(svg: Path) -> bytes:
    """The pixels whose centres the icon covers, row by row, leftmost in the high bit."""
    root = ElementTree.parse(svg).getroot()
    left, top, width, height = map(float, root.get("viewBox", "0 0 24 24").split())
    rows = [0] * GRID
    for path in root:
        if float(path.get("opacity", "1")) < 0.5:
            continue
        outline = edges(path.attrib["d"], stroked="stroke" in path.attrib)
        for row in range(GRID):
            y = top + (row + 0.5) * height / GRID
            crossings = [
                (x0 + (y - y0) * (x1 - x0) / (y1 - y0), 1 if y1 > y0 else -1)
                for (x0, y0), (x1, y1) in outline
                if (y0 <= y) != (y1 <= y)
            ]
            for column in range(GRID):
                x = left + (column + 0.5) * width / GRID
                if sum(turn for at, turn in crossings if at < x):
                    rows[row] |= 1 << (GRID - 1 - column)
    return b"".join(row.to_bytes(GRID // 8, "big") for row in rows)


def main(folders: list[str]) -> None:
    files = {svg.stem: svg for folder in folders for svg in Path(folder).glob("*.svg")}
    names = sorted(files)
    (OUT / "pixelarticons.names").write_text("".join(f"{name}\n" for name in names))
    (OUT / "pixelarticons.bits").write_bytes(b"".join(bits(files[name]) for name in names))


if __name__ == "__main__":
    main(sys.argv[1:])
