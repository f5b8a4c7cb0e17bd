"""What PyGuitarPro reads in a Guitar Pro file."""

from fractions import Fraction

from repeats import Signs, order


def ask(path):
    """Rows of track, onset in quarter notes and key, in the order of playing."""
    import guitarpro

    song = guitarpro.parse(str(path))
    notes, start = [], Fraction(0)
    for index in order(_signs(song.measureHeaders)):
        meter = song.measureHeaders[index].timeSignature
        length = Fraction(4 * meter.numerator, meter.denominator.value)
        for track in song.tracks:
            for voice in track.measures[index].voices:
                offset = Fraction(0)
                for beat in voice.beats:
                    struck = [note for note in beat.notes if note.type.name != "tie"]
                    notes += [[track.number, float(start + offset), _key(track, note)] for note in struck]
                    if beat.status.name != "empty":
                        offset += _quarters(beat.duration)
                        length = max(length, offset) if beat.notes else length
        start += length
    return notes


def _key(track, note):
    return note.value if track.isPercussionTrack else note.realValue + track.offset


def _quarters(duration):
    dotted = Fraction(3, 2) if duration.isDotted else 1
    return Fraction(4, duration.value) * dotted * Fraction(duration.tuplet.times, duration.tuplet.enters)


def _signs(headers):
    words = {"Segno": "segno", "Coda": "coda", "Fine": "fine", "Da Coda": "to coda"}
    words |= {f"Da Capo{goal}": "da capo" for goal in ("", " al Coda", " al Fine")}
    words |= {f"Da Segno{goal}": "dal segno" for goal in ("", " al Coda", " al Fine")}
    bars = []
    for header in headers:
        names = [sign.name for sign in (header.direction, header.fromDirection) if sign]
        ending = [turn + 1 for turn in range(8) if header.repeatAlternative >> turn & 1]
        bars.append(Signs(header.isRepeatOpen, header.repeatClose + 1, ending, [words.get(name) for name in names]))
    # Only the first bar of an ending is marked: it lasts until its repeat closes.
    for close in (index for index, bar in enumerate(bars) if bar.times):
        first = close
        while first > 0 and not (bars[first].ending or bars[first].opens or bars[first - 1].times):
            first -= 1
        for bar in bars[first : close + 1]:
            bar.ending = bars[first].ending
    return bars
