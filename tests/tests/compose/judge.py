"""Checks the claims that judge.rs lists against music21."""

import collections
import sys

from music21 import chord, harmony, interval, key, pitch, roman, scale

# Suffixes that music21 spells another way.
SUFFIXES = {
    "M": "", "5": "power", "M7": "maj7", "m7b5": "ø7", "aug7": "+7", "augM7": "+M7",
    "7sus4": "7sus", "M9": "Maj9", "M11": "Maj11", "M13": "Maj13",
}
KINDS = {
    "major": "", "minor": "m", "diminished": "dim", "augmented": "aug", "dominant seventh": "7",
    "major seventh": "M7", "half-diminished seventh": "m7b5", "diminished seventh": "dim7",
}
SCALES = {
    "major": scale.MajorScale, "minor": scale.MinorScale, "harmonic_minor": scale.HarmonicMinorScale,
    "melodic_minor": scale.MelodicMinorScale, "dorian": scale.DorianScale,
    "phrygian": scale.PhrygianScale, "lydian": scale.LydianScale,
    "mixolydian": scale.MixolydianScale, "locrian": scale.LocrianScale,
    "whole_tone": scale.WholeToneScale, "chromatic": scale.ChromaticScale,
}
# music21 has no class for these, so it only adds up their intervals.
GAPPED = {
    "major_pentatonic": "P1 M2 M3 P5 M6", "minor_pentatonic": "P1 m3 P4 P5 m7",
    "blues": "P1 m3 P4 d5 P5 m7",
}
# These have no one right spelling, and are compared by sound.
UNSPELLED = {"whole_tone", "chromatic"}


def read(name):
    return pitch.Pitch(name[0] + name[1:].replace("b", "-"))


def show(note):
    return note.name.replace("-", "b")


def names(notes):
    return [note.nameWithOctave for note in notes]


def run(tonic, name, rising):
    far = tonic.transpose("P22" if rising else "-P22")
    low, high = (tonic, far) if rising else (far, tonic)
    if name in GAPPED:
        roots = [low.transpose(by) for by in ("P1", "P8", "P15")]
        steps = [interval.Interval(by) for by in GAPPED[name].split()]
        notes = [by.transposePitch(root, maxAccidental=None) for root in roots for by in steps] + [high]
    else:
        direction = scale.Direction.ASCENDING if rising else scale.Direction.DESCENDING
        notes = SCALES[name](tonic).getPitches(low, high, direction=direction)
    return sorted(notes, key=lambda note: note.ps, reverse=not rising)[:15]


def compare(kind, tonic, home, asked, answer):
    """Our answer and music21's, in one form."""
    if kind == "signature":
        return int(answer), home.sharps
    if kind == "interval":
        return answer, interval.Interval(tonic, read(asked)).name
    if kind == "name":
        notes = chord.Chord([read(name) for name in asked.split()])
        suffix = KINDS[notes.commonName.removesuffix(" triad").removesuffix(" chord")]
        bass = "/" + show(notes.bass()) if notes.inversion() else ""
        return answer, show(notes.root()) + suffix + bass
    ours = [read(name) for name in answer.split()]
    if kind == "chord":
        theirs = harmony.ChordSymbol(tonic.name + SUFFIXES.get(asked, asked)).pitches
        return sorted(map(show, ours)), sorted(map(show, theirs))
    if kind == "numeral":
        theirs = roman.RomanNumeral(asked.replace("M7", "maj7"), home,
                                    sixthMinor=roman.Minor67Default.QUALITY).pitches
        return list(map(show, ours)), list(map(show, theirs))
    if kind == "transpose":
        by = interval.Interval(asked.lstrip("-"))
        theirs = [by.transposePitch(tonic, reverse=asked[0] == "-", maxAccidental=None)]
    elif kind == "steps":
        steps = int(asked)
        by = interval.GenericInterval(steps + 1 if steps >= 0 else steps - 1)
        theirs = [by.transposePitchKeyAware(tonic, home)]
    else:
        theirs = run(tonic, asked, kind == "up")
        if asked in UNSPELLED:
            return [note.ps for note in ours], [note.ps for note in theirs]
    return names(ours), names(theirs)


def main():
    agreed, wrong = collections.Counter(), 0
    with open(sys.argv[1], encoding="utf-8") as claims:
        for line in claims:
            kind, tonic, mode, asked, answer = line.rstrip("\n").split("\t")
            ours, theirs = compare(kind, read(tonic), key.Key(read(tonic).name, mode), asked, answer)
            if ours == theirs:
                agreed[kind] += 1
            else:
                wrong += 1
                print(f"{kind} {asked} in {tonic} {mode}: we say {ours}, music21 {theirs}")
    print(f"{agreed.total()} agree, {wrong} differ: {dict(agreed)}")
    sys.exit(wrong > 0 or not agreed)


main()
