"""Holds the snapshots in this folder against those of each released commit: they may only grow.

usage: released.py

The examples in this file run with `python3 -m doctest released.py`.
"""

import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
RELEASES = ["a055a1c", "4b0c1e2"]

# Lines that a snapshot may lose, because no program can tell.
UNOBSERVABLE = {
    # Only a constant can stand in a pattern, and none is a `Path`.
    "Path: impl StructuralPartialEq for Path",
    # Rustdoc hides this impl. `Codec` requires it, and the impl of `Codec` is still listed.
    "client::Session: impl Wire for Session",
}

# Each signature that takes all that a released one took, and that released one.
WIDENED = {
    # Every `Into<String>` is an `IntoMessage`.
    "server::Error: pub fn invalid_request<Kind>(message: impl IntoMessage<Kind>) -> Self":
        "server::Error: pub fn invalid_request(message: impl Into<String>) -> Self",
}

# A declaration that may gain members. Only the macros can implement these supertraits.
OPEN = re.compile(r"(\S+ (?:#\[non_exhaustive\]|pub trait \w+: (?:Codec|Lexicon|Method)\b).*?) \{ (.*) \}")


def members(body: str) -> Iterator[str]:
    """The variants, fields or items between a declaration's braces."""
    body = re.sub(r"// (Provided|Required) methods?|/\* private fields \*/", "", body)
    depth, start, plain = 0, 0, body.replace("{ ... }", "{ ... };").replace("->", "→")
    for at, char in enumerate(plain):
        depth += (char in "([{<") - (char in ")]}>")
        if depth == 0 and char in ",;":
            yield plain[start:at].strip()
            start = at + 1
    yield from filter(None, [plain[start:].strip()])


def promises(lines: Iterable[str]) -> Iterator[str]:
    """Each thing that a snapshot lets a program rely on."""
    for line in lines:
        line = re.sub(r"\(/\* private fields \*/\);$", " { /* private fields */ }", line)
        if not (declaration := OPEN.fullmatch(line)):
            yield line
            continue
        head = re.sub(r" = \w+(?=[,>])", "", declaration[1])
        yield head
        for member in members(declaration[2]):
            name, _, bounds = member.partition(": ")
            parts = [f"{name}: {bound}" for bound in bounds.split(" + ")] if name.startswith("type ") else [member]
            yield from (f"{head} {{ {part} }}" for part in parts)


def lost(old: Iterable[str], new: Iterable[str]) -> list[str]:
    """What `old` promises and `new` does not.

    >>> lost(["E: #[non_exhaustive]pub enum E { A, }"], ["E: #[non_exhaustive]pub enum E { B, A, }"])
    []
    >>> lost(["E: #[non_exhaustive]pub enum E { A(u8), }"], ["E: #[non_exhaustive]pub enum E { A(u8, u8), }"])
    ['E: #[non_exhaustive]pub enum E { A(u8) }']
    >>> lost(["E: pub enum E { A, }"], ["E: pub enum E { A, B, }"])
    ['E: pub enum E { A, }']
    >>> lost(["T: pub trait T: Codec { type K: Eq + Ord; }"], ["T: pub trait T: Codec { type K: Eq + Copy; }"])
    ['T: pub trait T: Codec { type K: Ord }']
    >>> lost(["S: pub fn f<T>(t: T)"], ["S: pub fn f<T: Send>(t: T)"])
    ['S: pub fn f<T>(t: T)']
    """
    kept = set(promises(new))
    kept |= {released for wider, released in WIDENED.items() if wider in kept}
    return sorted(set(promises(old)) - kept - UNOBSERVABLE)


def git(*arguments: str) -> list[str]:
    done = subprocess.run(["git", *arguments], cwd=HERE, check=False, stdout=subprocess.PIPE, encoding="utf-8")
    if done.returncode != 0:
        sys.exit("cannot read a released commit; in a shallow clone, run `git fetch --unshallow`")
    return done.stdout.splitlines()


def main() -> int:
    breaks = []
    for commit in RELEASES:
        names = [name for name in git("ls-tree", "--name-only", commit) if name.endswith(".txt")]
        if not names:
            sys.exit(f"{commit} has no snapshots")
        for name in names:
            current = (HERE / name).read_text(encoding="utf-8").splitlines()
            breaks += [f"{name} has lost, since {commit}: {it}\n" for it in lost(git("show", f"{commit}:./{name}"), current)]
    sys.stdout.writelines(breaks)
    return int(bool(breaks))


if __name__ == "__main__":
    sys.exit(main())
