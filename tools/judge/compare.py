"""Compares the pitches and onsets that Musikla reads in public files with those of other programs."""

import argparse
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import cache
import corpus
import judge_abc
import judge_guitar_pro
import judge_midi
import judge_musicxml

SECONDS, QUARTERS = 0, 1


@dataclass
class Case:
    name: str
    path: Path
    # Rows of onset and key, or None if the judge refuses the file. A key of None is any drum.
    expected: list | None
    # The same as the judge plays it when left to itself, if that differs.
    performed: list | None = None


@dataclass
class Reading:
    notes: list = field(default_factory=list)
    warnings: list = field(default_factory=list)
    error: str | None = None


def judged(name, version, path, ask, rows=lambda answer: answer):
    answer = cache.answer(name, version, path, ask)
    return Case(f"{path.parent.name}/{path.name}", path, None if isinstance(answer, dict) else rows(answer))


def midi_cases(paths, _):
    return [judged("mido", 1, path, judge_midi.ask) for path in paths]


def abc_cases(paths, scratch):
    cases = []
    for path in paths:
        for text, answer in zip(judge_abc.tunes(path), cache.answer("abc2midi", 1, path, judge_abc.ask)):
            alone = scratch / f"{len(cases)}.abc"
            alone.write_bytes(text)
            name = f"{path.name} {text.splitlines()[0].decode('latin-1')}"
            cases.append(Case(name, alone, answer and answer["written"], answer and answer["performed"]))
    return cases


def musicxml_cases(paths, _):
    cases = [judged("music21", 2, path, judge_musicxml.ask) for path in paths]
    for case in (case for case in cases if case.expected is not None):
        case.expected, case.performed = judge_musicxml.in_step(case.expected), judge_musicxml.as_music21_plays(case.expected)
    return cases


def guitar_pro_cases(paths, _):
    rows = lambda answer: [row[1:] for row in answer]
    return [judged("pyguitarpro", 3, path, judge_guitar_pro.ask, rows) for path in paths]


# For each format: its files, its cases, the judge, the unit of onsets, their tolerance, and the
# share that must agree. abc2midi rounds to 480 ticks a quarter note.
FORMATS = {
    "midi": (corpus.midi, midi_cases, "mido", SECONDS, 0.001, 1.0),
    "abc": (corpus.abc, abc_cases, "abc2midi", SECONDS, 0.005, 0.99),
    "musicxml": (corpus.musicxml, musicxml_cases, "music21", QUARTERS, 0.005, 0.98),
    "gp": (corpus.guitar_pro, guitar_pro_cases, "PyGuitarPro", QUARTERS, 0.001, 1.0),
}

# A second figure, against the judge as it plays when left to itself.
UNADJUSTED = {
    "abc": (0.05, "when abc2midi also rolls chords, plays ornaments and swings hornpipes"),
    "musicxml": (0.005, "on music21's own timeline, where parts drift and repeats are its own"),
}


def read_all(program, paths):
    """Our reading of each file. A panic ends the whole run."""
    listing = "".join(f"{path}\n" for path in paths)
    done = subprocess.run([program], input=listing, stdout=subprocess.PIPE, encoding="utf-8", check=False)
    readings = []
    for line in done.stdout.split("\n"):
        kind, _, rest = line.partition(" ")
        if kind == "file":
            readings.append(Reading())
        elif kind == "note":
            _, seconds, quarters, key = rest.split()
            readings[-1].notes.append((float(seconds), float(quarters), int(key)))
        elif kind == "warning":
            readings[-1].warnings.append(rest)
        elif kind == "error":
            readings[-1].error = rest
    if done.returncode != 0:
        sys.exit(f"the reader crashed at or after {paths[max(len(readings) - 1, 0)]}")
    return readings


def difference(reading, expected, unit, tolerance):
    """The first note that only one side has, in words, or None if they agree."""
    if reading.error:
        return reading.error
    ours, theirs = defaultdict(list), defaultdict(list)
    for note in reading.notes:
        ours[note[2]].append(note[unit])
    for onset, key in expected:
        theirs[key].append(onset)
    drums = theirs.pop(None, [])
    surplus, missing = [], []
    for key in ours.keys() | theirs.keys():
        only_ours, only_theirs = unmatched(ours[key], theirs[key], tolerance)
        surplus += [(onset, key) for onset in only_ours]
        missing += [(onset, key, "the judge has") for onset in only_theirs]
    only_ours, only_theirs = unmatched([onset for onset, _ in surplus], drums, tolerance)
    left = set(only_ours)
    rows = missing + [(onset, key, "we have") for onset, key in surplus if onset in left]
    rows += [(onset, -1, "the judge has") for onset in only_theirs]
    if not rows:
        return None
    onset, key, side = min(rows)
    return f"only {side} key {key} at {onset:.3f}; {len(reading.notes)} notes against {len(expected)}"


def unmatched(ours, theirs, tolerance):
    ours, theirs = sorted(ours), sorted(theirs)
    only_ours, only_theirs = [], []
    while ours and theirs:
        if abs(ours[-1] - theirs[-1]) <= tolerance:
            ours.pop()
            theirs.pop()
        elif ours[-1] > theirs[-1]:
            only_ours.append(ours.pop())
        else:
            only_theirs.append(theirs.pop())
    return only_ours + ours, only_theirs + theirs


def sample(paths):
    """Some forty small files, spread evenly over the corpus."""
    small = [path for path in paths if path.stat().st_size < (4_000 if path.suffix == ".mxl" else 40_000)]
    return small[:: max(1, len(small) // 40)]


def run(name, options):
    """Prints one format's result, and tells whether it meets its target."""
    files, make_cases, judge, unit, tolerance, target = FORMATS[name]
    paths = sample(files()) if options.quick else files()
    with tempfile.TemporaryDirectory() as scratch:
        cases = make_cases(paths, Path(scratch))
        readings = read_all(options.program, [case.path for case in cases])
    compared = [(case, reading) for case, reading in zip(cases, readings) if case.expected is not None]
    differences = [(case, difference(reading, case.expected, unit, tolerance)) for case, reading in compared]
    differences = [(case, text) for case, text in differences if text]
    if options.verbose:
        for case, text in differences:
            print(f"  {case.name}: {text}")
    agreed = len(compared) - len(differences)
    read = sum(reading.error is None for reading in readings)
    print(f"{name}: read {read} of {len(cases)}; {agreed} of {len(compared)} agree with {judge}", end=" ")
    print(f"({agreed / len(compared):.2%}, target {target:.0%})")
    if name in UNADJUSTED:
        tolerance, manner = UNADJUSTED[name]
        same = sum(not difference(reading, case.performed, unit, tolerance) for case, reading in compared)
        print(f"  {same} agree ({same / len(compared):.2%}) {manner}")
    # One file in a sample of forty would be more than the whole allowance.
    return agreed + (options.quick and target < 1) >= target * len(compared)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", required=True, help="the built list_notes example")
    parser.add_argument("--only", action="append", choices=FORMATS, help="one format; may be repeated")
    parser.add_argument("--quick", action="store_true", help="compare a small sample")
    parser.add_argument("--verbose", action="store_true", help="list each disagreement")
    options = parser.parse_args()
    sys.exit(0 if all([run(name, options) for name in options.only or FORMATS]) else 1)


if __name__ == "__main__":
    main()
