"""Frames, with what each output of the network should say of each."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from stethokit_codegen.program import MIN_SAMPLES, SAMPLE_RATE
from stethokit_codegen.stream import Frontend

from ...audio import Samples
from ...datasets.annotations.states import STATES
from ...datasets.dataset import Span
from ...features.frames import Framer
from .heads import Task
from .recordings import Take

Targets: TypeAlias = NDArray[np.int8]  # a probability in per cent, or UNKNOWN

UNKNOWN, NO, YES = -1, 0, 100


class Example(NamedTuple):
    """Its rows go on for the task's lag after the sound, with features of zero, as in `finish`."""

    features: NDArray[np.int16]
    targets: Targets  # a column for each output
    frames: int  # of sound
    label: int  # an index into the task's labels, or UNKNOWN
    timed: bool  # whether the targets show where its findings are, so that a part can be labelled
    group: str  # its patient
    source: str


def examples_of(take: Take, task: Task, parts: bool = True) -> Iterator[Example]:
    """The take as a whole, then each of its parts as a clip heard from a cold start."""
    if len(take.samples) >= MIN_SAMPLES:
        yield _whole(take, task)
    for start, end, label in take.parts if parts else ():
        last = round(min(end * SAMPLE_RATE, len(take.samples)))
        if len(samples := take.samples[round(start * SAMPLE_RATE) : last]) >= MIN_SAMPLES:
            part = Take(samples, take.path, take.patient, f"{take.source}, cut", label)
            yield _whole(part, task, throughout=True)


def frames_of(samples: Samples, frontend: Frontend, padding: int = 0) -> NDArray[np.int16]:
    features = Framer(frontend)(samples).features.astype(np.int16)
    return np.pad(features, ((0, padding), (0, 0)))


def _whole(take: Take, task: Task, throughout: bool = False) -> Example:
    features, findings = frames_of(take.samples, task.frontend, task.lag), len(task.findings)
    count, step = len(features) - task.lag, task.frontend.frame_samples
    times = (task.frontend.first_sample + step * (np.arange(count) + 0.5)) / SAMPLE_RATE
    heard, timed = _heard(take, task, times)
    if throughout:
        heard[heard == UNKNOWN] = YES
    targets = np.full((len(features), task.outputs), UNKNOWN, np.int8)
    targets[:count, :findings][heard == NO] = NO  # for the rest, the verdict's own loss decides
    if not throughout:
        targets[task.lag :, findings : 2 * findings] = heard
    if task.beats:
        states = _states(take.states, times)
        targets[task.lag :, 2 * findings : -1], targets[:count, -1] = states, states[:, 0]
    label = UNKNOWN if take.label is None else task.labels.index(take.label)
    return Example(features, targets, count, label, timed, take.group, take.source)


def _heard(take: Take, task: Task, times: NDArray[np.floating]) -> tuple[Targets, bool]:
    """Whether each frame has each finding; and whether that is known of each that the take has."""
    spans = [*take.parts, *take.marks]
    marked = np.zeros(len(task.findings), bool)
    for span in spans:
        marked |= task.has(span.label)
    # Whoever marks normal breaths too has said nothing of what lies between them.
    exhaustive = all(span.label != task.background for span in spans)
    heard = np.full((len(times), len(task.findings)), UNKNOWN, np.int8)
    present = marked if take.label is None else task.has(take.label) | marked
    if take.label is not None or (spans and exhaustive):
        heard[:, ~present] = NO
    if exhaustive:
        heard[:, marked] = NO
    for span in spans:
        heard[_within(times, span)] = np.maximum(heard[_within(times, span)], NO)
    for span in spans:
        heard[np.ix_(_within(times, span), task.has(span.label))] = YES
    return heard, bool(spans) and bool((marked == present).all())


def _states(spans: Sequence[Span], times: NDArray[np.floating]) -> Targets:
    """A span whose label is no state is one without a heartbeat."""
    states = np.full((len(times), len(STATES)), UNKNOWN, np.int8)
    for span in spans:
        first, last = np.searchsorted(times, span[:2])
        states[first:last] = [YES if span.label == state else NO for state in STATES]
    return states


def _within(times: NDArray[np.floating], span: Span) -> NDArray[np.bool_]:
    """The frames whose centre it holds; or for a mere point, the nearest."""
    inside = (times >= span.start) & (times < span.end)
    if not inside.any() and span.start <= times[-1]:
        inside[np.abs(times - span.start).argmin()] = True
    return inside
