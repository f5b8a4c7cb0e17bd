"""Keeps the judges' answers on disk, since they take far longer than our readers."""

import hashlib
import json
import os
from pathlib import Path

HOME = Path(os.environ.get("MUSIKLA_JUDGE_DIR", Path(__file__).resolve().parents[2] / "target" / "judge"))


def answer(judge, version, path, ask):
    """The result of `ask(path)`, or `{"refused": reason}`. Raise `version` when `ask` changes."""
    digest = hashlib.sha1(path.read_bytes()).hexdigest()
    kept = HOME / "answers" / f"{judge}-{version}" / f"{digest}.json"
    if kept.exists():
        return json.loads(kept.read_text())
    try:
        result = ask(path)
    except Exception as error:  # A judge may fail in any way on a file that it cannot read.
        result = {"refused": f"{type(error).__name__}: {error}"[:200]}
    kept.parent.mkdir(parents=True, exist_ok=True)
    partial = kept.with_suffix(f".{os.getpid()}")
    partial.write_text(json.dumps(result))
    partial.replace(kept)
    return json.loads(kept.read_text())
