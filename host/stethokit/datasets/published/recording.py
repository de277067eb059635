"""One recording of a published data set, with all that its authors say about it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..annotations.states import read_or_warn
from ..dataset import Clip, Events, Span


@dataclass(frozen=True, kw_only=True)
class Recording:
    path: Path
    patient: str  # the file's own stem, where the data set does not say
    recorder: str  # the data set's name, where it has only one
    site: str | None = None
    label: str | None = None  # of the whole recording
    segments: Sequence[Span] = ()  # timed breaths or sounds: normal, crackle, wheeze or both
    split: str | None = None  # the official one
    states_file: Path | None = None

    @cached_property
    def states(self) -> list[Span]:
        """Of the heart's cycle, in order of time."""
        return read_or_warn(self.states_file) if self.states_file else []

    def clip(self, label: str = "", start: float | None = None, end: float | None = None) -> Clip:
        patient = None if self.patient == self.path.stem else self.patient
        return Clip(self.path, label, patient, start, end, self.recorder or None, site=self.site)


def whole_clips(recordings: Iterable[Recording]) -> list[Clip]:
    """Of those that have a label."""
    return [recording.clip(recording.label) for recording in recordings if recording.label]


def heart_states(recordings: Iterable[Recording]) -> Events:
    """No file is opened until they are used."""
    return Events(_states, [recording for recording in recordings if recording.states_file])


def _states(recordings: Iterable[Recording]) -> list[Clip]:
    return [r.clip(state, start, end) for r in recordings for start, end, state in r.states]


def lung_label(sounds: Iterable[str]) -> str | None:
    """Of a recording or a breath, from the labels of what is in it. None if nothing is."""
    heard = set(sounds)
    if "both" in heard or {"crackle", "wheeze"} <= heard:
        return "both"
    return min(heard & {"crackle", "wheeze"} or heard, default=None)
