"""Builds our programs, and times commands."""

import functools
import json
import math
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]

Command = Sequence[object]


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    output: str

    def field(self, name: str) -> float:
        """The number that the program printed after this word."""
        words = self.output.split()
        return float(words[words.index(name) + 1])

    def as_reported(self) -> "Cost":
        """With the time that the program took by its own clock, which leaves out its start."""
        return self._replace(wall=self.field("seconds"))


def artifacts(arguments: str, cwd: Path = ROOT, env: dict[str, str] | None = None) -> list[dict[str, Any]]:
    """Runs cargo and returns its record of each thing that it built."""
    command = ["cargo", *arguments.split(), "--message-format=json-render-diagnostics"]
    output = subprocess.run(command, cwd=cwd, env=env, check=True, stdout=subprocess.PIPE).stdout
    return [each for each in map(json.loads, output.splitlines()) if each["reason"] == "compiler-artifact"]


def median(costs: Sequence[Cost]) -> Cost:
    wall, cpu, megabytes = map(statistics.median, zip(*(cost[:3] for cost in costs)))
    return Cost(wall, cpu, megabytes, costs[0].output)


class Bench:
    def __init__(self, folder: Path, rounds: int) -> None:
        self.folder, self.rounds = folder, rounds
        # An empty file of settings keeps the user's own out of the result.
        self.environment = {**os.environ, "MUSIKLA_CONFIG": str(self.write("musikla.ini", ""))}

    @functools.cached_property
    def programs(self) -> dict[str, str]:
        """Our programs by name, from one build so that the library is compiled once."""
        built = artifacts(
            "build -q --release --no-default-features -p musikla-cli --bin musikla"
            " -p musikla-tests --bench notes -p musikla-examples --example player_speed"
        )
        return {each["target"]["name"]: each["executable"] for each in built if each["executable"]}

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    def start(self, command: Command) -> subprocess.Popen[str]:
        words, pipe = list(map(str, command)), subprocess.PIPE
        return subprocess.Popen(
            words, cwd=self.folder, env=self.environment, stdin=subprocess.DEVNULL, stdout=pipe, text=True
        )

    def once(self, command: Command, with_memory: bool = True) -> Cost:
        peak, start = self.folder / "peak", time.perf_counter()
        # GNU time is the parent, since a child of this process would inherit its peak of memory.
        # It adds over a millisecond, so short runs whose memory is not reported go without.
        parent = ["/usr/bin/time", "-f", "%M", "-o", peak] if with_memory else []
        process = self.start([*parent, *command])
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        require(status == 0, f"failed: {' '.join(map(str, command))}")
        megabytes = int(peak.read_text()) / 1024 if with_memory else math.nan
        return Cost(wall, usage.ru_utime + usage.ru_stime, megabytes, output)

    def in_turns(
        self, *commands: Command, adjust: Callable[[Cost], Cost] = lambda cost: cost, with_memory: bool = True
    ) -> list[Cost]:
        """The median cost of each command. They take turns, so that a busy moment falls on all of them."""
        rounds = [[adjust(self.once(command, with_memory)) for command in commands] for _ in range(self.rounds)]
        return [median(costs) for costs in zip(*rounds)]


def require(condition: object, message: str) -> None:
    if not condition:
        sys.exit(f"error: {message}")
