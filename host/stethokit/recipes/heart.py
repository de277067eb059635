"""heart: normal or murmur, with each beat, from two data sets and their four recorders."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from stethokit_codegen.program import SAMPLE_RATE

from ..datasets import Dataset
from ..datasets.dataset import Span
from ..features.frames import FRONTENDS
from ..learning.stream.augment import Variation, with_noise_suppression
from ..learning.stream.config import LAGS, PLANS
from ..learning.stream.examples import Example, examples_of
from ..learning.stream.heads import Task
from ..learning.stream.learner import Job, NetworkLearner
from ..learning.stream.recordings import Take
from ..learning.stream.synthetic import with_murmur
from ..scoring.event_scores import beat_f1, rate_agreement
from ..scoring.metrics import Evaluation
from ..scoring.statistics import Estimate
from .building import Card, Design, Offsets, Trial, refused
from .figures import screening
from .recordings import (
    CIRCOR,
    FAINT,
    ICBHI,
    KAUH,
    NOISY,
    NOT_CHEST,
    PHYSIONET,
    SPRSOUND,
    UNHEARD,
    UNSURE,
    YASEEN,
)

TASK = Task.of(("murmur", "normal"), FRONTENDS["heart"], beats=True, lag=LAGS["heart"])
PLAN = replace(PLANS["heart"], steps=5000)
_A, _B, _C = (f"{PHYSIONET} {part}" for part in "abc")
_SHARES = {CIRCOR: 60, _A: 10, _B: 12, _C: 5, NOT_CHEST: 3}
_SHARES |= {f"{CIRCOR}, added": 4, f"{_A}, added": 3, f"{_B}, added": 3}
LEARNER = NetworkLearner(TASK, PLAN, TASK.frontend.portable, _SHARES)

_MURMURS = ((-6, 10), (-2, 20))  # dB
_SUPPRESSED = 0.12  # the share of copies that have near silence between their sounds
_SHORT = (1.5, 2.5)  # seconds


def jobs(sets: Mapping[str, Sequence[Take]]) -> Iterator[Job]:
    foreign, lungs = sets.get(NOT_CHEST, ()), sets.get(SPRSOUND, ())[::8]
    backgrounds = [take.samples for take in (*foreign, *lungs)]
    children = Variation((0.75, 1.45), 0.15, backgrounds, 0.5)  # from an infant to an adult
    adults = replace(children, stretch=(0.7, 1.2))
    for take in sets[CIRCOR]:
        yield partial(_examples, take, children)
    for take in sets.get(PHYSIONET, ()):
        # Taught as murmurs, those that cannot be heard would make any noise on this recorder one.
        yield partial(
            _examples, replace(take, label=None) if take.remark == FAINT else take, adults
        )
    for take in foreign:
        no_heart = [Span(0, len(take.samples) / SAMPLE_RATE, "")]
        yield partial(
            _examples, replace(take, label=None, states=no_heart), Variation(low_pass=0.5)
        )


def _examples(take: Take, vary: Variation, rng: np.random.Generator) -> Iterator[Example]:
    copies = [take, *(vary(take, rng) for _ in range(6 if take.label == "murmur" else 3))]
    if take.label == "normal" and len(take.states) > 12:
        copies += [vary(with_murmur(take, rng, loudness), rng) for loudness in _MURMURS]
    for copy in copies:
        if copy is not take and take.source != NOT_CHEST and rng.random() < _SUPPRESSED:
            copy = replace(copy, samples=with_noise_suppression(copy.samples, rng))
        yield from examples_of(copy, TASK)
        seconds = rng.uniform(*_SHORT)  # a verdict is also asked for after two or three beats
        start = rng.uniform(0, max(len(copy.samples) / SAMPLE_RATE - seconds, 0))
        yield from examples_of(copy.between(start, start + seconds), TASK)


def _figures(source: str, trials: Sequence[Trial]) -> Card:
    card = screening(TASK.labels, [(t.clip, t.heard) for t in trials if t.take.label])
    card.pop("score", None)
    if source == CIRCOR:
        card["AUC over patients"] = next(iter(_summary(trials).customary.values()), Estimate(None))
    timed = [trial.annotated for trial in trials]
    card["S1 and S2 within 60 ms, F1"] = beat_f1(timed)
    card["heart rate within 5 a minute"] = rate_agreement(timed)
    card["refused"] = refused([t for t in trials if t.take.remark not in (UNSURE, NOISY)])
    return card


def _summary(trials: Sequence[Trial]) -> Evaluation:
    """A patient's score is also from the places where the murmur is not heard."""

    def scored(some: Sequence[Trial]) -> Evaluation:
        clips = [replace(trial.clip, label=trial.take.label or "murmur") for trial in some]
        return Evaluation(TASK.labels, clips, np.array([trial.heard.scores for trial in some]))

    main = scored([trial for trial in trials if trial.take.label])
    unheard = [trial for trial in trials if trial.take.remark == UNHEARD]
    dataset = Dataset(CIRCOR, main.clips, scoring="circor")
    return replace(main, dataset=dataset, extras=scored(unheard) if unheard else None)


DESIGN = Design(
    "heart",
    LEARNER,
    jobs,
    sets=(CIRCOR, PHYSIONET, NOT_CHEST, SPRSOUND, KAUH, ICBHI, YASEEN),
    scored=(CIRCOR, PHYSIONET, YASEEN),
    left_out=(_A, _B),
    offsets=Offsets(),
    figures=_figures,
    summary=_summary,
)
