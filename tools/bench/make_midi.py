#!/usr/bin/env python3
"""Write the two benchmark pieces, dense.mid and sparse.mid (180 s each, repeatable).

Usage: make_midi.py [output directory] [bars, 90 by default]
"""
import random
import struct
import sys
from pathlib import Path

Q = 480  # ticks per quarter; 4/4 at 120 bpm
BARS = int(sys.argv[2]) if len(sys.argv) > 2 else 90
BAR = 4 * Q
CHORDS = [(0, 4, 7), (9, 12, 16), (5, 9, 12), (7, 11, 14)]


def vlq(n):
    out = [n & 127]
    while n := n >> 7:
        out.append(n & 127 | 128)
    return bytes(reversed(out))


def track(events):
    body, now = b"", 0
    for tick, _, data in sorted(events, key=lambda e: e[:2]):
        body += vlq(tick - now) + bytes(data)
        now = tick
    body += vlq(BARS * BAR - now) + b"\xff\x2f\x00"
    return b"MTrk" + struct.pack(">I", len(body)) + body


def part(rng, ch, program, base, step, length, width, chorus=0):
    ev = [(0, 0, [0xC0 | ch, program])]
    for cc, v in ((7, 80), (10, 24 + ch * 7), (91, 50), (93, chorus)):
        ev.append((0, 0, [0xB0 | ch, cc, v]))
    for i, t in enumerate(range(0, BARS * BAR, step)):
        chord = CHORDS[t // BAR % 4]
        if ch == 9:
            keys = [42] + {0: [36], 4: [38]}.get(i % 8, [])
        else:
            keys = [base + chord[(i + j) % 3] + 12 * (j // 3) for j in range(width)]
        for k in keys:
            ev.append((t, 2, [0x90 | ch, k, rng.randint(60, 100)]))
            ev.append((min(t + length, BARS * BAR), 1, [0x80 | ch, k, 0]))
    return track(ev)


def write(path, parts):
    rng = random.Random(1)
    tracks = [track([(0, 0, b"\xff\x51\x03\x07\xa1\x20")])] + [part(rng, *p) for p in parts]
    path.write_bytes(b"MThd" + struct.pack(">IHHH", 6, 1, len(tracks), Q) + b"".join(tracks))


out = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
write(out / "dense.mid", [
    # channel, program, base key, step, length, notes at once, chorus send
    (0, 0, 60, Q, Q - 20, 3), (1, 48, 48, BAR, BAR - 20, 4, 30), (2, 33, 36, Q // 2, Q // 2 - 20, 1),
    (3, 25, 52, Q // 2, Q - 20, 1), (4, 61, 55, 2 * Q, Q, 3), (5, 73, 72, Q // 2, Q // 2 - 20, 1),
    (6, 52, 60, BAR, BAR - 20, 3, 30), (7, 11, 72, Q, Q - 20, 1), (8, 19, 48, BAR, BAR - 20, 3),
    (9, 0, 0, Q // 4, Q // 8, 1), (10, 40, 67, Q, Q - 20, 1), (11, 42, 43, 2 * Q, 2 * Q - 20, 1),
])
write(out / "sparse.mid", [(0, 0, 67, Q, Q - 20, 1), (0, 0, 43, BAR, BAR - 20, 2)])
