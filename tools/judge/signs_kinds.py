"""Each kind of sign in a MusicXML file, as rows of its part, its place and its content."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from xml.etree.ElementTree import Element

from signs_page import Page, Placed, number
from signs_played import form, jump_named, key

Rows = Iterator[Hashable]
Found = tuple[Placed, Element]

# The semitones of each degree from the root, as in a dominant chord, and how each kind departs from that.
DEGREES = {1: 0, 2: 2, 3: 4, 4: 5, 5: 7, 6: 9, 7: 10, 9: 14, 11: 17, 13: 21}
EXTENSIONS = {"sixth": "6", "seventh": "7", "ninth": "7 9", "11th": "7 9 11", "13th": "7 9 11 13"}
CHORDS = {
    **{f"dominant-{name}": f"3 5 {more}" for name, more in EXTENSIONS.items()},
    **{f"major-{name}": f"3 5 {more.replace('7', '#7')}" for name, more in EXTENSIONS.items()},
    **{f"minor-{name}": f"b3 5 {more}" for name, more in EXTENSIONS.items()},
    **{"major": "3 5", "minor": "b3 5", "augmented": "3 #5", "diminished": "b3 b5", "dominant": "3 5 7"},
    **{"diminished-seventh": "b3 b5 b7", "augmented-seventh": "3 #5 7", "half-diminished": "b3 b5 7"},
    **{"major-minor": "b3 5 #7", "suspended-second": "2 5", "suspended-fourth": "4 5", "power": "5"},
}
MARKS = {
    *"accent strong-accent staccato staccatissimo tenuto detached-legato breath-mark caesura fermata".split(),
    *"arpeggiate trill-mark mordent inverted-mordent turn inverted-turn up-bow down-bow harmonic".split(),
}


def _text(text: str | None) -> str:
    return " ".join((text or "").split())


def _directions(page: Page, tag: str) -> Iterator[Found]:
    return page.find("direction", f"direction-type/{tag}")


def _at(page: Page, item: Placed) -> Hashable:
    return item.part, item.staff, page.place(item)


def _pairs(page: Page, ends: Iterator[Found]) -> Iterator[tuple[Found, Found]]:
    """Each start with the stop of its number. Within a bar, a stop may be written before its start."""
    waiting: dict[Hashable, list[Found]] = defaultdict(list)
    for end in ends:
        item, element = end
        if element.get("type") == "continue":
            continue
        others = waiting[item.part, element.get("number", "1")]
        is_stop = element.get("type") == "stop"
        for other in sorted(reversed(others), key=lambda other: other[0].staff != item.staff):
            start, stop = (other, end) if is_stop else (end, other)
            are_ends = start[1].get("type") != "stop" and stop[1].get("type") == "stop"
            first, last = page.place(start[0]), page.place(stop[0])
            if are_ends and (first <= last if is_stop else first < last and other[0].bar == item.bar):
                others.remove(other)
                yield start, stop
                break
        else:
            others.append(end)


def lyrics(page: Page) -> Rows:
    for item, lyric in page.find("note", "lyric"):
        pieces = [each.text or "" if each.tag == "text" else "‿" for each in lyric if each.tag in ("text", "elision")]
        text = re.sub("[\ue550-\ue552]", "‿", _text("".join(pieces)))
        joints = [each.text for each in lyric.iterfind("syllabic")] or ["single"]
        hyphens = joints[0] in ("middle", "end"), joints[-1] in ("begin", "middle")
        is_held = any(line.get("type") != "stop" for line in lyric.iterfind("extend"))
        verse = re.findall(r"\d+", "1 " + lyric.get("number", ""))[-1]
        if text:
            yield _at(page, item), verse, text, hyphens, is_held


def slurs(page: Page) -> Rows:
    ends = list(page.find("note", "notations/slur"))
    order = {id(item): index for index, (item, _) in enumerate(ends)}
    ends.sort(key=lambda end: (order[id(end[0])], end[1].get("type") != "stop"))
    for pair in _pairs(page, iter(ends)):
        yield tuple((_at(page, item), item.element.find("grace") is None) for item, _ in pair)


def dynamics(page: Page) -> Rows:
    for item, mark in [*_directions(page, "dynamics"), *page.find("note", "notations/dynamics")]:
        text = "".join(each.text or "" if each.tag == "other-dynamics" else each.tag for each in mark)
        if text.strip():
            yield _at(page, item), "".join(text.split())


def hairpins(page: Page) -> Rows:
    for (start, wedge), (stop, _) in _pairs(page, _directions(page, "wedge")):
        yield _at(page, start), page.place(stop), wedge.get("type")


def words(page: Page) -> Rows:
    """Words that name a jump count among the jumps."""
    for item, group in page.find("direction", "direction-type"):
        text = _text("".join(each.text or "" for each in group.iterfind("words")))
        if text and not jump_named(text):
            yield _at(page, item), text


def tempo_and_rehearsal_marks(page: Page) -> Rows:
    """They hold for the whole score, however many parts print them. A metronome mark has a number."""
    yield from {(page.place(item), _text(mark.text)) for item, mark in _directions(page, "rehearsal") if mark.text}
    marks = [(item, mark) for item, mark in _directions(page, "metronome") if _text(mark.findtext("per-minute"))]
    yield from {(page.place(item), *((each.tag, _text(each.text)) for each in mark)) for item, mark in marks}


def repeats_and_jumps(page: Page) -> Rows:
    for index, bar in enumerate(form(page)):
        signs = [("opens", bar.opens), ("times", bar.times), ("ending", tuple(bar.ending))]
        yield from ((index, name, value) for name, value in signs if value)
        yield from ((index, word) for word in bar.words)


def bar_lines(page: Page) -> Rows:
    for item, style in page.find("barline", "bar-style"):
        if item.element.find("repeat") is None and style.text != "regular":
            yield item.part, item.bar - (item.element.get("location") == "left"), style.text


def _tones(harmony: Element) -> Hashable:
    kind = _text(harmony.findtext("kind"))
    if kind not in CHORDS:
        return kind
    tones = {int(tone.lstrip("#b")): tone.count("#") - tone.count("b") for tone in CHORDS[kind].split()}
    for degree in harmony.iterfind("degree"):
        value, action = int(number(degree.findtext("degree-value"))), degree.findtext("degree-type")
        plain = tones.pop(value, 0) if action != "add" else 0
        if action != "subtract":
            tones[value] = plain + int(number(degree.findtext("degree-alter")))
    return frozenset((DEGREES.get(value, 0) + alteration) % 12 for value, alteration in tones.items())


def chord_symbols(page: Page) -> Rows:
    for item, harmony in page.find("harmony"):
        names = () if harmony.findtext("kind") == "none" else ("root", "bass")
        pitches = [(harmony.findtext(f"*/{name}-step"), number(harmony.findtext(f"*/{name}-alter"))) for name in names]
        yield _at(page, item), *pitches, _tones(harmony)


def pedals(page: Page) -> Rows:
    """A line that breaks off or is taken up again counts as one that stops or starts."""
    plain = {"resume": "start", "discontinue": "stop"}
    for item, pedal in _directions(page, "pedal"):
        if (kind := pedal.get("type", "")) != "continue":
            yield _at(page, item), plain.get(kind, kind)


def ottavas(page: Page) -> Rows:
    for (start, shift), (stop, _) in _pairs(page, _directions(page, "octave-shift")):
        yield _at(page, start), page.place(stop), shift.get("type"), shift.get("size", "8")


def clefs(page: Page) -> Rows:
    """The last clef at each place, if it is not in force already."""
    stated = {}
    for item, clef in page.find("attributes", "clef"):
        sign = _text(clef.findtext("sign"))
        line = clef.findtext("line") or {"G": "2", "F": "4", "C": "3"}.get(sign)
        shape = (sign, line, number(clef.findtext("clef-octave-change"))) if sign in "GFC" else (sign,)
        stated[item.part, int(clef.get("number", 1)), page.place(item)] = shape
    last: dict[Hashable, Hashable] = {}
    for (part, staff, place), shape in sorted(stated.items()):
        if last.get((part, staff)) != shape and place[0] < len(page.bar_lengths):
            yield part, staff, place, shape
        last[part, staff] = shape


def marks(page: Page) -> Rows:
    signs = page.find("note", "notations//*")
    yield from {(item.part, page.place(item), sign.tag) for item, sign in signs if sign.tag in MARKS}


def notes(page: Page) -> Rows:
    """Each head on its staff, with its spelling and length."""
    for item in page.notes():
        yield _at(page, item), key(item), item.element.findtext("pitch/step"), item.length


def voices(page: Page) -> Rows:
    """Each bar of each voice, as the notes that it holds."""
    held = defaultdict(list)
    for item in page.notes():
        held[item.part, item.bar, item.element.findtext("voice")].append((item.offset, key(item)))
    for (part, bar, _), heads in held.items():
        yield part, bar, tuple(sorted(heads))


def titles(page: Page) -> Rows:
    """The titles in their order, and the first composer and lyricist."""
    both = [_text(page.root.findtext(path)) for path in ("work/work-title", "movement-title")]
    yield from enumerate(dict.fromkeys(filter(None, both)))
    for role in ("composer", "lyricist"):
        if name := _text(page.root.findtext(f"identification/creator[@type='{role}']")):
            yield role, name


def part_names(page: Page) -> Rows:
    for index, entry in enumerate(page.root.iterfind("part-list/score-part")):
        if name := _text(entry.findtext("part-name")):
            yield index, name


def parts_and_staves(page: Page) -> Rows:
    for part, staves in enumerate(page.staves):
        yield from ((part, staff) for staff in staves)


KINDS: list[Callable[[Page], Rows]] = [
    *(lyrics, slurs, dynamics, hairpins, words, tempo_and_rehearsal_marks, repeats_and_jumps, bar_lines),
    *(chord_symbols, pedals, ottavas, clefs, marks, notes, voices, titles, part_names, parts_and_staves),
]
