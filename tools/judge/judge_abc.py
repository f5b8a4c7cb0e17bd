"""What abc2midi plays for each tune of an ABC file."""

import re
import subprocess
import tempfile
from pathlib import Path

import judge_midi

# abc2midi performs: it rolls chords, swings hornpipes and turns ornaments into extra notes.
# We read what is written, so it is asked to do the same.
AS_WRITTEN = b"%%MIDI chordattack 0\n"
RHYTHM_FIELD = re.compile(rb"(?m)^R:.*\n")
FIELD_OR_COMMENT = re.compile(rb"[A-Za-z+]:|%")
ORNAMENT = re.compile(rb'("[^"]*"|\[[A-Za-z]:[^\]]*\]|%.*)|!(?:trill|roll)!|(![\w.()<>+]+!)|[~TR]')


def tunes(path):
    """The text of each tune, as bytes."""
    text = path.read_bytes().replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return re.split(rb"(?m)^(?=X:)", text)[1:]


def ask(path):
    """For each tune, its notes as written and as performed, or None if abc2midi finds an error."""
    answers = []
    for tune in tunes(path):
        performed = _play(tune)
        answers.append(performed and {"performed": performed, "written": _play(_plain(tune))})
    return answers


def _plain(tune):
    lines = RHYTHM_FIELD.sub(b"", tune).splitlines(keepends=True)
    keep = lambda match: match[1] or match[2] or b""
    lines = [line if FIELD_OR_COMMENT.match(line) else ORNAMENT.sub(keep, line) for line in lines]
    key = next((index for index, line in enumerate(lines) if line.startswith(b"K:")), 0)
    return b"".join(lines[: key + 1] + [AS_WRITTEN] + lines[key + 1 :])


def _play(tune):
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "tune.abc"), Path(folder, "tune.mid")
        source.write_bytes(tune + b"\n")
        command = ["abc2midi", source, "-o", target, "-NGUI", "-NGRA", "-NFER"]
        said = subprocess.run(command, capture_output=True, timeout=60, check=False).stdout
        if b"Error" in said or not target.exists():
            return None
        return judge_midi.ask(target, early_ticks=1) or None
