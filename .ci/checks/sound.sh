#!/usr/bin/env bash
# Audio files, samples and real fonts, judged by sox, flac, oggenc, lame and FluidSynth.
set -euo pipefail

# shellcheck disable=SC2086
cargo test ${CARGO_FLAGS:---workspace --all-features} --test sound -- --ignored
