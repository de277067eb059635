"""The user's own table, with a row for each clip."""

import os
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..base.errors import StethoError, unknown, warn
from .annotations import tracks
from .dataset import Clip, Dataset
from .locating import locate
from .request import Request
from .search import recordings_under, unlisted, warn_unlabelled
from .spelling import respelt
from .splits import split_named
from .summary import counted, listed, note, note_left_out, warn_left_out
from .tables import columns
from .tables.reading import SUFFIXES, Table, TableFile
from .tables.rows import class_columns, file_names, read_rows
from .text import Row

NAME = "manifest.csv"


def is_named_so(path: Path) -> bool:
    return path.stem.lower() == "manifest" and path.suffix.lower() in SUFFIXES - {".txt"}


def read_folder(folder: Path, request: Request) -> Dataset | None:
    found = sorted(filter(is_named_so, folder.iterdir()), key=lambda p: (p.name.lower() != NAME, p))
    if not found or not (found[0].name.lower() == NAME or is_manifest(found[0], request)):
        return None
    if len(found) > 1:
        warn(f"{folder}: read {found[0].name}, and not {found[1].name}")
    return read(found[:1], request, folder)


def is_manifest(path: Path, request: Request) -> bool:
    """Of a table that was not asked for by name. What `classify` printed is none."""
    with suppress(StethoError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return not {"confidence", "reason"} <= _tables(path, request)[0].headings.keys()
    return False


def names_patients(path: Path, request: Request) -> bool:
    """Or sites. Of a table that was not asked for by name."""

    def is_header(cells: list[str]) -> bool:
        return any(columns.has(cells, request.columns, "file", r) for r in ("patient", "site"))

    with suppress(StethoError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return bool(TableFile(path, request.sheet).tables(is_header))
    return False


def recordings(path: Path, request: Request) -> list[Clip]:
    """What a table lists, without labels or times."""
    file = TableFile(path, request.sheet)
    named = {**request.columns, "label": [], "start": [], "end": [], "duration": []}
    if not (found := file.tables(lambda cells: columns.has(cells, named, "file"))):
        raise file.lacks_header(("file", "patient", "site"))
    clips = []
    for table in _chosen_sheets(found):
        roles = columns.resolve(table, named)
        files = locate(path, file_names(table, roles), request.audio)
        clips += [clip for _, clip in read_rows(table, roles, files)]
        columns.report(table, roles, named)
    if not clips:
        raise StethoError(f"{path}: lists no recordings")
    return respelt(clips, path)


def require_columns(path: Path, request: Request) -> None:
    _tables(path, request)


def read(paths: Sequence[Path], request: Request, folder: Path | None = None) -> Dataset:
    """folder: the one that was given, all of whose recordings the tables should list."""
    first = paths[0]
    own = first.resolve().parent.name if is_named_so(first) else first.name
    name = folder.resolve().name if folder else own
    found: list[tuple[Row, Clip]] = []
    kinds = []
    for table in (table for path in paths for table in _chosen_sheets(_tables(path, request))):
        kinds.append(roles := columns.resolve(table, request.columns))
        files = locate(table.path, file_names(table, roles), request.audio)
        found += read_rows(table, roles, files, marks=roles.is_raven)
        columns.report(table, roles, request.columns)
        if folder and not is_named_so(table.path):
            note(f"labels from {table.path.relative_to(folder)}")
    listed_clips = [clip for _, clip in found]
    _account_for_files(listed_clips, folder, request)
    if all(roles.is_raven for roles in kinds):
        return tracks.from_marks(name, listed_clips)
    if not any(roles.labels for roles in kinds):
        return _labelled_by_tracks(name, first, respelt(listed_clips, first), request)
    clips = respelt(_labelled(found), first)
    events = tracks.events_of(name, clips, tracks.beside(clips), first.name)
    return Dataset(name, clips, events=events)


def _tables(path: Path, request: Request) -> list[Table]:
    file, named = TableFile(path, request.sheet), request.columns
    if found := file.tables(lambda cells: columns.has(cells, named, "file", "label")):
        return found
    if columns.by_number(named):
        table = file.without_header()
        if columns.has(list(table.headings), named, "file", "label"):
            return [table]
    others = "file" if request.prefers_tracks else "patient"  # then tracks may have the labels
    if found := file.tables(lambda cells: columns.has(cells, named, "file", others)):
        return found
    header = file.likely_header()
    if header and (absent := columns.absent(header, named)):
        raise StethoError(f"{path}: {unknown('column', absent[0], header)}")
    raise _lacks_columns(file, request)


def _lacks_columns(file: TableFile, request: Request) -> StethoError:
    header, named = file.likely_header(), request.columns
    options = {role: "NAME" for role in ("file", "label") if not columns.has(header, named, role)}
    with suppress(StethoError):
        tables = file.tables(lambda cells: [cell for cell in cells if cell] == header)
        if "label" in options and tables and len(classes := class_columns(tables[0])) > 1:
            options["label"] = ",".join(classes)
    advice = " ".join(f'--column "{role}={name}"' for role, name in options.items())
    return file.lacks_header(("file", "label"), f"; name them, or number them, as in {advice}")


def _chosen_sheets(tables: Sequence[Table]) -> Sequence[Table]:
    """Those named for the sides of a split, or else the first."""
    tables = [table for table in tables if table.rows] or tables
    chosen = [table for table in tables if split_named(table.sheet or "")] or tables[:1]
    if others := [repr(table.sheet) for table in tables if table not in chosen]:
        warn(
            f"{tables[0].path}: read the sheet {chosen[0].sheet!r}, and not {listed(others)}; "
            "--sheet names another"
        )
    return chosen


def _labelled(found: Sequence[tuple[Row, Clip]]) -> list[Clip]:
    unlabelled = [(row, clip) for row, clip in found if not clip.label]
    if unlabelled:
        row = unlabelled[0][0]
        if len(unlabelled) == len(found):
            raise row.error("label is empty" + ", as on every line" * (len(found) > 1))
        names = [f"{clip.path.name} (line {row.line})" for row, clip in unlabelled]
        warn_left_out(row.source, names, "row", "without a label")
    return [clip for _, clip in found if clip.label]


def _labelled_by_tracks(name: str, path: Path, clips: Sequence[Clip], request: Request) -> Dataset:
    if not (found := tracks.beside(clips)):
        if request.prefers_tracks:
            raise StethoError(f"{path}: found no label tracks beside its recordings")
        raise _lacks_columns(TableFile(path, request.sheet), request)
    return tracks.read(name, clips, found, replace(request, columns={}))


def _account_for_files(clips: Sequence[Clip], folder: Path | None, request: Request) -> None:
    """Those that are listed and not there, and those that are there and not listed."""
    paths = {clip.path for clip in clips}
    present = {path for path in paths if os.path.isfile(path)}
    if missing := len(paths - present):
        advice = "" if present or request.audio else "; --audio names their folder"
        note(f"listed but not there: {counted(missing, 'recording')}{advice}")
    if folder:
        around = recordings_under(request.audio or folder)[0]
    else:
        around = [r for each in {p.parent for p in present} for r in recordings_under(each, 0)[0]]
    others = unlisted(around, present)
    if folder:
        warn_unlabelled(folder, others)
    else:  # a table that is given by name may well be a selection
        note_left_out(len(others), "recording", "in the same folders that it does not list")
