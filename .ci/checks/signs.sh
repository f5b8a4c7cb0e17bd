#!/usr/bin/env bash
# MusicXML from other programs, saved as MusicXML again, keeps its signs, staves and onsets.
set -euo pipefail
read -ra flags <<< "${CARGO_FLAGS:---workspace --all-features}"
typed=(tools/judge/{signs*,schema,repeats}.py)

ruff check --quiet --no-cache --line-length 120 --select E,F,I,UP --config 'src = ["tools/judge"]' "${typed[@]}"
mypy --strict --follow-imports silent --cache-dir target/mypy "${typed[@]}"
cargo build "${flags[@]}" --bin musikla
python3 tools/judge/signs.py music21 --program "${CARGO_TARGET_DIR:-target}/debug/musikla"
