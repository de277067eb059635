"""Folders that are named for people, and so say who was recorded."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .dataset import Clip
from .sites import is_site
from .spelling import fold, is_chest_class, means_unlabelled
from .splits import split_named
from .summary import note

_NUMBERED = re.compile(r"(p|pt|pat|patient|sub|subj|subject|participant)[ _-]?\d+")
_WRAPPER = re.compile(
    r"(audio|sound|wav|flac|recording|clip|data|dataset|raw)s?([ _-]?(files|data))?"
)
_BATCH = re.compile(r"(fold|session|batch|day|week|visit|part)[ _-]?\d+")
_THING = re.compile(
    r"(heart|lung|chest|take|patient|people|subject|label|track|set|group|source|ward|clinic|site"
    r"|hospital|lab|room|home|board|laptop|phone|old|new|misc|other)s?"
    r"([ _-]?(sounds?|\d+|\b[a-z])|_[a-z])?"
    r"|\d{4}-\d\d(-\d\d)?"
)


def is_numbered_patient(name: str) -> bool:
    """As p7 and subject_03 are."""
    return bool(_NUMBERED.fullmatch(name.lower()))


def is_wrapper(name: str) -> bool:
    """Whether a folder only gathers recordings, as audio does."""
    return bool(_WRAPPER.fullmatch(name.lower()))


def is_batch(name: str) -> bool:
    return bool(_BATCH.fullmatch(name.lower()))


def personal_folders(root: Path, recording: Path) -> tuple[str, ...]:
    """Those between the two that could be named for a person."""
    folders = Path(os.path.relpath(recording.parent, root)).parts
    kinds = (is_wrapper, is_batch, is_chest_class, is_site, split_named, means_unlabelled)
    return tuple(
        name
        for name in folders
        if name != os.pardir
        and not _THING.fullmatch(name.lower())
        and not any(k(name) for k in kinds)
    )


def from_folders(clips: Sequence[Clip], root: Path, by_name: bool = True) -> list[Clip]:
    """Clips without a patient take their folder's name.

    by_name: whether a name such as ann will do, where every recording is in such a folder. One such
        as p7 always does.
    """
    labels = {fold(label) for label in {clip.label for clip in clips}}
    homes = {clip.path.parent: clip.path for clip in clips if not clip.patient}
    folders = {
        home: [name for name in personal_folders(root, path) if fold(name) not in labels]
        for home, path in homes.items()
    }
    patients = {
        home: next(filter(is_numbered_patient, names), None) for home, names in folders.items()
    }
    if by_name and all(folders.values()):
        # The outermost that tells any apart: a person may have folders within their own.
        levels = zip(*folders.values(), strict=False)
        if names := next((level for level in levels if len(set(level)) > 1), None):
            patients = {h: patients[h] or name for h, name in zip(folders, names, strict=True)}
    if not any(patients.values()):
        return list(clips)
    note("patients from the names of folders")
    return [replace(c, patient=c.patient or patients[c.path.parent]) for c in clips]
