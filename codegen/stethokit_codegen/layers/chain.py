"""Layers in order, each proven able to take what the one before it gives."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..errors import StethoError
from .base import MAX_WIDTH, Ints, Layer, Shape

_MAX_LAYERS = 64


class Chain:
    def __init__(self, layers: Sequence[Layer], given: Shape) -> None:
        if not 1 <= len(layers) <= _MAX_LAYERS:
            raise StethoError(f"a classifier has 1 to {_MAX_LAYERS} layers, not {len(layers)}")
        self.layers = tuple(layers)
        self.shapes = [given]
        for layer in layers:
            self.shapes.append(layer.check(self.shapes[-1]))
            layer.require(self.shapes[-1].size <= MAX_WIDTH, f"at most {MAX_WIDTH} outputs fit")

    def steps(self) -> Iterator[tuple[Layer, Shape, Shape]]:
        """Each layer, with what it is given and what it gives."""
        return zip(self.layers, self.shapes, self.shapes[1:], strict=False)


def run_layers(layers: Sequence[Layer], x: Ints) -> Ints:
    for layer in layers:
        x = layer.run(x)
    return x


def layers_from_json(stored: list[dict[str, Any]]) -> list[Layer]:
    kinds = {kind.stored_as or kind.kernel: kind for kind in Layer.__subclasses__()}
    for layer in stored:
        if layer["kind"] not in kinds:
            raise StethoError(f"unknown kind of layer {layer['kind']!r}")
    return [kinds[layer["kind"]].from_json(layer) for layer in stored]
