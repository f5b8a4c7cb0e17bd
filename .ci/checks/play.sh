#!/usr/bin/env bash
# The player on real servers: PulseAudio for a sound card, and JACK for odd cards and MIDI ports.
set -euo pipefail
read -ra flags <<< "${CARGO_FLAGS:---workspace --all-features}"

folder=$(mktemp -d)
export MUSIKLA_TEST_SERVERS=$folder XDG_RUNTIME_DIR=$folder PULSE_SERVER=unix:$folder/pulse.sock
export PULSE_COOKIE=$folder/cookie ALSA_CONFIG_PATH=$folder/alsa.conf
export JACK_DEFAULT_SERVER=musikla-play-$$ JACK_NO_START_SERVER=1 JACK_NO_AUDIO_RESERVATION=1

# Synchronous mode loses no message when a busy machine makes a client late.
jackd -n "$JACK_DEFAULT_SERVER" -r -S -t 5000 -d dummy -r 8000 -p 256 -P 6 > "$folder/jack.log" 2>&1 &
jack=$!
trap 'kill $jack; wait $jack || true; rm -rf "$folder"' EXIT
jack_wait -w -t 20 > /dev/null 2>&1

# JACK fixes a card's rate and channels. Each card copies what it is sent to a file named by them.
cat > "$ALSA_CONFIG_PATH" <<END
pcm.!default { type pulse }
pcm.narrow {
    type file; format raw; file "$folder/%r-%c-%f.raw"; hint { show on; description "Narrow" }
    slave.pcm { type lfloat; slave { format FLOAT_LE; pcm { type jack; playback_ports.0 system:playback_1 } } }
}
pcm.wide {
    type file; format raw; file "$folder/%r-%c-%f.raw"; hint { show on; description "Wide" }
    slave.pcm { type jack; playback_ports { $(for n in 1 2 3 4 5 6; do echo "$((n - 1)) system:playback_$n"; done) } }
}
END

# The tests start and end PulseAudio themselves, one at a time, since one of them must lose it.
cargo test "${flags[@]}" --test play -- --include-ignored --test-threads=1 devices hosts

target/debug/examples/game --render "$folder/game.wav" | tee "$folder/game.txt"
diff <(awk '/bar line/ { print $1, $2 }' "$folder/game.txt") - <<'END'
0:00.000 calm
0:04.000 danger
0:08.000 calm
0:10.000 victory
END
sox "$folder/game.wav" -n stat 2>&1 | awk '/RMS +amplitude/ { loud = $3 > 0.01 } END { exit !loud }'
