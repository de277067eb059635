"""Figures of a model card. Where a label is scored, a refusal counts as a miss."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from stethokit_codegen.program import POOR_SIGNAL

from ..datasets import Clip
from ..learning.stream.calibrate import Run
from ..learning.stream.candidate import Thresholds
from ..learning.stream.data import Recording
from ..model.stream.inference import Inference, replay_recent
from ..scoring.challenge_scores import sprsound_score
from ..scoring.event_scores import Annotated, marks
from ..scoring.statistics import Estimate, Floats, Roc, bootstrap, ratio, share

Card: TypeAlias = dict[str, Estimate]

NORMAL = "normal"


class Trial(NamedTuple):
    """A recording, and what a model that was fitted without its patient made of it."""

    recording: Recording
    inference: Inference
    verdict: str
    normal_score: int  # as if it had not been refused
    live: Sequence[str]  # the verdicts that a board shows as it listens
    short: Sequence["Trial"] = ()  # of its short clips, each from a cold start

    @classmethod
    def of(cls, run: Run, thresholds: Thresholds, short: Iterable[Run] = ()) -> Self:
        inference, program = run.infer(thresholds), run.candidate.program(thresholds)
        names = (*program.labels, POOR_SIGNAL)
        verdict = POOR_SIGNAL if inference.reason else names[np.argmax(inference.scores)]
        live = [names[each.label] for each in replay_recent(program, run.outputs_with(thresholds))]
        normal_score = inference.scores[names.index(NORMAL)]
        clips = [cls.of(each, thresholds) for each in short]
        return cls(run.recording, inference, verdict, normal_score, live, clips)

    @property
    def clip(self) -> Clip:
        return Clip(self.recording.path, self.recording.label or "", self.recording.group)

    @property
    def annotated(self) -> Annotated:
        its = self.recording
        return Annotated(its.group, its.seconds, self.inference, its.segments, its.states)

    @property
    def marks(self) -> int:
        return len(marks(self.inference.events))


def is_abnormal(label: str | None) -> bool:
    return label not in (None, NORMAL, POOR_SIGNAL)


def share_of(trials: Iterable[Trial], holds: Callable[[Trial], object]) -> Estimate:
    listed = list(trials)
    return share([bool(holds(trial)) for trial in listed], [t.recording.group for t in listed])


def refused(trials: Iterable[Trial]) -> Estimate:
    return share_of(trials, lambda trial: trial.inference.reason)


def screening(
    truth: Sequence[str],
    verdicts: Sequence[str],
    normal_scores: Sequence[float],
    groups: Sequence[str],
) -> Card:
    """Normal or not. The AUC is of the scores that a clip would get if it were not refused."""
    if not truth:
        return {}
    ill = np.array([is_abnormal(label) for label in truth])
    right = np.where(ill, [is_abnormal(label) for label in verdicts], np.equal(verdicts, NORMAL))
    roc, classes = Roc(ill, np.negative(normal_scores)), np.array([ill, ~ill])

    def figures(weights: Floats) -> list[float]:
        sensitivity, specificity = ratio(classes @ (weights * right), classes @ weights)
        score = sprsound_score(sensitivity, specificity)
        return [roc.area(weights), sensitivity, specificity, score]

    names = ("AUC", "sensitivity", "specificity", "score")
    return dict(zip(names, bootstrap(figures, groups), strict=True))


def verdict_figures(trials: Iterable[Trial]) -> Card:
    labelled = [trial for trial in trials if trial.recording.label]
    return screening(
        [str(trial.recording.label) for trial in labelled],
        [trial.verdict for trial in labelled],
        [trial.normal_score for trial in labelled],
        [trial.recording.group for trial in labelled],
    )


def story_figures(trials: Sequence[Trial]) -> Card:
    """Whether the marks and the live results agree with the verdict."""
    healthy = [trial for trial in trials if trial.recording.label == NORMAL]
    ill = [trial for trial in trials if is_abnormal(trial.recording.label)]
    cleared = (trial for trial in healthy if trial.verdict == NORMAL)
    caught = (trial for trial in ill if is_abnormal(trial.verdict))

    def live(some: Sequence[Trial], right: Callable[[str], bool]) -> Estimate:
        shown = [(right(label), trial.recording.group) for trial in some for label in trial.live]
        return share([hit for hit, _ in shown], [group for _, group in shown])

    return {
        "healthy, called normal, with a mark": share_of(cleared, lambda trial: trial.marks),
        "ill, called abnormal, with a mark": share_of(caught, lambda trial: trial.marks),
        "live results of the healthy that are normal": live(healthy, lambda k: k == NORMAL),
        "live results of the ill that are abnormal": live(ill, is_abnormal),
    }
