"""What a window model does around its classifier: the quality gate, pooling and the heart rate."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from stethokit_codegen.layers import Ints
from stethokit_codegen.program import FeatureCall
from stethokit_device.micropython.monitor.verdict import Verdict

from ...base.errors import StethoError
from ...features import tables
from ...features.quality import CHECKS, first_reason

_RATE_CONSTANTS, _RATE_WORK = tables.CYCLE_FRAMES.layout(tables.work("monitor/heart_rate"))
HEART_RATE = FeatureCall(
    "heart_rate", ((0, 3),), tuple(_RATE_CONSTANTS), _RATE_WORK, ("heart rate", "its confidence")
)


@dataclass(frozen=True)
class Rules:
    checks: tuple[str, ...] = ()  # the reasons for which it may say "poor-signal"
    focus: int = -1  # the class that pooling looks past, or -1 for a plain mean
    heart_rate: bool = False

    @property
    def gate(self) -> int:
        return sum(1 << bit for bit, check in enumerate(CHECKS) if check in self.checks)

    def to_json(self) -> dict[str, Any]:
        return {"checks": list(self.checks), "focus": self.focus, "heart_rate": self.heart_rate}

    @classmethod
    def from_json(cls, stored: dict[str, Any], classes: int) -> Self:
        rules = cls(tuple(stored["checks"]), stored["focus"], stored["heart_rate"])
        if not set(rules.checks) <= set(CHECKS) or type(rules.heart_rate) is not bool:
            raise StethoError("its rules are not valid")
        if type(rules.focus) is not int or not -1 <= rules.focus < classes:
            raise StethoError("its focus is not one of its classes")
        return rules

    def reason(self, lengths: Sequence[int], faults: Sequence[int]) -> int:
        """Why a clip with those windows is a poor signal, or zero."""
        return int(self._verdict([()] * len(lengths), lengths, faults).reason())

    def pool(self, scores: Ints, lengths: Sequence[int], faults: Sequence[int]) -> Ints:
        """A clip's scores from its windows'.

        A poor signal gets scores here too, from all its windows, so that it can be evaluated.
        """
        verdict = self._verdict(scores.tolist(), lengths, faults)
        if verdict.reason():
            verdict = self._verdict(scores.tolist(), lengths, [0] * len(lengths))
        return np.array(verdict.scores())

    def _verdict(self, rows: Sequence[Any], lengths: Sequence[int], faults: Sequence[int]) -> Any:
        verdict, gate = Verdict(len(rows[0]), self.focus if rows[0] else -1), self.gate
        for row, length, found in zip(rows, lengths, faults, strict=True):
            verdict.add(length, first_reason(found & gate), row)
        return verdict
