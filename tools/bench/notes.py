"""Making notes, from `music!` and from scripts, beside the Python Musikla."""

import functools
import statistics
import sys
import time

from compiling import random_notes
from measure import HERE, Cost, require
from tables import faster, grown, seconds

NOTES = 100_000
PEER = [sys.executable, HERE / "peer.py"]


def script(name):
    return HERE / "scripts" / f"{name}.mkl"


def count_notes(bench, path):
    return [bench.programs["musikla"], path, "-o", "-", "-f", "summary"]


def macro(bench, voices, notes):
    return [bench.programs["notes"], voices, notes]


@functools.cache
def side_by_side(bench, name):
    """The costs of one script in our program, with its start-up, and in the peer, without."""
    ours, theirs = bench.in_turns(
        count_notes(bench, script(name)),
        [*PEER, script(name)],
        adjust=lambda cost: cost.as_reported() if cost.output.startswith("first") else cost,
        with_memory=False,
    )
    require(ours.field("notes") == theirs.field("notes") == NOTES, f"{name}.mkl did not give {NOTES} notes")
    return ours, theirs


def from_the_macro(bench):
    for work, name, voices in [("repetition", "repeat", 1), ("16 parallel voices", "parallel", 16)]:
        _, theirs = side_by_side(bench, name)
        ours, longer = bench.in_turns(
            macro(bench, voices, NOTES), macro(bench, voices, 10 * NOTES), adjust=Cost.as_reported
        )
        require(ours.field("notes") == NOTES, f"`music!` did not give {NOTES} notes")
        each = (longer.field("allocations") - ours.field("allocations")) / (9 * NOTES)
        yield faster(
            f"Notes from `music!`: {work}",
            f"{NOTES / ours.wall:,.0f} a second, {each:.2g} allocations a note",
            f"Python Musikla: {NOTES / theirs.wall:,.0f} a second",
            theirs.wall / ours.wall,
            goal=60,
            and_also=each <= 0,
        )
        yield grown(f"Notes from `music!`, {work}: 100,000 → 1,000,000", ours, longer, is_streamed=True)


def from_scripts(bench):
    for name in ["repeat", "parallel", "loop"]:
        ours, theirs = side_by_side(bench, name)
        peer = f"Python Musikla: {seconds(theirs.wall)}"
        yield faster(f"The script `{name}.mkl`", seconds(ours.wall), peer, theirs.wall / ours.wall, goal=40)


def start_up(bench):
    def first_line(command):
        start = time.perf_counter()
        with bench.start(command) as process:
            line = process.stdout.readline()
            waited = time.perf_counter() - start
            process.stdout.read()
        require(line and process.returncode == 0, f"no note came from {command[0]}")
        return waited

    path = bench.write("one.mkl", "C\n")
    commands = [[bench.programs["musikla"], path, "-o", "-", "-f", "notes"], [*PEER, path]]
    # The first round does not count: in it the peer compiles and caches its grammar.
    _, *rounds = [list(map(first_line, commands)) for _ in range(1 + 3 * bench.rounds)]
    ours, theirs = map(statistics.median, zip(*rounds))
    peer = f"Python Musikla: {seconds(theirs)}"
    yield faster("Start-up to the first note", seconds(ours), peer, theirs / ours, goal=20)


def growth(bench):
    few, many = bench.in_turns(macro(bench, 16, NOTES), macro(bench, 160, 10 * NOTES), adjust=Cost.as_reported)
    yield grown("Voices of 6,250 notes from `music!`: 16 → 160", few, many, is_streamed=True)

    def repeat(count):
        return f"T120 L/16; (C D E F G A B c d e) * {count // 10}"

    def loop(count):
        # Faster, since a loop that lasts more than a day counts as endless.
        return script("loop").read_text().replace("T120", "T240").replace("0..25000", f"0..{count // 4}")

    def literal(count):
        return " ".join(random_notes(count))

    for work, source, output, is_streamed in [
        ("Notes from `repeat.mkl`", repeat, None, True),
        ("Notes from `loop.mkl`", loop, None, True),
        ("Notes written out in a script", literal, None, False),
        ("Notes saved as a MIDI file", repeat, "long.mid", True),
    ]:
        paths = [bench.write(f"{count}.mkl", source(count)) for count in (NOTES, 10 * NOTES)]
        commands = [count_notes(bench, path) + (["-o", output] if output else []) for path in paths]
        small, large = bench.in_turns(*commands)
        require(large.field("notes") == 10 * small.field("notes") == 10 * NOTES, f"{work}: notes are missing")
        yield grown(f"{work}: 100,000 → 1,000,000", small, large, is_streamed)
