"""Tables of marks under a header: Raven's, ELAN's with a column for each tier, or anyone's."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ...base.errors import StethoError
from ..dataset import Clip
from ..locating import locate
from ..request import Request
from ..tables import columns
from ..tables.columns import Columns
from ..tables.reading import Table, TableFile
from ..tables.rows import file_names, label_in, read_rows
from ..text import is_time
from . import raven
from .tiers import Tiers

_TITLE_LINES = 20
# Headings that only Raven and ELAN write, when a table is of several recordings.
_OF_SEVERAL = re.compile(
    r"(?im)^(?=.*begin time \(s\))(?=.*(file|path))|^(?=.*begin time - )(?=.*\tfile\b)"
)


def recognises(head: str, request: Request) -> bool:
    lines = [line for line in head.splitlines() if line.strip()][:_TITLE_LINES]
    return any(_is_header(re.split(r"[\t;,|]", line), request.columns) for line in lines)


def names_recordings(head: str) -> bool:
    return bool(_OF_SEVERAL.search(head))


def read(track: Path, recording: Path | None, request: Request) -> Tiers:
    """recording: the one that it is named after, if any."""
    named = {role: names for role, names in request.columns.items() if names}
    file = TableFile(track)
    if tables := file.tables(lambda cells: _is_header(cells, named)):
        table = tables[0]
    elif columns.by_number(named):
        said = {role.partition("_")[0] for role in named}
        usual = {"start": ["1"]} if "duration" in said else {"start": ["1"], "end": ["2"]}
        table = file.without_header()
        named |= {role: numbers for role, numbers in usual.items() if role not in said}
    else:
        raise file.lacks_header(("start", "end", "label"))
    if absent := columns.absent(list(table.headings.values()), named):
        raise StethoError(f"{track}: has no column {absent[0]!r}")
    roles = columns.resolve(table, {"label": [], **named})
    if raven.is_table(table) and "file" not in named:
        roles.files = raven.file_columns(table, roles)
    elif roles.files and "file" not in named and recording and roles.files[0] in raven.NOT_FILES:
        roles.files = []
    found = read_rows(table, roles, _recordings(table, roles, recording, request), marks=True)
    rows, marks = [row for row, _ in found], [mark for _, mark in found]
    if raven.is_table(table):
        marks = raven.placed(table, roles, found, recording)
    if roles.labels:
        return {"": marks}
    if not (candidates := _label_columns(table, roles)) and table.rows:
        raise file.lacks_header(("start", "end", "label"), "; --column label=NAME names one")
    tiers: dict[str, list[Clip]] = {}
    for column in candidates:
        for row, mark in zip(rows, marks, strict=True):
            if (label := label_in(row, column)) or raven.is_table(table) or len(candidates) == 1:
                name = row["tier"] or table.headings[column]
                tiers.setdefault(name, []).append(replace(mark, label=label))
    return tiers


def _is_header(cells: Sequence[str], named: Mapping[str, Sequence[str]]) -> bool:
    if sum(any(map(str.isalpha, cell)) for cell in cells) < 2:  # quickly rules out a mark
        return False
    times = {role: names for role, names in named.items() if role.startswith(columns.TIMES)}
    return any(
        columns.has(cells, given, "start", other)
        for given in ({}, times)
        for other in ("end", "duration")
    )


def _recordings(
    table: Table, roles: Columns, namesake: Path | None, request: Request
) -> Mapping[str, Path] | Path:
    names = file_names(table, roles)
    if names and raven.is_table(table):
        return raven.recordings(table, roles.files[0], namesake, request.audio)
    if namesake and len(names) < 2:
        return namesake
    if not names and table.rows:
        raise StethoError(f"{table.path}: names no recording, and is named after none")
    return locate(table.path, names, request.audio)


def _label_columns(table: Table, roles: Columns) -> list[str]:
    """Those that could hold the labels. One of numbers does so only if its name says so."""
    free = [name for name in table.headings if name not in {*roles.used(), "tier", "file path"}]
    if raven.is_table(table):
        free = [name for name in free if not raven.is_own_column(name)]
    likely = [
        name
        for name in free
        if columns.is_role(name, "label")
        or columns.may_be_label(name)
        or not all(map(is_time, table.cells(name) or [""]))
    ]
    return likely or (free if raven.is_table(table) else [])
