"""Compiles each NAME.ly in a folder, and checks the MIDI that LilyPond makes against NAME.notes.

A file whose name starts with `page-` is engraved too. Any error or warning is a failure, except that a
seeded piece may be too crowded to lay out well: those warnings are only counted.
"""

from __future__ import annotations

import re
import subprocess
import sys
from fractions import Fraction
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import mido  # type: ignore[import-untyped]

# LilyPond performs these signs, and we compare what is written.
AS_WRITTEN = r"""
dashDot = #(make-articulation 'staccato)
dashBang = #(make-articulation 'staccatissimo)
dashUnderscore = #(make-articulation 'portato)
breathe = #(make-music 'BreathingEvent)
"""

# Leaves out the score that has no \midi block.
MIDI_ONLY = r"""
#(define (is-played score)
   (any (lambda (output) (eq? (ly:output-def-lookup output 'output-def-kind) 'midi))
        (ly:score-output-defs score)))
#(define toplevel-score-handler
   (lambda (score) (if (is-played score) (collect-scores-for-book score))))
"""

# A grace note takes its time from the note before it.
NO_GRACES = r"""
grace = #(define-music-function (music) (ly:music?) #{ #})
slashedGrace = #grace
"""

DRUM_CHANNEL = 9
CROWDED = re.compile("warning: (too many colliding rests|compressing over-full page|page .* has been compressed)")


class Note(NamedTuple):
    """Times are in milliseconds. A drum has no end, since nobody can hear it."""

    key: int
    start: float
    end: float | None


def compile_all(paths: list[Path], settings: str) -> list[str]:
    """Runs one process for all the files, and gives its complaints."""
    if not paths:
        return []
    folder = paths[0].parent
    (folder / "settings.ily").write_text(settings)
    command = ["lilypond", "--loglevel=WARNING", "-dinclude-settings=settings.ily"]
    ran = subprocess.run(
        command + [path.name for path in paths], cwd=folder, capture_output=True, text=True
    )
    complaints = [line for line in ran.stderr.splitlines() if "error" in line or "warning" in line]
    return complaints or ([ran.stderr] if ran.returncode else [])


def expected_notes(path: Path) -> list[Note]:
    rows = (line.split() for line in path.read_text().splitlines() if not line.startswith("cc"))
    return [
        Note(int(key), float(start), None if program == "0" else float(start) + float(length))
        for start, length, key, _, program in rows
    ]


def timed(track: mido.MidiTrack) -> list[tuple[int, mido.Message]]:
    return list(zip(accumulate(message.time for message in track), track, strict=True))


class Clock:
    """From ticks to milliseconds."""

    def __init__(self, file: mido.MidiFile) -> None:
        messages = (pair for track in file.tracks for pair in timed(track))
        tempos = {tick: each.tempo / 1000 for tick, each in messages if each.type == "set_tempo"}
        self.quarters: list[tuple[int, float]] = sorted(tempos.items())
        self.ticks_per_quarter: int = file.ticks_per_beat

    def time(self, tick: int) -> float:
        ends = [start for start, _ in self.quarters[1:]] + [tick]
        spans = zip(self.quarters, ends, strict=True)
        total = sum(max(min(end, tick) - start, 0) * quarter for (start, quarter), end in spans)
        return total / self.ticks_per_quarter

    def tolerance(self, time: float, has_whole_tempos: bool) -> float:
        """LilyPond rounds times to ticks, and tempos down to whole quarter notes a minute."""
        slowest = max(quarter for _, quarter in self.quarters)
        drift = 1e-5 if has_whole_tempos else slowest / 60_000
        return 2 * slowest / self.ticks_per_quarter + time * drift


def played_notes(file: mido.MidiFile, clock: Clock) -> list[Note]:
    notes = []
    for track in file.tracks:
        pressed: dict[tuple[int, int], int] = {}
        for tick, message in timed(track):
            if message.type not in ("note_on", "note_off"):
                continue
            start = pressed.pop((message.channel, message.note), None)
            if start is not None:
                end = None if message.channel == DRUM_CHANNEL else clock.time(tick)
                notes.append(Note(message.note, clock.time(start), end))
            if message.type == "note_on" and message.velocity > 0:
                pressed[message.channel, message.note] = tick
    return notes


def has_whole_tempos(source: str) -> bool:
    """Whether each tempo is a whole number of quarter notes a minute."""
    marks = re.findall(r"\\tempo .*?(\d+)(\.?) = (\d+)", source)
    tempos = [Fraction(int(rate) * (6 if dot else 4), int(beat)) for beat, dot, rate in marks]
    exact = re.findall(r"tempoWholesPerMinute = #\(ly:make-moment (\S+)\)", source)
    return all(tempo.denominator == 1 for tempo in tempos + [4 * Fraction(each) for each in exact])


def differences(path: Path) -> list[str]:
    if not path.with_suffix(".midi").exists():
        return [f"{path.name}: no MIDI file was made"]
    file = mido.MidiFile(path.with_suffix(".midi"))
    clock, is_exact = Clock(file), has_whole_tempos(path.read_text())
    wanted, played = (
        sorted(notes, key=lambda note: (note.key, note.start, note.end or 0))
        for notes in (expected_notes(path.with_suffix(".notes")), played_notes(file, clock))
    )
    for ours, theirs in zip(wanted, played):
        miss = max(abs(theirs.start - ours.start), abs((theirs.end or 0) - (ours.end or 0)))
        if ours.key != theirs.key or miss > clock.tolerance(ours.end or ours.start, is_exact):
            return [f"{path.name}: {ours} is played as {theirs}"]
    return [f"{path.name}: {len(wanted)} notes became {len(played)}"] if len(wanted) != len(played) else []


def main(folder: Path) -> bool:
    paths = sorted(folder.glob("*.ly"))
    pages = [path for path in paths if path.name.startswith("page-")]
    seeded = [page for page in pages if page.name.startswith("page-random-")]
    complaints = compile_all(seeded, "")
    failures = [line for line in complaints if not CROWDED.search(line)]
    print(f"{len(complaints) - len(failures)} warnings of crowding in seeded pieces")
    failures += compile_all([page for page in pages if page not in seeded], "")
    failures += [f"{page.name}: no pages" for page in pages if not page.with_suffix(".pdf").exists()]
    failures += compile_all(paths, AS_WRITTEN + NO_GRACES + MIDI_ONLY)
    failures += [difference for path in paths for difference in differences(path)]
    print(*failures, f"{len(paths)} played, {len(pages)} engraved, {len(failures)} failures", sep="\n")
    return bool(failures) or not paths


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
