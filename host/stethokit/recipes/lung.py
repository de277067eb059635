"""lung: normal, crackle, wheeze or both."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..datasets import Dataset
from ..features.frames import FRONTENDS
from ..learning.stream.augment import Augmentation
from ..learning.stream.calibrate import Targets
from ..learning.stream.config import CONFIGS, LAGS
from ..learning.stream.data import Recording
from ..learning.stream.heads import Task
from ..learning.stream.learner import NetworkLearner
from ..learning.stream.sampling import Stratum, by_class
from ..learning.stream.synthetic import with_crackles, with_wheezes
from ..scoring.breathing import Breathed, breathing_scores
from ..scoring.event_scores import interval_scores
from ..scoring.metrics import Evaluation
from .figures import (
    NORMAL,
    Card,
    Trial,
    is_abnormal,
    refused,
    share_of,
    story_figures,
    verdict_figures,
)
from .recipe import Recipe
from .sources import CIRCOR, HF_LUNG, ICBHI, KAUH, NOT_CHEST, PHYSIONET, SPRSOUND, Sets

TASK = Task.of(("both", "crackle", NORMAL, "wheeze"), FRONTENDS["lung"], False, LAGS["lung"])
LEARNER = NetworkLearner(TASK, CONFIGS["lung"], TASK.frontend.portable)

_HEARTS = "healthy hearts"
# Each source's share of the crops: of its recordings, of its breaths cut out, and of those looped.
_SHARES = {
    SPRSOUND: (55, 15, 0),
    KAUH: (12, 0, 0),
    ICBHI: (2, 2, 14),
    HF_LUNG: (20, 2, 0),
    _HEARTS: (7, 0, 0),
}
# Added to healthy hearts, so that their recorders cannot give the label away.
_SYNTHETIC_SHARES = ((with_crackles, 1.8), (with_wheezes, 0.9))
_LOUD_WHEEZE_SHARE = 1.5  # added to normal lungs, as few real ones are much louder than the breath


def _recordings(sets: Sets) -> dict[str, Sequence[Recording]]:
    """A heartbeat is heard all over the chest, and must not be taken for crackles."""
    hearts = [
        replace(recording, source=_HEARTS, states=())
        for name in (CIRCOR, PHYSIONET)
        for recording in sets.get(name, ())
        if recording.label == NORMAL
    ]
    return {name: sets.get(name, ()) for name in _SHARES} | {_HEARTS: hearts}


def _strata(sets: Sets) -> list[Stratum]:
    draw, strata = partial(LEARNER.crop, augment=Augmentation()), []
    sources = _recordings(sets)
    for add, share in _SYNTHETIC_SHARES:
        strata.append(Stratum(sources[_HEARTS], share, partial(draw, add=add)))
    lungs = (each for name in (SPRSOUND, KAUH, ICBHI) for each in sources[name])
    normal = [each for each in lungs if each.label == NORMAL][::3]
    strata.append(Stratum(normal, _LOUD_WHEEZE_SHARE, partial(draw, add=with_wheezes)))
    for name, recordings in sources.items():
        whole, cut, looped = _SHARES[name]
        breaths = [breath for recording in recordings for breath in recording.cut_segments()]
        strata += by_class(recordings, whole, draw, NORMAL)
        strata += by_class(breaths, cut, draw, NORMAL)
        strata += by_class(breaths, looped, partial(draw, loop=True), NORMAL)
    return strata


def _scored(sets: Sets) -> list[Recording]:
    return [recording for recordings in _recordings(sets).values() for recording in recordings]


def _figures(source: str, trials: Sequence[Trial]) -> Card:
    if source == _HEARTS:
        return {"called abnormal": share_of(trials, lambda trial: is_abnormal(trial.verdict))}
    card = verdict_figures(trials) | {"refused": refused(trials)}
    ill = [trial for trial in trials if is_abnormal(trial.recording.label)]
    card["ill, given the right kind"] = share_of(ill, lambda t: t.verdict == t.recording.label)
    cut = verdict_figures(clip for trial in trials for clip in trial.short)
    card |= {f"{name} of cut-out events": score for name, score in cut.items()}
    if source == SPRSOUND:
        for kind, other in (("crackle", "wheeze"), ("wheeze", "crackle")):
            its = [trial for trial in ill if trial.recording.label == kind]
            for wrong in (other, "both"):
                card[f"{kind} called {wrong}"] = share_of(its, partial(_is_called, wrong))
        card |= interval_scores([trial.annotated for trial in trials], NORMAL)
    if source == ICBHI:  # only its segments are whole breaths, in and out
        card |= breathing_scores(
            [
                Breathed(t.recording.group, t.inference.breathing_rate, t.recording.segments)
                for t in trials
            ]
        )
    return card | story_figures(trials)


def _is_called(label: str, trial: Trial) -> bool:
    return trial.verdict == label


def _summary(trials: Sequence[Trial]) -> Evaluation:
    clips, scores = [t.clip for t in trials], np.array([t.inference.scores for t in trials])
    dataset = Dataset(SPRSOUND, clips, scoring="sprsound")
    return Evaluation(TASK.labels, clips, scores, dataset=dataset)


RECIPE = Recipe(
    "lung",
    LEARNER,
    _strata,
    crops=26_000,
    seconds=25_000,
    sets=(SPRSOUND, KAUH, ICBHI, HF_LUNG, NOT_CHEST, CIRCOR, PHYSIONET),
    own=(SPRSOUND, KAUH, ICBHI, HF_LUNG),
    unseen=(KAUH, ICBHI),
    targets=Targets(specificity=0.91, short_specificity=0.94, false_marks=0.16),
    scored=_scored,
    short_clips=Recording.cut_segments,
    figures=_figures,
    summary=_summary,
)
