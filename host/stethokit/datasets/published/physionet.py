"""PhysioNet/CinC 2016: a folder for each source, with a REFERENCE.csv of names and -1 or 1."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ...base.errors import warn
from ..dataset import Clip, Dataset
from ..request import Request
from ..search import audio_by_stem, files_under, named, warn_unlabelled, warn_unmatched
from ..summary import note_left_out
from ..text import read_columns

CREDIT = "PhysioNet/CinC Challenge 2016: Liu et al., Physiol. Meas. 37(12):2181, 2016"

_STEM = r"[a-i]\d{4,5}"
_LABELS = {"-1": "normal", "1": "abnormal"}
_REPEATS = "that repeat recordings of another folder"


def read(root: Path, request: Request) -> Dataset | None:
    tables = [path for path in files_under(root, {".csv"}) if path.stem.lower() == "reference"]
    recordings = audio_by_stem(request.audio or root) if tables else {}
    if not named(recordings.values(), _STEM):
        return None
    clips: dict[str, Clip] = {}
    for table in sorted(tables, key=lambda path: path.parent.name.lower() == "validation"):
        audio = audio_by_stem(request.audio or table.parent)
        rows = read_columns(table, ("recording", "label"), _STEM)
        labels = {row["recording"].lower(): row.choice("label", _LABELS) for row in rows}
        warn_unmatched(table, [stem for stem in labels if stem not in audio])
        if not request.audio:
            warn_unlabelled(table, [p.name for stem, p in audio.items() if stem not in labels])
        if repeats := labels.keys() & clips.keys():
            warn(f"{table}: left out {len(repeats)} {_REPEATS}")
            note_left_out(len(repeats), "recording", _REPEATS)
        for stem, label in labels.items():
            if stem in audio:
                clips.setdefault(stem, Clip(audio[stem], label))
    homes = [] if request.audio else [table.parent for table in tables]
    apart = (p for p in recordings.values() if not any(map(p.is_relative_to, homes)))
    warn_unlabelled(root, [path.name for path in apart if path.stem.lower() not in clips])
    return _dataset(clips.values())


def recognise(clips: Sequence[Clip]) -> Dataset | None:
    """For clips that have their labels from the WFDB headers."""
    ours = (re.fullmatch(_STEM, c.path.stem) and c.label in _LABELS.values() for c in clips)
    if not all(ours):
        return None
    first = {clip.path.stem: clip for clip in reversed(clips)}
    note_left_out(len(clips) - len(first), "recording", _REPEATS)
    return _dataset(clip for clip in clips if first[clip.path.stem] is clip)


def _dataset(clips: Iterable[Clip]) -> Dataset:
    """A recording's first letter names the hospital and its equipment."""
    found = [replace(clip, recorder=f"training-{clip.path.stem[0].lower()}") for clip in clips]
    return Dataset("PhysioNet 2016", found, CREDIT, scoring="physionet")
