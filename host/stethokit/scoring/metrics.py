"""Scores of a classifier on labelled clips."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from stethokit_codegen.layers import Ints

from ..datasets import Dataset
from ..model.stream.inference import Inference
from .challenge_scores import challenge_scores
from .scored import ScoredClips
from .statistics import Estimate, Floats, Roc, bootstrap, ratio


class Intervals(NamedTuple):
    """The last three are by label, each against the rest."""

    accuracy: Estimate
    balanced_accuracy: Estimate
    sensitivity: dict[str, Estimate]
    specificity: dict[str, Estimate]
    auc: dict[str, Estimate]


@dataclass(frozen=True, eq=False)
class Evaluation(ScoredClips):
    skipped: int = 0  # clips that could not be used
    dataset: Dataset | None = field(default=None, repr=False)  # for its credit and customary score
    extras: "Evaluation | None" = field(default=None, repr=False)  # of the data set's `extras`
    cautions: Sequence[str] = field(default=(), repr=False)  # what may flatter the scores
    of_saved_model: bool = False  # and not of a model for each fold
    poor_signal: int = 0  # clips that the quality gate would refuse; they are scored all the same
    # Of a stream model, as far as the data allow: scores of its events by name, its verdicts on the
    # whole recordings that the clips were cut from, and all that it made of each clip.
    events: Mapping[str, Estimate] = field(default_factory=dict, repr=False)
    wholes: "Evaluation | None" = field(default=None, repr=False)
    heard: Sequence[Inference] = field(default=(), repr=False)

    @cached_property
    def confusion(self) -> Ints:
        """A row for each true class, and a column for each predicted one."""
        confusion = np.zeros((len(self.labels), len(self.labels)), np.int64)
        np.add.at(confusion, (self._truth, self._predicted), 1)
        return confusion

    @property
    def accuracy(self) -> float:
        return float(np.mean(self._truth == self._predicted))

    @property
    def sensitivity(self) -> dict[str, float | None]:
        """By label: the share of its clips that got it. None without such clips."""
        truth, predicted = self._truth, self._predicted
        return {name: _mean(predicted[truth == i] == i) for i, name in enumerate(self.labels)}

    @property
    def specificity(self) -> dict[str, float | None]:
        """By label: the share of the other clips that did not get it."""
        truth, predicted = self._truth, self._predicted
        return {name: _mean(predicted[truth != i] != i) for i, name in enumerate(self.labels)}

    @cached_property
    def customary(self) -> dict[str, Estimate]:
        """A published data set's own scores, by name."""
        return challenge_scores(self, self.extras, self.dataset) if self.dataset else {}

    @cached_property
    def intervals(self) -> Intervals:
        """95% intervals, from resampling patients."""
        truth, predicted, classes = self._truth, self._predicted, len(self.labels)
        rocs = [self.roc(label) for label in self.labels]

        def figures(weights: Floats) -> Floats:
            have, got = (np.bincount(each, weights, classes) for each in (truth, predicted))
            right, total = np.bincount(truth, weights * (truth == predicted), classes), have.sum()
            sensitivity = ratio(right, have)
            specificity = 1 - ratio(got - right, total - have)
            overall = [right.sum() / total, np.nanmean(sensitivity)]
            areas = [roc.area(weights) for roc in rocs]
            return np.concatenate([overall, sensitivity, specificity, areas])

        accuracy, balanced, *rest = bootstrap(figures, self._groups)
        parts = (rest[at : at + classes] for at in range(0, len(rest), classes))
        return Intervals(
            accuracy, balanced, *(dict(zip(self.labels, p, strict=True)) for p in parts)
        )

    def roc(self, label: str) -> Roc:
        """Of one label against the rest."""
        index = self.labels.index(label)
        return Roc(self._truth == index, self._scores[:, index])

    def by_class(self) -> list[dict[str, Any]]:
        """As `--format csv` prints it."""
        return [
            {
                "class": label,
                "clips": sum(row),
                "sensitivity": self.sensitivity[label],
                "specificity": self.specificity[label],
                **{f"as_{other}": n for other, n in zip(self.labels, row, strict=True)},
            }
            for label, row in zip(self.labels, self.confusion.tolist(), strict=True)
        ]

    def summary(self) -> dict[str, Any]:
        """As a model file keeps it, and `--format json` prints it."""
        sensitivities = [value for value in self.sensitivity.values() if value is not None]
        further: dict[str, Any] = {"wholes": self.wholes.summary()} if self.wholes else {}
        if self.events:
            further["events"] = {name: score._asdict() for name, score in self.events.items()}
        return {
            "labels": list(self.labels),
            "clips": len(self.clips),
            "accuracy": self.accuracy,
            "balanced_accuracy": float(np.mean(sensitivities)),
            "majority_baseline": float(np.bincount(self._truth).max() / len(self.clips)),
            "sensitivity": self.sensitivity,
            "specificity": self.specificity,
            "confusion": self.confusion.tolist(),
            "customary": {name: score._asdict() for name, score in self.customary.items()},
            **further,
        }


def _mean(hits: Any) -> float | None:
    return float(hits.mean()) if len(hits) else None
