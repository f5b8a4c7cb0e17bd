"""Follows repeat signs as a musician does, for judges that read the signs but do not play them so."""

from dataclasses import dataclass, field


@dataclass
class Signs:
    opens: bool = False
    # How often the section that ends with this bar is played, or 0.
    times: int = 0
    # The passes on which the bar is played, if it lies under an ending.
    ending: list[int] = field(default_factory=list)
    # Any of "segno", "coda", "to coda", "fine", "da capo" and "dal segno".
    words: list[str] = field(default_factory=list)


def order(bars: list[Signs]) -> list[int]:
    """The indices of the bars as they are played. After a fine, the bars past the jump follow."""
    _mend(bars)
    sections = _sections(bars)
    first_time = [index for section in sections for turn in _passes(bars, section) for index in turn]
    last_time = [index for section in sections for index in _passes(bars, section)[-1]]

    def with_word(word: str, indices: range) -> int | None:
        return next((index for index in indices if word in bars[index].words), None)

    played = []
    for place, index in enumerate(first_time):
        played.append(index)
        target = 0 if "da capo" in bars[index].words else None
        if "dal segno" in bars[index].words:
            target = with_word("segno", range(index, -1, -1))
        if target is None or index in first_time[place + 1 :]:
            continue
        for again in (bar for bar in last_time if target <= bar <= index):
            played.append(again)
            coda = with_word("coda", range(again + 1, len(bars)))
            if "fine" in bars[again].words:
                break
            if "to coda" in bars[again].words and coda is not None:
                return played + [bar for bar in first_time if bar >= coda]
    return played


def _mend(bars: list[Signs]) -> None:
    """A first ending reaches its repeat sign, and a repeat that opens at a later ending opens after it."""
    for index in (index for index, bar in enumerate(bars[:-1]) if bar.ending and 1 not in bar.ending):
        if bars[index].opens:
            bars[index].opens, bars[index + 1].opens = False, True
        first = index - 1
        while first > 0 and not (bars[first].ending or bars[first].opens or bars[first - 1].times):
            first -= 1
        if index and bars[index - 1].times and bars[first].ending == [1]:
            for bar in bars[first:index]:
                bar.ending = [1]


def _sections(bars: list[Signs]) -> list[list[int]]:
    """Runs of bars that are repeated together, with their endings."""
    sections: list[list[int]] = []
    for index, bar in enumerate(bars):
        last = bars[index - 1] if index else None
        is_later_ending = bar.ending and 1 not in bar.ending
        if not last or bar.opens or (last.ending and not bar.ending) or (last.times and not is_later_ending):
            sections.append([])
        sections[-1].append(index)
    return sections


def _passes(bars: list[Signs], section: list[int]) -> list[list[int]]:
    counts = [bars[index].times for index in section]
    count = max(counts + [turn for index in section for turn in bars[index].ending]) if any(counts) else 1

    def plays(index: int, turn: int) -> bool:
        return not any(counts) or not bars[index].ending or turn in bars[index].ending

    return [[index for index in section if plays(index, turn)] for turn in range(1, count + 1)]
