"""Mixes, resamples and rounds, block by block, so that memory follows the result."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from stethokit_codegen.program import SAMPLE_RATE

from ..base.errors import StethoError
from ..base.wheels import imported
from .source import EMPTY, Block, Decoder, Source

Samples: TypeAlias = NDArray[np.int16]
_Floats: TypeAlias = NDArray[np.float64]

FULL_SCALE = 32768
_LARGEST = 1e100  # so that sums of squares stay finite
_KEPT_VALUES = 1 << 22  # a longer recording is decoded again, and not kept


class _Survey(NamedTuple):
    frames: int
    means: _Floats  # of each channel
    weights: _Floats  # that mix the channels to one
    kept: list[Block]  # all of a short recording


def convert(decoder: Decoder, channel: int | None = None) -> tuple[Samples, Source]:
    """channel: the only one to use, from 1."""
    with decoder() as source:
        if channel and channel > source.channels:
            raise StethoError(f"has no channel {channel}")
        frames, means, weights, kept = _survey(source)
    if channel:
        weights = np.eye(source.channels)[channel - 1]
    count = round(frames * SAMPLE_RATE / source.rate)
    if not weights.any():
        level = np.clip(np.rint(means[0] * FULL_SCALE), -FULL_SCALE, FULL_SCALE - 1)
        return np.full(count, level, np.int16), source

    def again() -> Iterator[Block]:
        with decoder() as reopened:
            yield from reopened.blocks()

    def mixed() -> Iterator[_Floats]:
        if source.rate == SAMPLE_RATE:
            yield from (block @ weights for block in kept or again())
            return
        # The offset goes first, or the resampler would ring at the step that it makes at each end.
        stream = imported("soxr").ResampleStream(source.rate, SAMPLE_RATE, 1, dtype="float64")
        yield from (stream.resample_chunk((block - means) @ weights) for block in kept or again())
        yield stream.resample_chunk(np.empty(0), last=True)

    return quantise(mixed, count + 1), source


def _survey(source: Source) -> _Survey:
    """Channels are averaged, except that one 20 dB below the loudest counts as dead, and one in
    opposite phase is turned round. Without any sound, all weights are zero.
    """
    count, first, kept = 0, None, []
    sums, products = np.zeros(source.channels), np.zeros((source.channels, source.channels))
    for block in source.blocks():
        require_finite(block, count, source.rate)
        first = block[0].copy() if first is None else first
        moved = block - first  # leaves exact zeros in a constant channel
        count += len(block)
        sums += moved.sum(axis=0)
        products += moved.T @ moved
        kept.append(block)
        if count * source.channels > _KEPT_VALUES:
            kept.clear()
    if first is None:
        raise StethoError(EMPTY)
    covariance = products - np.outer(sums, sums) / count
    power = covariance.diagonal()
    alive = power > power.max() / 100
    weights = np.where(covariance[power.argmax()] < -power / 2, -1.0, 1.0) * alive
    if alive.any():
        weights *= weights[alive.argmax()] / alive.sum()
    return _Survey(count, first + sums / count, weights, kept)


def require_finite(values: _Floats, start: int, rate: int) -> None:
    if not (usable := np.abs(values) < _LARGEST).all():
        where = tuple(np.argwhere(~usable)[0])
        value = values[where]
        kind = "NaN" if np.isnan(value) else "infinite" if np.isinf(value) else f"{value:.3g}"
        raise StethoError(f"the sample at {(start + where[0]) / rate:.3f} s is {kind}")


def quantise(parts: Callable[[], Iterable[_Floats]], most: int) -> Samples:
    """Values that 16 bits hold exactly stay as they are. Others keep their level if they can.

    No feature depends on level or offset, so a sound that would lose its detail in rounding is
    centred and amplified by a power of two, and one that would clip is made to fit.
    """
    samples = np.empty(most, np.int16)

    def placed() -> Iterator[tuple[slice, _Floats]]:
        at = 0
        for part in filter(len, parts()):
            if at + len(part) > most:
                raise StethoError("the file changed while it was read")
            yield slice(at, at := at + len(part)), part * FULL_SCALE

    count, total, low, high, exact = 0, 0.0, math.inf, -math.inf, True
    for place, scaled in placed():
        whole = np.rint(scaled)
        samples[place], count = whole.clip(-FULL_SCALE, FULL_SCALE - 1), place.stop
        total, low, high = total + scaled.sum(), min(low, scaled.min()), max(high, scaled.max())
        exact = exact and np.array_equal(whole, scaled)
    fits = np.rint(low) >= -FULL_SCALE and np.rint(high) < FULL_SCALE
    if not count or (fits and (exact or not 0 < high - low < FULL_SCALE / 8)):
        return samples[:count]
    mean = total / count
    peak = max(high - mean, mean - low)
    quiet, exponent = peak < FULL_SCALE / 4, max(math.frexp(peak)[1], -1000)
    gain = 2.0 ** (14 - exponent) if quiet else min(1, (FULL_SCALE - 1) / peak)
    for place, scaled in placed():
        samples[place] = np.rint((scaled - mean) * gain)
    return samples[:count]
