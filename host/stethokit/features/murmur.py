"""The average beat and its murmur, by the C that the web page runs too."""

from collections.abc import Sequence

import numpy as np

from ..audio import Samples
from . import _kernels

_WORDS = 48  # SK_MURMUR_WORDS


def describe_murmur(samples: Samples, sounds: Sequence[Sequence[int]]) -> list[int]:
    """The words of device/c/examination/murmur.h.

    sounds: the first sample, the end, and 0 for S1 or 1 for S2, of each in order of time.
    """
    words = np.zeros(_WORDS, np.int32)
    _kernels.murmur(np.ascontiguousarray(samples, np.int16), np.array(sounds, np.int32), words)
    return [int(word) for word in words]
