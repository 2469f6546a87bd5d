"""Holds the public API and the generated names against the snapshots in this folder.

usage: snapshot.py [--write]

Reads the pages that rustdoc has written under $CARGO_TARGET_DIR/doc (see .ci/api). Whatever a
snapshot loses is a break for some program; an addition only needs --write.
"""

import difflib
import html
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
DOC = Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target")) / "doc"

# Each snapshot's folder of pages, and whether trait impls are listed.
SNAPSHOTS = {
    "lexicon-events": ("lexicon_events", True),
    "lexicon-schema": ("lexicon_schema", True),
    "lexicon-testing": ("lexicon_testing", True),
    "lexicon-types": ("lexicon_types", True),
    "lexicon-xrpc": ("lexicon_xrpc", True),
    "names-awkward": ("third_party/awkward", False),
    "names-lexicons": ("third_party/project", False),
}

DECLARATION = re.compile(r'<pre class="rust item-decl">(.*?)</pre>', re.DOTALL)
HEADER = re.compile(r'<h[34] class="code-header">(.*?)</h[34]>', re.DOTALL)


def plain(markup: str) -> str:
    markup = re.sub(r"<summary.*?</summary>", "", markup).replace("<div", " <div").replace("ⓘ", "")
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())


def signatures(page: str, with_impls: bool) -> Iterator[str]:
    yield from map(plain, DECLARATION.findall(page))
    own = re.split(r'id="(?:synthetic-implementations|blanket-implementations)"', page)[0]
    own = re.sub(r'id="deref-methods.*?(?=id="trait-implementations")', "", own, flags=re.DOTALL)
    for header in map(plain, HEADER.findall(own)):
        if header.startswith("pub ") or with_impls and header.startswith("impl") and " for " in header:
            yield header


def snapshot(folder: str, with_impls: bool) -> list[str]:
    lines = []
    for page in sorted((DOC / folder).rglob("*.*.html")):
        path = "::".join([*page.relative_to(DOC / folder).parts[:-1], page.name.split(".")[1]])
        found = dict.fromkeys(signatures(page.read_text(encoding="utf-8"), with_impls))
        lines += [f"{path}: {signature}\n" for signature in found]
    if not lines:
        sys.exit(f"no pages in {DOC / folder}; build the docs first")
    return lines


def main() -> int:
    stale = False
    for name, (folder, with_impls) in SNAPSHOTS.items():
        file, current = HERE / f"{name}.txt", snapshot(folder, with_impls)
        if sys.argv[1:] == ["--write"]:
            file.write_text("".join(current), encoding="utf-8")
        recorded = file.read_text(encoding="utf-8").splitlines(keepends=True) if file.exists() else []
        sys.stdout.writelines(difflib.unified_diff(recorded, current, file.name, "the code", n=0))
        stale |= recorded != current
    return int(stale)


if __name__ == "__main__":
    sys.exit(main())
