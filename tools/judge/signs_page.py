"""A MusicXML file as elements with their places. It shares no code with Musikla."""

import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

# The index of a bar, and the quarter notes from its start.
Place = tuple[int, Fraction]


@dataclass
class Placed:
    """A child of a measure, with what is in force where it stands."""

    element: Element
    part: int
    bar: int
    offset: Fraction
    length: Fraction
    # The quarter notes in one unit of a duration or an offset.
    division: Fraction
    # The semitones by which the part sounds higher than it is written.
    transposition: int

    @property
    def staff(self) -> int:
        return int(self.element.findtext("staff") or 1)

    def shifted(self, offset: Element | None) -> Fraction:
        return self.offset if offset is None else max(Fraction(0), self.offset + number(offset.text) * self.division)


class Page:
    def __init__(self, path: Path) -> None:
        self.root = _parse(path)
        parts = self.root.findall("part")
        self.placed = [item for index, part in enumerate(parts) for item in _walk(index, part)]
        self.by_tag: dict[str, list[Placed]] = defaultdict(list)
        self.bar_lengths = [Fraction(0)] * max(len(part.findall("measure")) for part in parts)
        for item in self.placed:
            self.by_tag[item.element.tag].append(item)
            self.bar_lengths[item.bar] = max(self.bar_lengths[item.bar], item.offset + item.length)
        self.tab_staves = {
            (item.part, int(clef.get("number", 1)))
            for item, clef in self.find("attributes", "clef")
            if clef.findtext("sign") == "TAB"
        }
        counts = {item.part: int(number(count.text)) for item, count in self.find("attributes", "staves")}
        self.staves = [range(1, counts.get(part, 1) + 1) for part in range(len(parts))]

    def find(self, tag: str, path: str = ".") -> Iterator[tuple[Placed, Element]]:
        """What a path finds in each child of a measure that has this tag."""
        return ((item, found) for item in self.by_tag[tag] for found in item.element.iterfind(path))

    def notes(self) -> Iterator[Placed]:
        """All but rests, and tablature that stands beside another staff."""
        for item in self.by_tag["note"]:
            is_double = (item.part, item.staff) in self.tab_staves and len(self.staves[item.part]) > 1
            if item.element.find("rest") is None and not is_double:
                yield item

    def place(self, item: Placed) -> Place:
        """Where an element is printed. The end of a bar is the start of the next."""
        bar, offset = item.bar, item.shifted(item.element.find("offset"))
        while bar < len(self.bar_lengths) and offset >= self.bar_lengths[bar] and offset > 0:
            bar, offset = bar + 1, offset - self.bar_lengths[bar]
        return bar, offset if bar < len(self.bar_lengths) else Fraction(0)


@cache
def number(text: str | None) -> Fraction:
    return Fraction((text or "0").strip().replace("−", "-") or 0)


def _parse(path: Path) -> Element:
    if not zipfile.is_zipfile(path):
        return ElementTree.parse(path).getroot()
    with zipfile.ZipFile(path) as archive:
        container = ElementTree.fromstring(archive.read("META-INF/container.xml"))
        name = next(each.attrib["full-path"] for each in container.iter() if "full-path" in each.attrib)
        return ElementTree.fromstring(archive.read(name))


def _walk(index: int, part: Element) -> Iterator[Placed]:
    division, transposition = Fraction(1), 0
    for bar, measure in enumerate(part.iterfind("measure")):
        now = start = Fraction(0)
        for element in measure:
            if element.find("divisions") is not None:
                division = 1 / number(element.findtext("divisions"))
            for shift in element.iterfind("transpose"):
                transposition = int(number(shift.findtext("chromatic")) + 12 * number(shift.findtext("octave-change")))
            takes_time = element.tag in ("note", "forward", "backup") and element.find("grace") is None
            length = number(element.findtext("duration")) * division if takes_time else Fraction(0)
            if element.tag == "backup":
                now = max(Fraction(0), now - length)
                continue
            if element.find("chord") is not None:
                yield Placed(element, index, bar, start, length, division, transposition)
                continue
            yield Placed(element, index, bar, now, length, division, transposition)
            start, now = now if element.tag == "note" else start, now + length
