"""The network's forward pass in floating point, with JAX."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from .weights import Array, Weights

_EPSILON = 1e-5  # added to a variance


class Moments(NamedTuple):
    """Of each dense layer that has batch norm: [layers, channels]."""

    means: Any
    variances: Any


def forward(weights: Weights, features: Any, age: Any, gains: Any = None) -> tuple[Any, Moments]:
    """Base-2 logits, [rows, outputs], of standardised features, [rows, inputs].

    age: how many rows before each belong to the same crop. No convolution looks further back.
    gains: [layers, channels], for batch norm. Without them there is none.
    """
    means: list[Any] = []
    variances: list[Any] = []

    def dense_relu(x: Any, matrix: Any, biases: Any) -> Any:
        sums = x @ matrix.T  # [rows, channels]
        if gains is not None:
            mean = sums.mean(axis=0)
            variance = (sums * sums).mean(axis=0) - mean * mean
            sums = (sums - mean) * (gains[len(means)] * jax.lax.rsqrt(variance + _EPSILON))
            means.append(mean)
            variances.append(variance)
        return jax.nn.relu(sums + biases)

    values = dense_relu(features, weights.first, weights.first_biases)
    for block, dilation in enumerate(weights.dilations):
        oldest, older, now = weights.taps[block].T  # each [channels]
        mixed = now * values
        mixed += older * _delayed(values, age, dilation)
        mixed += oldest * _delayed(values, age, 2 * dilation)
        values += dense_relu(mixed, weights.mixes[block], weights.mix_biases[block])
    logits = values @ weights.last.T + weights.last_biases
    return logits, Moments(jnp.array(means), jnp.array(variances))


def fold_batch_norm(weights: Weights, gains: Array, moments: Sequence[Moments]) -> Weights:
    """Weights that give the same outputs without batch norm, over batches with those moments."""
    means, variances = (np.array(each) for each in zip(*moments, strict=True))
    variance = variances.mean(axis=0) + means.var(axis=0)
    scales = gains / np.sqrt(variance + _EPSILON)  # [layers, channels]
    shifts = -means.mean(axis=0) * scales
    return weights._replace(
        first=weights.first * scales[0, :, None],
        first_biases=weights.first_biases + shifts[0],
        mixes=weights.mixes * scales[1:, :, None],
        mix_biases=weights.mix_biases + shifts[1:],
    )


def _delayed(values: Any, age: Any, rows: int) -> Any:
    shifted = jnp.pad(values, ((rows, 0), (0, 0)))[: len(values)]
    return shifted * (age >= rows)[:, None]
