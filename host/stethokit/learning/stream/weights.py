"""A network's weights in floating point, and their way to and from the integer model."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from stethokit_codegen.layers import Classifier
from stethokit_codegen.nodes import CausalExpr, ChainExpr, DenseExpr, ResidualExpr
from stethokit_codegen.quantise.frames import (
    lower_frames,
    raise_frames,
    raise_verdict,
)
from stethokit_codegen.stream import Network

from ...base.errors import StethoError

Array: TypeAlias = NDArray[np.float32]

FEATURE_UNIT = 256  # frame features are Q8


class Scaler(NamedTuple):
    """The network is trained on (feature - centre) / spread, with both in Q8."""

    centres: Array
    spreads: Array


class Weights(NamedTuple):
    """Each matrix has a row for each output. The blocks' arrays are stacked."""

    first: Array
    first_biases: Array
    taps: Array
    mixes: Array
    mix_biases: Array
    last: Array
    last_biases: Array
    pooling: Array  # rows: each sound's gain on its pooled logit, its bias, its gain on length

    @property
    def dilations(self) -> list[int]:
        return [2**block for block in range(len(self.taps))]


def random_weights(
    rng: np.random.Generator, inputs: int, channels: int, blocks: int, outputs: int, sounds: int
) -> Weights:
    def normal(gain: float, *shape: int) -> Array:
        return (rng.standard_normal(shape) * gain / math.sqrt(shape[-1])).astype(np.float32)

    def filled(value: float, *shape: int) -> Array:
        return np.full(shape, value, np.float32)

    pooling = filled(0, 3, sounds)
    pooling[0] = 1
    return Weights(
        normal(1, channels, inputs),
        filled(0, channels),
        normal(1, blocks, channels, 3),
        normal(0.6, blocks, channels, channels),
        filled(0, blocks, channels),
        normal(0.3, outputs, channels),
        filled(-1, outputs),
        pooling,
    )


def as_network(weights: Weights, scaler: Scaler) -> Network:
    first = weights.first / scaler.spreads
    biases = weights.first_biases - first @ scaler.centres
    blocks = zip(weights.taps, weights.dilations, weights.mixes, weights.mix_biases, strict=True)
    stages = [
        DenseExpr(FEATURE_UNIT * first.astype(float), biases.astype(float), relu=True),
        *(
            ResidualExpr(CausalExpr(taps.astype(float), dilation), DenseExpr(*mix, relu=True))
            for taps, dilation, *mix in blocks
        ),
        DenseExpr(weights.last.astype(float), weights.last_biases.astype(float)),
    ]
    return lower_frames(ChainExpr(stages))


def from_network(network: Network, scaler: Scaler, pooling: Array) -> Weights:
    first, *blocks, last = raise_frames(network).stages
    if [block.convolution.dilation for block in blocks] != [2**n for n in range(len(blocks))]:
        raise StethoError("its dilations are not those that training makes")
    matrix = first.weights / FEATURE_UNIT
    arrays = (
        matrix * scaler.spreads,
        first.biases + matrix @ scaler.centres,
        [block.convolution.taps for block in blocks],
        [block.mix.weights for block in blocks],
        [block.mix.biases for block in blocks],
        last.weights,
        last.biases,
        pooling,
    )
    return Weights(*(np.array(array, np.float32) for array in arrays))


def pooling_of(classifier: Classifier, membership: NDArray[np.bool_]) -> tuple[Array, float, float]:
    """From a trained model's verdict: `Weights.pooling`, with the threshold in it; the share of
    the excess; and what a class of several sounds has beyond their sum, in natural-log units."""
    logits, sounds = raise_verdict(classifier), membership.sum(axis=1)
    rows = np.column_stack([logits.weights, logits.biases])  # [classes, features + 1]
    rows -= rows[sounds == 0].sum(axis=0)  # each class against normal
    alone = membership[sounds == 1].T @ rows[sounds == 1]  # [sounds, features + 1]
    beyond = (rows - membership @ alone)[sounds > 1, -1]
    *weights, length_gains, biases = alone.T / math.log(2)
    means, excesses = np.diag(weights[0::2]), np.diag(weights[1::2])
    pooling = np.array([means + excesses, biases, length_gains], np.float32)
    excess = float(np.mean(excesses / (means + excesses)))
    return pooling, excess, float(beyond.mean()) if len(beyond) else 0
