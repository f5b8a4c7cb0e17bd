"""When the notes of a MusicXML file are struck, with repeats played out and tempos followed."""

import re
from collections import defaultdict
from fractions import Fraction
from xml.etree.ElementTree import Element

import repeats
from signs_page import Page, Placed, number

QUARTERS = {"breve": 8, "whole": 4, "half": 2, "quarter": 1, "eighth": 0.5, "16th": 0.25, "32nd": 0.125}
SOUNDS = {"segno": "segno", "coda": "coda", "tocoda": "to coda", "fine": "fine", "dalsegno": "dal segno"}
JUMP_WORDS = {
    "fine": "fine",
    "coda": "coda",
    "tocoda": "to coda",
    "(dc|dacapo)(alfine|alcoda)?": "da capo",
    "(ds|dalsegno)(alfine|alcoda)?": "dal segno",
}
DRUM = -1

# By part and key, the milliseconds of each onset.
Onsets = dict[tuple[int, int], list[float]]


def jump_named(words: str) -> str | None:
    letters = re.sub(r"[\W\d]", "", words.lower())
    return next((jump for pattern, jump in JUMP_WORDS.items() if re.fullmatch(pattern, letters)), None)


def form(page: Page) -> list[repeats.Signs]:
    """The repeat signs, endings and jumps that any part has in each bar."""
    bars = [repeats.Signs() for _ in range(len(page.bar_lengths) + 1)]
    for item, repeat in page.find("barline", "repeat"):
        side = item.element.get("location", "right")
        if repeat.get("direction") == "forward":
            bars[item.bar + (item.element.get("location") == "right")].opens = True
        else:
            bars[item.bar - (side == "left")].times = int(repeat.get("times", 2))
    # A bracket with no stop lasts until the next repeat sign, and one with no start is a first ending.
    brackets: dict[int, tuple[int, list[int]]] = {}
    for item, sign in page.find("barline", "*"):
        if sign.tag == "ending" and sign.get("type") == "start":
            brackets[item.part] = item.bar, [int(turn) for turn in re.findall(r"\d+", sign.get("number", ""))]
            bars[item.bar].ending = brackets[item.part][1]
        elif sign.tag == "ending" or sign.get("direction") == "backward" and item.part in brackets:
            first, passes = brackets.pop(item.part, (item.bar, [1]))
            for bar in bars[first : item.bar + 1]:
                bar.ending = passes
    for item in page.placed:
        bars[item.bar].words = sorted({*bars[item.bar].words, *_jumps(item.element)})
    return bars[:-1]


def _jumps(element: Element) -> set[str]:
    if element.tag not in ("direction", "sound"):
        return set()
    found = {jump for sound in element.iter("sound") for name, jump in SOUNDS.items() if name in sound.attrib}
    found |= {"da capo" for sound in element.iter("sound") if sound.get("dacapo") == "yes"}
    printed = {jump_named(words.text or "") for words in element.iter("words")}
    printed |= {sign.tag for sign in element.iter() if sign.tag in ("segno", "coda")}
    return found or {jump for jump in printed if jump}


def key(item: Placed) -> int:
    """The MIDI key that sounds."""
    pitch = item.element.find("pitch")
    if pitch is None:
        return DRUM
    natural = "C D EF G A B".index(pitch.findtext("step", "").strip()) + 12 * (number(pitch.findtext("octave")) + 1)
    return round(natural + number(pitch.findtext("alter"))) + item.transposition


def _tempo(item: Placed) -> tuple[Fraction, float] | None:
    """Where a tempo starts in its bar, and its quarter notes a minute."""
    offset = item.element.find("offset[@sound='yes']")
    for sound in item.element.iter("sound"):
        if number(sound.get("tempo")) > 0:
            own = sound.find("offset")
            return item.shifted(offset if own is None else own), float(number(sound.get("tempo")))
    for mark in item.element.iter("metronome"):
        if rate := re.search(r"\d+(\.\d+)?", mark.findtext("per-minute", "")):
            beat = QUARTERS[mark.findtext("beat-unit", "")] * (2 - 0.5 ** len(mark.findall("beat-unit-dot")))
            return item.shifted(offset), float(rate[0]) * beat
    return None


class Clock:
    """The tempos of each bar as the page gives them, from 120 quarter notes a minute."""

    def __init__(self, page: Page) -> None:
        self.tempos: list[dict[Fraction, float]] = [{} for _ in page.bar_lengths]
        for item in page.placed:
            if item.element.tag in ("direction", "sound") and (tempo := _tempo(item)):
                self.tempos[item.bar][tempo[0]] = tempo[1]
        rate = 120.0
        for tempos in self.tempos:
            tempos.setdefault(Fraction(0), rate)
            rate = tempos[max(tempos)]

    def milliseconds(self, bar: int, offset: Fraction) -> float:
        starts = sorted(start for start in self.tempos[bar] if start < offset)
        spans = zip(starts, [*starts[1:], offset])
        return sum(float(end - start) * 60000 / self.tempos[bar][start] for start, end in spans)


class Ties:
    """The notes of one key in one part. One end of a tie joins notes that touch, and both ends join any."""

    def __init__(self) -> None:
        self.open_ends: list[Fraction] = []
        self.other_ends: set[Fraction] = set()

    def is_struck(self, item: Placed, start: Fraction) -> bool:
        stops = _has_tie(item, "stop")
        tied = [end for end in self.open_ends if item.length and (end == start or stops and end < start)]
        if tied:
            self.open_ends.remove(max(tied))
        is_held = bool(tied) or bool(item.length) and stops and start in self.other_ends
        if _has_tie(item, "start"):
            self.open_ends.append(start + item.length)
        else:
            self.other_ends.add(start + item.length)
        return not is_held


def onsets(page: Page) -> Onsets:
    notes: dict[int, list[Placed]] = defaultdict(list)
    for item in sorted(page.notes(), key=lambda item: (item.offset, item.length > 0, not _has_tie(item, "stop"))):
        if item.element.find("cue") is None:
            notes[item.bar].append(item)
    clock, found = Clock(page), Onsets()
    position, time = Fraction(0), 0.0
    ties: dict[tuple[int, int], Ties] = defaultdict(Ties)
    for bar in repeats.order(form(page)):
        for item in notes[bar]:
            note = item.part, key(item)
            if ties[note].is_struck(item, position + item.offset):
                found.setdefault(note, []).append(time + clock.milliseconds(bar, item.offset))
        position += page.bar_lengths[bar]
        time += clock.milliseconds(bar, page.bar_lengths[bar])
    return found


def _has_tie(item: Placed, end: str) -> bool:
    ties = [*item.element.iterfind("tie"), *item.element.iterfind("notations/tied")]
    return any(tie.get("type") in (end, "continue") for tie in ties)
