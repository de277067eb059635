"""Synthetic sounds that are no chest, of the kinds that the recorded ones lack."""

import numpy as np
from scipy import signal

from stethokit_codegen.program import SAMPLE_RATE

from ..learning.stream.augment import Wave, decibels, filtered, hiss, unit


def steady_noise(count: int, rng: np.random.Generator) -> Wave:
    """From white to brown, and some of it through a wall."""
    hertz = np.fft.rfftfreq(count, 1 / SAMPLE_RATE) + rng.uniform(5, 100)
    slope = rng.choice([0, 0.5, 1, rng.uniform(0, 1.5)])
    response = hertz**-slope
    if rng.random() < 0.25:
        response /= 1 + (hertz / rng.uniform(100, 1000)) ** rng.uniform(2, 4)
    return unit(np.fft.irfft(np.fft.rfft(hiss(count, rng)) * response, count))


def hum(count: int, rng: np.random.Generator) -> Wave:
    """The mains, with harmonics."""
    turns = 2 * np.pi * rng.choice([50, 60]) * np.arange(count) / SAMPLE_RATE
    fading = rng.choice([0, rng.uniform(0, 0.9)], p=[0.3, 0.7])
    wave = sum(
        fading ** (n - 1) * rng.uniform(0.3, 1) * np.sin(n * turns + rng.uniform(0, 2 * np.pi))
        for n in range(1, 13)
    )
    return unit(np.asarray(wave)) + steady_noise(count, rng) * decibels(rng.uniform(-60, -12))


def handling(count: int, rng: np.random.Generator) -> Wave:
    """Knocks and rubs at uneven times, of uneven sizes and colours."""
    wave = steady_noise(count, rng) * decibels(rng.uniform(-55, -25))
    for start in rng.integers(count - 200, size=rng.integers(4, 25)):
        part = wave[start:][: round(SAMPLE_RATE * np.exp(rng.uniform(np.log(0.03), 0)))]
        along = np.linspace(0, 1, len(part))
        if rng.random() < 0.5:
            shape = np.exp(-along * rng.uniform(5, 20))
        else:
            grains = rng.random(2 + len(part) // 150) ** 3
            shape = np.interp(along, np.linspace(0, 1, len(grains)), grains)
        noise = filtered(hiss(len(part), rng), "low", np.exp(rng.uniform(4.6, 8.1)), 1)
        part += unit(noise) * shape * decibels(rng.uniform(-20, 0))
    return wave


def knocks(count: int, rng: np.random.Generator) -> Wave:
    """Taps on something that rings. Their uneven times tell them from a heart's sounds."""
    taps = np.zeros(count, np.float32)
    times = rng.integers(count, size=rng.integers(3, 30))
    taps[times] = 10 ** rng.uniform(-rng.uniform(0, 1.5), 0, len(times))
    wave = np.zeros(count, np.float32)
    for hertz in np.exp(rng.uniform(np.log(30), np.log(900), rng.integers(1, 4))):
        radius = np.exp(-1 / (SAMPLE_RATE * rng.uniform(0.004, 0.05)))
        poles = [1, -2 * radius * np.cos(2 * np.pi * hertz / SAMPLE_RATE), radius**2]
        wave += unit(signal.lfilter([1], poles, taps)) * decibels(rng.uniform(-20, 0))
    return unit(wave) + steady_noise(count, rng) * decibels(rng.uniform(-50, -12))


def tones(count: int, rng: np.random.Generator) -> Wave:
    """Notes with harmonics, as of music or an alarm. Some glide."""
    wave, at = steady_noise(count, rng) * decibels(rng.uniform(-60, -25)), 0
    brightness, fading = rng.uniform(0, 0.9), rng.choice([0, rng.uniform(0, 5)])
    glide = rng.choice([0, 0, rng.uniform(-0.15, 0.3)])
    while at < count:
        part = wave[at:][: round(rng.uniform(0.15, 2) * SAMPLE_RATE)]
        t, pitch = np.arange(len(part)) / SAMPLE_RATE, 110 * 2 ** (rng.integers(40) / 12)
        turns = 2 * np.pi * pitch * t * (1 + glide * t)
        for n in range(1, min(8, int(3800 / pitch)) + 1):
            part += brightness ** (n - 1) * np.sin(n * turns) * np.exp(-fading * t)
        at += round(len(part) * rng.uniform(0.6, 1.2)) + 1
    return wave
