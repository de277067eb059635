"""The network that JAX trains is the one that the board runs."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from stethokit.features.frames import FRONTENDS
from stethokit.learning.stream.candidate import Candidate, Thresholds
from stethokit.learning.stream.data import Recording
from stethokit.learning.stream.heads import Task
from stethokit.learning.stream.learner import Fitted
from stethokit.learning.stream.sampling import pack
from stethokit.learning.stream.targets import example_of
from stethokit.learning.stream.weights import Scaler, from_network, pooling_of, random_weights
from stethokit.model.stream.inference import infer
from support import sound

TASK = Task.of(("both", "crackle", "normal", "wheeze"), FRONTENDS["lung"], False, 8)
SOUNDS = [sound("wheeze", 9000), sound("crackle", 30000), sound("normal", 20000)]
EXAMPLES = [example_of(Recording(each, Path(), None, "here"), TASK) for each in SOUNDS]
ROWS = np.concatenate([example.features[:, :47] for example in EXAMPLES])
SCALER = Scaler(ROWS.mean(axis=0, dtype=np.float32), ROWS.std(axis=0, dtype=np.float32) + 32)
BATCH = pack(EXAMPLES, SCALER, len(ROWS))


@pytest.fixture
def fitted():
    weights = random_weights(np.random.default_rng(0), 47, 16, 4, 4, 2)
    weights.pooling[:] = [[1.5, 0.7], [2, 1], [0.3, -0.4]]
    return Fitted(weights, SCALER, excess=0.25)


def test_jax_with_batch_norm_gives_the_integer_networks_outputs_and_verdict(fitted):
    pytest.importorskip("jax")
    from stethokit.learning.stream.losses import pool
    from stethokit.learning.stream.network import fold_batch_norm, forward

    gains = np.random.default_rng(1).uniform(0.5, 1.5, (5, 16)).astype(np.float32)
    logits, moments = forward(fitted.weights, BATCH.features, BATCH.age, gains)
    folded = replace(fitted, weights=fold_batch_norm(fitted.weights, gains, [moments]))
    network = folded.network
    integers = [network.run(each.features.astype(np.int64), network.start()) for each in EXAMPLES]
    errors = np.concatenate(integers) / 256 - logits
    assert np.std(errors) < 0.04 * np.std(logits)  # the weights have eight bits
    assert np.abs(errors).max() < 0.02 * np.abs(logits).max() + 0.1

    pooled = pool(logits, TASK.heads.clip, fitted.weights.pooling, 0.25, BATCH, TASK)
    odds = 2 ** (np.array(pooled) @ TASK.membership.T)
    program = Candidate(TASK, folded, 16000).program(Thresholds())
    scores = np.array([infer(program, each).scores for each in SOUNDS]) / 32768
    assert scores == pytest.approx(odds / odds.sum(axis=1, keepdims=True), abs=0.01)


def test_an_integer_model_gives_back_the_weights_that_make_it(fitted):
    method = Candidate(TASK, fitted, 16000).model(Thresholds(normal=1, together=-2)).method
    pooling, excess, together = pooling_of(method.classifier, TASK.membership)
    expected = fitted.weights.pooling - [[0], [1 / math.log(2)], [0]]
    assert pooling == pytest.approx(expected, abs=0.002)
    assert (excess, together) == pytest.approx((0.25, -1), abs=0.002)

    again = from_network(method.design.network, SCALER, pooling)
    assert again.first == pytest.approx(fitted.weights.first, abs=0.03)
    blocks = replace(fitted, weights=again).network.to_json()["blocks"]
    assert blocks == method.design.network.to_json()["blocks"]
