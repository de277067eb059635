"""The sides of a split: train, validation and test."""

import os
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ..base.errors import UsageError
from .dataset import Clip, Dataset, Events
from .summary import counted

_NAMES = {
    "train": r"train|training(-[a-f])?",
    "validation": r"val|valid|validation|validate|dev|devel|development",
    "test": r"test|testing|eval|evaluation|hold[ _-]?out|held[ _-]?out",
}
_ENDING = r"[ _-]?\d*[ _-]?(set|data|dataset|split|audio|wavs?|files|labels)?"

SPLITS = tuple(_NAMES)


def split_named(name: str) -> str | None:
    """For a folder, a table or a cell, such as Training, test_set or val."""
    name = name.strip(" .")
    patterns = ((side, f"({names}){_ENDING}") for side, names in _NAMES.items())
    return next((side for side, pattern in patterns if re.fullmatch(pattern, name.lower())), None)


def split_of(path: Path, root: Path) -> str | None:
    return _by_folder(Clip(path, ""), root)


def _by_folder(clip: Clip, root: Path) -> str | None:
    folders = Path(os.path.abspath(clip.path)).parent.parts
    above = Path(os.path.abspath(root)).parts
    between = (name for at, name in enumerate(folders) if folders[: at + 1] != above[: at + 1])
    return next(filter(None, (split_named(name) for name in between if name != clip.label)), None)


def with_splits(dataset: Dataset, root: Path) -> Dataset:
    """A clip whose side is not known takes that of a folder between it and `root`."""
    found: dict[tuple[Path, str], str | None] = {}

    def placed(clip: Clip) -> Clip:
        if (key := (clip.path.parent, clip.label)) not in found:
            found[key] = _by_folder(clip, root)
        return replace(clip, side=found[key]) if found[key] and not clip.side else clip

    clips, extras, wholes = (
        list(map(placed, each)) for each in (dataset.clips, dataset.extras, dataset.wholes)
    )
    return replace(dataset, clips=clips, extras=extras, wholes=wholes)


def one_split(dataset: Dataset, side: str) -> Dataset:
    sides = {clip.side for clip in dataset.clips}
    if sides == {side}:
        return dataset
    if side not in sides:
        if known := [name for name in SPLITS if name in sides]:
            raise UsageError(f"{dataset.name} has no {side} side; it has {' and '.join(known)}")
        raise UsageError(
            f"{dataset.name} has no official split, no folders such as train and test, and no "
            "split column"
        )
    clips, extras, wholes = (
        [clip for clip in each if clip.side == side]
        for each in (dataset.clips, dataset.extras, dataset.wholes)
    )
    return replace(
        dataset,
        name=f"{dataset.name} ({side})",
        clips=clips,
        extras=extras,
        wholes=wholes,
        events=Events(_within, dataset.events, {clip.path for clip in (*clips, *extras, *wholes)}),
        notes=[
            *dataset.notes,
            f"left out: {counted(len(dataset) - len(clips), 'clip')} not on the {side} side",
        ],
    )


def _within(events: Sequence[Clip], paths: Collection[Path]) -> Iterable[Clip]:
    return (event for event in events if event.path in paths)
