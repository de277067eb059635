"""From one-against-one decisions to each class's wins, with its total margin to break ties."""

import itertools
from dataclasses import dataclass

import numpy as np

from .base import WIDE, Arguments, Ints, Layer, Shape, ints

WIN_BITS = 20
_MARGIN_SHARE = 3


@dataclass(frozen=True, eq=False)
class OneVsOne(Layer):
    kernel = "one_vs_one"
    stored_as = "standings"
    since = 2

    classes: int = ints(2, 256)
    one: int = ints(1, WIDE)

    def check(self, given: Shape) -> Shape:
        pairs = self.classes * (self.classes - 1) // 2
        self.require(given.size == pairs and given.limit <= WIDE, f"{pairs} decisions are needed")
        return Shape(self.classes, self.classes << WIN_BITS)

    def run(self, x: Ints) -> Ints:
        wins, margins = np.zeros((2, len(x), self.classes), np.int64)
        pairs = itertools.combinations(range(self.classes), 2)
        for decision, (i, j) in zip(x.T, pairs, strict=True):
            wins[np.arange(len(x)), np.where(decision >= 0, i, j)] += 1
            margins[:, i] += decision
            margins[:, j] -= decision
        parts = (np.abs(margins) << WIN_BITS) // (_MARGIN_SHARE * (np.abs(margins) + self.one))
        out: Ints = (wins << WIN_BITS) + np.sign(margins) * parts
        return out

    def arguments(self, given: Shape) -> Arguments:
        return {"classes": self.classes, "one": self.one}
