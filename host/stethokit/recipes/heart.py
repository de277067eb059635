"""heart: normal or murmur, with each beat."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..datasets import Dataset
from ..datasets.dataset import Span
from ..datasets.published.circor import visit_of
from ..features.frames import FRONTENDS
from ..learning.stream.augment import Augmentation
from ..learning.stream.calibrate import Targets
from ..learning.stream.config import CONFIGS, LAGS
from ..learning.stream.data import Recording
from ..learning.stream.heads import Task
from ..learning.stream.learner import NetworkLearner
from ..learning.stream.sampling import Stratum
from ..learning.stream.synthetic import has_beats, with_murmur
from ..learning.stream.targets import Example
from ..report.examination import patient_label
from ..scoring.event_scores import beat_f1, rate_agreement
from ..scoring.metrics import Evaluation
from .figures import (
    NORMAL,
    Card,
    Trial,
    refused,
    screening,
    share_of,
    story_figures,
    verdict_figures,
)
from .readers import BACK, FAINT, NOISY, UNHEARD, UNSURE
from .recipe import Recipe
from .sources import BMD, CIRCOR, ICBHI, KAUH, MANIKIN, NOT_CHEST, PHYSIONET, SPRSOUND, YASEEN, Sets

MURMUR = "murmur"
TASK = Task.of((MURMUR, NORMAL), FRONTENDS["heart"], True, LAGS["heart"])
LEARNER = NetworkLearner(TASK, replace(CONFIGS["heart"], steps=4500), TASK.frontend.portable)

_OWN = (CIRCOR, PHYSIONET, YASEEN, BMD, MANIKIN)
_CIRCOR_SHARE, _PHYSIONET_SHARE, _NO_HEART_SHARE = 70, 36, 3  # of the crops
_BEATS_ONLY = 0.3  # of its share, for a recorder that has one class
_UNLABELLED = 0.06  # of a recorder's crops, from which only the beats are learnt
_LEAST_SYNTHETIC = 0.15  # of its murmurs, as the real ones are nearly all systolic
_SHORT_SHARE, _SHORT = 0.3, (1.5, 2.5)  # seconds: a verdict is also asked for after a few beats


def _strata(sets: Sets) -> list[Stratum]:
    foreign, lungs = sets.get(NOT_CHEST, ()), sets.get(SPRSOUND, ())[::8]
    # On an adult's back, crackles and wheezes drown what little is heard of the heart.
    adults = (each for name in (KAUH, ICBHI) for each in sets.get(name, ()))
    backs = [each for each in adults if each.remark == BACK and each.label != NORMAL]
    children = Augmentation(
        stretch=(0.75, 1.45),  # from an infant to an adult
        noise=(-70, -20),
        bass_cut=0.2,
        breathing=0.2,
        high_pass=0.5,
        low_pass=0.15,
        mixing=0.4,
        suppression=0.1,
        backgrounds=[recording.samples for recording in (*foreign, *lungs)],
        breaths=[recording.samples for recording in backs],
    )
    strata = _of_recorder(sets[CIRCOR], _CIRCOR_SHARE, children)

    recorders: dict[str, list[Recording]] = defaultdict(list)
    for recording in sets.get(PHYSIONET, ()):
        recorders[recording.source].append(recording)
    weights = {name: len({each.group for each in its}) ** 0.5 for name, its in recorders.items()}
    for name, recordings in recorders.items():
        share = _PHYSIONET_SHARE * weights[name] / sum(weights.values())
        strata += _of_recorder(recordings, share, replace(children, stretch=(0.7, 1.2)))

    muffled = partial(_crop, augment=Augmentation(low_pass=0.5))
    return [*strata, Stratum([*map(_without_heartbeat, foreign)], _NO_HEART_SHARE, muffled)]


def _without_heartbeat(recording: Recording) -> Recording:
    return replace(recording, label=None, segments=(), states=[Span(0, recording.seconds, "")])


def _of_recorder(
    recordings: Sequence[Recording], share: float, augment: Augmentation
) -> list[Stratum]:
    """Half of each recorder's crops have a murmur, so that the recorder cannot give the label away.

    Where its real murmurs are mostly faint, synthetic ones make up more of that half. One that has
    a single class teaches only beats: a noisy recorder's normals would hide adults' faint murmurs.
    """
    draw = partial(_crop, augment=augment)
    normal = [recording for recording in recordings if recording.label == NORMAL]
    real = [recording for recording in recordings if recording.label == MURMUR]
    unlabelled = [recording for recording in recordings if not recording.label and recording.states]
    timed = [recording for recording in normal if has_beats(recording)]
    if not normal or not real:
        beats = [replace(each, label=None, annotations=()) for each in recordings if each.states]
        return [Stratum(beats, share * _BEATS_ONLY, draw)]
    faint = sum(recording.remark == FAINT for recording in real) > len(real) / 2
    synthetic = (0.5 if faint else _LEAST_SYNTHETIC) * bool(timed)
    half = share * (1 - _UNLABELLED) / 2
    return [
        Stratum(normal, half, draw),
        Stratum(real, half * (1 - synthetic), draw),
        Stratum(timed, half * synthetic, partial(draw, add_murmur=True)),
        Stratum(unlabelled, share * _UNLABELLED, draw),
    ]


def _crop(
    recording: Recording, rng: np.random.Generator, augment: Augmentation, add_murmur: bool = False
) -> Example:
    seconds = rng.uniform(*_SHORT) if rng.random() < _SHORT_SHARE else None
    return LEARNER.crop(
        recording, rng, augment, add=with_murmur if add_murmur else None, seconds=seconds
    )


def _scored(sets: Sets) -> list[Recording]:
    return [recording for name in _OWN for recording in sets.get(name, ())]


def _first_beats(recording: Recording) -> list[Recording]:
    return [recording.between(0, _SHORT[1])] if recording.source == CIRCOR else []


def _figures(source: str, trials: Sequence[Trial]) -> Card:
    card = verdict_figures(trials)
    card.pop("score", None)
    if source == CIRCOR:
        card |= _by_patient(trials)
        caught = (t for t in trials if t.recording.label == t.verdict == MURMUR)
        card["murmurs, called so, with five marks"] = share_of(caught, lambda t: t.marks >= 5)
        card |= story_figures(trials)
    if source == YASEEN:
        stenoses = (trial for trial in trials if trial.recording.remark == "MS")
        card["diastolic murmurs found"] = share_of(stenoses, lambda t: t.verdict == MURMUR)
    timed = [trial.annotated for trial in trials]
    card["S1 and S2 within 60 ms, F1"] = beat_f1(timed)
    card["heart rate within 5 a minute"] = rate_agreement(timed)
    card["refused"] = refused(t for t in trials if t.recording.remark not in (UNSURE, NOISY))
    return card


def _by_patient(trials: Sequence[Trial]) -> Card:
    """The verdict is `examine`'s, and the AUC is of the mean score of all their sites."""
    visits: dict[str, list[Trial]] = defaultdict(list)
    for trial in trials:
        if trial.recording.remark != UNSURE:
            visits[visit_of(trial.recording.path)].append(trial)
    sites = list(visits.values())
    card = screening(
        [NORMAL if its[0].recording.label == NORMAL else MURMUR for its in sites],
        [patient_label(TASK.labels, [trial.inference for trial in its])[0] for its in sites],
        [float(np.mean([trial.normal_score for trial in its])) for its in sites],
        [its[0].recording.group for its in sites],
    )
    return {f"{name} over patients": score for name, score in card.items() if name != "score"}


def _summary(trials: Sequence[Trial]) -> Evaluation:
    """A patient's score is also from the places where the murmur is not heard."""

    def scored(some: Sequence[Trial]) -> Evaluation:
        clips = [replace(trial.clip, label=trial.recording.label or MURMUR) for trial in some]
        return Evaluation(TASK.labels, clips, np.array([trial.inference.scores for trial in some]))

    main = scored([trial for trial in trials if trial.recording.label])
    unheard = [trial for trial in trials if trial.recording.remark == UNHEARD]
    dataset = Dataset(CIRCOR, main.clips, scoring="circor")
    return replace(main, dataset=dataset, extras=scored(unheard) if unheard else None)


RECIPE = Recipe(
    "heart",
    LEARNER,
    _strata,
    crops=24_000,
    seconds=25_000,
    sets=(CIRCOR, PHYSIONET, NOT_CHEST, SPRSOUND, KAUH, ICBHI, YASEEN, BMD, MANIKIN),
    own=_OWN,
    unseen=(PHYSIONET,),
    targets=Targets(specificity=0.92, short_specificity=0.93, false_marks=0.05, by_patient=True),
    scored=_scored,
    short_clips=_first_beats,
    figures=_figures,
    summary=_summary,
)
