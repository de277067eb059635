"""The training loss: binary cross-entropy of each annotated frame, and of each pooled crop."""

import math
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax

from stethokit_codegen.stream.design import EXCESS_FLOOR, LOGIT_LIMIT, LONG_CLIP, SHORT_CLIP
from stethokit_codegen.stream.heads import Head

from .config import TrainingConfig
from .heads import Task
from .sampling import Batch
from .targets import UNKNOWN, YES

_LN2 = math.log(2)  # the network gives base-2 logits
_LABEL_SMOOTHING = 0.02  # as some labels are wrong
_WEAK_POOLING = np.array([[1], [1.5], [0]], np.float32)  # so that an event's frames are above zero


def loss(logits: Any, pooling: Any, batch: Batch, task: Task, config: TrainingConfig) -> Any:
    """logits: [rows, outputs]. pooling: as in `Weights`."""
    total = frame_loss(logits, batch, task, config)
    if task.sounds:
        verdicts = pool(logits, task.heads.clip, pooling, config.excess, batch, task)
        events = pool(logits, task.heads.event, _WEAK_POOLING, 1, batch, task)
        total += config.clip_weight * clip_loss(verdicts, batch)
        total += config.weak_weight * clip_loss(events, batch)
    return total


def frame_loss(logits: Any, batch: Batch, task: Task, config: TrainingConfig) -> Any:
    outputs = logits.shape[1]
    weights, positive_weights = np.ones((2, outputs), np.float32)
    for head, weight in zip(task.heads, config.frame_weights, strict=True):
        weights[head.outputs] = weight
    positive_weights[task.heads.event.outputs] = config.positive_weight

    targets = batch.frame_targets  # [rows, outputs]
    errors = optax.sigmoid_binary_cross_entropy(_LN2 * logits, targets == YES)
    errors *= jnp.where(targets == YES, positive_weights, 1)
    errors *= (targets != UNKNOWN) * weights
    return errors.sum() / len(errors)


def clip_loss(logits: Any, batch: Batch) -> Any:
    """logits: [crops, sounds]."""
    known = batch.clip_targets != UNKNOWN
    truth = jnp.where(batch.clip_targets == YES, 1 - _LABEL_SMOOTHING, _LABEL_SMOOTHING)
    errors = optax.sigmoid_binary_cross_entropy(_LN2 * logits, truth)
    return (errors * known).sum() / jnp.maximum(known.any(axis=1).sum(), 1)


def pool(logits: Any, head: Head, pooling: Any, excess: float, batch: Batch, task: Task) -> Any:
    """A head's logit for each crop, [crops, sounds], pooled over time as the device does."""
    age = batch.age - head.lag
    is_sound = ((age >= 0) & (age < batch.frames[batch.crop]))[:, None]  # [rows, 1]
    bounded = jnp.clip(logits[:, head.outputs], -LOGIT_LIMIT, LOGIT_LIMIT)  # [rows, sounds]

    def total(values: Any) -> Any:
        return jax.ops.segment_sum(values * is_sound, batch.crop, len(batch.frames))

    frames = jnp.maximum(total(1.0), 1)  # [crops, 1]
    means = total(bounded) / frames
    softplus = jax.nn.softplus(_LN2 * bounded) / _LN2
    excesses = jnp.log2(total(softplus) / frames + EXCESS_FLOOR)
    samples = jnp.clip(frames * task.frontend.frame_samples, SHORT_CLIP, LONG_CLIP)

    gains, biases, length_gains = pooling  # each [sounds]
    pooled = (1 - excess) * means + excess * excesses
    return gains * pooled + biases + length_gains * jnp.log2(samples / SHORT_CLIP)
