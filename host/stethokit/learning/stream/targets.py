"""A crop's frames, with what each head of the network should say of them."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from stethokit_codegen.program import SAMPLE_RATE
from stethokit_codegen.stream import Frontend
from stethokit_codegen.stream.heads import HEART_STATES

from ...audio import Samples
from ...datasets.dataset import Span
from ...features.frames import Framer
from .data import Recording
from .heads import Task

Targets: TypeAlias = NDArray[np.int8]
Times: TypeAlias = NDArray[np.floating]

UNKNOWN, NO, YES = -1, 0, 1

_ENOUGH_FRAMES = 4  # of a timed sound, for a crop to count as having it
_WHOLE_BREATH = 1.5  # seconds: a longer segment does not say when in it the sound is heard


class Example(NamedTuple):
    """Its rows go on for the task's lag after the sound, with features of zero, as in `finish`."""

    features: NDArray[np.int16]  # [rows, features]
    frame_targets: Targets  # [rows, outputs]
    clip_targets: Targets  # [sounds]
    frames: int  # the rows that are sound
    path: Path  # of its recording


def example_of(crop: Recording, task: Task) -> Example:
    """As a stream would hear it from its start."""
    features = frames_of(crop.samples, task.frontend, task.lag)
    frames, frontend, heads = len(features) - task.lag, task.frontend, task.heads
    centres = frontend.first_sample + frontend.frame_samples * (np.arange(frames) + 0.5)
    times = centres / SAMPLE_RATE

    sounds, clip_targets = _sounds(crop, task, times)
    events = _in_breaths(crop, sounds, times) if crop.segments and not task.beats else sounds
    said = [(heads.clip, sounds), (heads.event, events)]
    if task.beats:
        states = _states(crop.states, times)
        said += [(heads.state, states), (heads.beat, states[:, :1])]
    frame_targets = np.full((len(features), heads.outputs), UNKNOWN, np.int8)
    for head, targets in said:
        frame_targets[head.lag : head.lag + frames, head.outputs] = targets
    return Example(features, frame_targets, clip_targets, frames, crop.path)


def frames_of(samples: Samples, frontend: Frontend, padding: int = 0) -> NDArray[np.int16]:
    features = Framer(frontend)(samples).features
    rows = np.zeros((len(features) + padding, features.shape[1]), np.int16)
    rows[: len(features)] = features
    return rows


def _sounds(crop: Recording, task: Task, times: Times) -> tuple[Targets, Targets]:
    """Whether each sound is in each frame, [frames, sounds]; and in the crop, [sounds]."""
    spans = crop.timed
    timed = np.zeros(len(task.sounds), bool)
    for label in {span.label for span in spans}:
        timed |= task.has(label)
    present = timed if crop.label is None else task.has(crop.label) | timed
    # Whoever marks normal breaths too has said nothing of what lies between them.
    exhaustive = not crop.segments and all(span.label != task.background for span in spans)

    frames = np.full((len(times), len(task.sounds)), UNKNOWN, np.int8)
    if crop.label is not None or (spans and exhaustive):
        frames[:, ~present] = NO
    if exhaustive:
        frames[:, timed] = NO
    for span in spans:
        rows = _rows_within(times, span)
        frames[rows] = np.maximum(frames[rows], np.where(task.has(span.label), YES, NO))

    clip = np.full(len(task.sounds), UNKNOWN, np.int8)
    clip[(frames == NO).all(axis=0)] = NO  # never where a part of the crop has no annotation
    clip[(frames == YES).sum(axis=0) >= min(_ENOUGH_FRAMES, len(times))] = YES
    clip[present & ~timed] = YES
    return frames, clip


def _in_breaths(crop: Recording, sounds: Targets, times: Times) -> Targets:
    """The same for the event head, whose marks would otherwise run on between the breaths."""
    events = np.where(sounds == UNKNOWN, NO, sounds).astype(np.int8)
    untimed = (sounds == UNKNOWN).all(axis=0)
    events[:, untimed] = UNKNOWN
    for span in crop.segments:
        if span.end - span.start > _WHOLE_BREATH:
            rows = _rows_within(times, span)
            events[rows] = np.where(sounds[rows] == YES, UNKNOWN, events[rows])
    return events


def _states(spans: Sequence[Span], times: Times) -> Targets:
    """[frames, states]. A span whose label is no state is one without a heartbeat."""
    states = np.full((len(times), len(HEART_STATES)), UNKNOWN, np.int8)
    for span in spans:
        if span.end > 0 and span.start <= times[-1]:
            first, last = times.searchsorted(span[:2])
            states[first:last] = [span.label == state for state in HEART_STATES]
    return states


def _rows_within(times: Times, span: Span) -> slice:
    """The frames whose centre it holds; or for a mere point, the next one."""
    first, last = times.searchsorted(span[:2])
    return slice(first, last + (first == last and span.start >= 0))
