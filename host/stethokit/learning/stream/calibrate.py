"""Chooses a stream model's thresholds from out-of-fold scores.

A margin is the lead of a clip's best abnormal class over normal, in natural-log units.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from stethokit_codegen.layers import FEATURE_ONE
from stethokit_codegen.nodes import Floats
from stethokit_codegen.stream.network import VALUE_BITS

from ...features.frames import Framer
from ...features.tracking import Outputs
from ...model.stream.inference import Inference, replay
from ...runtimes.native_stream import run_networks
from ...scoring.event_scores import is_marked, marks
from ..calibration.shifting import logits
from ..calibration.threshold import choose_threshold
from .candidate import Candidate, Thresholds
from .data import Recording

_SHIFTS = np.arange(-8, 8.01, 0.05)
_PULL_TO_ZERO = 0.01  # for a shift of one, over the number of patients
_TOGETHER = np.arange(0, -4.01, -0.25)
_EVENTS = (0, 0.5, 1, 1.5, -0.5)  # any higher, and marks run from one breath into the next
_GATES = (0, 0.25, 0.5, -0.25, -0.5, -0.75, -1, -1.5)  # of equally good ones, the first is taken
_ANCHOR = 0.8  # a quantile


class Targets(NamedTuple):
    """What the thresholds aim for."""

    specificity: float  # of whole recordings
    short_specificity: float  # of breaths or a few beats, as in the first seconds of listening
    false_marks: float  # the most of the healthy recordings, called normal, that may have a mark
    by_patient: bool = False  # `specificity` is of patients, who are abnormal if any recording is


class Run(NamedTuple):
    """A recording, and the outputs for it of a network that was trained without its patient."""

    recording: Recording
    candidate: Candidate
    outputs: Outputs

    @classmethod
    def of(cls, recording: Recording, candidate: Candidate) -> "Run":
        design = candidate.program(Thresholds()).stream
        assert design
        frames = Framer(design.frontend)(recording.samples)
        return cls(recording, candidate, run_networks(design, frames))

    def outputs_with(self, thresholds: Thresholds) -> Outputs:
        """As the network gives them once its event head is raised."""
        rise = np.zeros(self.outputs.network.shape[1], np.int32)
        rise[self.candidate.task.heads.event.outputs] = in_output_units(thresholds.events)
        outputs = self.outputs
        return outputs._replace(network=outputs.network + rise, tail=outputs.tail + rise)

    def infer(self, thresholds: Thresholds) -> Inference:
        program, samples = self.candidate.program(thresholds), len(self.recording.samples)
        return replay(program, self.outputs_with(thresholds), samples)

    @property
    def is_normal(self) -> bool:
        return self.recording.label == self.candidate.task.background


def in_output_units(nats: float) -> int:
    """A network's logits are base 2, in Q8."""
    return round(nats / math.log(2) * (1 << VALUE_BITS))


def balanced_threshold(margins: Floats, abnormal: ArrayLike, patients: int) -> float:
    """The margin with the least balanced error, which is smoothed as there may be few clips."""
    ill = np.asarray(abnormal, bool)
    if ill.all() or not ill.any():
        return 0.0
    called = expit(margins - _SHIFTS[:, None])  # [shifts, clips]
    errors = (called[:, ~ill].mean(axis=1) + 1 - called[:, ill].mean(axis=1)) / 2
    return float(_SHIFTS[np.argmin(errors + _PULL_TO_ZERO * _SHIFTS**2 / patients)])


def anchored(candidate: Candidate, normal: Sequence[Recording]) -> Candidate:
    """With each sound's logit moved so that a fixed share of these recordings are under zero.

    Two fits differ by an offset that is mere chance. This removes it, so that a threshold from the
    folds' fits is right for the fit on all patients too.
    """
    task = candidate.task
    alone = [task.labels.index(sound) for sound in task.sounds]
    found, _ = _class_logits([Run.of(recording, candidate) for recording in normal], Thresholds())
    leads = found[:, alone] - found[:, [task.labels.index(str(task.background))]]
    pooling = candidate.fitted.weights.pooling.copy()
    pooling[1] -= np.quantile(leads, _ANCHOR, axis=0) / math.log(2)
    weights = candidate.fitted.weights._replace(pooling=pooling)
    return replace(candidate, fitted=replace(candidate.fitted, weights=weights))


