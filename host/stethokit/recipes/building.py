"""Builds a shipped model: fits it in folds, chooses its thresholds, scores it, and fits it whole.

The patients fall into five folds by a hash of their names. The first fold is set aside: the design
was chosen without it, and it is scored with the thresholds of the other four.
"""

import hashlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

from stethokit_codegen.program import MIN_SAMPLES

from ..base.errors import StethoError
from ..base.parallel import spread
from ..learning.stream.adapting import stream_method
from ..learning.stream.calibrate import Run, anchored, choose_thresholds
from ..learning.stream.candidate import Candidate, Thresholds, all_checks
from ..learning.stream.config import WINDOWS
from ..learning.stream.data import Recording
from ..learning.stream.learner import Fitted, NetworkLearner, require_jax
from ..learning.stream.sampling import draw_crops
from ..model import TrainedModel
from ..model.loading import load_shipped
from . import chest_check
from .figures import NORMAL, Card, Trial, refused
from .recipe import Recipe
from .record import training_record
from .sources import NOT_CHEST, SOURCES, Sets, read_sets

Held: TypeAlias = Callable[[Path], bool]  # whether a recording is kept out of a fit

FOLDS, SET_ASIDE = 5, 0

_ANCHORS = 400  # normal recordings, at most


def fold_of(patient: str) -> int:
    """The same whichever other patients there are."""
    return int.from_bytes(hashlib.sha256(patient.encode()).digest()[:4]) % FOLDS


def build(
    recipe: Recipe, root: Path, effort: float = 1, seed: int = 0, allow_missing: bool = False
) -> TrainedModel:
    """effort: the share of the crops and of the training steps that is taken."""
    require_jax()
    sets = read_sets(root, recipe.sets, allow_missing)
    return Builder(recipe, sets, effort, seed).build()


class Fit(NamedTuple):
    candidate: Candidate
    chest: Fitted | None  # or else the candidate has the shipped model's


class Scored(NamedTuple):
    """A recording and its short clips, run through one fit."""

    whole: Run
    short: Sequence[Run]


@dataclass(frozen=True)
class Settings:
    """All that is chosen from out-of-fold scores."""

    thresholds: Thresholds
    strictness: float  # of the chest check
    least_cover: int

    def candidate(self, fit: Fit) -> Candidate:
        candidate = chest_check.with_least_cover(fit.candidate, self.least_cover)
        if not fit.chest:
            return candidate
        chest = fit.chest.raised(chest_check.NO_CHEST, self.strictness)
        return replace(candidate, chest=chest.network)

    def trials(self, fit: Fit, runs: Iterable[Scored]) -> list[Trial]:
        candidate = self.candidate(fit)

        def final(run: Run) -> Run:
            return chest_check.stricter(run, self.strictness)._replace(candidate=candidate)

        return [Trial.of(final(whole), self.thresholds, map(final, short)) for whole, short in runs]


