"""The inputs and attributes of one ONNX node, as the operators ask for them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stethokit_codegen.nodes import Floats

from ...base.errors import StethoError
from .signals import Builder, Role, Signal


@dataclass(frozen=True)
class Arguments:
    operator: str
    inputs: list[Signal | NDArray[Any] | None]  # those that are no signals are constants
    attributes: dict[str, Any]
    graph: Builder

    @property
    def x(self) -> Signal:
        """The first input."""
        if not isinstance(signal := self.inputs[0], Signal):
            raise StethoError("its first input must come from the frames")
        return signal

    def get(self, name: str, default: Any = None) -> Any:
        return self.attributes.get(name, default)

    def constant(self, index: int) -> NDArray[Any] | None:
        given = self.inputs[index] if index < len(self.inputs) else None
        if isinstance(given, Signal):
            raise StethoError(
                "its weights depend on the sound, as in attention; use layers with fixed weights"
            )
        return given

    def floats(self, index: int, default: Floats | None = None) -> Floats:
        given = self.constant(index)
        values = default if given is None else given.astype(float)
        if values is None or not values.size:
            raise StethoError("it lacks an input, so the file is damaged")
        if not np.isfinite(values).all():
            raise StethoError("it has weights that are not finite; train it again")
        return values

    def integers(self, name: str, index: int) -> list[int]:
        """An attribute in old opsets, and an input in new ones. Empty if it is not given."""
        given = self.get(name, self.constant(index))
        if given is not None and np.size(given) > 1024:
            raise StethoError(f"it has too many {name}")
        return [] if given is None else [int(each) for each in np.ravel(given)]

    def channels_on(self, axis: int) -> Signal:
        """The first input, which must have its channels there."""
        if not self.x.runs(Role.CHANNELS, axis):
            where = "last" if axis < 0 else "second"
            raise StethoError(
                f"it takes its {where} axis for the channels, and that is not where they are; "
                "transpose before it, as nothing may mix the frames but a convolution or a GRU"
            )
        return self.x
