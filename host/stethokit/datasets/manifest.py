"""The user's own table, with a row for each clip."""

import os
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..base.errors import StethoError, unknown, warn
from . import people
from .annotations import formats, pairing, tracks
from .dataset import Clip, Dataset, by_file
from .locating import locate
from .request import Request
from .search import recordings_under, unlisted, warn_unlabelled
from .spelling import respelt
from .splits import split_named
from .summary import counted, listed, note, note_left_out, quietly, warn_left_out
from .tables import columns
from .tables.reading import SUFFIXES, Table, TableFile
from .tables.rows import class_columns, file_names, read_rows
from .text import Row

NAME = "manifest.csv"


def is_named_so(path: Path) -> bool:
    return path.stem.lower() == "manifest" and path.suffix.lower() in SUFFIXES - {".txt"}


def read_folder(folder: Path, request: Request) -> Dataset | None:
    found = sorted(filter(is_named_so, folder.iterdir()), key=lambda p: (p.name.lower() != NAME, p))
    found = [path for path in found if not formats.names_recordings(path)]
    if not found or not (found[0].name.lower() == NAME or is_manifest(found[0], request)):
        return None
    if len(found) > 1:
        warn(f"{folder}: read {found[0].name}, and not {found[1].name}")
    return read(found[:1], request, folder)


def is_manifest(path: Path, request: Request) -> bool:
    """Of a table that was not asked for by name. What `classify` printed is none."""
    with suppress(StethoError), quietly():
        return not {"confidence", "reason"} <= _tables(path, request)[0].headings.keys()
    return False


def names_patients(path: Path, request: Request) -> bool:
    """Or sites. Of a table that was not asked for by name."""

    def is_header(cells: list[str]) -> bool:
        return any(columns.has(cells, request.columns, "file", r) for r in ("patient", "site"))

    with suppress(StethoError), quietly():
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
    every: list[columns.Columns] = []
    for table in (table for path in paths for table in _chosen_sheets(_tables(path, request))):
        every.append(roles := columns.resolve(table, request.columns))
        files = locate(table.path, file_names(table, roles), request.audio)
        found += read_rows(table, roles, files)
        columns.report(table, roles, request.columns)
        if folder and not is_named_so(table.path):
            note(f"labels from {table.path.relative_to(folder)}")
    clips = [clip for _, clip in found]
    beside = pairing.beside(by_file(clips), Request())
    _check_files(name, clips, {*paths, *beside}, folder, request)
    if request.columns.get("patient") != []:
        has_patients = any(roles.patient for roles in every)  # or its folders may be for anything
        clips = people.from_folders(clips, request.audio or folder or first.parent, has_patients)
    if beside and not any(clip.label for clip in clips):
        return tracks.read(name, respelt(clips, first), beside, replace(request, columns={}))
    if not any(roles.labels for roles in every):
        if request.prefers_tracks:
            raise StethoError(f"{first}: found no label tracks beside its recordings")
        raise _lacks_columns(TableFile(first, request.sheet), request)
    marks = tracks.marks_beside(beside)
    clips = respelt(_labelled([row for row, _ in found], _with_classes(clips, marks)), first)
    return Dataset(name, clips, events=tracks.events_of(name, clips, marks, beside, first.name))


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
    """Those named for splits, or else the first."""
    tables = [table for table in tables if table.rows] or tables
    chosen = [table for table in tables if split_named(table.sheet or "")] or tables[:1]
    if others := [repr(table.sheet) for table in tables if table not in chosen]:
        warn(
            f"{tables[0].path}: read the sheet {chosen[0].sheet!r}, and not {listed(others)}; "
            "--sheet names another"
        )
    return chosen


def _with_classes(clips: Sequence[Clip], marks: Sequence[Clip]) -> list[Clip]:
    """A row without a label takes that of a mark that spans its recording."""
    classes = {mark.path: mark for mark in marks if not mark.is_part}
    return [
        replace(clip, label=mark.label, model_labelled=mark.model_labelled)
        if not clip.label and not clip.is_part and (mark := classes.get(clip.path))
        else clip
        for clip in clips
    ]


def _labelled(rows: Sequence[Row], clips: Sequence[Clip]) -> list[Clip]:
    unlabelled = [(row, clip) for row, clip in zip(rows, clips, strict=True) if not clip.label]
    if unlabelled:
        row = unlabelled[0][0]
        if len(unlabelled) == len(clips):
            raise row.error(
                f"label is empty{', as on every line' * (len(clips) > 1)}; fill it in, or save a "
                "label track beside each recording"
            )
        names = [f"{clip.path.name} (line {row.line})" for row, clip in unlabelled]
        warn_left_out(row.source, names, "row", "without a label")
    return [clip for clip in clips if clip.label]


def _check_files(
    source: str,
    clips: Sequence[Clip],
    read: Collection[Path],
    folder: Path | None,
    request: Request,
) -> None:
    """Reports those that are listed and not there, and those that are there and not used."""
    paths = {clip.path for clip in clips}
    present = {path for path in paths if os.path.isfile(path)}
    if missing := len(paths - present):
        advice = "" if present or request.audio else "; --audio names their folder"
        note(f"listed but not there: {counted(missing, 'recording')}{advice}")
    if folder:
        contents = [recordings_under(request.audio or folder)]
    else:
        contents = [recordings_under(each, 0) for each in {path.parent for path in present}]
    around, texts = ([path for each in contents for path in each[kind]] for kind in (0, 1))
    others = unlisted(around, present)
    if folder:
        warn_unlabelled(folder, others)
    else:  # a table that is given by name may well be a selection, and one of several
        note_left_out(len(others), "recording", "in the same folders that it does not list")
    unread = pairing.unread(present, texts, read, only_namesakes=not folder)
    pairing.warn_unread(source, unread, "the table")
