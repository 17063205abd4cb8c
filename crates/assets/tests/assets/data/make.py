"""Rebuilds the binary fixtures here. Needs fonttools, pillow and bdftopcf."""

import subprocess
from pathlib import Path

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.ttLib import TTCollection, TTFont, newTable
from fontTools.ttLib.tables._k_e_r_n import KernTable_format_0
from PIL import Image

HERE = Path(__file__).resolve().parent


def boxes(height: int) -> TTFont:
    """A CFF font of rectangles, 100 units to a pixel at size 10, with one pair in a kern table."""
    widths = {".notdef": 100, "A": 400, "V": 400, "zero": 400, "one": 200}
    strings = {}
    for name, width in widths.items():
        pen = T2CharStringPen(width + 100, None)
        pen.moveTo((0, 0))
        for point in [(width, 0), (width, height), (0, height)]:
            pen.lineTo(point)
        pen.closePath()
        strings[name] = pen.getCharString()
    builder = FontBuilder(1000, isTTF=False)
    builder.setupGlyphOrder(list(widths))
    builder.setupCharacterMap({65: "A", 86: "V", 48: "zero", 49: "one"})
    builder.setupCFF("Boxes", {}, strings, {})
    builder.setupHorizontalMetrics({name: (width + 100, 0) for name, width in widths.items()})
    builder.setupHorizontalHeader(ascent=300, descent=0)
    builder.updateHead(created=0, modified=0)
    pairs = KernTable_format_0()
    pairs.coverage, pairs.kernTable = 1, {("A", "V"): -200}
    kern = builder.font["kern"] = newTable("kern")
    kern.version, kern.kernTables = 0, [pairs]
    builder.font.recalcTimestamp = False
    return builder.font


def main() -> None:
    collection = TTCollection()
    collection.fonts = [boxes(200), boxes(300)]
    collection.save(HERE / "boxes.ttc")
    for name, flags in {"msb": "-p4 -u1 -m -M", "lsb": "-p2 -u2 -l -L", "mixed": "-p4 -u4 -m -L"}.items():
        subprocess.run(["bdftopcf", *flags.split(), "-o", f"tiny-{name}.pcf", "tiny.bdf"], cwd=HERE, check=True)

    left = Image.new("L", (16, 8))
    left.paste(255, (0, 0, 8, 8))
    left.convert("1").save(HERE / "left-1bit.bmp")
    left.convert("1").save(HERE / "left-1bit.png")
    left.quantize(2).save(HERE / "left-palette.png", bits=2)
    left.convert("I").point(lambda level: level * 257).convert("I;16").save(HERE / "left-16bit.png")
    left.save(HERE / "left-grey.jpg", progressive=True)
    left.convert("CMYK").save(HERE / "left-cmyk.jpg")
    exif = Image.Exif()
    exif[0x112] = 6  # To be turned a quarter clockwise.
    left.rotate(90, expand=True).convert("RGB").save(HERE / "left-turned.jpg", exif=exif)
    left.save(HERE / "blink.gif", save_all=True, append_images=[left.rotate(180)], duration=[250, 0])


if __name__ == "__main__":
    main()
