"""Audacity label tracks and Raven selection tables: a file of timed labels for each recording."""

import csv
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from ...base.errors import StethoError
from ..dataset import Clip
from ..locating import locate
from ..request import Request
from ..spelling import fold, is_missing, means_unlabelled
from ..tables import columns
from ..tables.reading import TableFile
from ..tables.rows import file_names, read_rows
from ..text import Row, read_text
from . import model_labelled

SUFFIXES = frozenset({".txt", ".tsv", ".csv", ".lab"})

_ENDING = re.compile(
    r"(\.table\.\d+|\.[^.]+)?\.selections$|[._ -]+(labels?|label track|annotations?|events|marks)$"
)
_TIME = r"\"?[-+]?[.,]?\d[\d.,:]*(?:e[-+]?\d+)?\"?"
_MARK = re.compile(rf"(?mi)^[ \t;,|]*{_TIME}[ \t;,|]+{_TIME}(?:[ \t;,|]+(.*))?$")
_SNIFFED = 8192  # bytes


def find(recordings: Iterable[Path], files: Iterable[Path]) -> dict[Path, Path]:
    """The recording of each file that is a track: the nearest of those with its name."""
    by_name: dict[str, list[Path]] = {}
    for path in recordings:
        for name in {fold(path.stem), fold(path.name)}:
            by_name.setdefault(name, []).append(path)
    found = {}
    for file in files:
        stem = fold(file.stem)
        names = (stem, stem.removesuffix(".selections"), _ENDING.sub("", stem))
        if (same := next(filter(None, map(by_name.get, names)), None)) and is_track(file):
            best, *others = sorted(same, key=lambda path: _distance(path, file))
            rivals = [path for path in others if path.parent != best.parent]
            if not rivals or _distance(rivals[0], file) > _distance(best, file):
                found[file] = best
    return found


def _distance(recording: Path, track: Path) -> int:
    """In folders that only one of them is in, so that labels/p1/a.txt is near audio/p1/a.wav."""
    own, other = (set(Path(os.path.abspath(path)).parent.parts) for path in (recording, track))
    return len(own ^ other)


def is_track(path: Path) -> bool:
    """From its first lines, and not of notes, heart states or a signal that share its name."""
    labels, suffix = _MARK.findall(_head(path)), path.suffix.lower()
    if labels and suffix in (".tsv", ".csv") and not re.search(r"(?i)[a-df-z]", "".join(labels)):
        return suffix == ".csv" and has_header(path)
    return bool(labels) or has_header(path)


def _head(path: Path) -> str:
    """The first lines, well enough in any encoding to tell what they are."""
    with suppress(OSError), open(path, "rb") as file:
        data = file.read(_SNIFFED).replace(b"\0", b"").replace(b"\r", b"\n")
        return data.decode("ascii", errors="ignore")
    return ""


def has_header(path: Path) -> bool:
    lines = [line for line in _head(path).splitlines() if line.strip()][:20]
    return any(_is_header(re.split(r"[\t;,|]", line)) for line in lines)


def _is_header(cells: Sequence[str]) -> bool:
    words = sum(any(map(str.isalpha, cell)) for cell in cells)  # quickly rules out a mark
    return words > 1 and columns.has(cells, {}, "start", "end")


def read_marks(track: Path, recording: Path, request: Request) -> list[Clip]:
    """With an empty label where a mark has none."""
    named = {role: names for role, names in request.columns.items() if names}
    file = TableFile(track)
    if tables := file.tables(_is_header):
        table = tables[0]
        if absent := columns.absent(list(table.headings.values()), named):
            raise StethoError(f"{track}: has no column {absent[0]!r}")
        roles = columns.resolve(table, named)
        if not roles.labels:
            raise file.lacks_header(("start", "end", "label"), "; --column label=NAME names one")
        names = file_names(table, roles)
        files = locate(track, names, request.audio) if len(names) > 1 else recording
        return [clip for _, clip in read_rows(table, roles, files, marks=True)]
    if named:
        raise StethoError(f"{track}: has no header, so --column {next(iter(named))} cannot apply")
    marks = []
    for row in _audacity_rows(track):
        start, end = row.seconds("start"), row.seconds("end")
        if start is None or end is None or end < start:
            raise row.error(f"end ({row['end']}) is not after start ({row['start']})")
        label = "" if is_missing(row["label"]) or means_unlabelled(row["label"]) else row["label"]
        marks.append(Clip(recording, label, None, start, end))
    return model_labelled.flagged(marks, track.with_suffix(model_labelled.SUFFIX))


def _audacity_rows(track: Path) -> Iterator[Row]:
    """Start, end and label. A line that starts with a backslash has the frequencies of the last."""
    started = False
    for number, line in enumerate(read_text(track).splitlines(), 1):
        text = line.strip().strip("\t;,| ")
        if not text or text.lstrip('"').startswith(("\\", "# ")):
            continue
        cells = _cells(text)
        if not cells and not started and not re.search(rf"^{_TIME}\t|\t{_TIME}\t", text):
            continue  # a title
        row = Row(track, number, dict(zip(("start", "end", "label"), cells, strict=False)))
        if not 2 <= len(cells) <= 3:
            raise row.error(f"expected start, end and label; found {text!r:.60}")
        started = True
        yield row


def _cells(text: str) -> list[str]:
    """By the first separator that gives two times, or none."""
    splits = [next(csv.reader([text[:1000]], delimiter=d, skipinitialspace=True)) for d in "\t;|"]
    splits += [text.split(None, 2), next(csv.reader([text[:1000]], skipinitialspace=True))]
    for cells in ([cell.strip() for cell in each] for each in splits):
        if len(cells) > 1 and all(re.fullmatch(f"(?i){_TIME}(?<!,)", cell) for cell in cells[:2]):
            return cells
    return []


def labels_in(track: Path, recording: Path) -> set[str]:
    """For a first look, which leaves all complaints to the reading that follows."""
    with suppress(StethoError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return {mark.label for mark in read_marks(track, recording, Request())} - {""}
    return set()
