"""The train, validation and test splits. A clip's is in its `side`."""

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
    patterns = ((split, f"({names}){_ENDING}") for split, names in _NAMES.items())
    return next((split for split, pattern in patterns if re.fullmatch(pattern, name.lower())), None)


def split_of(path: Path, root: Path) -> str | None:
    return _by_folder(Clip(path, ""), root)


def _by_folder(clip: Clip, root: Path) -> str | None:
    folders = Path(os.path.abspath(clip.path)).parent.parts
    above = Path(os.path.abspath(root)).parts
    between = (name for at, name in enumerate(folders) if folders[: at + 1] != above[: at + 1])
    return next(filter(None, (split_named(name) for name in between if name != clip.label)), None)


def with_splits(dataset: Dataset, root: Path) -> Dataset:
    """A clip whose split is not known takes that of a folder between it and `root`."""
    found: dict[tuple[Path, str], str | None] = {}

    def placed(clip: Clip) -> Clip:
        if (key := (clip.path.parent, clip.label)) not in found:
            found[key] = _by_folder(clip, root)
        return replace(clip, side=found[key]) if found[key] and not clip.side else clip

    clips, extras, wholes = (
        list(map(placed, each)) for each in (dataset.clips, dataset.extras, dataset.wholes)
    )
    return replace(dataset, clips=clips, extras=extras, wholes=wholes)


def one_split(dataset: Dataset, split: str) -> Dataset:
    splits = {clip.side for clip in dataset.clips}
    if splits == {split}:
        return dataset
    if split not in splits:
        if known := [name for name in SPLITS if name in splits]:
            raise UsageError(f"{dataset.name} has no {split} split; it has {' and '.join(known)}")
        raise UsageError(
            f"{dataset.name} has no official split, no folders such as train and test, and no "
            "split column"
        )
    clips, extras, wholes = (
        [clip for clip in each if clip.side == split]
        for each in (dataset.clips, dataset.extras, dataset.wholes)
    )
    return replace(
        dataset,
        name=f"{dataset.name} ({split})",
        clips=clips,
        extras=extras,
        wholes=wholes,
        poor_signal=[clip for clip in dataset.poor_signal if clip.side == split],
        events=Events(_within, dataset.events, {clip.path for clip in (*clips, *extras, *wholes)}),
        notes=[
            *dataset.notes,
            f"left out: {counted(len(dataset) - len(clips), 'clip')} not in the {split} split",
        ],
    )


def _within(events: Sequence[Clip], paths: Collection[Path]) -> Iterable[Clip]:
    return (event for event in events if event.path in paths)
