"""Fits a frame network by gradient descent, with JAX."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax.flatten_util import ravel_pytree

from stethokit_codegen.stream.design import EXCESS_FLOOR, LOGIT_LIMIT, LONG_CLIP, SHORT_CLIP

from ...base.progress import track
from .batches import Batch, Batcher
from .config import Plan
from .examples import NO, YES
from .heads import Task
from .weights import Scaler, Weights

_LN2 = math.log(2)  # the network gives base-2 logits
_MARK_POOLING = np.array([[1], [1.5], [0]], np.float32)  # so that a marked frame is above zero
_SMOOTHING = 0.04  # of labels, some of which are wrong


def fit(
    start: Weights,
    scaler: Scaler,
    batchers: Sequence[Batcher],
    task: Task,
    plan: Plan,
    rng: np.random.Generator,
    description: str | None,
) -> Weights:
    """Each step takes a batch from each batcher."""
    flat, unflatten = ravel_pytree(start)
    optimiser, step = _stepper(task, plan, tuple(array.shape for array in start))
    anchor = flat if plan.anchored else jnp.zeros_like(flat)
    state, inputs = optimiser.init(flat), len(scaler.centres)
    for _ in track(range(plan.steps), description, plan.steps):
        batches = [batcher.draw(rng, inputs, plan.dropout) for batcher in batchers]
        flat, state = step(flat, state, anchor, scaler, batches)
    return Weights(*map(np.array, unflatten(flat)))


@lru_cache(maxsize=4)
def _stepper(
    task: Task, plan: Plan, shapes: tuple[tuple[int, ...], ...]
) -> tuple[Any, Callable[..., Any]]:
    """AdamW on one flat vector, compiled once for all the folds."""
    zeros = Weights(*(np.zeros(shape, np.float32) for shape in shapes))
    matrices = {name: getattr(zeros, name) + 1 for name in ("first", "mixes", "last")}
    decaying, unflatten = ravel_pytree(zeros._replace(**matrices))
    thresholds = {name: getattr(zeros, name) + 1 for name in ("last_biases", "pooling")}
    pace = jnp.maximum(ravel_pytree(zeros._replace(**thresholds))[0], plan.restraint)
    rate = optax.warmup_cosine_decay_schedule(0, plan.rate, plan.steps // 15, plan.steps + 1)
    optimiser = optax.chain(optax.clip_by_global_norm(1), optax.scale_by_adam(b2=0.98))

    def loss(flat: Any, scaler: Scaler, batches: Sequence[Batch]) -> Any:
        return sum(_loss(unflatten(flat), scaler, batch, task, plan) for batch in batches)

    def step(flat: Any, state: Any, anchor: Any, scaler: Scaler, batches: Any) -> Any:
        change, state = optimiser.update(jax.grad(loss)(flat, scaler, batches), state)
        change += plan.decay * decaying * (flat - anchor)
        return flat - rate(state[1].count) * (pace * change), state

    return optimiser, jax.jit(step)


def _logits(weights: Weights, scaler: Scaler, batch: Batch) -> Any:
    """By output, frame and example. With the channels first, a delay is one shift of each row."""
    frames, size, _ = batch.features.shape
    x = (batch.features - scaler.centres) / scaler.spreads * batch.kept
    values = jax.nn.relu(
        weights.first @ x.reshape(frames * size, -1).T + weights.first_biases[:, None]
    )
    for block, dilation in enumerate(weights.dilations):
        delay, taps = dilation * size, weights.taps[block][..., None]
        past = jnp.pad(values, ((0, 0), (2 * delay, 0)))
        mixed = taps[:, 0] * past[:, : -2 * delay] + taps[:, 1] * past[:, delay:-delay]
        mixed = weights.mixes[block] @ (mixed + taps[:, 2] * values)
        values += jax.nn.relu(mixed + weights.mix_biases[block][:, None])
    return (weights.last @ values + weights.last_biases[:, None]).reshape(-1, frames, size)


def _loss(weights: Weights, scaler: Scaler, batch: Batch, task: Task, plan: Plan) -> Any:
    logits, targets = _logits(weights, scaler, batch), jnp.moveaxis(batch.targets, 2, 0)
    errors = optax.sigmoid_binary_cross_entropy(_LN2 * logits, jnp.maximum(targets, NO) / YES)
    findings = len(task.findings)
    kinds = np.minimum(np.arange(len(logits)) // max(findings, 1), 2) if findings else 2
    weight = np.broadcast_to(np.array(plan.frame_weights)[kinds], len(logits))[:, None, None]
    rarity = jnp.where((targets > NO) & (np.reshape(kinds, (-1, 1, 1)) == 1), plan.rarity, 1)
    loss = (errors * (targets >= NO) * rarity * weight).sum(axis=0).mean()
    if findings:
        verdict, marks = logits[:findings], logits[findings : 2 * findings]
        late = jnp.roll(batch.sound, task.lag, axis=0).at[: task.lag].set(False)
        loss += _class_loss(verdict, batch.sound, weights.pooling, batch, task, plan.excess)
        # Where no one has said when a finding is heard, this alone teaches the marks.
        loss += plan.weak_marks * _class_loss(marks, late, _MARK_POOLING, batch, task, 1)
    return loss


def _class_loss(
    logits: Any, sound: Any, pooling: Any, batch: Batch, task: Task, excess: float
) -> Any:
    """Pools as device/c/stream/tally.h does."""
    frames, bounded = sound.sum(axis=0), jnp.clip(logits, -LOGIT_LIMIT, LOGIT_LIMIT)

    def mean(values: Any) -> Any:
        return (values * sound).sum(axis=1) / frames

    excesses = jnp.log2(mean(jax.nn.softplus(_LN2 * bounded) / _LN2) + EXCESS_FLOOR)
    samples = jnp.clip(frames * task.frontend.frame_samples, SHORT_CLIP, LONG_CLIP)
    gains, biases, lengths = pooling[..., None]
    pooled = gains * ((1 - excess) * mean(bounded) + excess * excesses)
    found = pooled + biases + lengths * jnp.log2(samples / SHORT_CLIP)
    classes = _LN2 * (task.membership.astype(np.float32) @ found).T
    truth = optax.smooth_labels(jax.nn.one_hot(batch.labels, len(task.labels)), _SMOOTHING)
    return (optax.softmax_cross_entropy(classes, truth) * (batch.labels >= 0)).mean()
