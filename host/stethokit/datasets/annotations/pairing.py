"""Finds the recording that a file of labels goes with, and names the files that are not read."""

import os
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

from ...base.errors import warn
from ..request import Request
from ..search import files_under
from ..spelling import fold
from ..summary import counted, listed, note
from . import formats, model_labelled, states

Tracks: TypeAlias = dict[Path, Path | None]  # each with the recording that it is named after

_ENDING = re.compile(
    r"(\.table\.\d+)?\.selections$|[._ -]+(labels?|label track|annotations?|events|marks)$"
)
# Beside a recording, these hold no labels: headers, pictures and editors' waveforms.
_HARMLESS = {
    *".hea .dat .png .jpg .jpeg .gif .svg .bmp .tif .tiff .asd .pkf .reapeaks .sfk .pfsx".split(),
    model_labelled.SUFFIX,
}
_SUGGESTS_LABELS = re.compile(r"label|annot|selection|diagnos|segment|\.(textgrid|eaf)$")


def find(recordings: Iterable[Path], files: Iterable[Path], request: Request) -> Tracks:
    """The files that are tracks, each with the nearest of the recordings that have its name."""
    by_name = _by_name(recordings)
    found: Tracks = {}
    for file in files:
        same = next(filter(None, map(by_name.get, _names(file))), None)
        if same and formats.is_track(file, request) and (nearest := _nearest(same, file)):
            found[file] = nearest
        elif formats.names_recordings(file):
            found[file] = None
    return found


def beside(recordings: Iterable[Path], request: Request) -> Tracks:
    """The tracks in the recordings' own folders that are named after them."""
    by_folder: dict[Path, set[Path]] = {}
    for path in recordings:
        by_folder.setdefault(path.parent, set()).add(path)
    found: Tracks = {}
    for folder, paths in by_folder.items():
        by_name = _by_name(paths)
        files = files_under(folder, formats.SUFFIXES, 0)
        found |= find(sorted(paths), [f for f in files if by_name.keys() & _names(f)], request)
    return {track: recording for track, recording in found.items() if recording}


def unread(
    recordings: Iterable[Path],
    others: Iterable[Path],
    read: Collection[Path],
    only_namesakes: bool = False,
) -> list[Path]:
    """Of the files that are no recordings, those that may hold labels and are not `read`.

    only_namesakes: only those that are named after a recording.
    """
    by_name, found = _by_name(recordings), []
    for path in others:
        if path in read or path.suffix.lower() in _HARMLESS:
            continue
        name = fold(path.name)
        is_named_after = any(name[: at.start()] in by_name for at in re.finditer(r"[._ -]", name))
        if is_named_after and states.is_state_file(path):
            continue
        is_suggestive = not only_namesakes and _SUGGESTS_LABELS.search(name)
        if (is_named_after or is_suggestive) and _has_content(path):
            found.append(path)
    return found


def describe(files: Sequence[Path]) -> str:
    """With one of each kind among the names."""
    kinds = {path.name.partition(".")[2]: path for path in reversed(files)}
    names = [path.name for path in dict.fromkeys([*kinds.values(), *files])]
    return f"did not read {counted(len(files), 'file')} that may hold labels: {listed(names, 6)}"


def warn_unread(source: object, files: Sequence[Path], labelled_by: str) -> None:
    if files:
        warn(f"{source}: {describe(files)}; the labels are from {labelled_by}")
        note(describe(files))


def _has_content(path: Path) -> bool:
    return os.path.isfile(path) and os.path.getsize(path) > 0


def _by_name(recordings: Iterable[Path]) -> dict[str, list[Path]]:
    by_name: dict[str, list[Path]] = {}
    for path in recordings:
        for name in {fold(path.stem), fold(path.name)}:
            by_name.setdefault(name, []).append(path)
    return by_name


def _names(track: Path) -> Iterator[str]:
    """That its recording may have, the likeliest first: take.ann.txt may be of take.wav."""
    name = fold(track.stem)
    yield name
    yield name.removesuffix(".selections")
    yield (name := _ENDING.sub("", name))
    while (shorter := re.fullmatch(r"(.+)\.[^.]*[^.\d][^.]*", name)) is not None:
        yield (name := shorter[1])


def _nearest(recordings: Sequence[Path], track: Path) -> Path | None:
    """None if two in different folders are equally near."""
    best, *others = sorted(recordings, key=lambda path: _distance(path, track))
    rivals = [path for path in others if path.parent != best.parent]
    return best if not rivals or _distance(rivals[0], track) > _distance(best, track) else None


def _distance(recording: Path, track: Path) -> int:
    """In folders that only one of them is in, so that labels/p1/a.txt is near audio/p1/a.wav."""
    own, other = (set(Path(os.path.abspath(path)).parent.parts) for path in (recording, track))
    return len(own ^ other)
