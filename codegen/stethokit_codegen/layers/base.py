"""What all layers share: their number formats, their checks and their stored form."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..errors import StethoError

Ints: TypeAlias = NDArray[np.int64]

FEATURE_ONE = 1 << 16  # features are Q16
FEATURE_LIMIT = (1 << 22) - 1  # and no larger than this, so float32 holds them exactly
SCORE_ONE = 1 << 15  # class scores are Q15
NARROW = 32767  # the largest value that may be multiplied by a weight
WIDE = (1 << 29) - 1  # the largest logit
MAX_FEATURES = 512  # a tree's split has nine bits for its feature
MAX_WIDTH = 4096


class Shape(NamedTuple):
    """What a layer takes or gives: how many values, and how large they can be."""

    size: int
    limit: int


class Scratch(NamedTuple):
    """An argument that is room for this many 64-bit sums."""

    size: int


Arguments: TypeAlias = dict[str, int | Scratch | NDArray[np.integer[Any]]]


def ints(low: int, high: int, ndim: int = 0) -> Any:
    """Declares a layer's field: an integer, or an array of them, within low..high."""
    return field(metadata={"low": low, "high": high, "ndim": ndim})


@dataclass(frozen=True, eq=False)
class IntegerTables:
    """Fields declared with `ints`, which are checked as soon as they are given."""

    kernel: ClassVar[str]

    def __post_init__(self) -> None:
        for spec in fields(self):
            low, high, ndim = (spec.metadata[key] for key in ("low", "high", "ndim"))
            try:
                value = np.asarray(getattr(self, spec.name))
            except ValueError:
                value = np.asarray(None)  # ragged
            self.require(
                value.ndim == ndim and value.size > 0 and value.dtype.kind in "iu",
                f"{spec.name} must be {('an integer', 'a list', 'a table')[ndim]} of whole numbers",
            )
            self.require(
                low <= value.min() and value.max() <= high, f"{spec.name} must be in {low}..{high}"
            )
            object.__setattr__(self, spec.name, value.astype(np.int64) if ndim else int(value))

    def require(self, holds: bool | np.bool, problem: str) -> None:
        if not holds:
            raise StethoError(f"in a {self.kernel} layer, {problem}")

    def fields(self) -> dict[str, Any]:
        return {f.name: np.asarray(getattr(self, f.name)).tolist() for f in fields(self)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(**{spec.name: stored[spec.name] for spec in fields(cls)})


@dataclass(frozen=True, eq=False)
class Layer(IntegerTables, ABC):
    """A layer that exists and passes `check` can neither overflow nor read out of bounds."""

    gives_scores: ClassVar[bool] = False
    since: ClassVar[int] = 1  # the first version of the model file that has this kind
    stored_as: ClassVar[str] = ""  # its kind in that file, if that is not the kernel's name

    @abstractmethod
    def check(self, given: Shape) -> Shape:
        """What the layer gives for that input. Raises if it cannot take it safely."""

    @abstractmethod
    def run(self, x: Ints) -> Ints:
        """What the kernel computes, for one input a row."""

    @abstractmethod
    def arguments(self, given: Shape) -> Arguments:
        """The fields of the kernel's C struct, in MicroPython's order. Tables have device types."""

    def to_json(self) -> dict[str, Any]:
        return {"kind": self.stored_as or self.kernel, **self.fields()}
