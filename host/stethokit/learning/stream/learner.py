"""From examples to the integer parts of a stream model."""

import importlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from types import ModuleType
from typing import TypeAlias

import numpy as np

from stethokit_codegen.layers import Classifier
from stethokit_codegen.stream import Network, StreamDesign

from ...base.errors import RuntimeFault
from ...base.parallel import spread
from .batches import Batcher
from .config import Plan
from .examples import Example
from .heads import Task
from .weights import FEATURE_UNIT, Scaler, Weights, as_classifier, as_network, random_weights

Job: TypeAlias = Callable[[np.random.Generator], Iterable[Example]]

_SCALER_EXAMPLES = 500
_LEAST_SPREAD = FEATURE_UNIT / 8  # so that a feature which hardly moves gets no huge weight


def require_jax() -> ModuleType:
    """The module that fits."""
    try:
        return importlib.import_module(".fit", __package__)
    except ImportError as error:
        raise RuntimeFault(
            f"training a network needs JAX and Optax ({error}); in a clone of stethokit, run: "
            'pip install ".[network]"'
        ) from None


@dataclass(frozen=True, eq=False)
class Fitted:
    weights: Weights
    scaler: Scaler

    @property
    def network(self) -> Network:
        return as_network(self.weights, self.scaler)


@dataclass(frozen=True, eq=False)
class NetworkLearner:
    task: Task
    plan: Plan
    inputs: int  # how many of a frame's features it reads
    shares: Mapping[str, float] = field(default_factory=dict)  # of the training, by source
    start: Callable[[Scaler, np.random.Generator], Weights] | None = None  # by default, at random

    def fit(self, examples: Sequence[Example], seed: int, description: str | None = None) -> Fitted:
        plan, rng = self.plan, np.random.default_rng(seed)
        scaler = self._scaler(examples)
        sizes = plan.channels, plan.blocks, examples[0].targets.shape[1], len(self.task.findings)
        start = self.start(scaler, rng) if self.start else random_weights(rng, self.inputs, *sizes)
        short = [e for e in examples if len(e.features) <= plan.short_batch[0]]
        long = [e for e in examples if len(e.features) > plan.short_batch[0]]
        batchers = []
        for some, (frames, size) in ((long, plan.long_batch), (short, plan.short_batch)):
            if some:
                # A few odd examples must not fill a whole batch in every step.
                size = max(1, round(size * min(1, 5 * len(some) / len(examples))))
                frames = min(frames, -(-max(len(e.features) for e in some) // 16) * 16)
                batchers.append(Batcher(some, self.task, (frames, size), self.shares))
        fitted = require_jax().fit(start, scaler, batchers, self.task, plan, rng, description)
        return Fitted(fitted, scaler)

    def design(self, fitted: Fitted, chest: Network | None) -> tuple[StreamDesign, Classifier]:
        task = self.task
        design = StreamDesign(
            task.frontend, fitted.network, task.findings, task.findings, task.beats, task.lag, chest
        )
        return design, as_classifier(fitted.weights.pooling, self.plan.excess, task.membership)

    def _scaler(self, examples: Sequence[Example]) -> Scaler:
        some = examples[:: 1 + len(examples) // _SCALER_EXAMPLES]
        rows = np.concatenate([e.features[: e.frames, : self.inputs] for e in some])
        centres, spreads = rows.mean(axis=0), rows.std(axis=0) + _LEAST_SPREAD
        return Scaler(centres.astype(np.float32), spreads.astype(np.float32))


def measure_all(jobs: Sequence[Job], seed: int) -> list[list[Example]]:
    """The examples of each job, which gets random numbers of its own."""
    tasks = (partial(_examples, job, (seed, number)) for number, job in enumerate(jobs))
    return list(spread(tasks, "Measuring", len(jobs), here=True))


def _examples(job: Job, seed: tuple[int, int]) -> list[Example]:
    return list(job(np.random.default_rng(seed)))
