"""Rebuilds the fonts with bitmaps or weights, and pictures in further formats. Needs fonttools and pillow."""

from importlib import import_module
from pathlib import Path
from struct import pack

HERE = Path(__file__).resolve().parent


def font(name: str, *, has_outline: bool) -> None:
    """`A` is a 3x2 bitmap at size 10, and may be a box that grows a pixel wider at weight 700."""
    new_pen = import_module("fontTools.pens.ttGlyphPen").TTGlyphPen
    pen = new_pen(None)
    if has_outline:
        pen.moveTo((0, 0))
        for point in [(0, 200), (400, 200), (400, 0)]:
            pen.lineTo(point)
        pen.closePath()
    builder = import_module("fontTools.fontBuilder").FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "A"])
    builder.setupCharacterMap({65: "A"})
    builder.setupGlyf({".notdef": new_pen(None).glyph(), "A": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (500, 0), "A": (500, 0)})
    builder.setupHorizontalHeader(ascent=300 if has_outline else 0, descent=0)
    builder.updateHead(created=0, modified=0)
    builder.font.recalcTimestamp = False
    if has_outline:
        builder.setupNameTable({"familyName": "Both"})
        builder.setupFvar([("wght", 400, 400, 700, "Weight")], [])
        variation = import_module("fontTools.ttLib.tables.TupleVariation").TupleVariation
        moves = [(0, 0), (0, 0), (100, 0), (100, 0)] + [(0, 0)] * 4
        builder.setupGvar({"A": [variation({"wght": (0, 1, 1)}, moves)]})
    # Image format 1: height, width, bearings and advance, then a byte for each row.
    glyph = pack(">7B", 2, 3, 0, 2, 4, 0b10100000, 0b01000000)
    line = pack(">2b10x", 2, 0)
    strike = pack(">4I", 56, 24, 1, 0) + line * 2 + pack(">2H4B", 1, 1, 10, 10, 1, 1)
    index = pack(">2HI", 1, 1, 8) + pack(">2H3I", 1, 1, 4, 0, len(glyph))
    for tag, data in {"EBLC": pack(">I", 1) + strike + index, "EBDT": glyph}.items():
        table = import_module("fontTools.ttLib.tables.DefaultTable").DefaultTable(tag)
        table.data = pack(">2H", 2, 0) + data
        builder.font[tag] = table
    builder.save(HERE / name)


def main() -> None:
    font("bitmaps.otb", has_outline=False)
    font("both.ttf", has_outline=True)
    left = import_module("PIL.Image").open(HERE / "left-1bit.png")
    left.save(HERE / "left.xbm")
    left.save(HERE / "left.pbm")
    left.convert("L").save(HERE / "left.pgm")
    left.convert("RGB").save(HERE / "left.webp", lossless=True)
    left.convert("RGB").save(HERE / "left-lossy.webp", quality=90)
    left.convert("RGBA").save(HERE / "left.ico", sizes=[left.size])
    blink = import_module("PIL.Image").open(HERE / "blink.gif")
    blink.save(HERE / "blink.webp", save_all=True, lossless=True, duration=[200, 300])


if __name__ == "__main__":
    main()
