"""Runs a script with the Python Musikla, without sound or display.

Usage: peer.py FILE.mkl
Prints `first` at the first note, then the count of notes and the seconds that parsing and evaluating took.
"""

import asyncio
import configparser
import os
import sys
import time
import types
import warnings


class Absent(types.ModuleType):
    """Stands in for a module that needs a device. Unlike `unittest.mock`, it adds nothing to the start-up."""

    def __getattr__(self, name):
        if name.startswith("__"):
            raise AttributeError(name)
        return Absent(name)

    def __call__(self, *arguments, **keywords):
        return self


async def run(path):
    warnings.simplefilter("ignore")
    for name in ("pyfluidsynth", "pynput", "pynput.keyboard", "pynput.mouse"):
        sys.modules[name] = Absent(name)
    from musikla.script import Script  # isort: skip (the other modules import each other in a circle)
    from musikla.core.events import NoteEvent
    from musikla.parser.abstract_syntax_tree.expressions.object_literal_node import (
        Object,
    )

    # The original prints an error and carries on.
    def stop(_script, error):
        raise error

    Script.print_error = stop
    config = configparser.ConfigParser()
    config.add_section("Musikla")
    script = Script(config=config, symbols={"sys\\args": [], "sys\\vars": Object([])})

    count, start = 0, time.perf_counter()
    with open(path, encoding="utf-8") as source:
        tree = script.parser.parse(source.read(), file=path)
    for event in script.eval(tree, locals={"__file__": path, "__dir__": os.path.dirname(path)}):
        if isinstance(event, NoteEvent):
            if count == 0:
                print("first", flush=True)
            count += 1
    print(f"notes {count} seconds {time.perf_counter() - start:.6f}")


asyncio.run(run(os.path.abspath(sys.argv[1])))