class Builder:
    def __init__(self, recipe: Recipe, sets: Sets, effort: float, seed: int) -> None:
        self._recipe, self._sets, self._seed, self._effort = recipe, sets, seed, effort
        self._set_of = {each.path: name for name, its in sets.items() for each in its}
        self._folds = _folds(sets)
        if len({self._folds[each.path] for each in sets[recipe.sets[0]]}) < FOLDS:
            raise StethoError(f"{recipe.sets[0]} has too few patients for {FOLDS} folds")
        scored = (*recipe.scored(sets), *sets.get(NOT_CHEST, ()))
        self._scored = [each for each in scored if len(each.samples) >= MIN_SAMPLES]

        seconds = sum(each.seconds for its in recipe.trained_sets(sets).values() for each in its)
        work = effort * max(seconds / recipe.seconds, 1) ** 0.5
        frontend = recipe.learner.task.frontend
        self._learner = _scaled(recipe.learner, work)
        self._crops = draw_crops(recipe.strata(sets), round(work * recipe.crops), seed)
        self._checker, self._sounds = _scaled(chest_check.learner(frontend), work), None
        if NOT_CHEST in sets:
            strata = chest_check.strata(sets, frontend)
            self._sounds = draw_crops(strata, round(work * chest_check.CROPS), seed)

    def build(self) -> TrainedModel:
        recipe = self._recipe
        held: list[Held] = [partial(self._is_in_fold, fold) for fold in range(FOLDS)]
        held += [self.is_unseen] * any(name in self._sets for name in recipe.unseen)
        held += [self._is_only_scored]
        tasks = (partial(self._fit_and_run, each, number) for number, each in enumerate(held))
        results = list(spread(tasks, "Fitting", len(held), here=True))
        folds, unseen, (final, _) = results[:FOLDS], results[FOLDS:], results[-1]

        runs = [scored for _, its in folds for scored in its]
        elsewhere = [scored for _, its in unseen[:-1] for scored in its]
        without = self._choose(self._not_set_aside(runs), self._not_set_aside(elsewhere))
        set_aside, settings = without.trials(*folds[SET_ASIDE]), self._choose(runs, elsewhere)
        out_of_fold = [trial for result in folds for trial in settings.trials(*result)]
        left_out = [trial for result in unseen for trial in settings.trials(*result)]

        card = self._card(set_aside, ", set aside") | self._card(out_of_fold, "")
        card |= self._card(left_out, ", left out")
        first = [trial for trial in out_of_fold if trial.recording.source == recipe.sets[0]]
        summary = {"folds": FOLDS, "patients_apart": True, **recipe.summary(first).summary()}
        record = training_record(
            replace(recipe, learner=self._learner), self._sets, self._seed, self._effort, settings
        )
        record |= {"cross_validation": summary, "card": {k: v._asdict() for k, v in card.items()}}
        model = settings.candidate(final).model(settings.thresholds)
        return replace(model, training=record, name=recipe.name)

    def fit(self, is_held: Held, number: int = 0) -> Fit:
        """Without the recordings that are held out. Each number has a seed of its own."""
        recipe, task, seed = self._recipe, self._learner.task, self._seed + number
        fitted = self._learner.fit(self._crops.of(lambda crop: not is_held(crop.path)), seed)
        sounds = self._sounds and self._sounds.of(lambda crop: not is_held(crop.path))
        chest = self._checker.fit(sounds, seed) if sounds else None
        network = chest.network if chest else stream_method(load_shipped(recipe.name)).design.chest
        candidate = Candidate(task, fitted, WINDOWS[recipe.name], network, all_checks(task))
        normal = [each for each in self._sets[recipe.sets[0]] if each.label == NORMAL]
        normal = [each for each in normal[:: 1 + len(normal) // _ANCHORS] if not is_held(each.path)]
        return Fit(anchored(candidate, normal), chest)

    def _fit_and_run(self, is_held: Held, number: int) -> tuple[Fit, list[Scored]]:
        fit = self.fit(is_held, number)
        run = partial(Run.of, candidate=fit.candidate)
        held = [recording for recording in self._scored if is_held(recording.path)]
        return fit, [
            Scored(run(each), [*map(run, self._recipe.short_clips(each))]) for each in held
        ]

    def _is_in_fold(self, fold: int, path: Path) -> bool:
        return self._folds.get(path) == fold

    def is_unseen(self, path: Path) -> bool:
        return self._set_of.get(path) in self._recipe.unseen

    def _is_only_scored(self, path: Path) -> bool:
        return path in self._set_of and not SOURCES[self._set_of[path]].trains

    def _not_set_aside(self, runs: Iterable[Scored]) -> list[Scored]:
        return [each for each in runs if not self._is_in_fold(SET_ASIDE, each.whole.recording.path)]

    def _choose(self, runs: Sequence[Scored], elsewhere: Sequence[Scored]) -> Settings:
        """runs: out of fold. elsewhere: of the fit that was made without their data sets."""
        recipe, unseen = self._recipe, [each.whole for each in elsewhere]
        own = [each for each in runs if self._set_of[each.whole.recording.path] in recipe.own]
        chests = [each.whole for each in own]
        foreign = [each.whole for each in runs if each.whole.recording.source == NOT_CHEST]
        beats = self._learner.task.beats
        cover = chest_check.choose_least_cover([*chests, *unseen]) if beats else 0
        strictness = chest_check.choose_strictness(foreign, cover) if foreign else 0

        first = [each for each in own if each.whole.recording.source == recipe.sets[0]]
        labelled = [each for each in first if each.whole.recording.label]
        whole, short = (
            [each.whole for each in labelled],
            [r for each in labelled for r in each.short],
        )
        return Settings(choose_thresholds(whole, short, recipe.targets), strictness, cover)

    def _card(self, trials: Sequence[Trial], how: str) -> Card:
        card: Card = {}
        for source in dict.fromkeys(trial.recording.source for trial in trials):
            its = [trial for trial in trials if trial.recording.source == source]
            is_chest = source != NOT_CHEST
            figures = self._recipe.figures(source, its) if is_chest else {"refused": refused(its)}
            card |= {f"{source}{how}: {k}": v for k, v in figures.items() if v.value is not None}
        return card


def _scaled(learner: NetworkLearner, work: float) -> NetworkLearner:
    steps = max(1, round(work * learner.config.steps))
    return replace(learner, config=replace(learner.config, steps=steps))


def _folds(sets: Sets) -> dict[Path, int]:
    """Sounds that are no chest go by their kind, so that each is scored as a new one."""
    kinds = sorted({str(recording.label) for recording in sets.get(NOT_CHEST, ())})

    def fold(name: str, recording: Recording) -> int:
        if name == NOT_CHEST:
            return kinds.index(str(recording.label)) % FOLDS
        return fold_of(recording.patient or recording.path.stem)

    trained = {name: recordings for name, recordings in sets.items() if SOURCES[name].trains}
    return {each.path: fold(name, each) for name, its in trained.items() for each in its}
