"""Recordings with all that is known about them, as a network learns from them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from stethokit_codegen.program import MIN_SAMPLES, SAMPLE_RATE

from ...audio import Samples, read_again
from ...datasets import Clip, Dataset
from ...datasets.annotations.states import STATES
from ...datasets.dataset import Span, spans_by_file

# What lies between two sounds in a row, and the most seconds that it can take.
_BETWEEN = {("S1", "S2"): ("systole", 0.5), ("S2", "S1"): ("diastole", 1.3)}


@dataclass(frozen=True, eq=False)
class Recording:
    samples: Samples = field(repr=False)
    path: Path
    patient: str | None
    source: str  # its recorder or data set. Each gets its share of the training.
    label: str | None = None  # of the whole
    segments: Sequence[Span] = ()  # timed sounds that are clips of their own too, such as breaths
    annotations: Sequence[Span] = ()  # timed sounds that are not
    states: Sequence[Span] = ()  # of the heart's cycle
    remark: str = ""  # what its data set says beside the label

    @property
    def group(self) -> str:
        """What must stay on one side of a fold."""
        return self.patient or str(self.path)

    @property
    def seconds(self) -> float:
        return len(self.samples) / SAMPLE_RATE

    @property
    def timed(self) -> list[Span]:
        return [*self.segments, *self.annotations]

    def between(self, start: float, end: float) -> "Recording":
        """That stretch of it, with the same label."""
        end = min(end, self.seconds)
        samples = self.samples[round(start * SAMPLE_RATE) : round(end * SAMPLE_RATE)]
        return self.retimed(samples, start, 1)

    def cut_segments(self) -> list["Recording"]:
        """Each segment that is long enough to classify, as a recording with its own label."""
        cuts = (
            replace(self.between(start, end), label=label, segments=(), annotations=())
            for start, end, label in self.segments
        )
        return [cut.as_segment() for cut in cuts if len(cut.samples) >= MIN_SAMPLES]

    def as_segment(self) -> "Recording":
        """With its label heard throughout, as that of a single breath is."""
        return replace(self, segments=[Span(0, self.seconds, str(self.label))])

    def retimed(self, samples: Samples, start: float, stretch: float) -> "Recording":
        """With other samples, in which `start` is zero and time is stretched.

        Spans that fall outside them are kept, as they tell that the sound was timed.
        """

        def moved(spans: Sequence[Span]) -> list[Span]:
            return [Span((a - start) * stretch, (b - start) * stretch, k) for a, b, k in spans]

        return replace(
            self,
            samples=samples,
            segments=moved(self.segments),
            annotations=moved(self.annotations),
            states=moved(self.states),
        )


def recordings_of(
    dataset: Dataset, clips: Sequence[Clip], labels: Collection[str]
) -> list[Recording]:
    """The recordings of those clips, with what the data set says about each in those labels."""
    annotated: dict[tuple[Path, int | None], list[Clip]] = defaultdict(list)
    for clip in (*dataset.wholes, *dataset.events):
        annotated[clip.path, clip.channel].append(clip)
    own: dict[tuple[Path, int | None], list[Clip]] = defaultdict(list)
    for clip in clips:
        own[clip.path, clip.channel].append(clip)

    def recording(path: Path, channel: int | None) -> Recording:
        its, others = own[path, channel], annotated[path, channel]
        whole = (clip.label for clip in (*its, *others) if not clip.is_part)
        timed = spans_by_file(clip for clip in others if clip.is_part)[path]
        return Recording(
            read_again(path, channel),
            path,
            its[0].patient,
            its[0].recorder or dataset.name,
            next((label for label in whole if label in labels), None),
            spans_by_file(clip for clip in its if clip.is_part)[path],
            [span for span in timed if span.label in labels],
            whole_cycles([span for span in timed if span.label in STATES]),
        )

    return [recording(path, channel) for path, channel in own]


def whole_cycles(states: Sequence[Span]) -> list[Span]:
    """In order of time, with the systoles and diastoles that S1 and S2 alone imply."""
    spans = sorted(states)
    for before, after in pairwise(spans.copy()):
        state, longest = _BETWEEN.get((before.label, after.label), ("", 0))
        if 0 < after.start - before.end <= longest:
            spans.append(Span(before.end, after.start, state))
    return sorted(spans)
