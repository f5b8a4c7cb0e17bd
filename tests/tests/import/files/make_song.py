"""Writes song.gp4 and song.gp5 with PyGuitarPro: four bars with one of each sign that we keep."""

from pathlib import Path

import guitarpro as gp

PIANO, FORTE = 47, 95


def beat(voice: gp.Voice, value: int, *stops: tuple[int, int], velocity: int = PIANO, **effects: object) -> gp.Beat:
    new = gp.Beat(voice, duration=gp.Duration(value), status=gp.BeatStatus.normal if stops else gp.BeatStatus.rest)
    for string, fret in stops:
        effect = gp.NoteEffect(**effects)
        new.notes.append(gp.Note(new, fret, velocity, string, effect, type=gp.NoteType.normal))
    voice.beats.append(new)
    return new


song = gp.Song(title="Song", subtitle="A test", words="Anon.", music="Trad.", tempoName="Lento", tracks=[], measureHeaders=[])
for number in range(1, 5):
    song.addMeasureHeader(gp.MeasureHeader(number=number, timeSignature=gp.TimeSignature(2)))
song.measureHeaders[0].marker = gp.Marker("Verse")
song.measureHeaders[0].hasDoubleBar = True
song.measureHeaders[1].isRepeatOpen = True
song.measureHeaders[2].repeatAlternative, song.measureHeaders[2].repeatClose = 1, 1
song.measureHeaders[3].repeatAlternative = 2
song.lyrics = gp.Lyrics(trackChoice=2)
song.lyrics.lines[0].lyrics = "[Verse] Sum-mer  is+a\r\ncom-ing in"

bass = gp.Track(song, 1, name="Bass", strings=[gp.GuitarString(n, key) for n, key in enumerate([43, 38, 33, 28], 1)])
bass.channel = gp.MidiChannel(2, 3, instrument=33)
tune = gp.Track(song, 2, name="Tune", channel=gp.MidiChannel(instrument=25))
tacet = gp.Track(song, 3, name="Tacet", channel=gp.MidiChannel(4, 5, instrument=25, volume=64))
song.tracks = [bass, tune, tacet]
for measure in bass.measures:
    beat(measure.voices[0], 2, (3, 3))
for measure in tacet.measures:
    beat(measure.voices[0], 2)

first, second, third, fourth = (measure.voices[0] for measure in tune.measures)
beat(first, 8, (2, 1)).effect.chord = gp.Chord(6, name="F#m7/A", newFormat=False, firstFret=0)
beat(first, 8, (2, 3), hammer=True).text = "dolce"
beat(first, 8, (2, 5))
beat(first, 8)
for fret in (0, 1, 3):
    beat(second, 8, (1, fret), velocity=FORTE).duration.tuplet = gp.Tuplet(3, 2)
beat(second, 4, (1, 12), velocity=FORTE, staccato=True).octave = gp.Octave.ottava
beat(third, 2, (1, 5), velocity=FORTE, accentuatedNote=True)
beat(fourth, 4, (1, 3), velocity=FORTE, slides=[gp.SlideType.legatoSlideTo])
beat(fourth, 4, (1, 8), velocity=FORTE)
beat(tune.measures[3].voices[1], 2, (5, 3), velocity=FORTE)

for extension in ("gp4", "gp5"):
    gp.write(song, str(Path(__file__).with_name(f"song.{extension}")))
