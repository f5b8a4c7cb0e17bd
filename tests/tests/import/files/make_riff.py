"""Writes riff.gp3, riff.gp4 and riff.gp5 with PyGuitarPro, so that the tests read another program's output."""

from pathlib import Path

import guitarpro as gp


def beat(voice, value, *stops, triplet=False, staccato=False, tied=False, tempo=None):
    duration = gp.Duration(value, tuplet=gp.Tuplet(3, 2) if triplet else gp.Tuplet())
    new = gp.Beat(voice, duration=duration, status=gp.BeatStatus.normal if stops else gp.BeatStatus.rest)
    for string, fret in stops:
        kind = gp.NoteType.tie if tied else gp.NoteType.normal
        new.notes.append(gp.Note(new, value=fret, string=string, type=kind, effect=gp.NoteEffect(staccato=staccato)))
    if tempo:
        new.effect.mixTableChange = gp.MixTableChange(tempo=gp.MixTableItem(tempo), rse=gp.RSEInstrument())
    voice.beats.append(new)


song = gp.Song(title="Riff", words="Anon.", music="Trad.", tempo=120, tracks=[], measureHeaders=[])
for number, signs in enumerate([{"isRepeatOpen": True, "repeatClose": 2}, {}], 1):
    song.addMeasureHeader(gp.MeasureHeader(number=number, timeSignature=gp.TimeSignature(2), **signs))
strings = [gp.GuitarString(number, key) for number, key in enumerate([64, 59, 55, 50, 45, 38], 1)]
guitar = gp.Track(song, 1, name="Guitar", strings=strings, offset=2, channel=gp.MidiChannel(instrument=29))
drums = gp.Track(song, 2, name="Drums", isPercussionTrack=True, channel=gp.MidiChannel(9, 9, instrument=0))
song.tracks = [guitar, drums]

first, second = (measure.voices[0] for measure in guitar.measures)
for fret in (0, 3, 5):
    beat(first, 8, (6, fret), triplet=True)
beat(first, 4, (4, 0), (5, 0))
beat(second, 4, (4, 0), tied=True)
beat(second, 4, (3, 9), staccato=True, tempo=60)
beat(drums.measures[0].voices[0], 2, (5, 36))
beat(drums.measures[1].voices[0], 2)

for extension in ("gp3", "gp4", "gp5"):
    gp.write(song, str(Path(__file__).with_name(f"riff.{extension}")))
