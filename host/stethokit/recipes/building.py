"""What the two recipes share: fitting with patients or a data set left out, and scoring that."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np

from stethokit_codegen.program import MIN_SAMPLES, SAMPLE_RATE
from stethokit_codegen.stream import Network

from ..audio import sample_digest
from ..base.parallel import spread
from ..datasets import Clip
from ..learning import folds
from ..learning.protocol import versions
from ..learning.stream.config import WINDOWS
from ..learning.stream.examples import Example
from ..learning.stream.learner import Fitted, Job, NetworkLearner, measure_all, require_jax
from ..learning.stream.recordings import Take
from ..model import StreamMethod, TrainedModel
from ..model.loading import load_shipped
from ..model.stream.inference import Inference, infer
from ..model.stream.method import STREAM_CHECKS
from ..scoring.event_scores import Annotated
from ..scoring.leaks import fingerprints_of
from ..scoring.metrics import Evaluation
from ..scoring.statistics import Estimate, share
from . import chest_check
from .recordings import NOT_CHEST, SOURCES, YASEEN, read_all

Sets: TypeAlias = Mapping[str, Sequence[Take]]
Card: TypeAlias = dict[str, Estimate]

FOLDS = 3


class Trial(NamedTuple):
    """A take, heard by a model that was fitted without its patient."""

    take: Take
    heard: Inference
    parts: Sequence[tuple[Clip, Inference]]  # each cut out as a clip

    @property
    def clip(self) -> Clip:
        return Clip(self.take.path, self.take.label or "", self.take.group)

    @property
    def annotated(self) -> Annotated:
        take = self.take
        return Annotated(
            take.group, len(take.samples) / SAMPLE_RATE, self.heard, take.parts, take.states
        )


class Offsets(NamedTuple):
    """Base-2 logits that set the thresholds after training, chosen by cross-validation."""

    verdict: float = 0
    length: float = 0  # to the verdict, for each doubling of a clip's length
    marks: float = 0


@dataclass(frozen=True)
class Design:
    name: str
    learner: NetworkLearner
    jobs: Callable[[Sets], Iterable[Job]]
    sets: tuple[str, ...]  # that it is made from. The first is its home.
    scored: tuple[str, ...]  # of those, the ones of its own organ
    left_out: tuple[str, ...]  # sources that are each left out of one more fit
    offsets: Offsets
    figures: Callable[[str, Sequence[Trial]], Card]  # of one source
    summary: Callable[[Sequence[Trial]], Evaluation]  # of its home


def build(design: Design, root: Path, effort: float = 1) -> TrainedModel:
    """effort: the share of the training steps that is taken."""
    require_jax()
    sets = read_all(root, design.sets[0], design.sets[1:])
    fitter = _Fitter(design, sets, effort)
    tested = [take for name in (*design.scored, NOT_CHEST) for take in sets.get(name, ())]
    tested = [take for take in tested if len(take.samples) >= MIN_SAMPLES]
    fold = _folds(take for takes in sets.values() for take in takes)

    def held_out(held: Callable[[str, str], bool]) -> list[Trial]:
        model = fitter.fit(lambda source, group: not held(source, group))
        return [_trial(model, take) for take in tested if held(take.source, take.group)]

    def in_fold(number: int) -> Callable[[str, str], bool]:
        return lambda source, group: fold.get(group) == number and source != YASEEN

    absent = [name for name in design.left_out if any(take.source == name for take in tested)]
    fits = [*map(in_fold, range(FOLDS)), *map(_from_source, absent)]
    found = list(
        spread((partial(held_out, held) for held in fits), "Fitting", len(fits), here=True)
    )
    home = [trial for trials in found[:FOLDS] for trial in trials]
    model = fitter.fit(lambda source, group: True)
    away = [trial for trials in found[FOLDS:] for trial in trials]
    away += [_trial(model, take) for take in tested if take.source == YASEEN]
    card = _card(design, home, "") | _card(design, away, ", left out")
    return replace(model, training=_record(design, sets, home, card), name=design.name)


def without(design: Design, root: Path, left_out: str) -> TrainedModel:
    """The model that the card scores on that source, which it has not heard."""
    fitter = _Fitter(design, read_all(root, design.sets[0], design.sets[1:]), effort=1)
    return fitter.fit(lambda source, group: not _from_source(left_out)(source, group))


def _from_source(name: str) -> Callable[[str, str], bool]:
    return lambda source, group: source.partition(",")[0] == name


class _Fitter:
    def __init__(self, design: Design, sets: Sets, effort: float) -> None:
        self._design, frontend = design, design.learner.task.frontend
        self._learner = _with_effort(design.learner, effort)
        self._checker = _with_effort(chest_check.learner(frontend), effort)
        self._examples = _measured(design.jobs(sets))
        self._sounds = _measured(chest_check.jobs(sets, frontend) if NOT_CHEST in sets else ())

    def fit(self, wanted: Callable[[str, str], bool]) -> TrainedModel:
        """On the examples whose source and patient are wanted."""
        design, task = self._design, self._design.learner.task
        fitted = self._learner.fit([e for e in self._examples if wanted(e.source, e.group)], seed=0)
        parts = self._learner.design(_offset(fitted, design.offsets), self._chest_check(wanted))
        checks = STREAM_CHECKS if task.beats else STREAM_CHECKS[:-1]
        return TrainedModel(task.labels, StreamMethod(WINDOWS[design.name], *parts, checks))

    def _chest_check(self, wanted: Callable[[str, str], bool]) -> Network | None:
        if sounds := [e for e in self._sounds if wanted(e.source, e.group)]:
            return chest_check.as_network(self._checker.fit(sounds, seed=0))
        shipped = load_shipped(self._design.name).program.stream
        return shipped.chest if shipped else None


def _with_effort(learner: NetworkLearner, effort: float) -> NetworkLearner:
    steps = max(1, round(effort * learner.plan.steps))
    return replace(learner, plan=replace(learner.plan, steps=steps))


def _measured(jobs: Iterable[Job]) -> list[Example]:
    return [example for some in measure_all(list(jobs), seed=0) for example in some]


def _offset(fitted: Fitted, offsets: Offsets) -> Fitted:
    pooling, biases = fitted.weights.pooling.copy(), fitted.weights.last_biases.copy()
    findings = pooling.shape[1]
    pooling[1:] += [[offsets.verdict], [offsets.length]]
    biases[findings : 2 * findings] += offsets.marks
    return replace(fitted, weights=fitted.weights._replace(pooling=pooling, last_biases=biases))


def _folds(takes: Iterable[Take]) -> dict[str, int]:
    """By patient. Sounds that are no chest go by their kind, so each is scored as a new one."""
    listed = list(takes)
    chests = [take for take in listed if take.source != NOT_CHEST]
    names, groups = np.unique([take.group for take in chests], return_inverse=True)
    splits = folds.split([f"{t.source} {t.label}" for t in chests], groups.tolist(), FOLDS, seed=0)
    fold = {str(names[groups[i]]): n for n, (_, held) in enumerate(splits) for i in held}
    foreign = [take for take in listed if take.source == NOT_CHEST]
    kinds = sorted({str(take.label) for take in foreign})
    return fold | {take.group: kinds.index(str(take.label)) % FOLDS for take in foreign}


def _trial(model: TrainedModel, take: Take) -> Trial:
    cuts = ((span, take.between(span.start, span.end).samples) for span in take.parts)
    parts = [
        (Clip(take.path, label, take.group, start, end), infer(model.program, samples))
        for (start, end, label), samples in cuts
        if len(samples) >= MIN_SAMPLES
    ]
    return Trial(take, infer(model.program, take.samples), parts)


def _card(design: Design, trials: Sequence[Trial], how: str) -> Card:
    card: Card = {}
    for source in sorted({trial.take.source for trial in trials}):
        its = [trial for trial in trials if trial.take.source == source]
        figures = {"refused": refused(its)} if source == NOT_CHEST else design.figures(source, its)
        card |= {f"{source}{how}: {k}": v for k, v in figures.items() if v.value is not None}
    return card


def refused(trials: Sequence[Trial]) -> Estimate:
    return share([bool(t.heard.reason) for t in trials], [t.take.group for t in trials])


def _record(design: Design, sets: Sets, home: Sequence[Trial], card: Card) -> dict[str, object]:
    takes = [take for name in design.scored if name != YASEEN for take in sets.get(name, ())]
    summary = design.summary([t for t in home if t.take.source == design.sets[0]]).summary()
    plan, patients = design.learner.plan, {take.group for take in takes}
    return {
        "data": ", ".join(name for name in design.scored if name in sets and name != YASEEN),
        "credit": "; ".join(SOURCES[name].credit for name in sets),
        "clips": len(takes),
        "skipped": 0,
        "patients": len(patients),
        "features": f"{design.name} frames",
        "classifier": f"a network of {plan.channels} channels, and the chest check",
        "seed": 0,
        "cross_validation": {"folds": FOLDS, "patients_apart": True, **summary},
        "card": {name: estimate._asdict() for name, estimate in card.items()},
        "seen": fingerprints_of(patients, _digests(takes)),
        "versions": versions(),
    }


def _digests(takes: Iterable[Take]) -> Iterator[str]:
    for take in takes:
        yield sample_digest(take.samples)
        yield from (sample_digest(take.between(a, b).samples) for a, b, _ in take.parts)
