"""What a network is asked: how its outputs stand for a model's labels."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from stethokit_codegen.stream import BEAT_OUTPUTS, MAX_HEADS, Frontend

from ...base.errors import StethoError
from ...model.labels import background_of


@dataclass(frozen=True)
class Task:
    """A class is a set of findings: none for `normal`, and two for `both`."""

    frontend: Frontend
    labels: tuple[str, ...]
    findings: tuple[str, ...]
    beats: bool
    lag: int  # frames that the network hears beyond an event before it must mark it

    @classmethod
    def of(cls, labels: Sequence[str], frontend: Frontend, beats: bool, lag: int) -> Self:
        findings = tuple(label for label in labels if _findings_in(label, labels) == (label,))
        if len(findings) > MAX_HEADS:
            raise StethoError(
                f"a network tells up to {MAX_HEADS} sounds from normal, and these labels name "
                f"{len(findings)}; --relabel merges some"
            )
        return cls(frontend, tuple(labels), findings, beats, lag)

    @cached_property
    def membership(self) -> NDArray[np.bool_]:
        """A row for each class: which findings it has."""
        parts = [_findings_in(label, self.labels) for label in self.labels]
        return np.array([[finding in each for finding in self.findings] for each in parts])

    def has(self, label: str) -> NDArray[np.bool_]:
        found: NDArray[np.bool_] = self.membership[self.labels.index(label)]
        return found

    @property
    def background(self) -> str | None:
        return background_of(self.labels)

    @property
    def outputs(self) -> int:
        """For the verdict, for the marks, and for the beats: see device/c/stream/tracker.h."""
        return 2 * len(self.findings) + BEAT_OUTPUTS * self.beats


def _findings_in(label: str, labels: Sequence[str]) -> tuple[str, ...]:
    if label == (background := background_of(labels)):
        return ()
    spelt = {other.casefold(): other for other in labels if other != background}
    parts = ["crackle", "wheeze"] if label.casefold() == "both" else label.casefold().split("+")
    parts = [part.strip() for part in parts]
    if len(set(parts)) > 1 and all(part in spelt for part in parts):
        return tuple(spelt[part] for part in parts)
    return (label,)
