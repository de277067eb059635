"""Recordings with all that is known about them, as a network learns from them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from stethokit_codegen.program import SAMPLE_RATE

from ...audio import Samples, read_again
from ...datasets import Clip, Dataset
from ...datasets.annotations.states import STATES
from ...datasets.dataset import Span, spans_by_file

# What lies between two sounds in a row, and the most seconds that it can take.
_BETWEEN = {("S1", "S2"): ("systole", 0.5), ("S2", "S1"): ("diastole", 1.3)}


@dataclass(frozen=True, eq=False)
class Take:
    samples: Samples = field(repr=False)
    path: Path
    patient: str | None
    source: str  # its recorder or data set. Each gets its share of the training.
    label: str | None = None  # of the whole
    parts: Sequence[Span] = ()  # that are clips of their own, and say when a sound is heard
    marks: Sequence[Span] = ()  # that only say when
    states: Sequence[Span] = ()  # of the heart's cycle
    remark: str = ""  # what its data set says beside the label

    @property
    def group(self) -> str:
        """What must stay on one side of a fold."""
        return self.patient or str(self.path)

    def between(self, start: float, end: float) -> "Take":
        """That stretch of it, with the same label."""
        samples = self.samples[round(start * SAMPLE_RATE) : round(end * SAMPLE_RATE)]
        return self.retimed(samples, start, 1)

    def retimed(self, samples: Samples, start: float, stretch: float) -> "Take":
        """With other samples, in which `start` is zero and time is stretched."""

        def moved(spans: Sequence[Span]) -> list[Span]:
            times = (((a - start) * stretch, (b - start) * stretch, label) for a, b, label in spans)
            last = len(samples) / SAMPLE_RATE
            return [Span(max(a, 0), min(b, last), k) for a, b, k in times if b >= 0 and a < last]

        spans = {name: moved(getattr(self, name)) for name in ("parts", "marks", "states")}
        return replace(self, samples=samples, **spans)  # type: ignore[arg-type]


def takes_of(dataset: Dataset, clips: Sequence[Clip], labels: Collection[str]) -> list[Take]:
    """The recordings of those clips, with what the data set says about each in those labels."""
    paths = {clip.path: clip for clip in clips}
    wholes = {c.path: c.label for c in (*clips, *dataset.wholes) if not c.is_part}
    parts = spans_by_file(clip for clip in clips if clip.is_part)
    marks = spans_by_file(event for event in dataset.events if event.label in labels)
    states = spans_by_file(event for event in dataset.events if event.label in STATES)
    return [
        Take(
            read_again(path),
            path,
            clip.patient,
            clip.recorder or dataset.name,
            wholes.get(path) if wholes.get(path) in labels else None,
            parts[path],
            marks[path],
            whole_cycles(states[path]),
        )
        for path, clip in paths.items()
    ]


def whole_cycles(states: Sequence[Span]) -> list[Span]:
    """In order of time, with the systoles and diastoles that marks of S1 and S2 alone imply."""
    spans = sorted(states)
    for before, after in pairwise(spans.copy()):
        state, longest = _BETWEEN.get((before.label, after.label), ("", 0))
        if 0 < after.start - before.end <= longest:
            spans.append(Span(before.end, after.start, state))
    return sorted(spans)
