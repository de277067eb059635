"""A murmur's phase, timing and level, from the average beat. Levels are in decibels."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.signal import butter, sosfilt

from . import Series

BINS = (6, 14, 6, 14)  # of S1, systole, S2 and diastole
_BAND = np.vstack(
    [butter(4, 100, "highpass", fs=8000, output="sos"), butter(2, 600, fs=8000, output="sos")]
)


class Description(NamedTuple):
    beats: int
    phase: str
    timing: str
    level: float
    lengths: Series  # of the four parts, in samples
    levels: Series  # of each bin, over the floor


def _beats(sounds: Sequence[Sequence[int]], count: int) -> Iterator[Sequence[int]]:
    """Where each part of a whole beat starts, and where the last ends."""
    for s1, s2, following in zip(sounds, sounds[1:], sounds[2:], strict=False):
        edges = (*s1[:2], *s2[:2], following[0])
        fits = edges[0] >= 0 and edges[4] <= min(count, edges[0] + 17000)
        if (s1[2], s2[2], following[2]) == (0, 1, 0) and fits and np.diff(edges).min() >= 80:
            yield edges


def _levels(power: Series, edges: Sequence[int]) -> Series:
    parts = zip(pairwise(edges), BINS, strict=True)
    bounds = (start + (end - start) * np.arange(bins + 1) // bins for (start, end), bins in parts)
    means = [power[start:end].mean() for part in bounds for start, end in pairwise(part)]
    levels: Series = 10 * np.log10(np.array(means) + 1 / 64)
    return levels


def _timing(quarters: Series) -> str:
    first, second = quarters[:2].mean(), quarters[2:].mean()
    if quarters[1:3].max() >= quarters[[0, 3]].max() + 3:
        return "mid"
    if abs(first - second) > 7:
        return "early" if first > second else "late"
    return "early" if second < 0.72 * first else "late" if first < 0.5 * second else "holo"


def murmur(x: Series, sounds: Sequence[Sequence[int]]) -> Description | None:
    """sounds: the start, the end, and 0 for S1 or 1 for S2, of each in order of time."""
    if not (beats := list(_beats(sounds, len(x)))[:256]):
        return None
    power = sosfilt(_BAND, x) ** 2
    lengths = np.quantile(np.diff(beats), 0.5, axis=0, method="higher")
    levels = np.quantile([_levels(power, beat) for beat in beats], 0.5, axis=0, method="higher")
    if lengths.sum() > 4800 and lengths[:2].sum() > 1.2 * lengths[2:].sum():
        lengths, levels = np.roll(lengths, 2), np.roll(levels, 20)  # S2 was taken for S1

    gaps = levels.reshape(2, 20)[:, 7:19]  # without the bins next to S1 and S2
    quarters = gaps.reshape(2, 4, 3).mean(axis=2)
    floor = quarters.min()
    systole, diastole = quarters - floor
    if diastole.max() > systole.max() + 3:
        phase, louder, other = "diastolic", diastole, systole
    else:
        phase, louder, other = "systolic", systole, diastole
    sustained = np.minimum(other[:-1], other[1:]).max()
    if sustained >= max(8, louder.max() - 15):
        phase = "systolic+diastolic"
    return Description(len(beats), phase, _timing(louder), louder.max(), lengths, levels - floor)
