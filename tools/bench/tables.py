"""The rows of the three tables, as Markdown."""

from typing import NamedTuple

PEERS = ("work", "Musikla", "peer", "ratio", "goal", "met")
GROWTH = ("ten times the size", "time", "ratio", "peak memory", "met")
BUILDS = ("configuration", "crates", "debug build", "release build")

MOST_GROWTH = 12
# Two runs of one program differ by about this much, in MB.
MEMORY_NOISE = 1.5


class Row(NamedTuple):
    heading: tuple
    cells: tuple


def line(cells):
    return f"| {' | '.join(cells)} |"


def seconds(value):
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


def beside(work, ours, theirs, ratio, goal, is_met):
    return Row(PEERS, (work, ours, theirs, ratio, goal, "yes" if is_met else "**no**"))


def faster(work, ours, theirs, ratio, goal, and_also=True):
    shown = f"{ratio:.2f}" if ratio < 10 else f"{ratio:.0f}"
    return beside(work, ours, theirs, f"{shown} times as fast", f"{goal}", ratio >= goal and and_also)


def grown(work, small, large, is_streamed):
    """Compares the costs of two sizes. Only streamed work must keep its memory."""
    ratio = large.wall / small.wall
    is_flat = large.megabytes <= small.megabytes + MEMORY_NOISE
    time = f"{seconds(small.wall)} → {seconds(large.wall)}"
    memory = f"{small.megabytes:.1f} → {large.megabytes:.1f} MB" + ("" if is_streamed else " (held whole)")
    is_met = ratio <= MOST_GROWTH and (is_flat or not is_streamed)
    return Row(GROWTH, (work, time, f"{ratio:.1f}", memory, "yes" if is_met else "**no**"))


def markdown(rows):
    def table(heading):
        body = [row.cells for row in rows if row.heading == heading]
        return body and "\n".join(map(line, [heading, ["---"] * len(heading), *body]))

    return "\n\n".join(filter(None, map(table, [PEERS, GROWTH, BUILDS])))


def update(page, rows):
    """Replaces each row that the page has under the same heading and name, and appends the others."""
    lines = page.read_text(encoding="utf-8").split("\n")
    for heading, cells in rows:
        at = lines.index(line(heading))
        while lines[at].startswith("|") and not lines[at].startswith(line(cells[:1])):
            at += 1
        lines[at : at + lines[at].startswith("|")] = [line(cells)]
    page.write_text("\n".join(lines), encoding="utf-8")
