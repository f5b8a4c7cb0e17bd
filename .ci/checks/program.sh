#!/usr/bin/env bash
# The program on a terminal (tmux), a sound card (PulseAudio) and MIDI ports (JACK).
set -euo pipefail
read -ra flags <<< "${CARGO_FLAGS:---workspace --all-features}"

folder=$(mktemp -d)
export XDG_RUNTIME_DIR=$folder PULSE_SERVER=unix:$folder/pulse.sock PULSE_COOKIE=$folder/cookie
export ALSA_CONFIG_PATH=$folder/alsa.conf
export JACK_DEFAULT_SERVER=musikla-program-$$ JACK_NO_START_SERVER=1 JACK_NO_AUDIO_RESERVATION=1
echo 'pcm.!default { type pulse; hint { show on; description "Pulse" } }' > "$ALSA_CONFIG_PATH"

HOME=$folder pulseaudio -n --daemonize=no --exit-idle-time=-1 --use-pid-file=no --disable-shm \
    -L "module-native-protocol-unix socket=$folder/pulse.sock auth-anonymous=1" \
    -L "module-null-sink sink_name=card norewinds=1" 2> "$folder/pulse.log" &
pulse=$!
jackd -n "$JACK_DEFAULT_SERVER" -r -S -t 5000 -d dummy -r 8000 -p 256 > "$folder/jack.log" 2>&1 &
jack=$!
trap 'kill $pulse $jack; wait || true; rm -rf "$folder"' EXIT
jack_wait -w -t 20 > /dev/null 2>&1
for _ in $(seq 200); do pactl info > /dev/null 2>&1 && break; sleep 0.1; done

cargo test "${flags[@]}" --test program -- --ignored --test-threads=1 "$@"
