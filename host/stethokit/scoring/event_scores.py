"""Holds the events that a model found against those that were annotated."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from stethokit_codegen.stream import BEAT_EVENTS

from ..datasets.dataset import Span
from ..model.prediction import SoundEvent
from ..model.stream.inference import Inference
from .statistics import Estimate, Floats, bootstrap, ratio, share

BEAT_TOLERANCE = 0.06  # seconds, between centres
RATE_TOLERANCE = 5  # beats a minute


class Annotated(NamedTuple):
    """One recording."""

    group: Hashable  # its patient
    seconds: float
    heard: Inference
    intervals: Sequence[Span]  # labelled with classes
    states: Sequence[Span]  # of the heart's cycle


def event_scores(
    recordings: Sequence[Annotated], background: str | None, beats: bool
) -> dict[str, Estimate]:
    """By name, those that the annotations allow."""
    scores = interval_scores(recordings, background)
    if beats:
        scores["S1 and S2 within 60 ms, F1"] = beat_f1(recordings)
        scores["heart rate within 5 a minute"] = rate_agreement(recordings)
    return {name: score for name, score in scores.items() if score.value is not None}


def interval_scores(recordings: Sequence[Annotated], background: str | None) -> dict[str, Estimate]:
    """An interval counts as found abnormal if any event but a beat overlaps it."""
    rows = [
        (r.group, span.label != background, is_marked(span, r.heard.events))
        for r in recordings
        for span in r.intervals
    ]
    if not rows:
        return {}
    groups, abnormal, marked = zip(*rows, strict=True)
    right, sides = np.equal(abnormal, marked), np.array([abnormal, np.logical_not(abnormal)])

    def figures(weights: Floats) -> list[float]:
        sensitivity, specificity = ratio(sides @ (weights * right), sides @ weights)
        return [sensitivity, specificity, (sensitivity + specificity) / 2]

    names = ("abnormal intervals with an event", "normal intervals without one", "their mean")
    return dict(zip(names, bootstrap(figures, groups), strict=True))


def beat_f1(recordings: Sequence[Annotated]) -> Estimate:
    """An event outside the annotated stretches counts only if it matches a sound."""
    if not (timed := [recording for recording in recordings if recording.states]):
        return Estimate(None)
    counts = np.array([np.sum([_match(r, name) for name in BEAT_EVENTS], axis=0) for r in timed])

    def f1(weights: Floats) -> Floats:
        matched, annotated, found = weights @ counts
        return ratio(2 * matched, annotated + found)

    return bootstrap(f1, [recording.group for recording in timed])[0]


def rate_agreement(recordings: Sequence[Annotated]) -> Estimate:
    """With the rate from the median interval between annotated S1s. A blank is a miss."""
    close, groups = [], []
    for r in recordings:
        onsets = sorted({s.start for s in r.states if s.label == "S1" and s.start < r.seconds})
        if len(onsets) >= 3:
            rate = 60 / float(np.median(np.diff(onsets)))
            close.append(abs((r.heard.heart_rate or 0) - rate) <= RATE_TOLERANCE)
            groups.append(r.group)
    return share(close, groups)


def marks(events: Sequence[SoundEvent]) -> list[SoundEvent]:
    """The events that are abnormal sounds, and not beats."""
    return [event for event in events if event.event not in BEAT_EVENTS]


def is_marked(span: Span, events: Sequence[SoundEvent]) -> bool:
    return any(mark.start < span.end and mark.end > span.start for mark in marks(events))


def _match(recording: Annotated, name: str) -> tuple[int, int, int]:
    """How many sounds of that name were matched one to one, annotated, and found."""
    states = [span for span in recording.states if span.start + span.end < 2 * recording.seconds]
    truth = [(span.start + span.end) / 2 for span in states if span.label == name]
    spare = [(e.start + e.end) / 2 for e in recording.heard.events if e.event == name]
    matched = 0
    for centre in truth:
        nearest = min(spare, key=lambda found: abs(found - centre), default=np.inf)
        if abs(nearest - centre) <= BEAT_TOLERANCE:
            spare.remove(nearest)
            matched += 1
    # Where only S1 and S2 are marked, what lies between the first and the last is annotated.
    if states and all(span.label in BEAT_EVENTS for span in states):
        states = [Span(min(s.start for s in states), max(s.end for s in states), "")]
    false = sum(any(span.start <= found < span.end for span in states) for found in spare)
    return matched, len(truth), matched + false
