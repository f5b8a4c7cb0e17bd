"""The rows of the three tables, as Markdown."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from measure import Cost

PEERS = ("work", "Musikla", "peer", "ratio", "goal", "met")
GROWTH = ("ten times the size", "time", "ratio", "peak memory", "met")
BUILDS = ("configuration", "crates", "debug build", "release build")

MOST_GROWTH = 12
# Two runs of one program differ by about this much, in MB.
MEMORY_NOISE = 1.5


class Row(NamedTuple):
    heading: tuple[str, ...]
    cells: tuple[str, ...]


def line(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"


def seconds(value: float) -> str:
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


def beside(work: str, ours: str, theirs: str, ratio: str, goal: str, is_met: bool) -> Row:
    return Row(PEERS, (work, ours, theirs, ratio, goal, "yes" if is_met else "**no**"))


def faster(work: str, ours: str, theirs: str, ratio: float, goal: float, and_also: bool = True) -> Row:
    shown = f"{ratio:.2f}" if ratio < 10 else f"{ratio:.0f}"
    return beside(work, ours, theirs, f"{shown} times as fast", f"{goal}", ratio >= goal and and_also)


def grown(work: str, small: Cost, large: Cost, is_streamed: bool) -> Row:
    """Compares the costs of two sizes. Only streamed work must keep its memory."""
    ratio = large.wall / small.wall
    is_flat = large.megabytes <= small.megabytes + MEMORY_NOISE
    time = f"{seconds(small.wall)} → {seconds(large.wall)}"
    memory = f"{small.megabytes:.1f} → {large.megabytes:.1f} MB" + ("" if is_streamed else " (held whole)")
    is_met = ratio <= MOST_GROWTH and (is_flat or not is_streamed)
    return Row(GROWTH, (work, time, f"{ratio:.1f}", memory, "yes" if is_met else "**no**"))


def markdown(rows: list[Row]) -> str:
    def table(heading: tuple[str, ...]) -> str:
        body = [row.cells for row in rows if row.heading == heading]
        return "\n".join(map(line, [heading, ("---",) * len(heading), *body])) if body else ""

    return "\n\n".join(filter(None, map(table, [PEERS, GROWTH, BUILDS])))


def update(page: Path, rows: list[Row]) -> None:
    """Replaces each row that the page has under the same heading and name, and appends the others."""
    lines = page.read_text(encoding="utf-8").split("\n")
    for heading, cells in rows:
        at = lines.index(line(heading))
        while lines[at].startswith("|") and not lines[at].startswith(line(cells[:1])):
            at += 1
        lines[at : at + lines[at].startswith("|")] = [line(cells)]
    page.write_text("\n".join(lines), encoding="utf-8")
