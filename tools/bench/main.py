"""Measures Musikla beside its peers and at ten times the size, and prints the tables of docs/figures.md."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import audio
import compiling
import notes
import tables
from measure import ROOT, Bench

ROWS = {
    "notes": notes.from_the_macro,
    "scripts": notes.from_scripts,
    "startup": notes.start_up,
    "dense": audio.dense,
    "sparse": audio.sparse,
    "realtime": audio.real_time,
    "check": compiling.check,
    "release": compiling.release,
    "growth": notes.growth,
    "build": compiling.clean_builds,
}
SLOW = ["build"]


def main():
    parser = argparse.ArgumentParser(prog="tools/bench/run", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"{', '.join(ROWS)} or all (default: all but build)")
    parser.add_argument("--rounds", type=int, default=9, help="runs of each program, of which the median counts")
    parser.add_argument("--write", action="store_true", help="also put the rows into docs/figures.md")
    options = parser.parse_args()
    if unknown := set(options.rows) - {*ROWS, "all"}:
        parser.error(f"no row is called {', '.join(sorted(unknown))}; choose from {', '.join(ROWS)} or all")
    if options.rounds < 1:
        parser.error("--rounds must be at least 1")
    names = options.rows or [name for name in ROWS if name not in SLOW]

    rows, start = [], time.monotonic()
    try:
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(Path(folder), options.rounds)
            for name, measure in ROWS.items():
                if name in names or "all" in names:
                    print(f"== {name} ({time.monotonic() - start:.0f} s)", file=sys.stderr)
                    rows.extend(measure(bench))
    finally:
        # A failure late in the run keeps what was measured before it.
        print(tables.markdown(rows))
    if options.write:
        tables.update(ROOT / "docs/figures.md", rows)


if __name__ == "__main__":
    main()
