"""SPRSound: a JSON file of events for each recording, named PATIENT_AGE_SEX_SITE_NUMBER."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from ...base.errors import StethoError
from ...base.files import PathLike
from ..dataset import Clip, Dataset
from ..request import Request
from ..search import files_under, named, paired, parse_each
from ..sites import usual_site
from ..summary import note_left_out
from ..text import read_text

CREDIT = "SPRSound: Zhang et al., IEEE TBioCAS 16(5):867-881, 2022"
COARSER = {
    "Normal": "normal",
    "Fine Crackle": "crackle",
    "Coarse Crackle": "crackle",
    "Wheeze": "wheeze",
    "Rhonchi": "wheeze",
    "Stridor": "wheeze",
    "Wheeze+Crackle": "both",
}

_STEM = r"\d+_[\d.]+_\d_p\d+_\d+"
_ANNOTATIONS = {
    name.lower(): name for name in ("Normal", "CAS", "DAS", "CAS & DAS", "Poor Quality")
}
_WHOLES = {"Normal": "normal", "DAS": "crackle", "CAS": "wheeze", "CAS & DAS": "both"}


class Event(NamedTuple):
    """In seconds."""

    start: float
    end: float
    label: str


class Recording(NamedTuple):
    path: Path
    patient: str
    annotation: str  # of the whole: Normal, CAS, DAS, CAS & DAS or Poor Quality
    events: list[Event]  # in order of time


def read(root: Path, request: Request) -> Dataset | None:
    if not (files := _annotation_files(root)):
        return None
    found, skipped = _recordings(request.audio or root, files)
    clips = [
        Clip(recording.path, label, recording.patient, start, end)
        for recording in found
        for start, end, label in recording.events
    ]
    wholes = [
        Clip(r.path, _WHOLES[r.annotation], r.patient) for r in found if r.annotation in _WHOLES
    ]
    note_left_out(sum(not r.events for r in found), "recording", "without events")
    return Dataset("SPRSound", clips, CREDIT, skipped, COARSER, "sprsound", wholes=wholes)


def recordings(root: PathLike) -> list[Recording]:
    """Every annotated recording, also those without events."""
    return _recordings(Path(root), _annotation_files(Path(root)))[0]


def identify(path: Path) -> Clip | None:
    """An unlabelled clip, if the name is one of this data set's."""
    if not re.fullmatch(_STEM, path.stem, re.IGNORECASE):
        return None
    patient, _, _, site, _ = path.stem.split("_")
    return Clip(path, "", patient, site=usual_site(site))


def _annotation_files(root: Path) -> list[Path]:
    return named(files_under(root, {".json"}), _STEM)


def _recordings(root: Path, files: list[Path]) -> tuple[list[Recording], int]:
    audio = paired(root, files)
    found = [
        Recording(audio[path], path.stem.partition("_")[0], *annotation)
        for path, annotation in parse_each(audio, _parse).items()
    ]
    return found, len(audio) - len(found)


def _parse(path: Path) -> tuple[str, list[Event]]:
    """The files give milliseconds, as strings, in any order."""
    try:
        entry = _lower_keys(json.loads(read_text(path)))
        whole = entry.get("record_annotation") or entry.get("recording_annotation") or ""
        whole = " ".join(whole.split())
        events = sorted(_event(_lower_keys(event)) for event in entry["event_annotation"] or [])
        return _ANNOTATIONS.get(whole.lower(), whole), events
    except KeyError as error:
        raise StethoError(f"{path}: {error} is missing") from None
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        raise StethoError(f"{path}: not an SPRSound annotation: {error}") from None


def _lower_keys(entry: Any) -> dict[str, Any]:
    return {key.strip().lower(): value for key, value in entry.items()}


def _event(event: dict[str, Any]) -> Event:
    start, end = (float(str(event[key]).replace(",", ".")) / 1000 for key in ("start", "end"))
    if not 0 <= start < end < 1e9:
        raise ValueError(f"an event runs from {event['start']} to {event['end']} ms")
    if not (label := " ".join((event["type"] or "").split()).title()):
        raise ValueError("an event has no type")
    return Event(start, end, label)
