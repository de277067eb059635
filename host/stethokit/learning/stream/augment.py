"""A recording as another microphone, room or patient might have given it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import soxr
from numpy.typing import NDArray
from scipy import signal
from scipy.ndimage import uniform_filter1d

from stethokit_codegen.program import SAMPLE_RATE

from ...audio import Samples
from .recordings import Take

Wave: TypeAlias = NDArray[np.float32]

_ENVELOPE = 240  # samples, over which noise suppression measures the level


@dataclass(frozen=True)
class Variation:
    stretch: tuple[float, float] = (0.85, 1.2)  # of time, and so of pitch
    low_pass: float = 0.25  # the share of copies that lose their highs
    backgrounds: Sequence[Samples] = ()  # other sounds, to mix in
    mixing: float = 0.3  # the share of copies that get one

    def __call__(self, take: Take, rng: np.random.Generator) -> Take:
        stretch = float(np.exp(rng.uniform(*np.log(self.stretch))))
        wave = soxr.resample(unit(take.samples), SAMPLE_RATE, SAMPLE_RATE * stretch, "MQ")
        if rng.random() < 0.5:
            wave = filtered(wave, "high", rng.uniform(20, 100), int(rng.integers(1, 3)))
        level = wave.std()
        if self.backgrounds and rng.random() < self.mixing:
            chosen = self.backgrounds[int(rng.integers(len(self.backgrounds)))]
            other = unit(looped(chosen, len(wave), rng))
            other = unit(filtered(other, "low", rng.uniform(150, 1500), 2))
            wave = wave + other * level * decibels(rng.uniform(-30, -8))
        if rng.random() < self.low_pass:
            wave = filtered(wave, "low", rng.uniform(300, 1000), 2 * int(rng.integers(1, 4)))
        if rng.random() < 0.6:
            wave = wave + hiss(len(wave), rng) * level * decibels(rng.uniform(-60, -20))
        return take.retimed(at_peak(wave, rng.uniform(-30, -1)), 0, stretch)


def with_noise_suppression(samples: Samples, rng: np.random.Generator) -> Samples:
    """What is quiet gets quieter, down to nothing."""
    wave = unit(filtered(unit(samples), "low", rng.uniform(400, 1500), 4))
    envelope = np.sqrt(np.maximum(uniform_filter1d(wave**2, _ENVELOPE), 0))
    knee = np.quantile(envelope, rng.uniform(0.3, 0.8)) + 1e-9
    return at_peak(
        wave * np.minimum(envelope / knee, 1) ** rng.uniform(1, 12), rng.uniform(-30, -1)
    )


def decibels(level: float) -> np.float32:
    return np.float32(10 ** (level / 20))


def unit(values: NDArray[np.number]) -> Wave:
    """With a mean of zero, and a standard deviation of one."""
    wave = values.astype(np.float32)
    wave -= wave.mean()
    wave /= wave.std() + np.float32(1e-9)
    return wave


def hiss(count: int, rng: np.random.Generator) -> Wave:
    return rng.standard_normal(count, np.float32)


def looped(samples: Samples, count: int, rng: np.random.Generator) -> Samples:
    return np.resize(np.roll(samples, rng.integers(len(samples))), count)


def filtered(wave: Wave, kind: Literal["low", "high"], hertz: float, order: int) -> Wave:
    sections = signal.butter(order, hertz, kind, fs=SAMPLE_RATE, output="sos")
    return np.asarray(signal.sosfilt(sections.astype(np.float32), wave), np.float32)


def at_peak(wave: Wave, level: float) -> Samples:
    """level: in dBFS."""
    gain = 32767 * decibels(level) / max(float(np.abs(wave).max()), 1e-9)
    return np.asarray(np.rint(wave * gain), np.int16)
