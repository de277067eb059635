"""The four states of a heartbeat, as CirCor's .tsv and PhysioNet 2016's .mat files time them."""

import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import StethoError, warn
from ...base.files import read_bytes
from ..dataset import STATES as STATES
from ..dataset import Clip, Events, Span
from ..text import NUMBER, head, read_columns

_BY_NUMBER = {"0": None} | {str(number): state for number, state in enumerate(STATES, 1)}
_BY_NAME = {state.lower(): state for state in STATES}
_MAT_RATE = 2000  # of the samples that a .mat file counts
_MAT_LIMIT = 1 << 20


def state_named(label: str) -> str | None:
    return _BY_NAME.get(label.lower())


def read_states(path: Path) -> list[Span]:
    """In order of time, without the stretches that are not annotated."""
    return sorted(_from_mat(path) if path.suffix.lower() == ".mat" else _from_tsv(path))


def read_or_warn(path: Path) -> list[Span]:
    try:
        return read_states(path)
    except StethoError as error:
        warn(f"skipped the heart states of {error}")
        return []


def file_beside(recording: Path) -> Path | None:
    name = os.path.splitext(recording)[0] + ".tsv"
    return Path(name) if os.path.isfile(name) else None


def is_state_file(path: Path) -> bool:
    return path.suffix == ".tsv" and not re.search(r"(?i)[a-df-z]", head(path).partition("\n")[2])


def beside(recordings: Iterable[Clip]) -> Events:
    """Of those recordings that have a state file. None is opened until the events are used."""
    clips = {clip.path: clip for clip in recordings}.values()
    return Events(_read_all, [(clip, file) for clip in clips if (file := file_beside(clip.path))])


def _read_all(files: Sequence[tuple[Clip, Path]]) -> Iterator[Clip]:
    for clip, file in files:
        for start, end, state in read_or_warn(file):
            yield replace(clip, label=state, start=start, end=end, model_labelled=False)


def _from_tsv(path: Path) -> Iterator[Span]:
    for row in read_columns(path, ("start", "end", "state"), NUMBER):
        if state := row.choice("state", _BY_NUMBER):
            start, end = row.seconds("start") or 0.0, row.seconds("end") or 0.0
            if end < start:
                raise row.error(f"end ({row['end']}) is before start ({row['start']})")
            yield Span(start, end, state)


def _from_mat(path: Path) -> Iterator[Span]:
    """Each row has a state and its first sample, from 1. Noise lies between "(N" and "N)"."""
    from scipy.io import loadmat  # slow to import

    data = read_bytes(path, _MAT_LIMIT)
    try:
        rows = loadmat(io.BytesIO(data))["state_ans"]
        onsets = [((int(_content(at)) - 1) / _MAT_RATE, str(_content(name))) for at, name in rows]
    except Exception:  # damage comes out of SciPy as anything
        raise StethoError(f"{path}: not a MATLAB file with a table named state_ans") from None
    in_noise = False
    for (start, name), (end, _) in pairwise(onsets):
        in_noise = "(N" in name or (in_noise and "N)" not in name)
        if (state := state_named(name.strip())) and not in_noise and 0 <= start < end:
            yield Span(start, end, state)


def _content(cell: Any) -> Any:
    """MATLAB nests a value in any number of arrays of one element."""
    while isinstance(cell, np.ndarray):
        cell = cell.flat[0]
    return cell
