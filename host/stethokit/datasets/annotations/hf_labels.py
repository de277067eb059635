"""HF_Lung's label files: a line for each breath phase or sound, as in I 00:00:01.5 00:00:02.4."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..dataset import Clip, Span
from ..request import Request
from ..text import read_columns
from .tiers import Tiers

PHASES = {"I": "inhalation", "E": "exhalation"}
COARSER = {
    "Normal": "normal",
    "Crackle": "crackle",
    "Wheeze": "wheeze",
    "Rhonchi": "wheeze",
    "Stridor": "wheeze",
    "Wheeze+Crackle": "both",
}

# D is for discontinuous, and all those sounds are crackles.
_NAMES = {"i": "I", "e": "E", "d": "Crackle"} | {name.lower(): name for name in COARSER}
_LINE = rf"\"?({'|'.join(map(re.escape, _NAMES))})\"?[ \t;,]+\"?\d"


def recognises(head: str) -> bool:
    """From a file's first lines."""
    lines = [line.strip() for line in head.splitlines()[:20] if line.strip(" \t;,")]
    has_code = any(re.match(r"\"?[IED]\b", line) for line in lines)
    return has_code and all(re.match(_LINE, line, re.IGNORECASE) for line in lines)


def read(track: Path, recording: Path, request: Request) -> Tiers:
    found = segments(*phases_and_sounds(track))
    return {"": [Clip(recording, label, None, start, end) for start, end, label in found]}


def phases_and_sounds(path: Path) -> tuple[list[Span], list[Span]]:
    """Each in order of time."""
    phases, sounds = [], []
    for row in read_columns(path, ("label", "start", "end"), _LINE):
        name, start, end = row.choice("label", _NAMES), row.seconds("start"), row.seconds("end")
        if start is None or end is None or end < start:
            raise row.error(f"end ({row['end']}) is not after start ({row['start']})")
        if end > start and name in PHASES:
            phases.append(Span(start, end, PHASES[name]))
        elif end > start:
            sounds.append(Span(start, end, name))
    return sorted(phases), sorted(sounds)


def segments(phases: Sequence[Span], sounds: Sequence[Span]) -> list[Span]:
    """Each sound, and as Normal each phase without one. A crackle in a wheeze joins it."""
    found: list[Span] = []
    for sound in sounds:
        last = found[-1] if found and _overlap(found[-1], sound) else sound
        if COARSER[last.label] == COARSER[sound.label]:
            found.append(sound)
        else:
            found[-1] = Span(last.start, max(last.end, sound.end), "Wheeze+Crackle")
    clear = (phase for phase in phases if not any(_overlap(phase, sound) for sound in sounds))
    return sorted([*found, *(phase._replace(label="Normal") for phase in clear)])


def _overlap(first: Span, second: Span) -> bool:
    return first.start < second.end and second.start < first.end
