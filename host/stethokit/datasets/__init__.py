"""Labelled recordings, in whichever layout they come.

annotations/ reads each tool's timed labels, published/ each public data set, tables/ CSV and Excel
files, and folders/ the layouts that need none of these. Each reader is named for what it reads.
"""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from ..base.errors import StethoError, UsageError, unknown
from ..base.files import PathLike, memory_for
from . import listing, manifest
from .annotations import formats
from .combining import combine
from .dataset import Clip, Dataset, is_poor_signal
from .folders import detection, edge_impulse
from .published import circor, hf_lung, hls_cmds, icbhi, physionet, sprsound
from .request import Request
from .splits import SPLITS, one_split, split_named, with_splits
from .summary import taking_notes, warn_left_out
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
    split: "train", "validation" or "test", for that split alone.
    columns: the heading for a role, as in {"file": "Sound ID", "label": ["AS", "MR", "N"]}, where
        several labels are a column for each class. None does without a role.
    audio: the folder of the recordings, if the labels are kept elsewhere.
    sheet: of a workbook. By default, the first that has a table of labels.
    """
    request, sources = _request(split, columns, audio, sheet), _each_of(data)
    if all(isinstance(source, Dataset) for source in sources) and request != Request(request.split):
        raise UsageError(
            "columns, audio and sheet apply to a path, not to a data set that is loaded"
        )
    return combine([_load(source, request) for source in sources])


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
    for source in _each_of(data):
        if isinstance(source, Dataset):
            clips += listing.completed([*source.clips, *source.extras, *source.wholes])
        elif source.is_dir() or source.name.lower() in _TABLES:
            clips += listing.of_folder(source if source.is_dir() else source.parent, request)
        elif source.suffix.lower() in reading.SUFFIXES:
            clips += listing.of_table(source, request)
        else:
            files.append(source)
    clips += listing.of_files(files) if files else []
    return list({os.path.abspath(clip.path): clip for clip in clips}.values())


def _request(
    split: str | None, columns: _Columns | None, audio: PathLike | None, sheet: str | None
) -> Request:
    name = None if split is None else split_named(str(split))
    if split is not None and name is None:
        raise unknown("split", split, SPLITS)
    if audio is not None and not os.path.isdir(audio):
        raise StethoError(f"{audio}: there is no such folder of recordings")
    return Request(name, checked(columns or {}), None if audio is None else Path(audio), sheet)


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
    with taking_notes() as notes, memory_for(data):
        dataset = _read_folder(data, request) if data.is_dir() else _read_file(data, request)
        dataset = with_splits(dataset, request.audio or (data if data.is_dir() else data.parent))
        dataset = _without_poor_signal(edge_impulse.with_origins(dataset))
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
    elif path.is_file() and _is_track(path, request):
        dataset = detection.read_track(path, request)
    return dataset or manifest.read([path], request)


def _is_track(path: Path, request: Request) -> bool:
    if formats.names_recordings(path):
        return True
    return formats.is_track(path, request) and not manifest.is_manifest(path, request)


def _without_poor_signal(dataset: Dataset) -> Dataset:
    if not (refused := [clip for clip in dataset.clips if is_poor_signal(clip.label)]):
        return dataset
    why = "labelled poor-signal, which a model says in place of a class"
    if len(refused) == len(dataset):
        raise StethoError(f"{dataset.name}: all its clips are {why}")
    warn_left_out(dataset.name, [clip.path.name for clip in refused], "clip", why)
    clips, wholes = (
        [clip for clip in each if not is_poor_signal(clip.label)]
        for each in (dataset.clips, dataset.wholes)
    )
    return replace(dataset, clips=clips, wholes=wholes, poor_signal=refused)
