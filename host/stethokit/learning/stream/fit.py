"""Fits a network with AdamW."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax.flatten_util import ravel_pytree

from ...base.progress import track
from .config import TrainingConfig
from .heads import Task
from .losses import loss
from .network import fold_batch_norm, forward
from .sampling import Batch
from .weights import Weights

_WARM_UP = 0.1  # the share of the steps over which the learning rate rises
_NORM_BATCHES = 60  # at most, over which batch norm's final moments are measured

_forward = jax.jit(forward)


def fit(
    start: Weights,
    batches: Iterator[Batch],
    task: Task,
    config: TrainingConfig,
    description: str | None,
) -> Weights:
    """Gives weights with any batch norm folded in."""
    flat, unflatten = ravel_pytree((start, _batch_norm_gains(config)))
    optimiser, step = _stepper(task, config, tuple(array.shape for array in start))
    anchor = flat if config.decay_to_start else jnp.zeros_like(flat)
    state = optimiser.init(flat)
    for batch in track(islice(batches, config.steps), description, config.steps):
        flat, state = step(flat, state, anchor, batch)

    weights, gains = jax.tree.map(np.array, unflatten(flat))
    if gains is None:
        return Weights(*weights)
    some = islice(batches, min(_NORM_BATCHES, config.steps))
    moments = [_forward(weights, batch.features, batch.age, gains)[1] for batch in some]
    return fold_batch_norm(weights, gains, moments)


def _batch_norm_gains(config: TrainingConfig) -> Any:
    return np.ones((1 + config.blocks, config.channels), np.float32) if config.batch_norm else None


@lru_cache(maxsize=4)
def _stepper(
    task: Task, config: TrainingConfig, shapes: tuple[tuple[int, ...], ...]
) -> tuple[Any, Callable[..., Any]]:
    """One step on all parameters as a flat vector, compiled once for all the folds."""
    zeros = Weights(*(np.zeros(shape, np.float32) for shape in shapes))
    no_gains = jax.tree.map(np.zeros_like, _batch_norm_gains(config))

    def ones_at(*names: str) -> tuple[Any, Any]:
        chosen = zeros._replace(**{name: getattr(zeros, name) + 1 for name in names})
        flat, unflatten = ravel_pytree((chosen, no_gains))
        return flat, unflatten

    decaying, unflatten = ones_at("first", "mixes", "last")
    thresholds, _ = ones_at("last_biases", "pooling")
    scales = jnp.maximum(thresholds, config.learning_rate_scale)
    warm_up = int(_WARM_UP * config.steps)
    rate = optax.warmup_cosine_decay_schedule(0, config.learning_rate, warm_up, config.steps + 1)
    optimiser = optax.chain(optax.clip_by_global_norm(1), optax.scale_by_adam(b2=0.98))

    def objective(flat: Any, batch: Batch) -> Any:
        weights, gains = unflatten(flat)
        logits, _ = forward(weights, batch.features, batch.age, gains)
        return loss(logits, weights.pooling, batch, task, config)

    def step(flat: Any, state: Any, anchor: Any, batch: Batch) -> Any:
        change, state = optimiser.update(jax.grad(objective)(flat, batch), state)
        change += config.weight_decay * decaying * (flat - anchor)
        return flat - rate(state[1].count) * scales * change, state

    return optimiser, jax.jit(step)
