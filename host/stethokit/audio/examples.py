"""Synthetic sounds to try the shipped models on. The web page offers them on its first screen."""

import numpy as np

from stethokit_codegen.program import SAMPLE_RATE

from . import Samples
from .synthesis import chest_sound

_SECONDS = 6
_PEAK = 1500  # as quiet as a real chest, which also keeps the page small

# For each organ and name: the kind of synthetic sound, and its seed.
_EXAMPLES = {
    "heart": {"Normal heart": ("heart", 1), "Murmur": ("murmur", 2)},
    "lung": {"Normal breathing": ("normal", 0), "Wheeze": ("wheeze", 0)},
}


def examples(organ: str) -> dict[str, Samples]:
    """By their names, for "heart" or "lung"."""
    return {name: _synthesise(*recipe) for name, recipe in _EXAMPLES[organ].items()}


def _synthesise(kind: str, seed: int) -> Samples:
    sound = chest_sound(kind, _SECONDS * SAMPLE_RATE, np.random.default_rng(seed))
    return np.asarray(np.rint(sound * (_PEAK / np.abs(sound).max())), np.int16)
