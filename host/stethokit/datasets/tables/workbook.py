"""The cells of an Excel workbook, as the text that a CSV file would hold."""

import datetime
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from ...base.errors import StethoError, warn
from ...base.files import read_bytes
from ..text import LIMIT, Line

_MOST_CELLS = 100_000


def is_workbook(path: Path) -> bool:
    """By its content. Those that cannot be read are refused by name."""
    if not path.is_file():
        return False
    try:
        with open(path, "rb") as file:
            head = file.read(100)
    except OSError:
        return False
    if head.startswith(b"\xd0\xcf\x11\xe0") or b"vnd.oasis.opendocument" in head:
        raise StethoError(
            f"{path}: is an .xls or .ods workbook, or has a password; save it as .xlsx or CSV"
        )
    return head.startswith(b"PK\3\4")


def read_sheets(path: Path) -> dict[str, list[Line]]:
    """The rows that are not blank. Hidden sheets come last, and a merged cell fills its range."""
    data = read_bytes(path, LIMIT)
    try:
        xml = _xml(path, data)
        values = _open(data, values=True)
        formulas = _open(data, values=False) if re.search(rb"[<:]f[ >]", xml) else values
        sheets = sorted(values.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        return {sheet.title: _lines(path, sheet, formulas[sheet.title]) for sheet in sheets}
    except (StethoError, Warning):
        raise
    except (
        Exception
    ) as error:  # damage comes out of zipfile, the XML parser or openpyxl as anything
        raise StethoError(f"{path}: not an Excel workbook, or a damaged one ({error})") from None


def _xml(path: Path, data: bytes) -> bytes:
    """All of it, once it is known not to swell beyond the limits when it is opened."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    items = [item for item in archive.infolist() if "media/" not in item.filename]
    if sum(item.file_size for item in items) > LIMIT:
        raise StethoError(
            f"{path}: unpacks to more than the limit of {LIMIT >> 20} MB; save it as CSV"
        )
    xml = b"".join(map(archive.read, items))
    cells = len(re.findall(rb"[<:]c[ />]", xml))
    for ref in re.findall(rb'[<:](?:mergeCell|hyperlink) [^<>]*?ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        left, top, right, bottom = _openpyxl().utils.range_boundaries(ref.decode())
        cells += abs(right - left + 1) * abs(bottom - top + 1)  # each becomes an object
    if cells > _MOST_CELLS:
        raise StethoError(
            f"{path}: has more cells than the limit of {_MOST_CELLS:,}; save it as CSV"
        )
    return xml


def _openpyxl() -> Any:
    import openpyxl  # slow to import

    return openpyxl


def _open(data: bytes, values: bool) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions, which are not used
        return _openpyxl().load_workbook(io.BytesIO(data), data_only=values, keep_links=False)


def _lines(path: Path, sheet: Any, formulas: Any) -> list[Line]:
    if sheet.max_row * sheet.max_column > 5 * _MOST_CELLS:
        raise StethoError(f"{path}: sheet {sheet.title!r} spans too many cells; save it as CSV")
    rows = [[_text(cell) for cell in row] for row in sheet.iter_rows()]
    for merged in sheet.merged_cells.ranges:  # downwards only: a title is merged across
        for row in rows[merged.min_row : merged.max_row]:
            row[merged.min_col - 1] = rows[merged.min_row - 1][merged.min_col - 1]
    computed = (
        sheet[c.coordinate] for row in formulas.iter_rows() for c in row if c.data_type == "f"
    )
    if unsaved := [c.coordinate for c in computed if c.value is None and c.data_type == "n"]:
        warn(
            f"{path}: formulas such as that in {unsaved[0]} of sheet {sheet.title!r} have no saved "
            "value, so they read as empty; open it in a spreadsheet and save it"
        )
    return [(number, cells) for number, cells in enumerate(rows, 1) if any(cells)]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.6f}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).strip()
    if not float(value).is_integer():
        return repr(value)
    padded = re.fullmatch("0+", cell.number_format)  # an ID that is shown as 007
    return str(int(value)).zfill(len(padded[0]) if padded else 0)
