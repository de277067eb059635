"""Cross-validates a window model, fits it, and turns the result into integers."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from stethokit_codegen.layers import FEATURE_ONE, SCORE_ONE, Classifier, Ints
from stethokit_codegen.quantise import quantise, require_few_features

from ...base.parallel import spread
from ...datasets import Dataset
from ...features.recipe import Recipe
from ...measuring.table import Table, default_window, measure
from ...model import TrainedModel, WindowMethod
from ...model.window.rules import Rules
from ...scoring.leaks import warn_about_leaks
from ...scoring.metrics import Evaluation
from .. import folds as folding
from ..protocol import class_labels, is_of_hearts, plan_folds, record_of
from . import pipelines
from .classifiers import Learner, one_thread
from .fidelity import agreement, score_difference
from .presets import PRESETS, Preset, paper_name
from .rule_choice import choose_rules

DEFAULT_FEATURES = "msld-a,time"
_DEFAULT = Preset(DEFAULT_FEATURES, "mlp")


def window_design(
    features: str | Iterable[str] | None, classifier: Any, preset: str | None, seed: int
) -> tuple[str, Learner]:
    defaults = _DEFAULT if preset is None else PRESETS[paper_name("preset", preset)]
    given = features if features is None or isinstance(features, str) else ",".join(features)
    given, classifier = pipelines.split(
        defaults.classifier if classifier is None else classifier, given
    )
    chosen = defaults.features if given is None else given
    require_few_features(len(Recipe.parse(chosen).columns))
    return chosen, Learner(classifier, seed)


def train_windows(
    dataset: Dataset,
    features: str,
    learner: Learner,
    window: int | None,
    heart_rate: bool | None,
    folds: int,
    seed: int,
) -> tuple[TrainedModel, Evaluation | None]:
    dataset = dataset.by_recording()
    class_labels(dataset.name, dataset.labels)
    recipe = Recipe.parse(features)
    table = measure(dataset, recipe, window or default_window(dataset))
    labels = class_labels(dataset.name, [clip.label for clip in table.clips])
    cautions = warn_about_leaks(table)
    rules = choose_rules(table, heart_rate, is_of_hearts(labels, dataset))

    estimator, integer, reads = fit(learner, table)
    fidelity = {}
    if learner.is_users_own:
        fidelity["score_difference"] = score_difference(estimator, integer, reads, table)
    (planned, protocol), evaluation = plan_folds(table, folds, seed), None
    if planned:
        poor = sum(bool(rules.reason(row.lengths, row.faults)) for row in table.rows)
        evaluation = cross_validate(learner, table, labels, planned, rules=rules)
        evaluation = replace(evaluation, poor_signal=poor, dataset=dataset, cautions=cautions)
    record = record_of(
        dataset,
        table,
        features=features,
        classifier=learner.name,
        seed=seed,
        agreement=agreement(estimator, integer, reads, table),
        **fidelity,
        cross_validation=evaluation and protocol | evaluation.summary(),
    )
    method = WindowMethod(table.window, recipe.subset(reads), integer, rules)
    return TrainedModel(labels, method, record), evaluation


def fit(learner: Learner, table: Table) -> tuple[Any, Classifier, list[int]]:
    """The estimator, its integer form, and the columns which that reads."""
    features, labels = table.examples()
    estimator = learner.fit(features / FEATURE_ONE, labels)
    return estimator, *quantise(estimator, features)


def cross_validate(
    learner: Learner,
    table: Table,
    labels: tuple[str, ...],
    folds: Sequence[folding.Fold],
    description: str | None = "Cross-validating",
    rules: Rules | None = None,
) -> Evaluation:
    """Each clip is scored by an integer model that was fitted without its fold."""
    scores = np.zeros((len(table.rows), len(labels)), np.int64)
    tasks = (
        partial(_fold_scores, learner, table.take(learnt), table.take(held), labels, rules)
        for learnt, held in folds
    )
    for (_, held), found in zip(folds, spread(tasks, description, len(folds)), strict=True):
        scores[held] = found
    return Evaluation(labels, table.clips, scores, table.skipped)


def _fold_scores(
    learner: Learner, learnt: Table, held: Table, labels: tuple[str, ...], rules: Rules | None
) -> Ints:
    scores = np.zeros((len(held.rows), len(labels)), np.int64)
    known = [labels.index(label) for label in sorted({clip.label for clip in learnt.clips})]
    with one_thread():  # other folds have the other cores
        alone = len(known) == 1
        scores[:, known] = (
            SCORE_ONE if alone else held.clip_scores(*fit(learner, learnt)[1:], rules)
        )
    return scores
