"""Rendering: to files beside FluidSynth, and in real time beside bare rustysynth."""

import filecmp
import os
import re
import subprocess
import sys
import wave

from measure import HERE, require
from tables import beside, faster, grown, seconds

FONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
BARS = 90
# The share of a core, in percent, that counts as next to none.
IDLE = 0.5


def piece(bench, name, bars=BARS):
    folder = bench.folder / f"{bars}-bars"
    if not folder.exists():
        folder.mkdir()
        subprocess.run([sys.executable, HERE / "make_midi.py", folder, str(bars)], check=True)
    return folder / f"{name}.mid"


def ours(bench, source, target="ours.wav"):
    return [bench.programs["musikla"], source, "--soundfont", FONT, "-o", target]


def fluidsynth(source, *options):
    return ["fluidsynth", "-niq", "-r", "44100", "-z", "4096", *options, "-F", "theirs.wav", FONT, source]


def row(work, our_cost, their_cost, goal):
    def describe(cost):
        return f"{seconds(cost.wall)} ({seconds(cost.cpu)} of CPU, {cost.megabytes:.0f} MB)"

    peer = f"FluidSynth: {describe(their_cost)}"
    return faster(work, describe(our_cost), peer, their_cost.wall / our_cost.wall, goal)


def require_whole(bench):
    for name in ["ours.wav", "theirs.wav"]:
        with wave.open(str(bench.folder / name)) as file:
            require(file.getnframes() >= 2 * BARS * 44_100, f"{name} is cut short")
            require(any(file.readframes(44_100)), f"{name} is silent")


def dense(bench):
    source = piece(bench, "dense")
    our_cost, default, two_cores = bench.in_turns(
        ours(bench, source), fluidsynth(source), fluidsynth(source, "-o", "synth.cpu-cores=2")
    )
    require_whole(bench)
    bench.once(["taskset", "-c", min(os.sched_getaffinity(0)), *ours(bench, source, "alone.wav")])
    is_same = filecmp.cmp(bench.folder / "ours.wav", bench.folder / "alone.wav", shallow=False)
    require(is_same, "the number of cores changed the samples")
    yield row("The dense piece to WAV", our_cost, default, goal=2)
    yield row("The same, with FluidSynth on two cores", our_cost, two_cores, goal=1.25)


def sparse(bench):
    source = piece(bench, "sparse")
    # A script, since a MIDI file is read whole.
    bars = "T120 L/4 V80; (G c e c | [G,,C,]4) * {}"
    short, long = (bench.write(f"{count}.mkl", bars.format(count)) for count in (BARS, 10 * BARS))
    our_cost, default = bench.in_turns(ours(bench, source), fluidsynth(source))
    require_whole(bench)
    yield row("The sparse piece to WAV", our_cost, default, goal=1.5)
    costs = bench.in_turns(ours(bench, short), ours(bench, long))
    yield grown("A WAV file of piano: 3 → 30 minutes", *costs, is_streamed=True)


def real_time(bench):
    output = bench.once([bench.programs["player_speed"], FONT]).output
    cases = re.findall(r"real time, (.+): ([\d.]+)% of a core; bare rustysynth ([\d.]+)%", output)
    require(cases, f"player_speed printed no figure:\n{output}")
    [loop] = re.findall(r"own loop: ([\d.]+)%", output)
    for case, *shares in cases:
        # Waking for each buffer is the host's cost, whatever fills it.
        our_share, bare = (f"{float(share) - float(loop):.2f}" for share in shares)
        ratio = float(our_share) / float(bare)
        if case == "silence":
            goal, is_met = f"under {IDLE}% of a core", float(our_share) < IDLE
        else:
            goal, is_met = "at most 1.05", ratio <= 1.05
        cells = f"{our_share}% of a core", f"bare rustysynth: {bare}%", f"{ratio:.2f} times the CPU"
        yield beside(f"Real time: {case}", *cells, goal, is_met)
