"""Adds a synthetic crackle, wheeze or murmur to a normal recording.

Some recorders come with few abnormal recordings or none. With these, a network hears each finding
through each recorder, and cannot take the one for the other.
"""

from dataclasses import replace

import numpy as np

from stethokit_codegen.program import SAMPLE_RATE

from ...datasets.dataset import Span
from .augment import Wave, at_peak, decibels, filtered, hiss, unit
from .recordings import Take


def with_crackles(take: Take, rng: np.random.Generator) -> Take:
    """Clusters of damped oscillations, which stand above the breath in their own band."""
    wave, hertz = unit(take.samples), np.exp(rng.uniform(np.log(120), np.log(600)))
    level = _band(wave, hertz / 1.4, hertz * 1.4).std() * decibels(rng.uniform(12, 26))
    spans, t = _breaths(take, "crackle", rng), np.arange(320, dtype=np.float32) / SAMPLE_RATE
    for start, end, _ in spans:
        for onset in rng.uniform(start, end, 2 + rng.poisson(rng.uniform(3, 14) * (end - start))):
            cycles = t * hertz * rng.uniform(0.8, 1.25)
            burst = np.sin(2 * np.pi * cycles) * cycles * np.exp(1 - cycles / 0.6) / 0.6
            part = wave[round(onset * SAMPLE_RATE) :][: len(t)]
            part += (burst * level * rng.choice([-1, 1]) * rng.uniform(0.4, 1.2))[: len(part)]
    return _with(take, wave, "crackle", spans)


def with_wheezes(take: Take, rng: np.random.Generator) -> Take:
    """A gliding tone with a harmonic or two."""
    wave, hertz = unit(take.samples), np.exp(rng.uniform(np.log(110), np.log(700)))
    level = _band(wave, hertz / 1.2, hertz * 1.2).std() * decibels(rng.uniform(3, 18))
    spans = _breaths(take, "wheeze", rng)
    for start, end, _ in spans:
        part = wave[round(start * SAMPLE_RATE) : round(end * SAMPLE_RATE)]
        along = np.linspace(0, 1, len(part))
        pitch = hertz * np.exp(np.interp(along, np.linspace(0, 1, 4), rng.normal(0, 0.1, 4)))
        phase = 2 * np.pi * np.cumsum(pitch) / SAMPLE_RATE
        tone = sum(np.sin(n * phase) * rng.uniform(0, 0.4) ** (n - 1) for n in (1, 2, 3))
        swell = np.interp(along, np.linspace(0, 1, 6), [0, *rng.uniform(0.4, 1, 4), 0])
        part += level * swell * tone
    return _with(take, wave, "wheeze", spans)


def with_murmur(
    take: Take, rng: np.random.Generator, loudness: tuple[float, float] = (-6, 10)
) -> Take:
    """Noise in the same part of each systole, or less often of each diastole.

    It keeps only the stretch of the take whose states are known.
    loudness: in dB, against the take in the murmur's own band.
    """
    wave, phase = unit(take.samples), "systole" if rng.random() < 0.7 else "diastole"
    low = np.exp(rng.uniform(np.log(50), np.log(220)))
    high = low * rng.uniform(1.5, 3)
    noise = unit(_band(hiss(len(wave), rng), low, high))
    level = _band(wave, low, high).std() * decibels(rng.uniform(*loudness))
    length = rng.uniform(0.5, 1)
    offset, contour = rng.uniform(0, 1 - length), [0, *rng.uniform(0.3, 1, 3), 0]
    spans = [
        Span(start + offset * (end - start), start + (offset + length) * (end - start), "murmur")
        for start, end, state in take.states
        if state == phase and end * SAMPLE_RATE < len(wave)
    ]
    for start, end, _ in spans:
        where = slice(round(start * SAMPLE_RATE), round(end * SAMPLE_RATE))
        swell = np.interp(np.linspace(0, 1, len(wave[where])), [0, 0.15, 0.5, 0.85, 1], contour)
        wave[where] += level * rng.uniform(0.7, 1.3) * swell * noise[where]
    return _with(take, wave, "murmur", spans).between(take.states[0].start, take.states[-1].end)


def _band(wave: Wave, low: float, high: float) -> Wave:
    return filtered(filtered(wave, "high", low, 2), "low", high, 3)


def _breaths(take: Take, label: str, rng: np.random.Generator) -> list[Span]:
    """One stretch in each breath or so."""
    seconds, period = len(take.samples) / SAMPLE_RATE, rng.uniform(1.5, 4)
    length = min(rng.uniform(0.3, 1.1), 0.8 * seconds)
    starts = np.arange(rng.uniform(0, min(period, seconds - length)), seconds - length, period)
    return [Span(float(start), float(start + length), label) for start in starts]


def _with(take: Take, wave: Wave, label: str, spans: list[Span]) -> Take:
    source = f"{take.source}, added"
    return replace(
        take, samples=at_peak(wave, -3), source=source, label=label, parts=(), marks=spans
    )


INSERTIONS = {"crackle": with_crackles, "wheeze": with_wheezes}
