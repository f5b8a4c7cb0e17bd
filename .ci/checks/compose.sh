#!/usr/bin/env bash
# Chords, scales and intervals in all keys, and tab staves, judged by music21.
set -euo pipefail

# shellcheck disable=SC2086 # several words
cargo test ${CARGO_FLAGS:---workspace --all-features} --test compose -- --ignored
