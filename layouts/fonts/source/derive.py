"""Rebuilds the derived fonts in the folder above. Its README says what this needs."""

import gzip
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

OUT = Path(__file__).resolve().parent.parent
LETTERS = [
    (0x20, 0x7E), (0xA0, 0x17F), (0x1A0, 0x1A1), (0x1AF, 0x1B0), (0x218, 0x21B),  # Latin
    (0x1E9E, 0x1E9E), (0x1EA0, 0x1EF9),  # capital sharp s, Vietnamese
    (0x384, 0x3CE), (0x400, 0x45F), (0x490, 0x491), (0x5D0, 0x5EA), (0x5F3, 0x5F4),
]
SYMBOLS = "ˆˇ˘˙˚˜˝ʼ־‐‒–—―‘’‚“”„†‡•…‰′″‹›⁰⁴⁵⁶⁷⁸⁹⁺⁻₀₁₂₃₄₅₆₇₈₉₪₫€₴₹₽℃℉№™\u2126←↑→↓↔↕↖↗↘↙↵∆∑−√∞≈≠≤≥█░▒▓▁▂▃▄▅▆▇■□▲▶▼◀◆○●★☆♥♪♫✓✗\ufffd"
WANTED = {c for low, high in LETTERS for c in range(low, high + 1)} | set(map(ord, SYMBOLS))

FIXED = {name: name for name in ["4x6", "5x8", "6x10", "6x13", "7x13", "8x13", "9x15", "10x20"]}
FIXED |= {f"{name}-bold": f"{name}B" for name in ["6x13", "7x13", "8x13", "9x15"]}
# The misc-fixed font, and its enlargement, that supplies what each size of Spleen lacks.
SPLEEN = {"8x16": ("8x13B", 1), "12x24": ("6x12", 2), "16x32": ("8x13", 2)}
# The default font's dots are small crosses, which make numbers and times hard to read. These rows replace them.
REDRAWN_6X10 = {".": "00 00 00 00 00 00 30 30 00 00", ":": "00 00 30 30 00 00 30 30 00 00", ";": "00 00 30 30 00 00 30 20 40 00"}


@dataclass
class Glyph:
    advance: int
    box: list[int]  # width, height, left, bottom
    rows: list[str]  # binary digits

    def enlarged(self, factor: int) -> "Glyph":
        rows = ["".join(bit * factor for bit in row) for row in self.rows for _ in range(factor)]
        return Glyph(self.advance * factor, [n * factor for n in self.box], rows)

    def bdf(self, code: int) -> str:
        digits = (self.box[0] + 7) // 8 * 2
        rows = "".join(f"{int(row.ljust(digits * 4, '0'), 2):0{digits}X}\n" for row in self.rows)
        return (
            f"STARTCHAR c\nENCODING {code}\nSWIDTH 0 0\nDWIDTH {self.advance} 0\n"
            f"BBX {' '.join(map(str, self.box))}\nBITMAP\n{rows}ENDCHAR\n"
        )


def read(path: Path) -> tuple[str, dict[int, Glyph]]:
    """A PCF font's BDF header, and the glyphs that we want from it."""
    pcf = gzip.decompress(path.read_bytes())
    bdf = subprocess.run(["pcf2bdf"], input=pcf, capture_output=True, check=True).stdout.decode("latin1")
    pattern = r"ENCODING (\d+)\n.*?DWIDTH (\d+).*?BBX (.*?)\n.*?BITMAP\s(.*?)ENDCHAR"
    glyphs = {}
    for code, advance, bbx, rows in re.findall(pattern, bdf, re.S):
        if int(code) in WANTED:
            box = [int(n) for n in bbx.split()]
            bits = [f"{int(row, 16):0{len(row) * 4}b}"[: box[0]] for row in rows.split()]
            glyphs[int(code)] = Glyph(int(advance), box, bits)
    return bdf[: bdf.index("\nCHARS ")], glyphs


def write(name: str, header: str, glyphs: dict[int, Glyph]) -> None:
    body = "".join(glyph.bdf(code) for code, glyph in sorted(glyphs.items()))
    bdf = f"{header}\nCHARS {len(glyphs)}\n{body}ENDFONT\n".encode("latin1")
    pcf = subprocess.run(["bdftopcf", "-p1", "-u1"], input=bdf, capture_output=True, check=True).stdout
    (OUT / f"{name}.pcf.gz").write_bytes(gzip.compress(pcf, mtime=0))


def write_outline(source: Path, name: str, style: str) -> None:
    options = subset.Options(layout_features=["kern"], name_IDs=[0, 1, 2, 3, 4, 5, 6, 13, 14])
    options.drop_tables += ["FFTM", "MATH", "GSUB"]
    font = TTFont(source, recalcTimestamp=False)
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=WANTED)
    subsetter.subset(font)
    full = f"Pixplan Sans {style}"
    names = {1: "Pixplan Sans", 2: style, 3: full, 4: full, 6: f"PixplanSans-{style}"}
    for record in font["name"].names:
        record.string = names.get(record.nameID, record.string)
    font.save(OUT / f"{name}.ttf")


def main(fonts: Path) -> None:
    misc = fonts / "X11/misc"
    for name, source in FIXED.items():
        header, glyphs = read(misc / f"{source}.pcf.gz")
        for char, rows in REDRAWN_6X10.items() if name == "6x10" else []:
            glyphs[ord(char)].rows = [f"{int(row, 16):08b}"[:6] for row in rows.split()]
        write(name, header, glyphs)
    for name, (donor, factor) in SPLEEN.items():
        header, glyphs = read(misc / f"spleen-{name}.pcf.gz")
        _, spare = read(misc / f"{donor}.pcf.gz")
        write(name, header, {code: glyph.enlarged(factor) for code, glyph in spare.items()} | glyphs)
    write_outline(fonts / "truetype/dejavu/DejaVuSans.ttf", "sans", "Regular")
    write_outline(fonts / "truetype/dejavu/DejaVuSans-Bold.ttf", "sans-bold", "Bold")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "/usr/share/fonts"))
