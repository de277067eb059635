"""The breathing rate of a whole recording: the lag at which five bands' levels best repeat."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from . import Series

CONTRASTS, BANDS = slice(5, 25), 5  # of the lung's frame features: 140 to 940 Hz
LIMIT = 0.5  # octaves of amplitude
MEDIAN, STEP = 9, 4  # frames
STEP_SECONDS = 0.128
PULSE, FASTEST, SLOWEST, LAGS, WIDENING, TAPER = 4, 9, 62, 72, 10, 256  # steps
SURE, PROMINENCE = 7 / 32, 0.1


def breathing_rate(frames: Series) -> float | None:
    """Breaths a minute, from the lung's frames [frames, features]; or None if it is unsure."""
    steps = len(frames) // STEP
    if steps < SLOWEST:
        return None
    heights = smoothed(correlations(envelopes(frames)))
    lags = range(PULSE, min(SLOWEST + 1, (steps + 1) // 2))
    peaks = [lag for lag in lags if heights[lag - 1] < heights[lag] >= heights[lag + 1]]
    best = max(peaks, key=lambda lag: heights[lag] * (TAPER - lag), default=0)
    if best < FASTEST:  # the heart's, if anything
        return None
    before, height, after = heights[best - 1 : best + 2]
    if height < SURE or height - heights[1:best].min() < PROMINENCE:
        return None
    period = best + (after - before) / (2 * (2 * height - before - after))  # a parabola's top
    return float(60 / (period * STEP_SECONDS))


def envelopes(frames: Series) -> Series:
    """[steps, bands]: each band's level against its running mean, less its brief peaks."""
    levels = frames[:, CONTRASTS].reshape(len(frames), BANDS, -1).mean(axis=2).clip(-LIMIT, LIMIT)
    levels = np.pad(levels, ((MEDIAN - 1, 0), (0, 0)))
    latest = sliding_window_view(levels, MEDIAN, axis=0)[STEP - 1 :: STEP]  # [steps, bands, MEDIAN]
    return np.asarray(np.median(latest, axis=2))


def correlations(x: Series) -> Series:
    """[lags], of all the bands together."""
    products = np.array([np.sum(x[lag:] * x[: len(x[lag:])]) for lag in range(LAGS)])
    return np.asarray(products / (products[0] or 1))


def smoothed(values: Series) -> Series:
    """Under a triangle that widens with the lag, as breaths are uneven."""
    lags = np.arange(LAGS)
    weights = (1 + lags[:, None] / WIDENING - np.abs(lags[:, None] - lags)).clip(0)  # [lags, lags]
    return np.asarray(weights @ values / weights.sum(axis=1))
