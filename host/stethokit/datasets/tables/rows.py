"""The clips that a table's rows describe."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

from ...audio import extent
from ...base.errors import warn
from ..dataset import Clip
from ..sites import usual_site
from ..spelling import is_missing, label_or_empty
from ..splits import split_named
from ..summary import counted, note
from ..text import Row, parse_seconds, whole
from .columns import Columns, Time
from .reading import Table

_NO_CLASS = "none"
_MARKS = dict.fromkeys(("1", "x", "y", "yes", "true", "present", "✓", "✔"), True) | dict.fromkeys(
    ("0", "", "-", "n", "no", "false", "absent"), False
)

_Extent = Callable[[Path], tuple[float, int] | None]


def file_names(table: Table, columns: Columns) -> list[str]:
    return list(dict.fromkeys(name for column in columns.files for name in table.cells(column)))


def class_columns(table: Table) -> list[str]:
    """The headings of columns that hold only yes and no, and so may each stand for a class."""
    return [
        heading
        for name, heading in table.headings.items()
        if (cells := table.cells(name)) and all(whole(cell).lower() in _MARKS for cell in cells)
    ]


def read_rows(
    table: Table, columns: Columns, files: Mapping[str, Path] | Path, marks: bool = False
) -> list[tuple[Row, Clip]]:
    """A clip for each recording in each row. Its label is empty if the row gives none.

    files: by their names in the table, or the one that all rows are of.
    marks: whether each row needs both its times, which may then be equal.
    """
    pairs, measure = list(_recordings(table, columns, files)), cache(extent)
    _drop_false_times(table, columns, pairs, measure)
    own_split = split_named(table.sheet or "") or split_named(table.path.stem)
    found = []
    for row, path in pairs:
        start, end = _span(row, columns, path, measure, marks)
        patient, recorder = row[columns.patient], row[columns.recorder]
        split = split_named(row[columns.split]) if columns.split else own_split
        label = _label(row, table, columns.labels)
        site = usual_site(row[columns.site])
        clip = Clip(path, label, patient or None, start, end, recorder or None, split, site)
        found.append((row, clip))
    if len(columns.labels) > 1 and (count := sum(c.label == _NO_CLASS for _, c in found)):
        warn(
            f"{table.path}: no class is marked for {counted(count, 'clip')}, so their label is "
            f"{_NO_CLASS!r}; --relabel {_NO_CLASS}=normal renames it, and {_NO_CLASS}= drops them"
        )
    if columns.split and (others := {row[columns.split] for row, c in found if not c.side} - {""}):
        note(f"not the name of a split: {', '.join(sorted(others))}")
    return found


def _recordings(
    table: Table, columns: Columns, files: Mapping[str, Path] | Path
) -> Iterator[tuple[Row, Path]]:
    for row in table.rows:
        if isinstance(files, Path):
            yield row, files
        elif len(columns.files) == 1:
            yield row, files[row.required(columns.files[0])]
        else:
            yield from ((row, files[row[c]]) for c in columns.files if not is_missing(row[c]))


def label_in(row: Row, column: str) -> str:
    """Empty if the cell gives none."""
    if re.match(r"""\[?\s*\{\s*["']|\[\s*["']""", row[column]):
        raise row.error(f"{column} holds JSON, not a label: {row[column]!r:.60}")
    return label_or_empty(row[column])


def _label(row: Row, table: Table, columns: Sequence[str]) -> str:
    if len(columns) < 2:
        return label_in(row, columns[0]) if columns else ""
    if any(row[column] and is_missing(row[column]) for column in columns):
        return ""
    for column in columns:
        if whole(row[column]).lower() not in _MARKS:
            raise row.error(f"{table.headings[column]} must be 1 or 0, not {row[column]!r:.40}")
    marked = [table.headings[c] for c in columns if _MARKS[whole(row[c]).lower()]]
    return "+".join(marked) or _NO_CLASS


def _drop_false_times(
    table: Table, columns: Columns, pairs: Sequence[tuple[Row, Path]], measure: _Extent
) -> None:
    """A column such as start_time may say when the recording was made."""

    def is_false(time: Time) -> bool:
        cells = [(row[time.column], path) for row, path in pairs if row[time.column]]
        return time.guessed and bool(cells) and not any(is_within(*cell) for cell in cells)

    def is_within(cell: str, path: Path) -> bool:
        if (seconds := parse_seconds(cell)) is None or ":" not in cell:
            return seconds is not None
        return not (known := measure(path)) or seconds <= known[0] + 1

    first = columns.times.get("start") or columns.times.get("end")
    if first and is_false(first):
        guessed = [
            role for role, time in columns.times.items() if time.guessed or role == "duration"
        ]
        names = [table.headings[columns.times.pop(role).column] for role in guessed]
        warn(
            f"{table.path}: did not use {' and '.join(names)}, since "
            f"{table.cells(first.column)[0]!r:.40} is no time within a recording"
        )
        columns.refused = names


def _span(
    row: Row, columns: Columns, path: Path, measure: _Extent, marks: bool
) -> tuple[float | None, float | None]:
    def seconds(role: str) -> float | None:
        if not (time := columns.times.get(role)):
            return None
        if not (row.required(time.column) if marks else row[time.column]):
            return None
        if time.unit == "s":
            return row.seconds(time.column)
        if time.unit == "ms":
            return row.count(time.column, "milliseconds") / 1000
        if not (known := measure(path)):
            raise row.error(f"counts samples, but {path} cannot be read for its rate")
        return row.count(time.column, "samples") / known[1]

    if not marks and all(is_missing(row[time.column]) for time in columns.times.values()):
        return None, None
    start, end, length = seconds("start"), seconds("end"), seconds("duration")
    if length is not None:
        end = round((start or 0) + length, 9)
    if end is not None and (end < (start or 0) or (end == (start or 0) and not marks)):
        raise row.error(f"end ({end:.10g}) is not after start ({start or 0:.10g})")
    return start, end
