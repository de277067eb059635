"""A window model's test vector: a window, and all that the host made of it."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from stethokit_codegen.program import Outcome, Program

from ...audio import Samples
from ...runtimes.base import Runner
from ..packing import outcome_from_json, outcome_to_json, pack, require_lengths, unpack


@dataclass(frozen=True, eq=False)
class Vector:
    name: str
    samples: Samples
    normalised: Samples
    outcome: Outcome

    @classmethod
    def record(cls, runner: Runner, name: str, samples: Samples) -> "Vector":
        outcome = runner.run(samples)
        return cls(name, samples, runner.normalised(), outcome)

    def to_json(self) -> dict[str, Any]:
        arrays = {"samples": pack(self.samples), "normalised": pack(self.normalised)}
        return {"name": self.name, **arrays, **outcome_to_json(self.outcome)}

    @classmethod
    def from_json(cls, entry: dict[str, Any], program: Program) -> Self:
        samples, normalised = (
            unpack(entry[key], np.int16, program.window) for key in ("samples", "normalised")
        )
        require_lengths(len(samples) == len(normalised))
        return cls(str(entry["name"]), samples, normalised, outcome_from_json(entry, program))
