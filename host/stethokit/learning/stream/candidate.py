"""A trained network, and the stream model that it makes with a choice of thresholds."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from stethokit_codegen.layers import Classifier
from stethokit_codegen.nodes import DenseExpr
from stethokit_codegen.program import Program
from stethokit_codegen.quantise.frames import lower_verdict
from stethokit_codegen.stream import Gate, Network, StreamDesign, TrackerRules
from stethokit_codegen.stream.design import LONG_CLIP, SHORT_CLIP

from ...model import StreamMethod, TrainedModel
from ...model.stream.method import STREAM_CHECKS
from .heads import Task
from .learner import Fitted

_LN2 = math.log(2)
_RECENT_WINDOWS = 1.5  # the sound that the recent result pools, on average
_SLOWEST_BEAT = 16000  # samples: a murmur that is not heard again within these is a knock


def all_checks(task: Task) -> tuple[str, ...]:
    """The reasons for which a model with a chest check may refuse a sound."""
    return tuple(check for check in STREAM_CHECKS if task.beats or check != "no-heartbeat")


@dataclass(frozen=True)
class Thresholds:
    """Each is added to logits, and is in natural-log units."""

    normal: float = 0  # to the normal class's
    length: float = 0  # to the same, for each doubling of a clip's length
    together: float = 0  # to that of each class of several sounds, such as `both`
    events: float = 0  # to the event head's
    gate: float = 0  # to the recent verdict's, where it decides whether an event is reported


@dataclass(frozen=True, eq=False)
class Candidate:
    task: Task
    fitted: Fitted
    window: int  # samples
    chest: Network | None = None
    checks: tuple[str, ...] = ("silence",)
    rules: TrackerRules = field(default_factory=TrackerRules)
    _programs: dict[Thresholds, Program] = field(default_factory=dict, init=False)

    def model(self, thresholds: Thresholds) -> TrainedModel:
        return TrainedModel(self.task.labels, self._method(thresholds))

    def program(self, thresholds: Thresholds) -> Program:
        """The model's, without the time that its fingerprint takes."""
        if thresholds not in self._programs:
            self._programs[thresholds] = self._method(thresholds).program(
                "model", self.task.labels, ""
            )
        return self._programs[thresholds]

    def _method(self, thresholds: Thresholds) -> StreamMethod:
        task = self.task
        repeats = _SLOWEST_BEAT // task.frontend.frame_samples if task.beats else 0
        rules = replace(
            self.rules,
            gates=self._gates(thresholds) if task.background else (),
            repeat_within=tuple(repeats * ("murmur" in s.casefold()) for s in task.sounds),
            breathing=task.frontend.name == "lung" and not task.beats,
        )
        network = self.fitted.raised(task.heads.event.outputs, thresholds.events).network
        design = StreamDesign(
            task.frontend,
            network,
            task.sounds,
            task.sounds,
            task.beats,
            task.lag,
            self.chest,
            rules,
        )
        return StreamMethod(self.window, design, self._classifier(thresholds), self.checks)

    @cached_property
    def _sound_logits(self) -> DenseExpr:
        """[sounds, features]: each sound's mean and excess, then the clip's length."""
        gains, biases, length_gains = self.fitted.weights.pooling.astype(float) * _LN2
        excess = self.fitted.excess
        pooled = np.kron(np.diag(gains), [1 - excess, excess])
        return DenseExpr(np.column_stack([pooled, length_gains]), biases)

    def _classifier(self, thresholds: Thresholds) -> Classifier:
        """A class's logit is the sum of its sounds'."""
        membership = self.task.membership  # [classes, sounds]
        sounds = membership.sum(axis=1)
        weights = membership @ self._sound_logits.weights  # [classes, features]
        weights[sounds == 0, -1] += thresholds.length
        biases = membership @ self._sound_logits.biases
        biases += (sounds == 0) * thresholds.normal + (sounds > 1) * thresholds.together
        return lower_verdict(DenseExpr(weights, biases))

    def _gates(self, thresholds: Thresholds) -> tuple[Gate, ...]:
        """With no `gate`, a sound is marked while the recent verdict prefers it to normal."""
        samples = np.clip(_RECENT_WINDOWS * self.window, SHORT_CLIP, LONG_CLIP)
        length = math.log2(samples / SHORT_CLIP)
        normal = thresholds.normal + thresholds.length * length
        logits, gates = self._sound_logits, []
        for sound, (row, bias) in enumerate(zip(logits.weights, logits.biases, strict=True)):
            mean_weight, excess_weight = row[:-1].reshape(-1, 2)[sound]
            lead = bias + row[-1] * length - normal
            gates.append(Gate.of(sound, mean_weight, excess_weight, lead + thresholds.gate))
        return tuple(gates)
