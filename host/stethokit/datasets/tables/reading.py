"""Finds the header and the rows of a table, in a text file or a workbook."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from ...base.errors import StethoError, UsageError, unknown
from ..text import Line, Row, column_name, read_text
from .workbook import is_workbook, read_sheets

SUFFIXES = frozenset({".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"})

_TITLE_LINES = 20
_MOST_COLUMNS = 16_384  # as in a spreadsheet
_DELIMITERS = ",;\t|"


@dataclass(frozen=True)
class Table:
    path: Path
    sheet: str | None
    headings: Mapping[str, str]  # as they are written, by their `column_name`
    rows: Sequence[Row]

    def cells(self, column: str) -> list[str]:
        """Those that are not empty."""
        return [row[column] for row in self.rows if row[column]]


class TableFile:
    """A text file is one table, in whichever separator fits. A workbook has one on each sheet."""

    def __init__(self, path: Path, sheet: str | None = None) -> None:
        self.path = path
        self._sheets = read_sheets(path) if is_workbook(path) else {}
        self._text = "" if self._sheets else read_text(path)
        if sheet is not None:
            if not self._sheets:
                raise UsageError(f"{path}: is not a workbook, so it has no sheet {sheet!r}")
            if not (same := [name for name in self._sheets if name.lower() == sheet.lower()]):
                raise unknown("sheet", sheet, self._sheets)
            self._sheets = {same[0]: self._sheets[same[0]]}

    def tables(self, is_header: Callable[[list[str]], bool]) -> list[Table]:
        """The rows under the first line that is a header, if that comes soon enough."""
        found = []
        for sheet, lines in self._readings():
            for _, cells in islice(lines, _TITLE_LINES):
                if is_header(cells):
                    found.append(self._table(sheet, cells, lines))
                    break
            if found and sheet is None:
                break
        return found

    def without_header(self) -> Table:
        """With columns named 1, 2 and so on."""
        sheet, lines = max(
            ((sheet, list(lines)) for sheet, lines in self._readings()),
            key=lambda reading: 0 if reading[0] else sum(len(c) > 1 for _, c in reading[1]),
        )
        width = max((len(cells) for _, cells in lines), default=0)
        return self._table(sheet, [str(number + 1) for number in range(width)], lines)

    def likely_header(self) -> list[str]:
        """For a message: the first of the widest lines at the top."""
        tops = (cells for _, lines in self._readings() for _, cells in islice(lines, _TITLE_LINES))
        return max(([cell for cell in cells if cell] for cells in tops), key=len, default=[])

    def lacks_header(self, columns: Collection[str], advice: str = "") -> StethoError:
        *others, last = columns
        header = ", ".join(self.likely_header())
        found = f"it has {header[:200]!r}{advice}" if header else "it is empty"
        return StethoError(
            f"{self.path}: needs a header line with {', '.join(others)} and {last}; {found}"
        )

    def _readings(self) -> Iterator[tuple[str | None, Iterator[Line]]]:
        if self._sheets:
            return ((name, iter(lines)) for name, lines in self._sheets.items())
        return ((None, _lines(self.path, self._text, mark)) for mark in _DELIMITERS)

    def _table(self, sheet: str | None, header: list[str], lines: Iterable[Line]) -> Table:
        source = f"{self.path}, sheet {sheet!r}" if sheet else self.path
        names = [column_name(cell) for cell in header]
        if twice := [name for name, count in Counter(names).items() if name and count > 1]:
            raise StethoError(f"{source}: has two columns named {twice[0]!r}")
        headings = {name: cell for name, cell in zip(names, header, strict=True) if name}
        rows, known = [], set(header) - {""}
        is_named = not header[0].isdecimal() if header else False
        for line, cells in lines:
            # Tables were joined end to end, and each may have columns of its own.
            if cells == header or (
                is_named and cells[0] == header[0] and len(known & set(cells)) > 3
            ):
                names = [column_name(cell) for cell in cells]
                headings |= {
                    n: c for n, c in zip(names, cells, strict=True) if n and n not in headings
                }
                continue
            rows.append(Row(source, line, {n: c for n, c in zip(names, cells, strict=False) if n}))
            if any(cells[len(names) :]):
                raise rows[-1].error(
                    f"has {len(cells)} cells under {len(names)} columns; put quotes around a cell "
                    "that holds the separator"
                )
        return Table(self.path, sheet, headings, rows)


def read_table(
    path: Path, required: Collection[str], aliases: Mapping[str, str] | None = None
) -> list[Row]:
    """The rows of a published table, whose columns are known."""
    file = TableFile(path)
    if not (found := file.tables(lambda cells: set(required) <= set(map(column_name, cells)))):
        raise file.lacks_header(required)
    return [
        replace(row, cells={**{new: row[old] for old, new in (aliases or {}).items()}, **row.cells})
        for row in found[0].rows
    ]


def _lines(path: Path, text: str, delimiter: str) -> Iterator[Line]:
    """Trimmed cells with their line number, without blank lines."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line, unpaired = 1, text.count('"') % 2
    try:
        for cells in reader:
            if unpaired and reader.line_num > line:  # it would swallow the rows below it
                raise StethoError(f"{path}, line {line}: a quotation mark is not closed")
            line = reader.line_num + 1
            if len(cells) > _MOST_COLUMNS:
                raise StethoError(f"{path}: has more columns than the limit of {_MOST_COLUMNS:,}")
            if any(cells := [cell.strip() for cell in cells]):
                yield reader.line_num, cells
    except csv.Error as error:
        raise StethoError(f"{path}, line {reader.line_num}: {error}") from None
