"""The four states of a heartbeat, as CirCor's .tsv files time them."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ...base.errors import StethoError, warn
from ..dataset import STATES as STATES
from ..dataset import Clip, Events
from ..text import NUMBER, read_columns

_BY_NUMBER = {"0": None} | {str(number): state for number, state in enumerate(STATES, 1)}
_BY_NAME = {state.lower(): state for state in STATES}


def state_named(label: str) -> str | None:
    return _BY_NAME.get(label.lower())


def read_states(path: Path) -> Iterator[tuple[float, float, str]]:
    """Start, end and state, without the parts that are not annotated."""
    for row in read_columns(path, ("start", "end", "state"), NUMBER):
        if state := row.choice("state", _BY_NUMBER):
            start, end = row.seconds("start") or 0.0, row.seconds("end") or 0.0
            if end < start:
                raise row.error(f"end ({row['end']}) is before start ({row['start']})")
            yield start, end, state


def beside(recordings: Iterable[Clip]) -> Events:
    """Of those recordings that have a state file. None is opened until the events are used."""
    files = {clip.path: clip for clip in recordings}.values()
    timed = [clip for clip in files if os.path.isfile(_state_file(clip))]
    return Events(_read_all, timed) if timed else Events()


def _state_file(recording: Clip) -> str:
    return os.path.splitext(recording.path)[0] + ".tsv"


def _read_all(recordings: Sequence[Clip]) -> Iterator[Clip]:
    for clip in recordings:
        try:
            states = sorted(read_states(Path(_state_file(clip))))
        except StethoError as error:
            warn(f"skipped the heart states of {error}")
            continue
        for start, end, state in states:
            yield replace(clip, label=state, start=start, end=end, model_labelled=False)
