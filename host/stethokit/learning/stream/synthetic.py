"""Adds a synthetic crackle, wheeze or murmur to a normal recording.

Some recorders come with few abnormal recordings or none. With these, a network hears each sound
through each recorder, and cannot take the one for the other.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from stethokit_codegen.program import SAMPLE_RATE

from ...datasets.dataset import Span
from .augment import Wave, at_peak, decibels, filtered, hiss, unit
from .data import Recording


class _Murmur(NamedTuple):
    """Each pair is a range to draw from."""

    share: float
    phase: str
    lowest: tuple[float, float]  # Hz
    start: tuple[float, float]  # as a share of the phase
    end: tuple[float, float]
    contour: tuple[float, float, float]  # its level early, halfway and late


_MURMURS = (
    _Murmur(0.13, "systole", (60, 220), (0, 0.05), (0.9, 1), (1, 1, 1)),  # mitral regurgitation
    _Murmur(0.13, "systole", (50, 200), (0, 0.2), (0.55, 1), (0.5, 1, 0.3)),  # ejection
    _Murmur(0.07, "systole", (60, 220), (0.3, 0.5), (0.9, 1), (0.4, 0.9, 1)),  # prolapse
    _Murmur(0.3, "diastole", (80, 280), (0, 0.05), (0.4, 1), (1, 0.5, 0.2)),  # aortic leak
    _Murmur(0.24, "diastole", (35, 110), (0.05, 0.3), (0.7, 1), (1, 0.6, 1)),  # mitral rumble
    _Murmur(0.13, "diastole", (40, 160), (0.35, 0.65), (0.9, 1), (0.4, 0.9, 1)),  # presystolic
)


def with_crackles(recording: Recording, rng: np.random.Generator) -> Recording:
    """Clusters of damped oscillations, which stand above the breath in their own band."""
    wave, hertz = unit(recording.samples), np.exp(rng.uniform(np.log(120), np.log(600)))
    level = _band(wave, hertz / 1.4, hertz * 1.4).std() * decibels(rng.uniform(12, 26))
    spans, t = _breaths(recording, "crackle", rng), np.arange(320, dtype=np.float32) / SAMPLE_RATE
    for start, end, _ in spans:
        for onset in rng.uniform(start, end, 2 + rng.poisson(rng.uniform(3, 14) * (end - start))):
            cycles = t * hertz * rng.uniform(0.8, 1.25)
            burst = np.sin(2 * np.pi * cycles) * cycles * np.exp(1 - cycles / 0.6) / 0.6
            part = wave[round(onset * SAMPLE_RATE) :][: len(t)]
            part += (burst * level * rng.choice([-1, 1]) * rng.uniform(0.4, 1.2))[: len(part)]
    return _with(recording, wave, "crackle", spans)


def with_wheezes(recording: Recording, rng: np.random.Generator) -> Recording:
    """A gliding tone with a harmonic or two."""
    wave, hertz = unit(recording.samples), np.exp(rng.uniform(np.log(110), np.log(700)))
    level = _band(wave, hertz / 1.2, hertz * 1.2).std() * decibels(rng.uniform(3, 30))
    spans = _breaths(recording, "wheeze", rng)
    for start, end, _ in spans:
        part = wave[round(start * SAMPLE_RATE) : round(end * SAMPLE_RATE)]
        along = np.linspace(0, 1, len(part))
        pitch = hertz * np.exp(np.interp(along, np.linspace(0, 1, 4), rng.normal(0, 0.1, 4)))
        phase = 2 * np.pi * np.cumsum(pitch) / SAMPLE_RATE
        tone = sum(np.sin(n * phase) * rng.uniform(0, 0.4) ** (n - 1) for n in (1, 2, 3))
        swell = np.interp(along, np.linspace(0, 1, 6), [0, *rng.uniform(0.4, 1, 4), 0])
        part += level * swell * tone
    return _with(recording, wave, "wheeze", spans)


def has_beats(recording: Recording) -> bool:
    """Whether enough of its beats are timed to put a murmur in."""
    return len(recording.states) > 12


def with_murmur(
    recording: Recording, rng: np.random.Generator, loudness: tuple[float, float] = (0, 19)
) -> Recording:
    """Band-limited noise in the same part of each systole, or of each diastole.

    It keeps only the stretch of the recording whose states are known.
    loudness: in dB, against the recording in the murmur's own band.
    """
    shape = _MURMURS[rng.choice(len(_MURMURS), p=[each.share for each in _MURMURS])]
    wave, low = unit(recording.samples), np.exp(rng.uniform(*np.log(shape.lowest)))
    high = low * rng.uniform(1.6, 3.5)
    noise = unit(_band(hiss(len(wave), rng), low, high))
    level = _band(wave, low, high).std() * decibels(rng.uniform(*loudness))
    first, last = rng.uniform(*shape.start), rng.uniform(*shape.end)
    contour = np.array([0, *(shape.contour * rng.uniform(0.6, 1, 3)), 0])

    spans = []
    for start, end, state in recording.states:
        if state == shape.phase and start >= 0 and end < recording.seconds:
            onset, offset = start + first * (end - start), start + last * (end - start)
            where = slice(round(onset * SAMPLE_RATE), round(offset * SAMPLE_RATE))
            along = np.linspace(0, 1, len(wave[where]))
            swell = np.interp(along, [0, 0.1, 0.5, 0.9, 1], contour)
            wave[where] += level * rng.uniform(0.7, 1.3) * swell * noise[where]
            spans.append(Span(onset, offset, "murmur"))
    known = max(recording.states[0].start, 0), recording.states[-1].end
    return _with(recording, wave, "murmur", spans).between(*known)


def _band(wave: Wave, low: float, high: float) -> Wave:
    return filtered(filtered(wave, "high", low, 2), "low", high, 3)


def _breaths(recording: Recording, label: str, rng: np.random.Generator) -> list[Span]:
    """One stretch in each breath or so."""
    seconds, period = recording.seconds, rng.uniform(1.5, 4)
    length = min(rng.uniform(0.3, 1.1), 0.8 * seconds)
    starts = np.arange(rng.uniform(0, min(period, seconds - length)), seconds - length, period)
    return [Span(float(start), float(start + length), label) for start in starts]


def _with(recording: Recording, wave: Wave, label: str, spans: list[Span]) -> Recording:
    samples = at_peak(wave, -3)
    return replace(recording, samples=samples, label=label, segments=(), annotations=spans)


SYNTHETIC_SOUNDS = {"crackle": with_crackles, "wheeze": with_wheezes}
