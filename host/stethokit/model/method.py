"""What a kind of model must provide."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol, TypeAlias

from stethokit_codegen.program import Program

from ..audio import Sound
from ..runtimes import Target
from .prediction import Prediction

Predict: TypeAlias = Callable[[Sound], Prediction]


class Method(Protocol):
    """How a model gets from samples to scores."""

    @property
    def window(self) -> int:
        """The samples that one result covers."""

    @property
    def checks(self) -> tuple[str, ...]:
        """The reasons for which it may say "poor-signal"."""

    @property
    def classes(self) -> int: ...

    @property
    def columns(self) -> Sequence[str]:
        """The names of its features."""

    @property
    def weight_bytes(self) -> int: ...

    @property
    def format_version(self) -> int:
        """The oldest version of the model file that can hold it."""

    def to_json(self) -> dict[str, Any]:
        """Its part of the model's file."""

    def program(self, name: str, labels: tuple[str, ...], fingerprint: str) -> Program: ...

    def predictor(self, program: Program, target: Target) -> AbstractContextManager[Predict]: ...
