"""Synthetic sounds for the demo and for test vectors. They teach a model nothing about patients."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from stethokit_codegen.program import MIN_SAMPLES, SAMPLE_RATE

from . import Samples

Wave: TypeAlias = NDArray[np.float64]

LUNG_SOUNDS = ("crackle", "normal", "wheeze")
HEART_SOUNDS = ("heart", "murmur")


def chest_sound(kind: str, count: int, rng: np.random.Generator) -> Samples:
    """`count` samples of one of LUNG_SOUNDS or HEART_SOUNDS."""
    t = np.arange(count) / SAMPLE_RATE
    wave = _heart(kind, t, rng) if kind in HEART_SOUNDS else _lung(kind, t, rng)
    wave = wave / np.abs(wave).max() + 0.002 * rng.standard_normal(count)
    return np.asarray(np.rint(wave * rng.uniform(4000, 28000)), np.int16)


def breath_sounds(rate: float, count: int, rng: np.random.Generator) -> Samples:
    """Quiet breathing at that many a minute: a louder breath in, a softer one out, and a pause."""
    phase = np.arange(count) / SAMPLE_RATE * rate / 60 % 1
    loudness = np.interp(phase, (0, 0.2, 0.4, 0.5, 0.75, 1), (0.1, 1, 0.15, 0.35, 0.1, 0.1))
    return np.asarray(np.rint(3000 * loudness * band_noise(count, 80, 300, rng)), np.int16)


def band_noise(count: int, low: float, high: float, rng: np.random.Generator) -> Wave:
    hertz = np.fft.rfftfreq(count, 1 / SAMPLE_RATE)
    response = (hertz / low) ** 2 / (1 + (hertz / low) ** 2) / (1 + (hertz / high) ** 4)
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(count)) * response, count)
    return noise / float(noise.std())


def _ring(t: Wave, start: float, hertz: float, decay: float) -> Wave:
    since = np.maximum(t - start, 0)
    return np.sin(2 * np.pi * hertz * since) * np.exp(-since / decay)


def _lung(kind: str, t: Wave, rng: np.random.Generator) -> Wave:
    breath = 0.2 + np.sin(np.pi * (t / rng.uniform(1.2, 2) + rng.uniform(0.1, 0.4))) ** 2
    wave: Wave = breath * band_noise(len(t), 80, rng.uniform(200, 400), rng)
    if kind == "wheeze":
        pitch = rng.uniform(300, 700) * (1 + 0.05 * np.sin(2 * np.pi * rng.uniform(0.5, 2) * t))
        wave += rng.uniform(1, 3) * breath * np.sin(2 * np.pi * np.cumsum(pitch) / SAMPLE_RATE)
    if kind == "crackle":
        for start in rng.uniform(0, t[-1], 2 + int(t[-1] * rng.uniform(6, 15))):
            wave += rng.uniform(4, 12) * _ring(t, start, rng.uniform(400, 900), 0.003)
    return wave


def _heart(kind: str, t: Wave, rng: np.random.Generator) -> Wave:
    period = 60 / rng.uniform(65, 110)
    phase, systole = (t + 0.01) % period, 0.38 * period
    wave = _ring(phase, 0.02, 45, 0.025) + 0.7 * _ring(phase, 0.02 + systole, 70, 0.018)
    if kind == "murmur":
        wave += 0.12 * band_noise(len(t), 120, 350, rng) * ((phase > 0.07) & (phase < systole))
    return wave + 0.01 * band_noise(len(t), 20, 150, rng)


def edge_signals(window: int) -> dict[str, Samples]:
    """What breaks fixed point. `longest` has the largest sums that a whole window can have."""
    rng = np.random.default_rng(0)
    short = min(window, 777)  # not a whole number of any kernel's blocks
    impulse = np.zeros(short)
    impulse[short // 3] = -32768
    signals = {
        "silence": np.zeros(short),
        "dc": np.full(short, -32768),
        "impulse": impulse,
        "one step of noise": rng.integers(-1, 1, short),
        "full scale, alternating": np.resize([32767, -32768], short),
        "full scale, random": rng.choice([32767, -32768], short),
        "too short": chest_sound("normal", MIN_SAMPLES - 1, rng),
        "shortest": chest_sound("normal", MIN_SAMPLES, rng),
        "longest": np.resize([32767, -32768] * 50 + [32767] * 40 + [-32768] * 41, window),
    }
    return {name: values.astype(np.int16) for name, values in signals.items()}


def chest_patterns() -> dict[str, Samples]:
    """Short pieces, each of which can be repeated or followed by any other."""
    rng, t = np.random.default_rng(3), np.arange(400) / SAMPLE_RATE
    patterns = {
        "hush": 60 * band_noise(211, 20, 150, rng),
        "breath": 1200 * band_noise(401, 100, 350, rng),
        "crackle": 900 * band_noise(331, 100, 350, rng) + 16000 * _ring(t[:331], 0.01, 450, 0.004),
        "wheeze": 500 * band_noise(160, 100, 350, rng) + 5000 * np.sin(2 * np.pi * 400 * t[:160]),
        "S1": 20000 * np.hanning(400) * np.sin(2 * np.pi * 60 * t),
        "S2": 14000 * np.hanning(240) * np.sin(2 * np.pi * 90 * t[:240]),
        "full scale": np.array([32767, -32768] * 20 + [32767] * 20 + [-32768] * 21),
        "silence": np.zeros(64),
    }
    return {name: np.rint(wave).astype(np.int16) for name, wave in patterns.items()}


def stream_signals(window: int, heart: bool) -> dict[str, Samples]:
    """A chest for longer than a window; one for a second; a chest piece that is moved."""
    rng, kinds = np.random.default_rng(1), ["murmur"] if heart else ["crackle", "wheeze"]
    each = (max(window, 2 * SAMPLE_RATE) + 2500) // len(kinds)
    brief, loud, faint = (chest_sound(kinds[0], count, rng) for count in (6000, 1500, 2000))
    return {
        f"synthetic {' and '.join(kinds)}": np.concatenate(
            [chest_sound(k, each, rng) for k in kinds]
        ),
        "synthetic chest, checked": brief,
        "loud, silent, then faint": np.concatenate([loud, np.zeros(4500, np.int16), faint >> 8]),
    }


def standard_signals(window: int) -> dict[str, Samples]:
    """A little of each chest sound, then the edge signals."""
    rng = np.random.default_rng(1)
    kinds = LUNG_SOUNDS + HEART_SOUNDS
    sounds = {f"synthetic {kind}": chest_sound(kind, min(window, 2400), rng) for kind in kinds}
    return sounds | edge_signals(window)
