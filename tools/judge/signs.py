"""Has the program save MusicXML files as MusicXML again, and compares each copy with its original.

A sign is kept if the copy has it in the same part, at the same place and with the same content. The
run fails under 99% for a kind, and for any part, staff or onset that is lost or any invalid copy.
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
from signs_page import Page
from signs_played import Onsets, onsets

TOLERANCE_MS = 1.0
LEAST_SHARE = 0.99
NEVER_LOST = ("parts and staves", "onsets", "files")

# A quick sample of music21's corpus, from several notation programs.
SAMPLE = """
bach/bwv154.3.mxl beach/prayer_of_a_tired_child.musicxml corelli/opus3no1/1grave.xml demos/drum_sample.xml
demos/multiple-verses.xml demos/nested_tuplet_finale_test.xml handel/rinaldo/Lascia_chio_pianga.mxl
johnson_j_r/lift_every_voice.mxl joplin/maple_leaf_rag.mxl leadSheet/berlinAlexandersRagtime.mxl
leadSheet/fosterBrownHair.mxl liliuokalani/aloha_oe.mxl mozart/k458/movement2.mxl
mozart/k545/movement1_exposition.mxl schoenberg/opus19/movement2.mxl schumann_clara/polonaise_op1n3.mxl
trecento/PMFC_23_18-*.xml verdi/laDonnaEMobile.mxl lilypondTestSuite/33d-*.xml
"""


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


def report(results: list[dict[str, Tally]]) -> bool:
    """Prints the table, and tells whether every kind passes."""
    by_kind = defaultdict(list)
    for result in sorted(results, key=len, reverse=True):
        for kind, tally in result.items():
            by_kind[kind].append(tally)
    print("| kind | in the originals | lost | kept | only in the copies | files with a loss |")
    print("| --- | --: | --: | --: | --: | --: |")
    failed = []
    for kind, tallies in by_kind.items():
        total, lost = sum(each.original for each in tallies), sum(len(each.lost) for each in tallies)
        added, files = sum(len(each.added) for each in tallies), sum(bool(each.lost) for each in tallies)
        share = f"{(total - lost) * 10000 // total / 100:.2f}%" if total else ""
        print(f"| {kind} | {total:,} | {lost:,} | {share} | {added:,} | {files} |")
        if total - lost < total * (1 if kind in NEVER_LOST else LEAST_SHARE) or kind == "onsets" and added:
            failed.append(kind)
    if failed:
        print("too much is lost of:", ", ".join(failed))
    return not failed


def originals(source: str) -> list[Path]:
    if source == "music21":
        return [path for path in corpus.musicxml() if "corpus" in path.parts]
    if source == "sample":
        paths = corpus.musicxml()
        return [next(path for path in paths if path.match(name)) for name in SAMPLE.split()]
    return sorted(path for path in Path(source).rglob("*") if path.suffix in (".mxl", ".musicxml", ".xml"))


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", help="a folder of MusicXML files, `music21` for its corpus, or `sample` of that")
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
    passes = report(results)
    print("every copy is valid" if is_valid else "not every copy is valid")
    return passes and is_valid


if __name__ == "__main__":
    sys.exit(not main())
