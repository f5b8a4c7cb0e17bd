#!/usr/bin/env bash
# A sample of the public MIDI, ABC, MusicXML and Guitar Pro files: compared with their judges, then
# saved in every format that we also read, and as Rust that must compile.
set -euo pipefail
read -ra flags <<< "${CARGO_FLAGS:---workspace --all-features}"
build=${CARGO_TARGET_DIR:-target}/debug

cargo build "${flags[@]}" --lib --bins --example list_notes
python3 tools/judge/compare.py --program "$build/examples/list_notes" --quick --verbose
python3 tools/judge/round_trips.py --build "$build" --files 5 --most-bytes 20000
