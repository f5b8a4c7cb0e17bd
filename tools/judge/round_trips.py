"""Saves public files in each format that Musikla also reads, and as Rust, and compares the notes."""

import argparse
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import corpus

TOLERANCE_MS = 1.0
SOURCE_TEXT = ["mkl", "rs"]
# A score rounds a performance to note values, so only written music is saved as one.
PERFORMED = ["mid"] + SOURCE_TEXT
WRITTEN = PERFORMED + ["abc", "musicxml", "mxl"]
SOURCES = [(corpus.midi, PERFORMED), (corpus.abc, WRITTEN), (corpus.musicxml, WRITTEN), (corpus.guitar_pro, WRITTEN)]
SAVE = """
fn save(music: musikla::Music, name: &str) {
    if let Err(error) = music.save(format!("{name}.rs.notes")) {
        std::fs::write(format!("{name}.error"), error.to_string()).unwrap();
    }
}
"""


def spread(paths, count, most_bytes):
    """So many files, evenly over the corpus. An archive unpacks to about twenty times its size."""
    small = [path for path in paths if path.stat().st_size * (20 if path.suffix == ".mxl" else 1) < most_bytes]
    return small[:: max(1, len(small) // count)][:count]


def convert(program, source, targets):
    """The program's complaint, or None."""
    outputs = [word for target in targets for word in ("-o", target)]
    done = subprocess.run([program, source, *outputs], capture_output=True, encoding="utf-8", check=False)
    if done.returncode not in (0, 1):
        sys.exit(f"{source}: the program crashed\n{done.stderr}")
    errors = [line for line in done.stderr.splitlines() if not line.startswith("warning")]
    return " ".join(errors)[:200] if done.returncode else None


def notes(listing, kind):
    """Rows of key, program, start and length. Only source text keeps the length of every drum stroke."""
    lines = [line.split() for line in listing.read_text().splitlines() if not line.startswith("cc")]
    return sorted(
        (int(key), int(program), float(start), float(length) if program != "0" or kind in SOURCE_TEXT else 0.0)
        for start, length, key, _, program in lines
    )


def difference(saved, loaded):
    """The first note that is not kept, in words, or None."""
    # Rounding may swap two notes that start together.
    order = lambda row: (*row[:2], round(row[2] / TOLERANCE_MS / 2 + 0.123), row[3])
    for before, after in zip(sorted(saved, key=order), sorted(loaded, key=order)):
        if before[:2] != after[:2] or any(abs(a - b) > TOLERANCE_MS for a, b in zip(before[2:], after[2:])):
            return f"{before} became {after}; {len(saved)} notes became {len(loaded)}"
    return None if len(saved) == len(loaded) else f"{len(saved)} notes became {len(loaded)}"


def run_rust(library, folder, names):
    """Compiles the printed files as modules of one program, which saves the notes of each."""
    modules = "".join(f"mod {name};\n" for name in names)
    calls = "".join(f'    save({name}::piece(), "{name}");\n' for name in names)
    (folder / "main.rs").write_text(f"{modules}{SAVE}fn main() {{\n{calls}}}\n")
    linking = ["--extern", f"musikla={library}", "-L", library.parent / "deps"]
    subprocess.run(["rustc", "--edition", "2024", "-Dwarnings", *linking, "main.rs"], cwd=folder, check=True)
    subprocess.run([folder / "main"], cwd=folder, check=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="the folder with musikla and libmusikla.rlib")
    parser.add_argument("--files", type=int, default=25, help="how many files of each format")
    parser.add_argument("--most-bytes", type=int, default=100_000, help="leave out larger files")
    parser.add_argument("--only", action="append", choices=WRITTEN, help="one format to save; may be repeated")
    options = parser.parse_args()
    build = options.build.resolve()
    tried, kept = Counter(), Counter()

    def record(source, kind, problem):
        tried[kind] += 1
        kept[kind] += problem is None
        if problem:
            print(f"  {source.parent.name}/{source.name} as .{kind}: {problem}", flush=True)

    with tempfile.TemporaryDirectory() as scratch:
        folder, printed = Path(scratch), {}
        chosen = [(path, kinds) for files, kinds in SOURCES for path in spread(files(), options.files, options.most_bytes)]
        for index, (source, kinds) in enumerate(chosen):
            name = f"piece{index}"
            original = folder / f"{name}.notes"
            if convert(build / "musikla", source, [original]) or not original.read_text():
                continue
            for kind in (kind for kind in kinds if kind in (options.only or WRITTEN)):
                saved, listing = folder / f"{name}.{kind}", folder / f"{name}.{kind}.notes"
                problem = convert(build / "musikla", source, [saved])
                if kind == "rs" and not problem:
                    printed[name] = source
                    continue
                problem = problem or convert(build / "musikla", saved, [listing])
                record(source, kind, problem or difference(notes(original, kind), notes(listing, kind)))
        if printed:
            run_rust(build / "libmusikla.rlib", folder, printed)
        for name, source in printed.items():
            if (folder / f"{name}.error").exists():
                record(source, "rs", (folder / f"{name}.error").read_text())
                continue
            before, after = (notes(folder / f"{name}{ending}", "rs") for ending in (".notes", ".rs.notes"))
            record(source, "rs", difference(before, after))
    for kind in tried:
        print(f".{kind}: {kept[kind]} of {tried[kind]} keep their notes")
    sys.exit(not tried or kept != tried)


if __name__ == "__main__":
    main()
