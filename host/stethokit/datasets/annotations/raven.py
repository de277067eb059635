"""Raven's selection tables. A row belongs to the file and the channel that it names."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from ...audio import channel_count, extent
from ...base.errors import StethoError
from ..dataset import Clip, by_file
from ..locating import locate_anywhere
from ..summary import caution, note
from ..tables.columns import Columns
from ..tables.reading import Table
from ..text import Row
from ..times import SLACK

# In a table of marks, these headings are more likely of labels or of the marks' own numbers.
NOT_FILES = ("name", "id", "sound", "clip")

_BEGIN, _OFFSET, _FIRST_SAMPLE = "begin time (s)", "file offset (s)", "beg file samp (samples)"
# Raven's own columns. Any other is the annotator's.
_OWN = re.compile(r"selection|view|channel|.*\(.*\)|(begin|end) .*|notes?|comments?")


def is_table(table: Table) -> bool:
    return _BEGIN in table.headings


def is_own_column(name: str) -> bool:
    return bool(_OWN.fullmatch(name))


def file_columns(table: Table, columns: Columns) -> list[str]:
    """A path tells more than a name."""
    own = [name for name in ("begin path", "begin file") if table.cells(name)]
    return own[:1] or [name for name in columns.files if name not in NOT_FILES]


def recordings(
    table: Table, column: str, namesake: Path | None, audio: Path | None
) -> Mapping[str, Path] | Path:
    """By their names in the table. `namesake` is the recording that the table is named after."""
    names = list(dict.fromkeys(table.cells(column)))
    files = locate_anywhere(table.path, names, audio, namesake)
    is_first = len(names) == 1 and all(row[_OFFSET] in ("", row[_BEGIN]) for row in table.rows)
    if namesake and is_first and not os.path.isfile(files[names[0]]):
        caution(f"{table.path}: found no {names[0]}, and took it to be {namesake.name} now")
        return namesake
    return files


def placed(
    table: Table, columns: Columns, found: Sequence[tuple[Row, Clip]], namesake: Path | None
) -> list[Clip]:
    """Each mark on its own channel, and timed from the start of its own file."""
    if not table.cells(_OFFSET) and not table.cells(_FIRST_SAMPLE):
        _require_own_times(table, found, namesake)
    elif not columns.files:
        _require_first_file(table, found)
    channels, marks = cache(channel_count), []
    for row, mark in found:
        if (start := _offset(row, mark.path)) is not None:
            length = (mark.end or 0) - (mark.start or 0)
            mark = replace(mark, start=start, end=round(start + length, 9))
        if row["channel"] and (count := channels(mark.path)) > 1:
            numbers = {str(number): number for number in range(1, count + 1)}
            mark = replace(mark, channel=row.choice("channel", numbers))
        marks.append(mark)
    if any(mark.channel for mark in marks):
        note("a selection in a recording of several channels has only its own channel's sound")
    return marks


def _offset(row: Row, recording: Path) -> float | None:
    if row[_FIRST_SAMPLE] and not row[_OFFSET] and (known := extent(recording)):
        return row.count(_FIRST_SAMPLE, "samples") / known[1]
    return row.seconds(_OFFSET)


def _require_first_file(table: Table, found: Sequence[tuple[Row, Clip]]) -> None:
    """For a table that does not say which file an offset is in."""
    offsets = ((mark.start or 0.0, _offset(row, mark.path)) for row, mark in found)
    if any(offset is not None and abs(start - offset) > SLACK for start, offset in offsets):
        raise _runs_on(table)


def _require_own_times(
    table: Table, found: Sequence[tuple[Row, Clip]], namesake: Path | None
) -> None:
    """In a sequence of files, times run on, and also through files that no row names."""
    starts = {
        path: [found[index][1].start or 0.0 for index in indices]
        for path, indices in by_file(mark for _, mark in found).items()
    }
    # A table is named after the first file of its sequence.
    later = sorted(starts.keys() - {namesake}, key=lambda path: min(starts[path]))
    order = [namesake, *later] if namesake else later
    lengths = {path: (extent(path) or (float("inf"),))[0] for path in order}
    runs_on, before = len(order) > 1, 0.0
    for path in order:
        runs_on = runs_on and min(starts.get(path, [0.0])) >= before - SLACK
        before += lengths[path]
    numbers = {(row["selection"], mark.path) for row, mark in found if row["selection"]}
    is_joined = len({number for number, _ in numbers}) < len(numbers)
    overruns = any(max(own) > lengths[path] + SLACK for path, own in starts.items())
    if (runs_on and not is_joined) or overruns:
        raise _runs_on(table)


def _runs_on(table: Table) -> StethoError:
    return StethoError(
        f"{table.path}: its times seem to run on from one recording to the next; in Raven, add the "
        "measurements Begin File and File Offset (s), and save it again"
    )
