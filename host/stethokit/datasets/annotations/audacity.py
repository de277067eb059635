"""Audacity's label tracks, and others without a header: start, end and label on each line."""

import csv
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...base.errors import StethoError
from ..dataset import Clip
from ..request import Request
from ..spelling import label_or_empty
from ..text import TIME, Row, is_time, parse_seconds, read_text
from . import model_labelled
from .tiers import Tiers

_GAP = r"[ \t;,|]+"
_MARK = re.compile(rf"(?mi)^[ \t;,|]*{TIME}{_GAP}{TIME}(?:{_GAP}(.*))?$")
_LABEL_FIRST = re.compile(rf"(?i)(\"?[^\W\d][^\t;,|]{{0,80}}?){_GAP}({TIME}{_GAP}{TIME})")
_CONFIDENCE = re.compile(r" +[01]\.\d+$")
_LONGEST_LINE = 1000
_ADVICE = "columns can be numbered, as in --column start=1 --column end=2 --column label=4"


def recognises(path: Path, head: str) -> bool:
    """Not heart states or a signal, which are all numbers."""
    if labels := _MARK.findall(head):
        is_table = path.suffix.lower() in (".tsv", ".csv")
        return not is_table or bool(re.search(r"(?i)[a-df-z]", "".join(labels)))
    return _has_label_first(head)


def read(track: Path, recording: Path, request: Request) -> Tiers:
    """With an empty label where a mark has none. Further columns of text are further tiers."""
    if named := [role for role, names in request.columns.items() if names]:
        raise StethoError(f"{track}: has no header, so --column {named[0]} cannot apply; {_ADVICE}")
    tiers: dict[str, list[Clip]] = {}
    for line, cells in _lines(track):
        labels = _labels(cells)
        if labels is None:
            raise StethoError(f"{track}, line {line}: {_unexpected(' '.join(cells))}")
        row = Row(track, line, dict(zip(("start", "end"), _times(cells), strict=True)))
        start, end = row.seconds("start"), row.seconds("end")
        if start is None or end is None or end < start:
            raise row.error(f"end ({row['end']}) is not after start ({row['start']})")
        for tier, label in labels.items():
            mark = Clip(recording, label_or_empty(label), None, start, end)
            tiers.setdefault(tier, []).append(mark)
    return {tier: model_labelled.flagged(marks, track) for tier, marks in tiers.items()}


def _has_label_first(text: str) -> bool:
    lines = [line.strip() for line in text[: 20 * _LONGEST_LINE].splitlines() if line.strip()][:20]
    return bool(lines) and all(_LABEL_FIRST.fullmatch(line[:_LONGEST_LINE]) for line in lines)


def _lines(track: Path) -> Iterator[tuple[int, list[str]]]:
    """A line that starts with a backslash has the frequencies of the one before."""
    text, started = read_text(track), False
    is_label_first = _has_label_first(text)
    for number, whole_line in enumerate(text.splitlines(), 1):
        line = whole_line[:_LONGEST_LINE].strip().strip("\t;,| ")
        if not line or line.lstrip('"').startswith(("\\", "# ")):
            continue
        if is_label_first and (match := _LABEL_FIRST.fullmatch(line)):
            cells = [*_cells(match[2]), match[1].strip('" ')]
        else:
            cells = _cells(line)
        if len(cells) > 1:
            started = True
            yield number, cells
        elif started or re.search(rf"^{TIME}\t|\t{TIME}\t", line):  # and so is no title
            raise StethoError(f"{track}, line {number}: {_unexpected(line)}")


def _cells(line: str) -> list[str]:
    """By the first separator that gives two times, or none."""
    for mark in "\t;| ,":
        if mark == " ":
            cells = line.split(None, 2)
            cells[2:] = [_CONFIDENCE.sub("", label) for label in cells[2:]]
        else:
            cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True))
        if len(cells) > 1 and all(is_time(cell.strip()) for cell in cells[:2]):
            return [cell.strip() for cell in cells]
    return []


def _times(cells: Sequence[str]) -> Sequence[str]:
    """Each may be given twice, as 00:00:01.500 and 1.5."""
    is_twice = len(cells) > 4 and ":" in cells[0] and ":" not in cells[1] and ":" in cells[2]
    return cells[0:3:2] if is_twice else cells[:2]


def _labels(cells: Sequence[str]) -> dict[str, str] | None:
    """By tier. None if the line could mean something else."""
    if len(cells) <= 3:
        return {"column 3": "".join(cells[2:])}
    texts = [at for at, cell in enumerate(cells) if cell and not is_time(cell)]
    if not texts:
        return None
    start, end, third = (parse_seconds(cell) or 0.0 for cell in cells[:3])
    if texts[0] == 3 and cells[2] and abs(end - start - third) > 0.011:
        return None  # one number between is no duration, so this may be time, value and duration
    return {f"column {at + 1}": cells[at] for at in texts}


def _unexpected(line: str) -> str:
    return f"expected start, end and label; found {line!r:.60}; {_ADVICE}"
