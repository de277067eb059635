"""Rounds a layer's weights so that its outputs, on real inputs, change as little as they can.

The columns are rounded in turn, and those still to come make up for each one's error, as far as
their inputs move with its input. This is the method known as GPTQ. What is left of the mean error
goes into the bias.
"""

import numpy as np

from ..layers.base import Ints
from ..nodes import Floats
from ..stream.layers import WEIGHT_LIMIT

_MOST_COLUMNS = 512  # beyond which the covariance is too large to keep
_DAMPING = 0.02  # of the mean variance: for inputs unlike those that were seen


class Moments:
    """The running mean and covariance of a layer's inputs."""

    def __init__(self, columns: int) -> None:
        self.count, self.sums = 0, np.zeros(columns)
        self.products = np.zeros((columns, columns)) if columns <= _MOST_COLUMNS else None

    def add(self, rows: Floats) -> None:
        self.count += len(rows)
        self.sums += rows.sum(axis=0)
        if self.products is not None:
            self.products += rows.T @ rows


def rounded_rows(weights: Floats, seen: Moments, units: Floats) -> tuple[Ints, Floats]:
    """The whole weights, and by how much each row's sum is then too high on average.

    weights: outputs x columns, for inputs in those `units`.
    """
    means = seen.sums / seen.count * units
    whole = weights.copy()
    if seen.products is not None:
        covariance = seen.products / seen.count * np.outer(units, units) - np.outer(means, means)
        covariance += np.eye(len(means)) * (_DAMPING * covariance.diagonal().mean() + 1)
        spread = np.linalg.cholesky(np.linalg.inv(covariance)).T  # upper triangular
        for column, shares in enumerate(spread):
            error = whole[:, column] - _nearest(whole[:, column])
            whole[:, column:] -= np.outer(error, shares[column:] / shares[column])
    whole = _nearest(whole)
    return whole.astype(np.int64), (whole - weights) @ means


def _nearest(weights: Floats) -> Floats:
    return np.clip(np.rint(weights), -WEIGHT_LIMIT, WEIGHT_LIMIT)
