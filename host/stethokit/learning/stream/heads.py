"""What a network is asked: how its heads stand for a model's labels."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from stethokit_codegen.stream import MAX_HEADS, Frontend
from stethokit_codegen.stream.heads import Heads

from ...base.errors import StethoError
from ...model.labels import background_of


@dataclass(frozen=True)
class Task:
    """A class is a set of sounds: none for `normal`, and two for `both`."""

    frontend: Frontend
    labels: tuple[str, ...]
    sounds: tuple[str, ...]
    beats: bool
    lag: int  # frames that the network hears beyond an event before it must mark it

    @classmethod
    def of(cls, labels: Sequence[str], frontend: Frontend, beats: bool, lag: int) -> Self:
        sounds = tuple(label for label in labels if _sounds_in(label, labels) == (label,))
        if len(sounds) > MAX_HEADS:
            raise StethoError(
                f"a network tells up to {MAX_HEADS} sounds from normal, and these labels name "
                f"{len(sounds)}; --relabel merges some"
            )
        return cls(frontend, tuple(labels), sounds, beats, lag)

    @cached_property
    def heads(self) -> Heads:
        """Each sound has an output in the clip head, and one in the event head."""
        return Heads.of(self.sounds, self.sounds, self.beats, self.lag)

    @cached_property
    def membership(self) -> NDArray[np.bool_]:
        """[classes, sounds]: which sounds each class has."""
        rows = [_sounds_in(label, self.labels) for label in self.labels]
        return np.array([[sound in row for sound in self.sounds] for row in rows])

    def has(self, label: str) -> NDArray[np.bool_]:
        found: NDArray[np.bool_] = self.membership[self.labels.index(label)]
        return found

    @cached_property
    def background(self) -> str | None:
        return background_of(self.labels)


def _sounds_in(label: str, labels: Sequence[str]) -> tuple[str, ...]:
    if label == (background := background_of(labels)):
        return ()
    spelt = {other.casefold(): other for other in labels if other != background}
    parts = ["crackle", "wheeze"] if label.casefold() == "both" else label.casefold().split("+")
    parts = [part.strip() for part in parts]
    if len(set(parts)) > 1 and all(part in spelt for part in parts):
        return tuple(spelt[part] for part in parts)
    return (label,)
