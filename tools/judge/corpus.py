"""Finds the public test files, and fetches by package name those that are missing."""

import subprocess
import sys
import tarfile
from importlib.metadata import distribution
from pathlib import Path

from cache import HOME

OPENMSX = Path("usr/share/games/openttd/baseset/openmsx")
PYGUITARPRO = "0.11"


def _music21(folders: list[str], suffixes: set[str]) -> list[Path]:
    root = Path(str(distribution("music21").locate_file("music21")))
    return sorted(path for folder in folders for path in (root / folder).rglob("*") if path.suffix in suffixes)


def midi():
    folder = "/" / OPENMSX
    if not folder.is_dir():
        folder = HOME / "openmsx" / OPENMSX
    if not folder.is_dir():
        HOME.mkdir(parents=True, exist_ok=True)
        subprocess.run(["apt-get", "download", "openttd-openmsx"], cwd=HOME, check=True)
        subprocess.run(["dpkg", "-x", next(HOME.glob("openttd-openmsx*.deb")), HOME / "openmsx"], check=True)
    return sorted(folder.glob("*.mid")) + _music21(["midi", "omr"], {".mid"})


def abc():
    return _music21(["corpus"], {".abc"})


def musicxml() -> list[Path]:
    return _music21(["corpus", "musicxml/lilypondTestSuite"], {".mxl", ".xml", ".musicxml"})


def guitar_pro():
    folder = HOME / f"pyguitarpro-{PYGUITARPRO}" / "tests"
    if not folder.is_dir():
        download = ["download", "-q", "--no-deps", "--no-binary", "pyguitarpro", "-d", HOME]
        subprocess.run([sys.executable, "-m", "pip", *download, f"pyguitarpro=={PYGUITARPRO}"], check=True)
        folder.mkdir(parents=True)
        with tarfile.open(HOME / f"pyguitarpro-{PYGUITARPRO}.tar.gz") as archive:
            for member in archive:
                if member.isfile() and Path(member.name).suffix in {".gp3", ".gp4", ".gp5"}:
                    (folder / Path(member.name).name).write_bytes(archive.extractfile(member).read())
    return sorted(folder.glob("*.gp[345]"))
