#!/usr/bin/env bash
# Plays keyboards with real events: through tmux, on an X display, and over JACK.
set -euo pipefail
cd "$(dirname "$0")/../.."

scratch=$(mktemp -d)
servers=()
trap 'kill "${servers[@]}" 2>/dev/null; wait; rm -rf "$scratch"' EXIT

Xvfb -displayfd 3 -screen 0 800x600x24 -nolisten tcp -noreset 3>"$scratch/display" 2>"$scratch/x.log" &
servers+=($!)
for _ in $(seq 300); do [ -s "$scratch/display" ] && break || sleep 0.1; done
[ -s "$scratch/display" ] || { cat "$scratch/x.log"; exit 1; }
DISPLAY=:$(cat "$scratch/display")
export DISPLAY MUSIKLA_TEST_DISPLAY=$DISPLAY

export JACK_DEFAULT_SERVER=musikla-keyboard JACK_NO_START_SERVER=1 JACK_NO_AUDIO_RESERVATION=1
# Synchronous, so that a busy machine delays messages instead of dropping them.
jackd -n "$JACK_DEFAULT_SERVER" -r -S -t 5000 -d dummy -r 48000 -p 1024 >"$scratch/jack.log" 2>&1 &
servers+=($!)
jack_wait -w -t 30 >/dev/null 2>&1 || { cat "$scratch/jack.log"; exit 1; }

cargo test --workspace --all-features --test keyboard -- --ignored
