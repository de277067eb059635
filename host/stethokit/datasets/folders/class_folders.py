"""A folder for each class, which may stand in or around folders for the splits."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from ...base.errors import warn
from ..dataset import Clip
from ..people import is_batch, is_numbered_patient, is_wrapper
from ..search import is_hidden
from ..spelling import is_chest_class, means_unlabelled, respelt
from ..splits import split_named
from ..summary import listed, note, warn_left_out

_DOUBTFUL = re.compile(
    r"unknown|unsure|uncertain|misc\w*|new|raw|te?mp|old|backup|trash|rejected|discarded|excluded?"
    r"|unused|predict\w*|inference|new folder.*|untitled.*"
)


def class_folders(root: Path, recordings: Sequence[Path]) -> dict[Path, str]:
    """For each recording that is in one: its first folder that is no split or wrapper."""
    parts = {path: list(path.relative_to(root).parent.parts) for path in recordings}
    tops = {folders[0].lower() for folders in parts.values() if folders}
    keep = "valid" if "invalid" in tops else None
    inner = {
        path: [name for name in folders if name.lower() == keep or not split_named(name)]
        for path, folders in parts.items()
    }
    while len(names := {folders[0] for folders in inner.values() if folders}) == 1:
        name, nested = names.pop(), all(len(folders) != 1 for folders in inner.values())
        if not is_wrapper(name) and not (nested and name == root.resolve().name):
            break
        inner = {path: folders[1:] for path, folders in inner.items()}
    outer, within = ({f[at] for f in inner.values() if len(f) > at} for at in (0, 1))
    is_by_person = any(map(is_chest_class, within)) and not any(map(is_chest_class, outer))
    if is_by_person and all(len(folders) != 1 for folders in inner.values()):  # ann/normal/1.wav
        inner = {path: folders[1:] for path, folders in inner.items()}
    return {path: folders[0] for path, folders in inner.items() if folders}


def could_be_class(name: str) -> bool:
    return not (means_unlabelled(name) or is_numbered_patient(name) or is_batch(name))


def read(root: Path, recordings: Sequence[Path], classes: Mapping[Path, str]) -> list[Clip]:
    """Nothing, unless a folder is a class."""
    unlabelled = {path for path, name in classes.items() if means_unlabelled(name)}
    clips = [Clip(path, name) for path, name in classes.items() if path not in unlabelled]
    if not clips:
        return []
    note("labels from the names of folders")
    for name in dict.fromkeys(classes[path] for path in sorted(unlabelled)):
        own = [path.name for path in sorted(unlabelled) if classes[path] == name]
        warn_left_out(root, own, "recording", f"in {name}, which is no class")
    loose = [str(path.relative_to(root)) for path in recordings if path not in classes]
    warn_left_out(root, loose, "recording", "outside the class folders")
    _warn_of_empty(root, {folder for path in recordings for folder in path.parents})
    names = sorted({clip.label for clip in clips})
    if doubtful := [n for n in names if _DOUBTFUL.fullmatch(n.lower()) or not could_be_class(n)]:
        taken = "a class" if len(doubtful) == 1 else "classes"
        warn(
            f"{root}: took {listed(doubtful, 5)} for {taken}; if that is wrong, --relabel "
            f'"{doubtful[0]}=" leaves one out, and a manifest gives other labels'
        )
    return respelt(clips, root)


def _warn_of_empty(parent: Path, filled: set[Path]) -> None:
    for folder in sorted(p for p in parent.iterdir() if p.is_dir() and not is_hidden(p.name)):
        if folder not in filled:
            warn(f"{folder}: holds no recordings, so it is not a class")
        elif split_named(folder.name):
            _warn_of_empty(folder, filled)
