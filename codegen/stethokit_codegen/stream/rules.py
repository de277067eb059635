"""The rules by which a network's outputs become events and beats: device/c/stream/rules.h."""

import math
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Self

from ..errors import StethoError

_LOGIT_ONE = 256  # logits are base 2, in Q8
_LOGIT_LIMIT = 16 * _LOGIT_ONE
_MOST_FRAMES = 1 << 16

# A pooled feature in Q8 fits 13 bits, so each of a gate's three terms is at most 2^28.
_WEIGHT_ONE, _WEIGHT_LIMIT = 1 << 10, 1 << 16
_BIAS_ONE, _BIAS_LIMIT = _WEIGHT_ONE * _LOGIT_ONE, 1 << 28


def _within(low: int, high: int, **options: Any) -> Any:
    return field(metadata={"range": (low, high)}, **options)


def _require_within(name: str, value: object, low: int, high: int) -> None:
    if type(value) is not int or not low <= value <= high:
        raise StethoError(f"{name} must be a whole number from {low} to {high}, not {value!r:.40}")


def _require_ranges(numbers: "Gate | TrackerRules") -> None:
    for each in fields(numbers):
        if "range" in each.metadata:
            _require_within(each.name, getattr(numbers, each.name), *each.metadata["range"])


@dataclass(frozen=True)
class Gate:
    """Lets an event through if the recent verdict hears its sound.

    That is if mean_weight * mean + excess_weight * excess + bias > 0, for the pooled features of
    one clip-level head. Nothing passes while the recent signal is poor.
    """

    clip_head: int = _within(0, 15)
    mean_weight: int = _within(-_WEIGHT_LIMIT, _WEIGHT_LIMIT)  # Q10
    excess_weight: int = _within(-_WEIGHT_LIMIT, _WEIGHT_LIMIT)  # Q10
    bias: int = _within(-_BIAS_LIMIT, _BIAS_LIMIT)  # Q18

    def __post_init__(self) -> None:
        _require_ranges(self)

    @classmethod
    def of(cls, clip_head: int, mean_weight: float, excess_weight: float, bias: float) -> Self:
        """From the terms of a natural-log logit, for features in their own units."""
        weights = _fixed(mean_weight, _WEIGHT_ONE), _fixed(excess_weight, _WEIGHT_ONE)
        return cls(clip_head, *weights, _fixed(bias, _BIAS_ONE))

    def shifted(self, logit: float) -> Self:
        return replace(self, bias=self.bias + _fixed(logit, _BIAS_ONE))


def _fixed(value: float, one: int) -> int:
    if not math.isfinite(value):
        raise StethoError(f"a gate's terms must be finite, not {value}")
    return round(float(value) * one)


@dataclass(frozen=True)
class TrackerRules:
    """The defaults are what format version 2 does. Logits are base 2, in Q8."""

    # An event starts above zero, ends this far below, and lasts at least so many frames.
    hysteresis: int = _within(0, _LOGIT_LIMIT, default=_LOGIT_ONE // 2)
    shortest_event: int = _within(1, 256, default=2)
    # Viterbi's costs: of the next state of the heart's cycle, and of any other.
    advance_cost: int = _within(0, 16 * _LOGIT_LIMIT, default=4 * _LOGIT_ONE)
    jump_cost: int = _within(0, 16 * _LOGIT_LIMIT, default=16 * _LOGIT_ONE)
    # An S1 or S2 that is never likelier than this is not reported.
    faintest_beat: int = _within(-_LOGIT_LIMIT, _LOGIT_LIMIT, default=-_LOGIT_ONE)
    # For a heartbeat: how far S1 or S2 must rise in each window, on average, and the Q8 share of
    # the time that the beats found must cover.
    least_beating: int = _within(0, 3 * _LOGIT_ONE, default=48)
    least_cover: int = _within(0, 256, default=0)
    # So many samples of fit sound on end earn a verdict, however poor the rest.
    steady_run: int = _within(0, 1 << 24, default=64000)

    # These two are empty, or have an entry for each event head.
    gates: tuple[Gate | None, ...] = ()
    # An event counts only if it starts within so many frames of the last one's end. Zero is off.
    repeat_within: tuple[int, ...] = ()

    breathing: bool = False  # whether it gives a breathing rate, which needs the lung's frames

    def __post_init__(self) -> None:
        _require_ranges(self)
        for frames in self.repeat_within:
            _require_within("repeat_within", frames, 0, _MOST_FRAMES)
        if type(self.breathing) is not bool:
            raise StethoError("breathing must be true or false")

    def require_heads(self, clip_heads: int, event_heads: int) -> None:
        if not {len(self.gates), len(self.repeat_within)} <= {0, event_heads}:
            raise StethoError("gates and repeat_within need an entry for each marked sound")
        if any(gate and gate.clip_head >= clip_heads for gate in self.gates):
            raise StethoError("a gate reads a clip-level head that the network lacks")

    def with_gates_shifted(self, logit: float) -> Self:
        """Adds a natural-log logit to every gate. Above zero, more events pass."""
        return replace(self, gates=tuple(gate and gate.shifted(logit) for gate in self.gates))

    @property
    def settings(self) -> dict[str, int]:
        """In the order of sk_rules."""
        numbers = {each.name: getattr(self, each.name) for each in fields(self) if each.metadata}
        return numbers | {"breathing": int(self.breathing)}

    def event_rules(self, event_heads: int) -> list[dict[str, int]]:
        """An sk_event_rule for each event head."""
        gates = self.gates or (None,) * event_heads
        repeats = self.repeat_within or (0,) * event_heads
        return [
            {"repeat_within": frames, "gated": int(bool(gate)), **asdict(gate or Gate(0, 0, 0, 0))}
            for frames, gate in zip(repeats, gates, strict=True)
        ]

    def to_json(self) -> dict[str, Any]:
        gates = [gate and asdict(gate) for gate in self.gates]
        return asdict(self) | {"gates": gates, "repeat_within": list(self.repeat_within)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        if unknown := set(stored) - {each.name for each in fields(cls)}:
            raise StethoError(f"unknown rule {min(unknown)!r:.40}")
        gates = tuple(None if gate is None else Gate(**gate) for gate in stored["gates"])
        lists: dict[str, Any] = {"gates": gates, "repeat_within": tuple(stored["repeat_within"])}
        return cls(**{each.name: stored[each.name] for each in fields(cls)} | lists)
