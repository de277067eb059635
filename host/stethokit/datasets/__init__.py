"""Labelled recordings, in whichever layout they come."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from ..base.errors import StethoError, UsageError, unknown
from ..base.files import PathLike
from . import listing, manifest
from .annotations import track_files
from .combining import combine
from .dataset import Clip, Dataset
from .folders import detection, edge_impulse
from .published import circor, hf_lung, hls_cmds, icbhi, physionet, sprsound
from .request import Request
from .splits import SPLITS, one_split, split_named, with_splits
from .summary import taking_notes
from .tables import reading
from .tables.columns import checked
from .times import check_times

__all__ = ["Clip", "Data", "Dataset", "list_recordings", "load_dataset"]

Data: TypeAlias = PathLike | Dataset | Iterable[PathLike | Dataset]
_Columns: TypeAlias = Mapping[str, str | int | Iterable[str | int] | None]
_Reader: TypeAlias = Callable[[Path, Request], Dataset | None]

# Each gives None if the folder is not in its layout. The first that knows it is used.
_LISTS: tuple[_Reader, ...] = (manifest.read_folder, edge_impulse.read_folder)
_LAYOUTS: tuple[_Reader, ...] = (
    sprsound.read,
    circor.read,
    icbhi.read,
    physionet.read,
    hls_cmds.read,
    hf_lung.read,
)
# Published label tables, which may be given in place of their folder.
_TABLES: dict[str, _Reader] = {
    "ls.csv": hls_cmds.read_one,
    "hs.csv": hls_cmds.read_one,
    "training_data.csv": lambda path, request: circor.read(path.parent, request),
    "reference.csv": lambda path, request: physionet.read(path.parent, request),
}


def load_dataset(
    data: Data,
    split: str | None = None,
    *,
    columns: _Columns | None = None,
    audio: PathLike | None = None,
    sheet: str | None = None,
) -> Dataset:
    """Reads class folders, a table, label tracks or a published data set, or a list of them as one.

    `Dataset.account` says what was found, used and left out.
    split: "train", "validation" or "test", for that side alone.
    columns: the heading for a role, as in {"file": "Sound ID", "label": ["AS", "MR", "N"]}, where
        several labels are a column for each class. None does without a role.
    audio: the folder of the recordings, if the labels are kept elsewhere.
    sheet: of a workbook. By default, the first that has a table of labels.
    """
    request, parts = _request(split, columns, audio, sheet), _each_of(data)
    if all(isinstance(part, Dataset) for part in parts) and request != Request(request.split):
        raise UsageError(
            "columns, audio and sheet apply to a path, not to a data set that is loaded"
        )
    return combine([_load(part, request) for part in parts])


def list_recordings(
    data: Data,
    *,
    columns: _Columns | None = None,
    audio: PathLike | None = None,
    sheet: str | None = None,
) -> list[Clip]:
    """An unlabelled clip of each recording, with its patient, and its site if that is known.

    data: a table with file, patient and site; a folder, or one with a folder for each person; one
        patient's files; or a published data set. The rest are as for `load_dataset`.
    """
    request = _request(None, columns, audio, sheet)
    clips, files = list[Clip](), list[Path]()
    for part in _each_of(data):
        if isinstance(part, Dataset):
            clips += listing.completed([*part.clips, *part.extras, *part.wholes])
        elif part.is_dir() or part.name.lower() in _TABLES:
            clips += listing.of_folder(part if part.is_dir() else part.parent, request)
        elif part.suffix.lower() in reading.SUFFIXES:
            clips += listing.of_table(part, request)
        else:
            files.append(part)
    clips += listing.of_files(files) if files else []
    return list({os.path.abspath(clip.path): clip for clip in clips}.values())


def _request(
    split: str | None, columns: _Columns | None, audio: PathLike | None, sheet: str | None
) -> Request:
    side = None if split is None else split_named(str(split))
    if split is not None and side is None:
        raise unknown("split", split, SPLITS)
    if audio is not None and not os.path.isdir(audio):
        raise StethoError(f"{audio}: there is no such folder of recordings")
    return Request(side, checked(columns or {}), None if audio is None else Path(audio), sheet)


def _each_of(data: object) -> list[Path | Dataset]:
    items = (
        list(data) if isinstance(data, Iterable) and not isinstance(data, str | bytes) else [data]
    )
    if not items:
        raise UsageError("the list of data sets is empty")
    return [item if isinstance(item, Dataset) else _path(item) for item in items]


def _path(item: object) -> Path:
    if not isinstance(item, str | os.PathLike):
        raise UsageError(f"expected a path or a data set, not {type(item).__name__}")
    return Path(item)


def _load(data: Path | Dataset, request: Request) -> Dataset:
    if isinstance(data, Dataset):
        return one_split(data, request.split) if request.split else data
    path = data
    with taking_notes() as notes:
        dataset = _read_folder(path, request) if path.is_dir() else _read_file(path, request)
        dataset = with_splits(dataset, request.audio or (path if path.is_dir() else path.parent))
        check_times(dataset.name, dataset.clips)
    return _load(replace(dataset, notes=notes), request)


def _read_folder(path: Path, request: Request) -> Dataset:
    """With named columns, a published table is read as any other."""
    for read in _LISTS if request.columns else (*_LISTS, *_LAYOUTS):
        if (dataset := read(path, request)) is not None:
            return dataset
    return detection.read(path, request)


def _read_file(path: Path, request: Request) -> Dataset:
    name = path.name.lower()
    if name == edge_impulse.NAME:
        return edge_impulse.read([path], request, path.parent)
    dataset = None
    if path.is_file() and name in _TABLES and not request.columns:
        dataset = _TABLES[name](path, request)
    elif path.is_file() and track_files.is_track(path) and not manifest.is_manifest(path, request):
        dataset = detection.read_track(path, request)
    return dataset or manifest.read([path], request)
