"""What Musikla costs the compiler: a long `music!`, a checked piece, and a clean build."""

import os
import random
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from measure import ROOT, Bench, Command, Cost, artifacts
from tables import BUILDS, Row, beside, grown, seconds

GAME = """\
use musikla::prelude::*;

fn main() -> musikla::Result<()> {
    let (player, mut audio) = Player::detached(Settings::default())?;
    player.play(music! { (C E G c) * true });
    audio.fill(&mut [0.0; 1024]);
    Ok(())
}
"""


def random_notes(count: int) -> list[str]:
    rng = random.Random(1)
    pitches = ["C,", "G,", *"CDEFGABcdefgab"]
    accidentals, lengths = ["", "", "", "^", "_"], ["", "2", "/2", "3/2"]
    return [rng.choice(accidentals) + rng.choice(pitches) + rng.choice(lengths) for _ in range(count)]


def lines(items: list[str]) -> str:
    return "\n".join(" ".join(items[at : at + 16]) for at in range(0, len(items), 16))


def array(count: int) -> str:
    rng = random.Random(1)
    tuples = [f"({rng.randrange(128)}, {rng.randrange(1, 4)}, {rng.randrange(1, 3)})," for _ in range(count)]
    return f"pub const PIECE: [(u8, u32, u32); {count}] = [{lines(tuples)}];"


def literal(form: str, items: list[str]) -> str:
    return f"use musikla::{{compose::*, prelude::*}}; pub fn piece() -> Music {{ music!{form % lines(items)} }}"


def checked_piece(phrases: int) -> str:
    """Each phrase has 100 notes in 20 bars, and is spliced once."""
    rng = random.Random(1)

    def bar() -> str:
        lengths = rng.sample(["", "", "/2", "3/2", "4"], 5)
        return " ".join(rng.choice(["", "", "", "^", "_"]) + rng.choice("CDEFGABcdefgab") + each for each in lengths)

    lets = [f"let p{n} = music! {{ {lines([bar() + ' ||' for _ in range(20)])} }};\n" for n in range(phrases)]
    whole = f"music! {{ S4/4 L/8 {lines([f'$p{n}' for n in range(phrases)])} }}"
    return f"use musikla::prelude::*;\n#[musikla::checked]\npub fn piece() -> Music {{ {''.join(lets)} {whole} }}"


def compiler(bench: Bench, cargo: str, *options: str) -> Callable[[str, str], Command]:
    """Runs the compiler as that cargo command does, with the macro unoptimised, but without cargo's own time."""
    built = artifacts(f"{cargo} -q -p musikla --no-default-features")
    library = next(Path(each["filenames"][0]) for each in built if each["target"]["name"] == "musikla")
    folder = library.parent if library.parent.name == "deps" else library.parent / "deps"
    sysroot = subprocess.check_output(["rustc", "--print", "sysroot"], cwd=ROOT, text=True).strip()
    # A piece with a warning would not have been checked to its end.
    common = ["--edition=2024", "--crate-type=lib", "--deny=deprecated", "--allow=unused", *options]
    command: Command = [Path(sysroot, "bin/rustc"), *common, "--extern", f"musikla={library}", "-L", folder]
    return lambda name, source: [*command, bench.write(f"{name}.rs", source)]


def compared(work: str, ours: Cost, peer: str, theirs: Cost, goal: float) -> Row:
    ratio = ours.wall / theirs.wall
    cells = seconds(ours.wall), f"{peer}: {seconds(theirs.wall)}", f"{ratio:.2f} times as long"
    return beside(work, *cells, f"at most {goal}", ratio <= goal)


def check(bench: Bench) -> Iterator[Row]:
    rustc = compiler(bench, "check", "--emit=metadata")
    sources: list[tuple[str, Callable[[int], str], float]] = [
        ("`music! { … }`", lambda count: literal("{ %s }", random_notes(count)), 1.5),
        ('`music!("…")`', lambda count: literal('("%s")', random_notes(count)), 1.5),
        ("a checked piece of 100-note phrases", lambda count: checked_piece(count // 100), 3),
    ]
    for name, source, goal in sources:
        theirs, ours, longer = bench.in_turns(
            rustc("array", array(10_000)), rustc("short", source(10_000)), rustc("long", source(100_000))
        )
        yield compared(f"Checking 10,000 notes in {name}", ours, "a `const` array", theirs, goal)
        yield grown(f"Checking {name}: 10,000 → 100,000 notes", ours, longer, is_streamed=False)


def release(bench: Bench) -> Iterator[Row]:
    rustc = compiler(bench, "build --release", "-Copt-level=3")
    notes = random_notes(1500)
    kinds = {
        "groups": [f"(V{n % 128} {note})" for n, note in enumerate(notes)],
        "parallels": [f"({note} | {other})" for note, other in zip(notes, reversed(notes))],
        "calls of `cc`": [f"cc({n // 128}, {n % 128})" for n in range(len(notes))],
        "calls of `staccato`": [f"staccato({note})" for note in notes],
    }
    for name, items in kinds.items():
        theirs, ours = bench.in_turns(rustc("plain", literal("{ %s }", notes)), rustc("ours", literal("{ %s }", items)))
        yield compared(f"A release build of 1,500 {name}", ours, "1,500 plain notes", theirs, 5)


def clean_builds(bench: Bench) -> Iterator[Row]:
    """Builds a small game outside the workspace, from nothing and with no compiler cache."""
    game = bench.folder / "game"
    (game / "src").mkdir(parents=True)
    (game / "src/main.rs").write_text(GAME)
    environment = {**os.environ, "RUSTC_WRAPPER": "", "CARGO_TARGET_DIR": str(game / "target")}
    for name, defaults in [("Smallest: `default-features = false`", "false"), ("Default features", "true")]:
        (game / "Cargo.toml").write_text(
            '[package]\nname = "game"\nedition = "2024"\n[workspace]\n[dependencies]\n'
            f"musikla = {{ path = '{ROOT / 'musikla'}', default-features = {defaults} }}\n"
        )
        shutil.copy(ROOT / "Cargo.lock", game)
        subprocess.run(["cargo", "fetch", "-q"], cwd=game, check=True)
        cells = []
        for profile in ["dev", "release"]:
            start, before = time.perf_counter(), os.times()
            built = artifacts(f"build -q --profile {profile}", cwd=game, env=environment)
            wall, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])
            cells.append(f"{wall:.0f} s ({cpu:.0f} s of CPU)")
            shutil.rmtree(game / "target")
        crates = len({each["package_id"] for each in built}) - 1
        yield Row(BUILDS, (name, str(crates), *cells))
