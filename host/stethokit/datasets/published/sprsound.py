"""SPRSound: a JSON file of events for each recording, named PATIENT_AGE_SEX_SITE_NUMBER.

Its repository holds most recordings several times: by year, by task and by release.
"""

import filecmp
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...base.errors import StethoError
from ...base.files import PathLike
from ..dataset import Clip, Dataset, Span
from ..request import Request
from ..search import files_under, paired, parse_each
from ..sites import usual_site
from ..summary import note_left_out
from ..text import head, read_json
from . import recording
from .recording import lung_label, whole_clips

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

_NAME = re.compile(r"(\d*)_([\d.]*)_(\d?)_(p\d+)?_\d*", re.IGNORECASE)
_ANNOTATIONS = {
    name.lower(): name for name in ("Normal", "CAS", "DAS", "CAS & DAS", "Poor Quality")
}
_LABELS = {"Normal": "normal", "DAS": "crackle", "CAS": "wheeze", "CAS & DAS": "both"}


@dataclass(frozen=True, kw_only=True)
class Recording(recording.Recording):
    annotation: str  # Normal, CAS, DAS, CAS & DAS or Poor Quality; empty from 2024 on
    events: Sequence[Span]  # the segments, in the finer labels of COARSER
    subset: str  # such as train2022 or test2024


def read(root: Path, request: Request) -> Dataset | None:
    if not (files := _annotation_files(root)):
        return None
    found, skipped = _recordings(request.audio or root, files)
    clips = [r.clip(label, start, end) for r in found for start, end, label in r.events]
    note_left_out(sum(not r.events for r in found), "recording", "without events")
    return Dataset(
        "SPRSound", clips, CREDIT, skipped, COARSER, "sprsound", wholes=whole_clips(found)
    )


def recordings(root: PathLike) -> list[Recording]:
    """Every annotated recording, also those without events."""
    files = _annotation_files(Path(root))
    return _recordings(Path(root), files)[0] if files else []


def identify(path: Path) -> Clip | None:
    """An unlabelled clip, if the name is one of this data set's."""
    if not (name := _NAME.fullmatch(path.stem)) or sum(map(bool, name.groups())) < 3:
        return None
    patient, age, sex, site = name.groups()
    # Children whose number is withheld are kept together by what else is known of them.
    return Clip(path, "", patient or f"anonymous-{age}-{sex}", site=usual_site(site or ""))


def _annotation_files(root: Path) -> list[Path]:
    """One for each name. The copies for detection lack the whole recording's label."""
    copies: dict[str, list[Path]] = {}
    for path in files_under(root, {".json"}):
        if identify(path) or re.search(r'(?i)"event_annotation"\s*:', head(path)):
            copies.setdefault(path.stem.lower(), []).append(path)
    note_left_out(sum(map(len, copies.values())) - len(copies), "repeat", "in other folders")
    return [max(each, key=_has_label) if each[1:] else each[0] for each in copies.values()]


def _has_label(path: Path) -> bool:
    return bool(re.search(r"(?i)record(ing)?_annotation", head(path)))


def _recordings(root: Path, files: list[Path]) -> tuple[list[Recording], int]:
    audio = paired(root, files)
    parsed = parse_each(audio, _parse)
    found = [_recording(audio[file], _subset(file, root), *parsed[file]) for file in parsed]
    return _once_each(found), len(audio) - len(parsed)


def _recording(path: Path, subset: str, annotation: str, events: list[Span]) -> Recording:
    known = identify(path) or Clip(path, "", "".join(re.findall(r"^\d{6,}(?=_)", path.stem)))
    segments = [
        event._replace(label=COARSER.get(event.label, event.label.lower())) for event in events
    ]
    return Recording(
        path=path,
        patient=known.patient or path.stem,
        recorder="SPRSound",
        site=known.site,
        label=_LABELS.get(annotation) if annotation else lung_label(s.label for s in segments),
        segments=segments,
        split="train" if subset.startswith("train") else "test",
        annotation=annotation,
        events=events,
        subset=subset,
    )


def _subset(file: Path, root: Path) -> str:
    """From its folders. Only 2022 had a training set, and its folders first had no year."""
    folders = os.path.relpath(file.parent, root).lower()
    if not re.search("test|valid", folders):
        return "train2022"
    years = re.findall(r"20\d\d", folders)
    return f"test{years[-1] if years else 2022}"


def _once_each(found: Sequence[Recording]) -> list[Recording]:
    """Without those that a later year gives again under another number."""
    kept: list[Recording] = []
    alike: dict[str, list[Recording]] = {}
    for each in found:
        earlier = alike.setdefault(each.path.stem.rpartition("_")[0], [])
        others = (other.path for other in earlier if other.subset != each.subset)
        if not any(filecmp.cmp(each.path, other, shallow=False) for other in others):
            earlier.append(each)
            kept.append(each)
    note_left_out(len(found) - len(kept), "repeat", "under another name")
    return kept


def _parse(path: Path) -> tuple[str, list[Span]]:
    """The files give milliseconds, as strings, in any order."""
    try:
        entry = _lower_keys(read_json(path))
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


def _event(event: dict[str, Any]) -> Span:
    start, end = (float(str(event[key]).replace(",", ".")) / 1000 for key in ("start", "end"))
    if not 0 <= start < end < 1e9:
        raise ValueError(f"an event runs from {event['start']} to {event['end']} ms")
    if not (label := " ".join((event["type"] or "").split()).title()):
        raise ValueError("an event has no type")
    return Span(start, end, label)
