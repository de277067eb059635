"""Data augmentation: a recording as another microphone, room or patient might have given it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import signal
from scipy.ndimage import uniform_filter1d

from stethokit_codegen.program import SAMPLE_RATE

from ...audio import Samples
from ...base.wheels import imported
from .data import Recording

Wave: TypeAlias = NDArray[np.float32]

_CROSS_FADE = 160  # samples
_ENVELOPE = 240  # samples, over which noise suppression measures the level


@dataclass(frozen=True)
class Augmentation:
    """It is the same for every class, so that it cannot give the label away."""

    stretch: tuple[float, float] = (0.87, 1.15)  # of time, and so of pitch
    noise: tuple[float, float] = (-80, -40)  # dB: white noise, against the recording
    # The share of crops that get each of these:
    bass_cut: float = 0  # as by a phone or a loudspeaker, with some rumble in its place
    breathing: float = 0  # one of the breaths, mixed in
    high_pass: float = 0
    low_pass: float = 0
    mixing: float = 0  # with one of the backgrounds
    suppression: float = 0  # of noise, as some stethoscopes do
    backgrounds: Sequence[Samples] = ()
    breaths: Sequence[Samples] = ()

    def __call__(self, recording: Recording, rng: np.random.Generator) -> Recording:
        stretch = float(np.exp(rng.uniform(*np.log(self.stretch))))
        wave = unit(recording.samples)
        if self.bass_cut and rng.random() < self.bass_cut:
            wave = _without_bass(wave, rng)
        if self.breaths and rng.random() < self.breathing:
            breath = _stretch_of(self.breaths, len(wave), rng)
            level = _audible(wave) / _audible(breath) * decibels(rng.uniform(-25, -8))
            wave = unit(wave + breath * level)
        wave = resampled(wave, stretch)
        if rng.random() < self.high_pass:
            wave = unit(filtered(wave, "high", rng.uniform(20, 100), int(rng.integers(1, 3))))
        if self.backgrounds and rng.random() < self.mixing:
            wave += self._background(len(wave), rng) * decibels(rng.uniform(-30, -8))
        if rng.random() < self.low_pass:
            wave = filtered(wave, "low", rng.uniform(300, 1000), 2 * int(rng.integers(1, 4)))
        wave += hiss(len(wave), rng) * decibels(rng.uniform(*self.noise))
        if rng.random() < self.suppression:
            wave = with_noise_suppression(wave, rng)
        return recording.retimed(at_peak(wave, rng.uniform(-30, -1)), 0, stretch)

    def _background(self, count: int, rng: np.random.Generator) -> Wave:
        """As heard through a chest piece."""
        other = _stretch_of(self.backgrounds, count, rng)
        return unit(filtered(other, "low", rng.uniform(150, 1500), 2))


def _stretch_of(sounds: Sequence[Samples], count: int, rng: np.random.Generator) -> Wave:
    chosen = sounds[int(rng.integers(len(sounds)))]
    return unit(np.resize(np.roll(chosen, rng.integers(len(chosen))), count))


def _audible(wave: Wave) -> np.float32:
    """Its level above 30 Hz."""
    return np.float32(filtered(wave, "high", 30, 2).std() + np.float32(1e-6))


def _without_bass(wave: Wave, rng: np.random.Generator) -> Wave:
    wave = unit(filtered(wave, "high", rng.uniform(70, 200), int(rng.integers(2, 5))))
    if rng.random() < 0.6:
        rumble = unit(filtered(hiss(len(wave), rng), "low", rng.uniform(25, 80), 4))
        wave += rumble * decibels(rng.uniform(-20, 0))
    return unit(wave)


def random_crop(recording: Recording, seconds: float, rng: np.random.Generator) -> Recording:
    start = rng.uniform(0, max(recording.seconds - seconds, 0))
    return recording.between(start, start + seconds)


def looped(recording: Recording, seconds: float) -> Recording:
    """Repeated until it is at least that long."""
    count = math.ceil(seconds * SAMPLE_RATE / (len(recording.samples) - _CROSS_FADE))
    return recording if recording.seconds >= seconds else joined([recording] * count)


def joined(recordings: Sequence[Recording]) -> Recording:
    """End to end, with a cross-fade so that no join clicks. It has the first one's label."""
    starts = np.cumsum([0, *(len(each.samples) - _CROSS_FADE for each in recordings)])
    wave = np.zeros(starts[-1] + _CROSS_FADE, np.float32)
    fade_in = np.sin(np.linspace(0, np.pi / 2, _CROSS_FADE))
    moved = []
    for start, recording in zip(starts, recordings, strict=False):
        piece = recording.samples - recording.samples.mean(dtype=np.float32)
        piece[:_CROSS_FADE] *= fade_in
        piece[-_CROSS_FADE:] *= fade_in[::-1]
        wave[start : start + len(piece)] += piece
        moved.append(recording.retimed(recording.samples, -start / SAMPLE_RATE, 1))
    return replace(
        recordings[0],
        samples=np.clip(np.rint(wave), -32768, 32767).astype(np.int16),
        segments=[span for each in moved for span in each.segments],
        annotations=[span for each in moved for span in each.annotations],
        states=[span for each in moved for span in each.states],
    )


def with_noise_suppression(wave: Wave, rng: np.random.Generator) -> Wave:
    """What is quiet gets quieter, down to nothing."""
    wave = unit(filtered(wave, "low", rng.uniform(400, 1500), 4))
    envelope = np.sqrt(np.maximum(uniform_filter1d(wave**2, _ENVELOPE), 0))
    knee = np.quantile(envelope[:: _ENVELOPE // 8], rng.uniform(0.3, 0.8)) + 1e-9
    return np.asarray(wave * np.minimum(envelope / knee, 1) ** rng.uniform(1, 12), np.float32)


def resampled(wave: Wave, ratio: float, quality: str = "LQ") -> Wave:
    """To that many times as many samples."""
    return np.asarray(imported("soxr").resample(wave, SAMPLE_RATE, SAMPLE_RATE * ratio, quality))


def decibels(level: float) -> np.float32:
    return np.float32(10 ** (level / 20))


def unit(values: NDArray[np.number]) -> Wave:
    """With a mean of zero, and a standard deviation of one."""
    wave = values.astype(np.float32)
    wave -= wave.mean()
    wave /= wave.std() + np.float32(1e-9)
    return wave


def hiss(count: int, rng: np.random.Generator) -> Wave:
    """Gaussian white noise: a random stretch of one long table, which is quicker than new."""
    table = _noise_table()
    if count >= len(table):
        return rng.standard_normal(count, np.float32)
    return table[rng.integers(len(table) - count) :][:count].copy()


@cache
def _noise_table() -> Wave:
    return np.random.default_rng(0).standard_normal(1 << 21, np.float32)


def filtered(wave: Wave, kind: Literal["low", "high"], hertz: float, order: int) -> Wave:
    return np.asarray(signal.sosfilt(_butterworth(kind, round(hertz), order), wave), np.float32)


@cache
def _butterworth(kind: str, hertz: int, order: int) -> Wave:
    sections = signal.butter(order, hertz, kind, fs=SAMPLE_RATE, output="sos")
    return np.asarray(sections, np.float32)


def at_peak(wave: Wave, level: float) -> Samples:
    """level: in dBFS."""
    gain = 32767 * decibels(level) / max(float(np.abs(wave).max()), 1e-9)
    return np.asarray(np.rint(wave * gain), np.int16)
