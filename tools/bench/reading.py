"""Measures CPU time and peak memory of reading files of growing size, ordinary and awkward.

Needs PyGuitarPro, and `cargo build --release -p musikla-examples --example list_notes`.
"""

import io
import os
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

PROGRAM = sys.argv[1] if sys.argv[1:] else "target/release/examples/list_notes"
COUNTS = [20_000, 200_000]
RUNS = 3


def midi(*tracks):
    chunks = [b"MTrk" + struct.pack(">I", len(track) + 4) + track + b"\0\xff\x2f\0" for track in tracks]
    return b"MThd" + struct.pack(">IHHH", 6, 1, len(tracks), 96) + b"".join(chunks)


def midi_note(index):
    return bytes([0, 0x90, 48 + index % 24, 64, 24, 48 + index % 24, 0])


def midi_tempo(index):
    return b"\0\xff\x51\x03" + (400_000 + index).to_bytes(3, "big")


def musicxml(*parts):
    body = "".join(f'<part id="P{index}">{part}</part>' for index, part in enumerate(parts))
    return f"<score-partwise>{body}</score-partwise>".encode()


NOTE = "<note><pitch><step>C</step><octave>4</octave></pitch><duration>1</duration></note>\n"
BAR = f"<measure>{NOTE * 4}</measure>"


def guitar_pro(count):
    import guitarpro as gp

    song = gp.Song()
    for _ in range(count // 16 - 1):
        song.newMeasure()
    for measure in song.tracks[0].measures:
        voice = measure.voices[0]
        beat = gp.Beat(voice, duration=gp.Duration(4), status=gp.BeatStatus.normal)
        beat.notes = [gp.Note(beat, value=2, string=string, type=gp.NoteType.normal) for string in range(1, 5)]
        voice.beats = [beat] * 4
    file = io.BytesIO()
    gp.write(song, file, version=(5, 1, 0))
    return file.getvalue()


SHAPES = {
    "MIDI": lambda count: midi(b"".join(map(midi_note, range(count)))),
    "MIDI, a new tempo at each note": lambda count: midi(b"".join(midi_tempo(i) + midi_note(i) for i in range(count))),
    "MIDI, no note released": lambda count: midi(b"\x01\x90\x3c\x40" * count),
    "MIDI, a track for every ten notes": lambda count: midi(*[midi_note(0) * 10] * (count // 10)),
    "ABC": lambda count: b"X:1\nM:4/4\nK:G\n" + b"GABc dedB|dedB dedB|\n" * (count // 16),
    "ABC, one bar on one line": lambda count: b"X:1\nK:G\n" + b"G^ABc" * (count // 4),
    "ABC, repeats and endings": lambda count: b"X:1\nK:G\n" + b"|:G|1A:|2B||\n" * (count // 4),
    "MusicXML": lambda count: musicxml(BAR * (count // 4)),
    "MusicXML, one bar": lambda count: musicxml(f"<measure>{NOTE * count}</measure>"),
    "MusicXML, a part for every bar": lambda count: musicxml(*[BAR] * (count // 4)),
    "Guitar Pro": guitar_pro,
}


def measure(path):
    """CPU seconds and peak megabytes. GNU time is the parent, since a child inherits its parent's peak."""
    with tempfile.NamedTemporaryFile("r") as peak:
        before = os.times()
        command = ["/usr/bin/time", "-f", "%M", "-o", peak.name, PROGRAM]
        listing = subprocess.run(command, input=bytes(path), stdout=subprocess.PIPE, check=True).stdout
        after = os.times()
        assert b"\nnote " in listing, listing[:300]
        return sum(after[2:4]) - sum(before[2:4]), int(peak.read()) / 1024


def main():
    print("| file |", " | ".join(f"{count:,} notes" for count in COUNTS), "|")
    print("| --- " * (len(COUNTS) + 1) + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        for name, make in SHAPES.items():
            cells = []
            for count in COUNTS:
                path.write_bytes(make(count))
                seconds, megabytes = min(measure(path) for _ in range(RUNS))
                cells.append(f"{seconds:.2f} s, {megabytes:.0f} MB")
            print(f"| {name} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
