"""What Musikla costs the compiler: a long `music!`, and a clean build."""

import os
import random
import shutil
import subprocess
import time
from pathlib import Path

from measure import ROOT, artifacts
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


def random_notes(count):
    rng = random.Random(1)
    pitches = ["C,", "G,", *"CDEFGABcdefgab"]
    accidentals, lengths = ["", "", "", "^", "_"], ["", "2", "/2", "3/2"]
    return [rng.choice(accidentals) + rng.choice(pitches) + rng.choice(lengths) for _ in range(count)]


def lines(items):
    return "\n".join(" ".join(items[at : at + 16]) for at in range(0, len(items), 16))


def array(count):
    rng = random.Random(1)
    tuples = [f"({rng.randrange(128)}, {rng.randrange(1, 4)}, {rng.randrange(1, 3)})," for _ in range(count)]
    return f"pub const PIECE: [(u8, u32, u32); {count}] = [{lines(tuples)}];"


def literal(form, count):
    return f"pub fn piece() -> musikla::Music {{ musikla::music!{form % lines(random_notes(count))} }}"


def check(bench):
    """Runs the compiler as `cargo check` does, with the macro unoptimised, but without cargo's own time."""
    built = artifacts("check -q -p musikla --no-default-features")
    library = next(Path(each["filenames"][0]) for each in built if each["target"]["name"] == "musikla")
    sysroot = subprocess.check_output(["rustc", "--print", "sysroot"], cwd=ROOT, text=True).strip()

    def rustc(name, source):
        command = [Path(sysroot, "bin/rustc"), "--edition=2024", "--crate-type=lib", "--emit=metadata"]
        return [*command, "--extern", f"musikla={library}", "-L", library.parent, bench.write(f"{name}.rs", source)]

    for name, form in [("`music! { … }`", "{ %s }"), ('`music!("…")`', '("%s")')]:
        theirs, ours, longer = bench.in_turns(
            rustc("array", array(10_000)), rustc("short", literal(form, 10_000)), rustc("long", literal(form, 100_000))
        )
        ratio = ours.wall / theirs.wall
        cells = seconds(ours.wall), f"a `const` array: {seconds(theirs.wall)}", f"{ratio:.2f} times as long"
        yield beside(f"Checking 10,000 notes in {name}", *cells, "at most 3", ratio <= 3)
        yield grown(f"Checking {name}: 10,000 → 100,000 notes", ours, longer, is_streamed=False)


def clean_builds(bench):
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
