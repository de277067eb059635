"""From augmented crops to a trained network."""

import importlib
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from types import ModuleType

import numpy as np

from stethokit_codegen.stream import Network

from ...base.errors import RuntimeFault
from .augment import Augmentation, looped, random_crop
from .config import TrainingConfig
from .data import Recording
from .heads import Task
from .sampling import Crops, batches
from .targets import Example, example_of
from .weights import FEATURE_UNIT, Scaler, Weights, as_network, random_weights

_SCALER_EXAMPLES = 1000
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
    excess: float  # as in `TrainingConfig`

    @property
    def network(self) -> Network:
        return as_network(self.weights, self.scaler)

    def raised(self, outputs: slice, nats: float) -> "Fitted":
        """With that added to the logits of those outputs."""
        biases = self.weights.last_biases.copy()
        biases[outputs] += nats / math.log(2)
        return replace(self, weights=self.weights._replace(last_biases=biases))


@dataclass(frozen=True, eq=False)
class NetworkLearner:
    task: Task
    config: TrainingConfig
    inputs: int  # how many of a frame's features it reads
    start: Callable[[Scaler, np.random.Generator], Weights] | None = None  # by default, at random

    def crop(
        self,
        recording: Recording,
        rng: np.random.Generator,
        augment: Augmentation,
        loop: bool = False,
        add: Callable[[Recording, np.random.Generator], Recording] | None = None,
        seconds: float | None = None,
    ) -> Example:
        """A random stretch, augmented.

        loop: whether a short recording is repeated to fill it.
        add: puts a synthetic sound in first.
        """
        seconds = seconds or self.config.crop_seconds
        recording = add(recording, rng) if add else recording
        recording = looped(recording, seconds) if loop else recording
        return example_of(augment(random_crop(recording, seconds, rng), rng), self.task)

    def fit(self, crops: Crops, seed: int, description: str | None = None) -> Fitted:
        config, rng = self.config, np.random.default_rng(seed)
        scaler = self._scaler(crops.examples)
        outputs = crops.examples[0].frame_targets.shape[1]
        sizes = self.inputs, config.channels, config.blocks, outputs, len(self.task.sounds)
        start = self.start(scaler, rng) if self.start else random_weights(rng, *sizes)
        endless = batches(crops, scaler, self.task.frontend.bands, config, rng)
        weights = require_jax().fit(start, endless, self.task, config, description)
        return Fitted(weights, scaler, config.excess)

    def _scaler(self, examples: Sequence[Example]) -> Scaler:
        some = examples[:: 1 + len(examples) // _SCALER_EXAMPLES]
        rows = np.concatenate([e.features[: e.frames, : self.inputs] for e in some])
        centres, spreads = rows.mean(axis=0), rows.std(axis=0) + _LEAST_SPREAD
        return Scaler(centres.astype(np.float32), spreads.astype(np.float32))
