"""Lists the public items of a checkout from rustdoc's pages, and its commands and flags from their help.

Usage: interface.py CHECKOUT PIXPLAN > tests/fixtures/vN/interface.txt
"""

import html
import json
import re
import subprocess
import sys
from pathlib import Path

CRATES = ["pixplan", "pixplan-runtime", "pixplan-bus", "pixplan-build"]

# The heading of a method, a variant or an impl, and a field.
MEMBER = re.compile(
    r'<h[34] class="code-header">(.*?)</h[34]>|class="structfield section-header">.*?<code>(.*?)</code>',
    re.DOTALL,
)
DECLARATION = re.compile(r'<pre class="rust item-decl">(.*?)</pre>', re.DOTALL)
# What follows these on a page depends on other crates and on the version of Rust.
FOREIGN = re.compile(r'id="(?:blanket-implementations|deref-methods[^"]*)"')
UNSTABLE = re.compile(r"\b(Freeze|UnsafeUnpin|StructuralPartialEq)\b")
TRAIT_METHODS = re.compile(r'<section id="[^"]*" class="[^"]*trait-impl">.*?</section>', re.DOTALL)


def plain(markup: str) -> str:
    text = html.unescape(re.sub(r"<[^>]*>", "", markup.replace("<div", " <div")))
    return " ".join(text.replace("ⓘ", "").split())


def lines_of(page: Path, name: str) -> set[str]:
    text = TRAIT_METHODS.sub("", FOREIGN.split(page.read_text())[0])
    declared = DECLARATION.search(text)
    if not declared:
        return set()
    # Members are listed one by one, since more may be added. No program can see private ones.
    found = {plain(declared[1]).split("{")[0].replace("(/* private fields */);", "").strip()}
    found |= {plain(heading or field) for heading, field in MEMBER.findall(text)}
    # A trait that a type lacks may be added.
    return {f"{name}: {line}" for line in found if " !" not in line and not UNSTABLE.search(line)}


def flags(pixplan: Path) -> set[str]:
    def find(pattern: str, *command: str) -> list[str]:
        done = subprocess.run([pixplan, *command, "-h"], check=True, stdout=subprocess.PIPE, text=True)
        return re.findall(pattern, done.stdout, re.MULTILINE)

    return {
        f"pixplan {command}: {flag}"
        for command in set(find(r"^  ([a-z]+)  ")) - {"help"}
        for spellings in find(r"^ +((?:-\w, )?--[\w-]+)", command)
        for flag in spellings.split(", ")
    }


def interface(checkout: Path, pixplan: Path) -> set[str]:
    def cargo(*arguments: str) -> bytes:
        return subprocess.run(["cargo", *arguments], cwd=checkout, check=True, stdout=subprocess.PIPE).stdout

    packages = [f"--package={crate}" for crate in CRATES]
    cargo("doc", "--quiet", "--locked", "--no-deps", "--lib", "--all-features", *packages)
    metadata = json.loads(cargo("metadata", "--no-deps", "--format-version=1"))
    pages = Path(metadata["target_directory"]) / "doc"
    lines = flags(pixplan)
    for crate in CRATES:
        for page in (pages / crate.replace("-", "_")).rglob("*.html"):
            folder = page.parent.relative_to(pages).parts
            lines |= lines_of(page, "::".join([*folder, page.stem.partition(".")[2]]))
    return lines


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    print("\n".join(sorted(interface(Path(sys.argv[1]), Path(sys.argv[2])))))
