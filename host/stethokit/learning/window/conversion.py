"""Turns a scikit-learn estimator that the user has fitted into an integer model."""

import math
import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator

from stethokit_codegen.program import SAMPLE_RATE
from stethokit_codegen.quantise import quantise, require_few_features

from ...audio import MAX_SAMPLES, Sound, as_samples
from ...audio.windows import window_samples
from ...base.errors import StethoWarning, UsageError, warn
from ...base.files import PathLike
from ...datasets import Clip, Dataset, load_dataset
from ...features.native import Extractor
from ...features.recipe import Recipe
from ...measuring.extraction import extract_clip
from ...measuring.table import LONGEST_DEFAULT, Measured, Table, measure
from ...model import TrainedModel, WindowMethod, require_labels
from ...model.prediction import naming
from ...scoring.leaks import fingerprints
from ..protocol import is_of_hearts, versions
from . import pipelines
from .classifiers import describe
from .fidelity import AGREEMENT_TARGET, agreement, ask, score_difference
from .requirements import require_exportable, require_fitted_classifier
from .rule_choice import choose_rules


def convert(
    estimator: Any,
    data: Dataset | PathLike | Iterable[Sound],
    features: str | Iterable[str] | None = None,
    window: float | None = None,
    *,
    heart_rate: bool = False,
) -> TrainedModel:
    """The integer model of a fitted classifier, pipeline or search.

    data: typical clips, such as those it was fitted on: a data set, or files or arrays. They set
        the number formats. `Model.training` says on what share of them the labels agree, and how
        far the scores are from the estimator's. A model that differs too much is refused.
    features: those it was fitted on, as `Features` gives them, unless it begins with `Features`.
    window: seconds classified at a time. By default it fits the longest clip, up to 4 s.
    heart_rate: whether to give one too.
    """
    if not isinstance(estimator, BaseEstimator):
        raise UsageError(f"expected a fitted scikit-learn classifier, not {estimator!r:.60}")
    given = features if features is None or isinstance(features, str) else ",".join(features)
    require_fitted_classifier(estimator)
    text, rest = pipelines.split(estimator, given)
    if text is None:
        raise UsageError("say which features it was fitted on, as in features='msld-a,time'")
    recipe, parts = Recipe.parse(text), pipelines.steps(rest)
    count, width = len(recipe.columns), getattr(parts[0], "n_features_in_", None)
    require_few_features(count)
    if width not in (count, None):
        raise UsageError(f"the estimator was fitted on {width} features, but {text} gives {count}")
    labels = tuple(str(label) for label in parts[-1].classes_)
    require_labels(labels)
    require_exportable(rest, count)
    samples = None if window is None else window_samples(window)

    source = _Clips(data)
    whole = source.measure(recipe, MAX_SAMPLES)
    longest = max(row.lengths[0] for row in whole.rows)
    samples = samples or window_samples(
        min(math.ceil(2 * longest / SAMPLE_RATE) / 2, LONGEST_DEFAULT)
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", StethoWarning)  # the same clips are skipped again
        table = whole if longest <= samples else source.measure(recipe, samples)
    integer, reads = quantise(rest, table.all_windows())
    difference = score_difference(rest, integer, reads, table)
    by_window = agreement(rest, integer, reads, table)
    theirs = ask(rest, "predict", whole.all_windows())
    ours = np.asarray(parts[-1].classes_)[table.clip_scores(integer, reads).argmax(axis=1)]
    by_clip = _share_equal(dict(zip(table.clips, ours, strict=True)), whole.clips, theirs)
    if by_clip < AGREEMENT_TARGET and longest > samples:
        warn(
            f"in windows of {samples / SAMPLE_RATE:g} s, only {by_clip:.1%} of clips get the label "
            f"that the estimator gives the whole clip; the longest is {longest / SAMPLE_RATE:g} s, "
            "so pass a longer window, or fit on shorter clips"
        )
    record = {
        "data": source.name,
        "credit": source.credit,
        "clips": len(table.rows),
        "skipped": table.skipped,
        "patients": len({clip.patient for clip in table.clips} - {None}),
        "features": text,
        "classifier": describe(rest),
        "agreement": by_window,
        "clip_agreement": by_clip,
        "score_difference": difference,
        "cross_validation": None,
        "versions": versions(),
        "seen": fingerprints(table),
    }
    rules = choose_rules(table, heart_rate, is_of_hearts(clip.label for clip in table.clips))
    return TrainedModel(labels, WindowMethod(samples, recipe.subset(reads), integer, rules), record)


def _share_equal(ours: dict[Clip, Any], clips: list[Clip], theirs: Any) -> float:
    return float(np.mean([ours.get(c) == label for c, label in zip(clips, theirs, strict=True)]))


class _Clips:
    """A data set, or sounds without labels."""

    def __init__(self, data: Dataset | PathLike | Iterable[Sound]) -> None:
        self._dataset, self._sounds = None, []
        if isinstance(data, Dataset | str | os.PathLike):
            self._dataset = load_dataset(data)
        elif not isinstance(data, Iterable) or not (sounds := list(data)):
            raise UsageError("converting needs some typical clips, to choose its number formats")
        else:
            self._sounds = sounds
        self.name = self._dataset.name if self._dataset else "clips given to convert"
        self.credit = self._dataset.credit if self._dataset else ""

    def measure(self, recipe: Recipe, window: int) -> Table:
        if self._dataset:
            return measure(self._dataset, recipe, window)
        extractor, rows = Extractor(recipe.calls), []
        for number, sound in enumerate(self._sounds):
            samples = as_samples(sound)
            with naming(sound):
                result = extract_clip(samples, SAMPLE_RATE, extractor, window)
            rows.append(Measured.of(Clip(Path(str(number)), ""), result))
        return Table(rows, window)