def choose_thresholds(whole: Sequence[Run], short: Sequence[Run], targets: Targets) -> Thresholds:
    """From labelled whole recordings, and short clips of them."""
    thresholds = _for_specificity(whole, short, targets)
    together = _best_together([run for run in whole if not run.is_normal], thresholds)
    return _best_events(whole, replace(thresholds, together=together), targets.false_marks)


def _for_specificity(whole: Sequence[Run], short: Sequence[Run], targets: Targets) -> Thresholds:
    """A straight line in the clip's log length, through one threshold for each kind of clip."""
    points = []
    kinds = (short, targets.short_specificity), (whole, targets.specificity)
    for runs, specificity in kinds:
        normal = [run for run in runs if run.is_normal]
        found, lengths = _class_logits(normal, Thresholds())
        margins = found[:, normal[0].candidate.task.membership.sum(axis=1) == 1].max(axis=1)
        patients = np.array([run.recording.group for run in normal])
        if targets.by_patient and runs is whole:
            margins = np.array([margins[patients == patient].max() for patient in patients])
        points.append((lengths.mean(), choose_threshold(margins, patients.tolist(), specificity)))
    (short_length, at_short), (whole_length, at_whole) = points
    slope = float((at_whole - at_short) / max(whole_length - short_length, 0.5))
    return Thresholds(normal=float(at_whole - slope * whole_length), length=slope)


def _best_together(abnormal: Sequence[Run], thresholds: Thresholds) -> float:
    """The one that gives the most abnormal recordings their own class."""
    task = abnormal[0].candidate.task
    found, _ = _class_logits(abnormal, thresholds)
    truth = [task.labels.index(str(run.recording.label)) for run in abnormal]
    several = task.membership.sum(axis=1) > 1
    right = [np.sum((found + rise * several).argmax(axis=1) == truth) for rise in _TOGETHER]
    return float(_TOGETHER[np.argmax(right)])


def _best_events(runs: Sequence[Run], start: Thresholds, false_marks: float) -> Thresholds:
    """Of those that mark few enough healthy recordings, the best at marking the timed sounds."""
    task = runs[0].candidate.task
    background = task.labels.index(str(task.background))

    def merit(thresholds: Thresholds) -> tuple[float, float]:
        stray: list[bool] = []  # of each healthy recording that is called normal
        hits: list[bool] = []  # of each abnormal span
        false: list[bool] = []  # of each normal span
        for run in runs:
            inference = run.infer(thresholds)
            if run.is_normal and np.argmax(inference.scores) == background:
                stray.append(bool(marks(inference.events)))
            for span in run.recording.timed:
                outcomes = false if span.label == task.background else hits
                outcomes.append(is_marked(span, inference.events))
        return -max(_mean(stray) - false_marks, 0), _mean(hits) - _mean(false)

    choices = (replace(start, events=e, gate=g) for e, g in product(_EVENTS, _GATES))
    return max(choices, key=merit)


def _mean(outcomes: Sequence[bool]) -> float:
    return sum(outcomes) / max(len(outcomes), 1)


def _class_logits(runs: Sequence[Run], thresholds: Thresholds) -> tuple[Floats, Floats]:
    """[runs, classes], and the log length of each run. Silence has even odds."""
    rows, lengths = [], []
    for run in runs:
        program = run.candidate.program(thresholds)
        assert program.classifier
        features = run.infer(thresholds).features or [0] * program.classifier.shapes[0].size
        rows.append(logits(program.classifier, np.array([features]))[0, 0])
        lengths.append(features[-1] / FEATURE_ONE)
    return np.array(rows), np.array(lengths)
