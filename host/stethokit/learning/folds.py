"""Cross-validation folds that keep together whatever could leak."""

import warnings
from collections.abc import Hashable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from sklearn.model_selection import StratifiedGroupKFold

from ..measuring.table import Table

Fold: TypeAlias = tuple[NDArray[Any], NDArray[Any]]  # positions to train on, and to test on


def groups(table: Table) -> list[int]:
    """A number for each clip, the same for all that share a patient, a recording or samples."""
    parents = list(range(len(table.rows)))

    def root(index: int) -> int:
        while parents[index] != index:
            parents[index] = parents[parents[index]]
            index = parents[index]
        return index

    first: dict[Hashable, int] = {}
    for index, row in enumerate(table.rows):
        keys = [("file", row.clip.path), ("samples", row.digest), ("patient", row.clip.patient)]
        for key in (*keys, ("origin", row.clip.origin)):
            if key[1] is not None:
                parents[root(index)] = root(first.setdefault(key, index))
    return [root(index) for index in range(len(parents))]


def split(labels: list[str], apart: list[int], folds: int, seed: int) -> list[Fold]:
    """Up to `folds` folds with similar classes. None at all if there are too few groups."""
    folds = min(folds, len(set(apart)), int(np.unique(labels, return_counts=True)[1].max()))
    if folds < 2:
        return []
    # Shuffled here, so that the folds do not depend on how a scikit-learn release shuffles.
    shuffled = np.random.default_rng(seed).permutation(max(apart) + 1)[apart]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The least populated class")
        splits = StratifiedGroupKFold(folds).split(labels, labels, shuffled)
        return [(fit, held) for fit, held in splits if len(fit) and len(held)]
