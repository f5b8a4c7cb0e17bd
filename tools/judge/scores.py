"""Checks each NAME.musicxml, NAME.mxl and NAME.abc in a folder against NAME.notes.

xmllint validates the MusicXML, music21 reads it, and abc2midi plays the ABC. A drum's written
length is not compared, since nobody can hear it.
"""

import re
import subprocess
import sys
from bisect import bisect_right
from collections import defaultdict
from fractions import Fraction
from pathlib import Path

import mido
import music21
import schema

DRUM = None


def expected_notes(path):
    """(key, start, end) in milliseconds."""
    rows = (line.split() for line in path.read_text().splitlines() if not line.startswith("cc"))
    return [
        (int(key), float(start), DRUM if program == "0" else float(start) + float(length))
        for start, length, key, _, program in rows
    ]


def clock(tempos):
    """From a position to milliseconds, given the milliseconds per unit from each position on."""
    places = sorted(tempos)
    times = [0]
    for before, place in zip(places, places[1:]):
        times.append(times[-1] + (place - before) * tempos[before])

    def time(position):
        index = bisect_right(places, position) - 1
        return float(times[index] + (position - places[index]) * tempos[places[index]])

    return time


def read_musicxml(path):
    score = music21.converter.parse(path, forceSource=True)
    marks = score.flatten().getElementsByClass("MetronomeMark")
    time = clock({Fraction(mark.offset): 60000 / mark.getQuarterBPM() for mark in marks})
    notes = []
    for part in score.parts:
        if part.recurse().getElementsByClass("TabClef"):
            continue
        tied = defaultdict(list)
        heads = []
        for measure in part.getElementsByClass("Measure"):
            for voice in measure.voices or [measure]:
                name = voice.id if measure.voices else None
                for chord in voice.notes:
                    start = Fraction(measure.offset) + Fraction(chord.offset)
                    end = start + Fraction(chord.quarterLength)
                    heads += [(start, end, head, name) for head in getattr(chord, "notes", [chord]) if end > start]
        for start, end, head, voice in sorted(heads, key=lambda row: row[0]):
            is_drum = isinstance(head, music21.note.Unpitched)
            key = DRUM if is_drum else round(head.pitch.ps)
            tie = head.tie.type if head.tie else None
            began = start
            if tie in ("stop", "continue"):
                # Two voices may hold one pitch. music21 names voices only in bars that have several.
                tied[key, start].sort(key=lambda open: open[1] == voice)
                began, _ = tied[key, start].pop()
            if tie in ("start", "continue"):
                tied[key, end].append((began, voice))
            else:
                notes.append((key, time(began), DRUM if is_drum else time(end)))
    return notes


def read_abc(path):
    # abc2midi performs these signs, and we compare what is written.
    plain = path.with_suffix(".plain")
    lines = path.read_text().splitlines(keepends=True)
    signs = re.compile(r"!(trill|arpeggio|marcato|~.)!|\.")
    plain.write_text("".join(line if re.match(r"%|\w:", line) else signs.sub("", line) for line in lines))
    midi = path.with_suffix(".mid")
    command = ["abc2midi", plain, "-o", midi, "-NGUI", "-NGRA", "-NFER"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    if "Error" in log:
        raise ValueError(log)
    file = mido.MidiFile(midi)
    tempos, notes = {}, []
    for track in file.tracks:
        now, sounding = 0, {}
        for message in track:
            now += message.time
            if message.type == "set_tempo":
                tempos[now] = message.tempo / 1000 / file.ticks_per_beat
            elif message.type == "note_on":
                # It starts each note one tick late, to part it from the one before.
                sounding[message.note] = now - 1
            elif message.type == "note_off":
                notes.append((message.note, sounding.pop(message.note), DRUM if message.channel == 9 else now))
    time = clock(tempos)
    notes = [(key, time(max(start, 0)), end and time(end)) for key, start, end in notes]
    return notes, 2 * max(tempos.values())


def compare(read, expected, tolerance):
    left = defaultdict(list)
    for key, start, end in read:
        left[key].append((start, end))
    for key, start, end in expected:
        for found in left[key]:
            if abs(found[0] - start) <= tolerance and abs((found[1] or 0) - (end or 0)) <= tolerance:
                left[key].remove(found)
                break
        else:
            raise ValueError(f"key {key} from {start} to {end} ms is not among {left[key][:4]}")
    if any(left.values()):
        raise ValueError(f"extra notes: { {key: notes for key, notes in left.items() if notes} }")


def check(path):
    expected = expected_notes(path.with_suffix(".notes"))
    if path.suffix == ".abc":
        notes, two_ticks = read_abc(path)
        compare(notes, expected, two_ticks)
    else:
        # music21 keeps a drum's place on the staff but not its key.
        compare(read_musicxml(path), [(key if end else DRUM, start, end) for key, start, end in expected], 0.01)


def main(folder):
    failures = int(not schema.is_valid(folder))
    paths = sorted(path for path in folder.iterdir() if path.suffix in (".musicxml", ".mxl", ".abc"))
    for path in paths:
        try:
            check(path)
        except Exception as problem:
            failures += 1
            print(f"{path.name}: {problem!r}")
    print(f"{len(paths)} files judged, {failures} failed")
    return failures > 0 or not paths


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
