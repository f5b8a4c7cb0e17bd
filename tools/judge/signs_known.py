"""The files of music21's corpus whose copies differ on purpose. Only the kind that is named is excused."""

from pathlib import Path

MADRIGALS = "3.1_old 3.2 3.4 3.12 4.1 4.2 4.3 4.4 4.5 4.6 4.7 4.8 4.9 4.16 4.17 4.18 5.1 5.2 5.3 5.6"

# The kind, the reason and the files.
KNOWN: list[tuple[str, str, list[str]]] = [
    (
        "onsets",
        "one voice overruns a bar with silence: the judge lengthens the bar, and we keep the meter",
        [
            "beethoven/opus18no1/movement2.mxl",
            "beethoven/opus18no1/movement4.mxl",
            "haydn/opus1no1/movement2.mxl",
            "haydn/opus74no1/movement3.mxl",
            *(f"monteverdi/madrigal.{number}.mxl" for number in MADRIGALS.split()),
        ],
    ),
    (
        "onsets",
        "one note of a chord outlasts its bar: the judge lengthens the bar, and we keep the meter",
        ["schubert/Lindenbaum.xml"],
    ),
    (
        "onsets",
        "a repeat opens at a right bar line while another is open: we close that one, and the judge does not",
        ["beethoven/opus18no3.mxl", "beethoven/opus18no4.mxl"],
    ),
    (
        "onsets",
        "a few notes have durations that no note value gives, and are rounded with a warning",
        ["beethoven/opus59no2/movement1.mxl", "beethoven/opus59no2/movement2.mxl"],
    ),
    (
        "tempo and rehearsal marks",
        "a metronome mark is drawn away from its tempo, and we print it where it takes effect",
        ["weber/concertino_clarinet.mxl"],
    ),
    (
        "tempo and rehearsal marks",
        "the mark `ca 72` keeps only its number, with a warning",
        ["webern/webern_dormi_jesu_op_16_no_2.mxl"],
    ),
    (
        "chord symbols",
        "five rare kinds, such as `tristan`, keep their text under another kind",
        ["demos/ComprehensiveChordSymbolsTestFile.mxl"],
    ),
]


def is_known(path: Path, kind: str) -> bool:
    return any(kind == own and path.match(f"corpus/{name}") for own, _, names in KNOWN for name in names)
