#!/usr/bin/env bash
# Scores, judged by xmllint, music21 and abc2midi, and drawn by abcm2ps and by abcjs in Chromium.
set -euo pipefail
read -ra flags <<< "${CARGO_FLAGS:---workspace --all-features}"

npm install --prefix tools/judge --no-package-lock --no-audit --no-fund --silent
# This builds the program, which the browser's test runs with --watch.
cargo test "${flags[@]}" --test program --no-run
cargo test "${flags[@]}" --test score -- --ignored --nocapture --skip lilypond:: "$@"
