"""KAUH: recordings whose names say all, as in BP1_Asthma,I E W,P L L,70,M."""

import re
from collections.abc import Sequence
from pathlib import Path

from ..dataset import Clip, Dataset
from ..search import warn_unlabelled
from ..sites import usual_site

CREDIT = "KAUH: Fraiwan et al., doi:10.17632/jwyy9np4gv.3"

_STEM = re.compile(r"([BDE])P(\d+)_[^,]*,([^,]+),([^,]*),[^,]*,[^,]*", re.IGNORECASE)
_FILTERS = {"B": "bell", "D": "diaphragm", "E": "extended"}
_PHASES = {"I", "E"}  # inspiratory and expiratory
_SOUNDS = {
    "N": "normal",
    "C": "crackle",
    "CREP": "crackle",
    "W": "wheeze",
    "B": "bronchial",
    "BRONCHIAL": "bronchial",
}


def read(root: Path, recordings: Sequence[Path]) -> Dataset | None:
    clips = {path: clip for path in recordings if (clip := _clip(path))}
    if not clips:
        return None
    warn_unlabelled(root, [path.name for path in recordings if path not in clips])
    return Dataset("KAUH", list(clips.values()), CREDIT, coarser={"bronchial": None})


def identify(path: Path) -> Clip | None:
    """An unlabelled clip, if the name is one of this data set's."""
    if not (match := _STEM.fullmatch(path.stem)):
        return None
    recorder, site = f"Litt3200 {_FILTERS[match[1].upper()]}", usual_site(match[4].strip())
    return Clip(path, "", f"kauh-{int(match[2])}", recorder=recorder, site=site)


def _clip(path: Path) -> Clip | None:
    if not (match := _STEM.fullmatch(path.stem)):
        return None
    codes = set(match[3].upper().split()) - _PHASES
    if not codes or not codes <= _SOUNDS.keys():
        return None
    sounds = {_SOUNDS[code] for code in codes}
    added = sounds & {"crackle", "wheeze"}
    label = "both" if len(added) == 2 else min(added or sounds)
    recorder = f"Litt3200 {_FILTERS[match[1].upper()]}"
    return Clip(path, label, f"kauh-{int(match[2])}", recorder=recorder)
