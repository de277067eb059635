"""Text and rows of cells as editors and spreadsheets save them."""

import codecs
import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

from ..audio.headers import require_content
from ..base.errors import StethoError, warn
from ..base.files import parse_json, read_bytes

T = TypeVar("T")
Line: TypeAlias = tuple[int, list[str]]  # its number and its cells

NUMBER = r"[-+]?[.,]?\d"  # how one starts
TIME = r"\"?[-+]?[.,]?\d[\d.,:]*(?:e[-+]?\d+)?\"?"

LIMIT = 16 << 20  # bytes

_JSON_LIMIT = 64 << 20
_MOST_LINES = 100_000
_MOST_CELLS = 3_000_000
_SNIFFED = 8192  # bytes
_SEPARATORS = ("\t", ";", "|", ",", None)  # None is any white space
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    text = _decoded(path, read_bytes(path, LIMIT))
    if max(map(text.count, "\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029")) > _MOST_LINES:
        raise StethoError(f"{path}: has more lines than the limit of {_MOST_LINES:,}; divide it")
    if sum(map(text.count, "\t;|,")) > _MOST_CELLS:
        raise StethoError(f"{path}: has more cells than the limit of {_MOST_CELLS:,}; divide it")
    return text


def read_json(path: Path) -> Any:
    """Raises ValueError if it is no JSON."""
    return parse_json(_decoded(path, read_bytes(path, _JSON_LIMIT)))


def _decoded(path: Path, data: bytes) -> str:
    try:
        require_content(data[:64])
    except StethoError as error:
        raise StethoError(f"{path}: {error}") from None
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        text = "\0" if b"\0" in data and encoding == "utf-8" else _code_page(path, data, error)
    if "\0" in text:
        raise StethoError(f"{path}: is not a text file; give a table as CSV or .xlsx")
    return text.replace("\ufeff", "").rstrip(
        "\x1a"
    )  # files that were joined have several such marks


def head(path: Path) -> str:
    """The first lines, well enough in any encoding to tell what they are."""
    with suppress(OSError):
        if path.is_file():
            with open(path, "rb") as file:
                data = file.read(_SNIFFED).replace(b"\0", b"").replace(b"\r", b"\n")
            return data.decode("ascii", errors="ignore")
    return ""


def _code_page(path: Path, data: bytes, error: UnicodeDecodeError) -> str:
    """Windows-1252, unless other parts of the file show that it is not."""
    line = data.count(b"\n", 0, error.start) + 1
    if error.encoding != "utf-8" or not data.decode(errors="ignore").isascii():
        raise StethoError(f"{path}, line {line}: has a byte that is not text; save it as UTF-8")
    warn(f"{path}, line {line}: is not UTF-8, so it was read as Windows-1252; check its accents")
    return data.decode("cp1252", errors="replace")


def column_name(cell: str) -> str:
    return re.sub(r"[\s_]+", " ", unicodedata.normalize("NFKC", cell).lower()).strip()


def whole(cell: str) -> str:
    """A whole number without the plus or the decimal zeros that it may have been given."""
    return match[1] if (match := re.fullmatch(r"\+?(-?\d+)([.,]0*)?", cell)) else cell


def is_time(cell: str) -> bool:
    """Or any other number."""
    return bool(re.fullmatch(f"(?i){TIME}(?<!,)", cell))


def parse_seconds(cell: str) -> float | None:
    """With a decimal point or comma, or as m:ss or h:mm:ss. None if it is no such time.

    No recording is long enough to need thousands marks.
    """
    text = re.sub(r"(?<=\d) ?s(ec)?$", "", unicodedata.normalize("NFKC", cell).replace(",", "."))
    if milliseconds := re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?ms", text):
        return float(milliseconds[1]) / 1000
    if clock := re.fullmatch(r"(?:(\d{1,2}):)?(\d{1,4}):([0-5]\d(?:\.\d+)?)", text):
        return round(int(clock[1] or 0) * 3600 + int(clock[2]) * 60 + float(clock[3]), 9)
    try:
        return abs(value) if 0 <= (value := float(text)) < 1e9 else None
    except ValueError:
        return None


@dataclass(frozen=True)
class Row:
    """One line of a table. A cell that is not there reads as empty."""

    source: Path | str
    line: int
    cells: Mapping[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def error(self, problem: str) -> StethoError:
        return StethoError(f"{self.source}, line {self.line}: {problem}")

    def required(self, column: str) -> str:
        if not self[column]:
            raise self.error(f"{column} is empty")
        return self[column]

    def choice(self, column: str, meanings: Mapping[str, T]) -> T:
        """What a cell stands for, in any letter case. A spreadsheet may have made 1 into 1.0."""
        key = whole(self[column]).lower()
        if key not in meanings:
            raise self.error(f"{column} must be {' or '.join(meanings)}, not {self[column]!r:.40}")
        return meanings[key]

    def seconds(self, column: str) -> float | None:
        if not self[column]:
            return None
        if (value := parse_seconds(self[column])) is None:
            raise self.error(f"{column} must be a number of seconds, not {self[column]!r:.40}")
        return value

    def count(self, column: str, unit: str) -> float:
        """Of a small unit, in which 2,500 could be two things."""
        cell = self[column].removesuffix("ms" if unit == "milliseconds" else unit).strip()
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}|[1-9]\d?\.\d{3}", cell):
            raise self.error(f"the mark in {cell!r} may be for decimals or thousands; leave it out")
        if re.search("[:s]", cell) or (value := parse_seconds(cell)) is None:
            raise self.error(f"{column} must be a number of {unit}, not {cell!r:.40}")
        return value

    def span(self) -> tuple[float | None, float | None]:
        start, end = self.seconds("start"), self.seconds("end")
        if end is not None and end <= (start or 0):
            raise self.error(f"end ({self['end']}) is not after start ({self['start'] or 0})")
        return start, end


def read_columns(path: Path, names: Sequence[str], start: str) -> list[Row]:
    """The rows of a table that has no header. Lines before one that matches `start` are a title."""
    rows: list[Row] = []
    title = ""
    for line, text in enumerate(read_text(path).splitlines(), 1):
        text = text.replace('"', "").replace("\N{MINUS SIGN}", "-").strip()
        splits = ([c.strip() for c in text.split(mark) if c.strip()] for mark in _SEPARATORS)
        cells = next((found for found in splits if len(found) == len(names)), None)
        if not text.strip(",;| \t"):
            continue
        is_data = re.match(start, text, re.IGNORECASE) or (cells and re.match(NUMBER, cells[-1]))
        if not rows and not is_data:
            title = title or text
            continue
        rows.append(Row(path, line, dict(zip(names, cells or (), strict=False))))
        if cells is None:
            raise rows[-1].error(f"expected {', '.join(names)}; found {text!r:.60}")
    if title and not rows:
        raise StethoError(f"{path}: expected rows of {', '.join(names)}; found {title!r:.60}")
    return rows
