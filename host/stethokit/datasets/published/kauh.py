"""KAUH: recordings whose names say all, as in BP1_Asthma,I E W,P L L,70,M.

That is the filter and the patient, the diagnosis, the sound, the site, the age and the sex.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...base.files import PathLike
from ..dataset import Clip, Dataset
from ..search import audio_by_stem, warn_unlabelled
from ..sites import site_named
from . import recording
from .recording import lung_label, whole_clips

CREDIT = "KAUH: Fraiwan et al., doi:10.17632/jwyy9np4gv.3"

_NAME = re.compile(r"(?:([BDE])P|P(?=\d))(\d{0,9})_(.*,.*)", re.IGNORECASE)
_RECORDERS = {"B": "Litt3200 bell", "D": "Litt3200 diaphragm", "E": "Litt3200 extended"}
_FIELDS = 5
_PHASES = {"I", "E"}  # inspiratory and expiratory
_SOUNDS = {
    "N": "normal",
    "C": "crackle",
    "CREP": "crackle",
    "W": "wheeze",
    "B": "bronchial",
    "BRONCHIAL": "bronchial",
}


@dataclass(frozen=True, kw_only=True)
class Recording(recording.Recording):
    diagnosis: str


def read(root: Path, paths: Sequence[Path]) -> Dataset | None:
    if not (clips := whole_clips(filter(None, map(_recording, paths)))):
        return None
    labelled = {clip.path for clip in clips}
    warn_unlabelled(root, [path.name for path in paths if path not in labelled])
    return Dataset("KAUH", clips, CREDIT, coarser={"bronchial": None})


def recordings(root: PathLike) -> list[Recording]:
    """A patient has three: the same sound through each of the stethoscope's filters."""
    return list(filter(None, map(_recording, audio_by_stem(Path(root)).values())))


def identify(path: Path) -> Clip | None:
    """An unlabelled clip, if the name is one of this data set's."""
    return found.clip() if (found := _recording(path)) else None


def _recording(path: Path) -> Recording | None:
    if not (name := _NAME.fullmatch(path.stem)):
        return None
    fields = [field.strip() for field in name[3].split(",")]
    if len(fields) < _FIELDS and not _label(fields[1]):  # it is the diagnosis that is left out
        fields.insert(0, "")
    return Recording(
        path=path,
        patient=f"kauh-{int(name[2])}" if name[2] else path.stem,
        recorder=_RECORDERS.get((name[1] or "").upper(), "Litt3200"),
        site=site_named(fields[2]) if len(fields) > 2 and " " in fields[2] else None,
        label=_label(fields[1]),
        diagnosis=fields[0],
    )


def _label(field: str) -> str | None:
    codes = set(field.upper().split()) - _PHASES
    return lung_label(_SOUNDS[code] for code in codes) if codes <= _SOUNDS.keys() else None
