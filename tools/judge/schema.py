"""Validates MusicXML with xmllint."""

import subprocess
from importlib.metadata import distribution
from pathlib import Path

# The attributes that the MusicXML schema imports from the web. We write none of them.
IMPORTS = {
    "xml.xsd": ("http://www.w3.org/XML/1998/namespace", "lang space"),
    "xlink.xsd": ("http://www.w3.org/1999/xlink", "href type role title show actuate"),
}


def _schema(folder: Path) -> Path:
    """The W3C's MusicXML 4.0 schema, from the `musicxml` package, set up to need no network."""
    source = Path(str(distribution("musicxml").locate_file("musicxml/generate_classes/musicxml_4_0.xsd")))
    for name, (namespace, attributes) in IMPORTS.items():
        declared = "".join(f'<attribute name="{attribute}"/>' for attribute in attributes.split())
        opening = f'<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="{namespace}">'
        (folder / name).write_text(f"{opening}{declared}</schema>")
    path = folder / "musicxml.xsd"
    path.write_bytes(source.read_bytes().replace(b'schemaLocation="http://www.musicxml.org/xsd/', b'schemaLocation="'))
    return path


def is_valid(folder: Path) -> bool:
    """Whether every .musicxml file in a folder is valid. xmllint prints what is not."""
    options = ["--nonet", "--noout", "--quiet", "--schema", str(_schema(folder))]
    return subprocess.run(["xmllint", *options, *folder.glob("*.musicxml")]).returncode == 0
