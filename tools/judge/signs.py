"""Has the program save MusicXML files as MusicXML again, and compares each copy with its original.

A sign is kept if the copy has it in the same part, at the same place and with the same content. The
run fails under 99% for a kind, and for any part, staff or onset that is lost or any invalid copy.
The table counts every difference; the verdict leaves out those that signs_known.py explains.
"""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import corpus
import schema
from signs_kinds import KINDS
from signs_known import is_known
from signs_page import Page
from signs_played import Onsets, onsets

TOLERANCE_MS = 1.0
LEAST_SHARE = 0.99
NEVER_LOST = ("parts and staves", "onsets", "files")


@dataclass
class Tally:
    original: int = 0
    lost: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)


def compare_onsets(original: Onsets, copy: Onsets) -> Tally:
    tally = Tally(sum(map(len, original.values())))
    for note in sorted({*original, *copy}):
        ours, theirs = sorted(original.get(note, [])), sorted(copy.get(note, []))
        while ours or theirs:
            if ours and theirs and abs(ours[-1] - theirs[-1]) <= TOLERANCE_MS:
                del ours[-1], theirs[-1]
            elif ours[-1:] > theirs[-1:]:
                tally.lost.append(f"{ours.pop():011.1f} ms, {note}")
            else:
                tally.added.append(f"{theirs.pop():011.1f} ms, {note}")
    return Tally(tally.original, sorted(tally.lost), sorted(tally.added))


def judge(program: Path, folder: Path, numbered: tuple[int, Path]) -> dict[str, Tally]:
    index, path = numbered
    saved = folder / f"{index}-{path.stem}.musicxml"
    run = subprocess.run([program, path, "-o", saved], capture_output=True, text=True)
    if run.returncode != 0:
        return {"files": Tally(1, [run.stderr.strip()[-300:]])}
    try:
        original = Page(path)
        signs = {kind: Counter(kind(original)) for kind in KINDS}
        played = onsets(original)
    except (ValueError, KeyError, SyntaxError, ZeroDivisionError) as error:
        return {"files": Tally(1, [f"the judge cannot read the original: {error!r}"])}
    copy, tallies = Page(saved), {}
    for kind, ours in signs.items():
        theirs = Counter(kind(copy))
        lost, added = ([repr(row) for row in rows.elements()] for rows in (ours - theirs, theirs - ours))
        tallies[kind.__name__.replace("_", " ")] = Tally(ours.total(), lost, added)
    return tallies | {"onsets": compare_onsets(played, onsets(copy)), "files": Tally(1)}


def by_kind(results: list[dict[str, Tally]]) -> dict[str, list[Tally]]:
    kinds = defaultdict(list)
    for result in sorted(results, key=len, reverse=True):
        for kind, tally in result.items():
            kinds[kind].append(tally)
    return kinds


def print_table(results: list[dict[str, Tally]]) -> None:
    print("| kind | in the originals | lost | kept | only in the copies | files with a loss |")
    print("| --- | --: | --: | --: | --: | --: |")
    for kind, tallies in by_kind(results).items():
        total, lost = sum(each.original for each in tallies), sum(len(each.lost) for each in tallies)
        added, files = sum(len(each.added) for each in tallies), sum(bool(each.lost) for each in tallies)
        share = f"{(total - lost) * 10000 // total / 100:.2f}%" if total else ""
        print(f"| {kind} | {total:,} | {lost:,} | {share} | {added:,} | {files} |")


def fails(kind: str, tallies: list[Tally]) -> bool:
    total, lost = sum(each.original for each in tallies), sum(len(each.lost) for each in tallies)
    has_new_onsets = kind == "onsets" and any(each.added for each in tallies)
    return has_new_onsets or total - lost < total * (1 if kind in NEVER_LOST else LEAST_SHARE)


def verdict(paths: list[Path], results: list[dict[str, Tally]]) -> bool:
    """Whether every kind passes without the known differences, and each of those is still there."""
    judged, excused, stale = [], 0, []
    for path, result in zip(paths, results):
        known = [kind for kind in result if is_known(path, kind)]
        stale += [f"{path} ({kind})" for kind in known if not result[kind].lost]
        excused += bool(known)
        judged.append({kind: tally for kind, tally in result.items() if kind not in known})
    failed = [kind for kind, tallies in by_kind(judged).items() if fails(kind, tallies)]
    if excused:
        print(f"{excused} files are each excused one kind, as signs_known.py explains")
    if stale:
        print("excused for no reason:", ", ".join(stale))
    if failed:
        print("too much is lost of:", ", ".join(failed))
    return not failed and not stale


def originals(source: str) -> list[Path]:
    if source == "music21":
        return [path for path in corpus.musicxml() if "corpus" in path.parts]
    return sorted(path for path in Path(source).rglob("*") if path.suffix in (".mxl", ".musicxml", ".xml"))


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", help="a folder of MusicXML files, or `music21` for its corpus")
    parser.add_argument("--program", type=Path, default="target/debug/musikla")
    parser.add_argument("--every", type=int, default=1, help="take only every so manieth file")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the copies")
    parser.add_argument("--verbose", action="store_true", help="list the first differences in each file")
    options = parser.parse_args()
    paths = originals(options.source)[:: options.every]
    if not paths:
        parser.error(f"{options.source} holds no MusicXML file")
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor() as pool:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        results = list(pool.map(partial(judge, options.program, folder), enumerate(paths)))
        is_valid = schema.is_valid(folder)
    for path, result in zip(paths, results):
        for kind, tally in result.items():
            if options.verbose and (tally.lost or tally.added) or kind == "files" and tally.lost:
                print(f"{path.name}: {kind}: {len(tally.lost)} lost {tally.lost[:2]}", end="; ")
                print(f"{len(tally.added)} added {tally.added[:2]}")
    print_table(results)
    passes = verdict(paths, results)
    print("every copy is valid" if is_valid else "not every copy is valid")
    return passes and is_valid


if __name__ == "__main__":
    sys.exit(not main())
