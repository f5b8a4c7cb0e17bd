"""What music21 hears in a MusicXML file."""

import warnings

import repeats

WORDS = {
    "Segno": "segno",
    "Coda": "coda",
    "Fine": "fine",
    **dict.fromkeys(["DaCapo", "DaCapoAlFine", "DaCapoAlCoda"], "da capo"),
    **dict.fromkeys(["DalSegno", "DalSegnoAlFine", "DalSegnoAlCoda"], "dal segno"),
}


def ask(path):
    """Each part as its bars, with the order in which music21 plays them."""
    from music21 import converter

    warnings.simplefilter("ignore")
    score = converter.parse(str(path), format="musicxml", forceSource=True)
    return [_part(part) for part in score.parts]


def _part(part):
    from music21 import stream

    if part.atSoundingPitch is False:
        part.toSoundingPitch(inPlace=True)
    measures = list(part.getElementsByClass(stream.Measure))
    starts = [float(measure.offset) for measure in measures] + [float(part.highestTime)]
    brackets = part.spannerBundle.getByClass("RepeatBracket")
    bars, meter = [], 4.0
    for measure, start, end in zip(measures, starts, starts[1:]):
        meter = float(measure.timeSignature.barDuration.quarterLength) if measure.timeSignature else meter
        bars.append({"length": end - start, "meter": meter, "notes": _notes(measure), "signs": _signs(measure)})
    for bracket in brackets:
        under = [index for index, measure in enumerate(measures) if bracket.hasSpannedElement(measure)]
        for bar in bars[under[0] : under[-1] + 1] if under else []:
            bar["signs"]["ending"] = list(bracket.numberRange)
    return {"bars": bars, "order": _order(part, measures)}


def _signs(measure):
    closing = getattr(measure.rightBarline, "direction", None) == "end"
    return {
        "opens": getattr(measure.leftBarline, "direction", None) == "start",
        "times": (measure.rightBarline.times or 2) if closing else 0,
        "ending": [],
        "words": [WORDS.get(type(mark).__name__) for mark in measure.getElementsByClass("RepeatExpression")],
    }


def _notes(measure):
    """Rows of offset in quarters, length, key (None if unpitched) and tie."""
    rows = []
    for voice in [measure, *measure.voices]:
        for element in voice.notes:
            if "Harmony" in element.classes or element.duration.isGrace:
                continue
            for head in getattr(element, "notes", [element]):
                key = head.pitch.midi if hasattr(head, "pitch") else None
                offset = element.offset + (0 if voice is measure else voice.offset)
                rows.append([float(offset), float(element.quarterLength), key, head.tie and head.tie.type])
    return rows


def _order(part, measures):
    """The bars' indices with repeats expanded, or None if music21 cannot expand them."""
    from music21 import exceptions21, repeat, stream

    # Expanding copies every bar, so empty the bars first.
    for index, measure in enumerate(measures):
        measure.editorial.index = index
        measure.removeByClass(["GeneralNote", "Voice"])
    part.remove([spanner for spanner in part.spanners if "RepeatBracket" not in spanner.classes])
    try:
        expander = repeat.Expander(part)
        expandable = expander.isExpandable()
        if expandable is None:
            return list(range(len(measures)))
        return [bar.editorial.index for bar in expander.process().getElementsByClass(stream.Measure)]
    except (exceptions21.Music21Exception, IndexError):
        return None


def as_music21_plays(parts):
    """Rows of onset in quarters and key, on music21's own timeline."""
    rows = []
    for part in parts:
        lengths = [bar["length"] for bar in part["bars"]]
        rows += _onsets(part["bars"], lengths, part["order"] or range(len(lengths)))
    return rows


def in_step(parts):
    """The same notes and signs, with the parts kept in step and repeats taken as musicians do.

    music21 lets a part drift for good after one faulty bar, returns to the very start at a repeat
    that has no opening sign, and gives up on many endings.
    """
    signs = [repeats.Signs() for _ in range(max((len(part["bars"]) for part in parts), default=0))]
    for part in parts:
        for shared, bar in zip(signs, part["bars"]):
            for name, value in bar["signs"].items():
                setattr(shared, name, getattr(shared, name) or value)
    # music21 gives the number 0 to a bracket that has no start.
    for shared in (shared for shared in signs if shared.ending == [0]):
        shared.ending = [1]
    order = repeats.order(signs)
    rows, all_lengths = [], []
    for part in parts:
        meters = lambda part: [bar["meter"] for bar in part["bars"]]
        peers = [other["bars"] for other in parts if meters(other) == meters(part)]
        all_lengths.append([_shared_length(column) for column in zip(*peers)])
    # Parts with as many bars, which would not end together, wait for each other at every bar line.
    if len(set(map(len, all_lengths))) == 1 and len({round(sum(lengths), 6) for lengths in all_lengths}) > 1:
        all_lengths = [list(map(max, zip(*all_lengths)))] * len(parts)
    for part, lengths in zip(parts, all_lengths):
        rows += _onsets(part["bars"], lengths, [index for index in order if index < len(lengths)])
    return rows


def _shared_length(bars):
    """Notes may stretch a bar past its meter, but rests only if they do so in every part."""
    lengths = [bar["length"] for bar in bars]
    ends = [offset + length for bar in bars for offset, length, _, _ in bar["notes"]]
    return max([min(max(lengths), max(bars[0]["meter"], min(lengths)))] + ends)


def _onsets(bars, lengths, order):
    """Tied notes count once."""
    rows, start, last = [], 0.0, {}
    for index in order:
        for offset, length, key, tie in sorted(bars[index]["notes"], key=lambda note: note[0]):
            onset = start + offset
            is_open, is_closing = tie in ("start", "continue"), tie in ("stop", "continue")
            near = last[key] = [(end, was_open) for end, was_open in last.get(key, []) if end > onset - 4.001]
            touches = lambda end, was_open: abs(end - onset) < 1e-4 and (was_open or is_closing)
            held = [note for note in near if touches(*note)]
            held = held or [(end, was_open) for end, was_open in near if was_open and is_closing and end < onset]
            if held:
                near.remove(max(held, key=lambda note: note[1]))
            else:
                rows.append((onset, key))
            near.append((onset + length, is_open))
        start += lengths[index]
    return rows
