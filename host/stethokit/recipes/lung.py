"""lung: normal, crackle, wheeze or both, from three data sets and their recorders."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..datasets import Dataset
from ..features.frames import FRONTENDS
from ..learning.stream.augment import Variation
from ..learning.stream.config import LAGS, PLANS
from ..learning.stream.examples import Example, examples_of
from ..learning.stream.heads import Task
from ..learning.stream.learner import Job, NetworkLearner
from ..learning.stream.recordings import Take
from ..learning.stream.synthetic import with_crackles, with_wheezes
from ..model.stream.inference import Inference
from ..scoring.event_scores import interval_scores
from ..scoring.metrics import Evaluation
from ..scoring.statistics import share
from .building import Card, Design, Offsets, Trial, refused
from .figures import screening
from .recordings import CIRCOR, ICBHI, KAUH, NOT_CHEST, PHYSIONET, SPRSOUND

TASK = Task.of(
    ("both", "crackle", "normal", "wheeze"), FRONTENDS["lung"], beats=False, lag=LAGS["lung"]
)
PLAN = replace(PLANS["lung"], channels=48, steps=6000, dropout=0.15)
_SHARES = {SPRSOUND: 80, f"{SPRSOUND}, cut": 80, KAUH: 15, ICBHI: 15, f"{ICBHI}, added": 2}
LEARNER = NetworkLearner(TASK, PLAN, TASK.frontend.portable, _SHARES)


def jobs(sets: Mapping[str, Sequence[Take]]) -> Iterator[Job]:
    hearts = [take for take in sets.get(PHYSIONET, ()) if take.label == "normal"]
    vary = Variation(backgrounds=[take.samples for take in (*sets.get(NOT_CHEST, ()), *hearts)])
    for name in (SPRSOUND, KAUH, ICBHI):
        for take in sets.get(name, ()):
            yield partial(_examples, take, vary)


def _examples(take: Take, vary: Variation, rng: np.random.Generator) -> Iterator[Example]:
    home, normal = take.source == SPRSOUND, take.label == "normal"
    yield from examples_of(take, TASK)
    for _ in range(3 if home and normal else 7):
        yield from examples_of(vary(take, rng), TASK)
    if normal and take.source == ICBHI:
        for add in (with_crackles, with_crackles, with_wheezes):
            yield from examples_of(vary(add(take, rng), rng), TASK)


def _figures(source: str, trials: Sequence[Trial]) -> Card:
    card = screening(TASK.labels, [(trial.clip, trial.heard) for trial in trials])
    crackles = [trial for trial in trials if trial.take.label == "crackle"]
    card["crackles found"] = share(
        [_says_crackle(trial.heard) for trial in crackles], [trial.take.group for trial in crackles]
    )
    card["refused"] = refused(trials)
    cut = screening(TASK.labels, [part for trial in trials for part in trial.parts])
    breaths = interval_scores([trial.annotated for trial in trials], "normal")
    return card | {f"{name} of cut-out events": score for name, score in cut.items()} | breaths


def _says_crackle(heard: Inference) -> bool:
    return not heard.reason and TASK.labels[np.argmax(heard.scores)] in ("crackle", "both")


def _summary(trials: Sequence[Trial]) -> Evaluation:
    clips, scores = [t.clip for t in trials], np.array([t.heard.scores for t in trials])
    return Evaluation(
        TASK.labels, clips, scores, dataset=Dataset(SPRSOUND, clips, scoring="sprsound")
    )


DESIGN = Design(
    "lung",
    LEARNER,
    jobs,
    sets=(SPRSOUND, KAUH, ICBHI, NOT_CHEST, CIRCOR, PHYSIONET),
    scored=(SPRSOUND, KAUH, ICBHI),
    left_out=(KAUH, ICBHI),
    offsets=Offsets(verdict=1.4, length=-0.25, marks=0.5),
    figures=_figures,
    summary=_summary,
)
