"""Lays out a wavelet tree for device/c/core/wavelet_tree.h, with filters from PyWavelets."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stethokit_codegen.defines import defined
from stethokit_codegen.program import SAMPLE_RATE

from ..base.errors import UsageError
from ..base.wheels import imported
from .tables import fixed

WAVELETS = ("haar", "db2", "db8", "bior1.5", "bior2.8")
DEPTH = 7
DEFAULT_EDGES = "+".join(map(str, [*range(0, 1501, 125), 1750, 2000, 4000]))

_KERNEL = "core/wavelet_tree"
_NYQUIST = SAMPLE_RATE / 2


class Band(NamedTuple):
    depth: int
    position: int  # among the 2 ** depth bands, from the lowest frequency up

    @property
    def path(self) -> str:
        """In PyWavelets' letters. Each high-pass mirrors its band, so the order is a Gray code."""
        gray = self.position ^ self.position >> 1
        return f"{gray:0{self.depth}b}".replace("0", "a").replace("1", "d")


DWT_BANDS = {0: Band(DEPTH, 0)} | {i: Band(DEPTH + 1 - i, 1) for i in range(1, DEPTH + 1)}
DWT_LABELS = {i: f"{'D' if i else 'A'}{band.depth}" for i, band in DWT_BANDS.items()}


def packet_bands(edges: str) -> dict[int, Band]:
    """Numbered from one, for edges in hertz such as `0+500+1000+2000`."""
    try:
        hertz = [float(edge) for edge in edges.split("+")]
    except ValueError:
        hertz = []
    if len(hertz) < 2:
        raise UsageError(f"edges must be two or more frequencies joined by +, not {edges!r}")
    dyadic = {
        (position * _NYQUIST / 2**depth, (position + 1) * _NYQUIST / 2**depth): Band(
            depth, position
        )
        for depth in range(1, DEPTH + 1)
        for position in range(2**depth)
    }
    for low, high in itertools.pairwise(hertz):
        if (low, high) not in dyadic:
            raise UsageError(
                f"{low:g} to {high:g} Hz is not a wavelet-packet band: its width must be 4000 Hz "
                f"halved 1 to {DEPTH} times, and it must start at a multiple of that width"
            )
    return {number: dyadic[band] for number, band in enumerate(itertools.pairwise(hertz), 1)}


def tree(wavelet: str, bands: Sequence[Band]) -> tuple[list[int], int]:
    """The constants and the words of work for the splits that those bands need, and no others."""
    bank = imported("pywt").Wavelet(wavelet)
    leaves = [band.path for band in bands]
    splits = sorted(
        {path[:end] for path in leaves for end in range(len(path))}, key=lambda p: (len(p), p)
    )
    targets = {path: -1 - row for row, path in enumerate(leaves)}
    targets |= {path: index for index, path in enumerate(splits)}
    constants = [bank.dec_len, len(splits)]
    for response in (bank.dec_lo, bank.dec_hi):
        taps = fixed(np.array(response[::-1]) / math.sqrt(2), defined(_KERNEL, "SK_FIR_BITS"))
        used = np.flatnonzero(taps).tolist()
        constants += [used[0], used[-1] + 1 - used[0], *taps]
    work = defined(_KERNEL, "SK_TREE_WORK", len(leaves))
    for path in splits:
        constants += [work, targets.get(path + "a", 0), targets.get(path + "d", 0)]
        work += defined(_KERNEL, "SK_QUEUE_WORK", bank.dec_len, len(path))
    return [*constants, *(band.depth for band in bands)], work
