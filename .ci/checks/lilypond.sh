#!/usr/bin/env bash
# LilyPond compiles our .ly files, and its MIDI has our notes. MUSIKLA_ALL_PIECES=1 takes every seed.
set -euo pipefail
read -ra flags <<< "${CARGO_FLAGS:---workspace --all-features}"

ruff check --quiet --no-cache --line-length 120 --select E,F,I,UP tools/judge/lilypond.py
mypy --strict --cache-dir target/mypy tools/judge/lilypond.py
cargo test "${flags[@]}" --test score -- --ignored --nocapture lilypond::
