"""A kNN that can weigh classes, which scikit-learn's cannot."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.neighbors import KNeighborsClassifier

from stethokit_codegen.layers.neighbours import MAX_CLASS_WEIGHT

_STEPS = 16  # the weight of the commonest class. Whole weights make ties exact on the device.


def inverse_square(distances: NDArray[np.float64]) -> NDArray[np.float64]:
    weights: NDArray[np.float64] = 1 / np.maximum(distances, 1e-12) ** 2
    return weights


class BalancedNeighbours(KNeighborsClassifier):
    """With classes of one size, or a balance of zero, it is a plain kNN."""

    def __init__(
        self,
        n_neighbors: int = 5,
        *,
        balance: float = 0,
        metric: str = "minkowski",
        p: int = 2,
        weights: Any = "uniform",
    ) -> None:
        super().__init__(n_neighbors, algorithm="brute", metric=metric, p=p, weights=weights)
        self.balance = balance

    def fit(self, X: Any, y: Any) -> Self:
        super().fit(X, y)
        counts = np.bincount(self._y)
        weights = np.rint(_STEPS * (counts.max() / counts) ** self.balance).astype(np.int64)
        self.class_weights_ = np.minimum(weights, MAX_CLASS_WEIGHT)
        return self

    def predict_proba(self, X: Any) -> Any:
        votes = np.round(super().predict_proba(X) * self.class_weights_, 9)
        return votes / votes.sum(axis=1, keepdims=True)

    def predict(self, X: Any) -> Any:
        return self.classes_[self.predict_proba(X).argmax(axis=1)]
