"""Synthetic sounds to try the shipped models on, for `stetho demo` and the web page."""

from collections.abc import Callable
from functools import partial

import numpy as np

from stethokit_codegen.program import SAMPLE_RATE

from . import Samples
from .synthesis import Wave, band_noise

_PAGE_SECONDS = 7.5  # two breaths
_PAGE_PEAK = 1500  # as quiet as a real chest, which also keeps the page small
_PEAK = 12000

# Where each sound lies in a breath, as shares of it.
WHEEZE = (0.48, 0.78)  # breathing out
CRACKLES = (0.1, 0.4)  # breathing in
_AIRFLOW = (0, 0.12, 0.28, 0.42, 0.52, 0.8, 1), (0.22, 0.9, 1, 0.32, 0.58, 0.22, 0.22)

FIRST_BEAT = 0.3  # seconds
SYSTOLE = 0.31  # seconds from S1 to S2


def breathing(
    seconds: float, rate: float = 15, sound: str | None = None, seed: int = 0, peak: int = _PEAK
) -> Samples:
    """`rate` breaths a minute. `sound` is "wheeze" or "crackle", to have that in each."""
    rng, t = np.random.default_rng(seed), _times(seconds)
    period = 60 / rate
    phase = t / period % 1
    airflow = np.interp(phase, *_AIRFLOW)
    wave = airflow * band_noise(len(t), 140, 230, rng)
    wave += 0.11 * band_noise(len(t), 15, 60, rng)  # the rumble of muscles
    wave += 0.011 * band_noise(len(t), 50, 1200, rng)  # the microphone's hiss
    if sound == "wheeze":
        wave += _wheezes(phase, rng)
    if sound == "crackle":
        wave += _crackles(t, period, rng)
    return _at_peak(wave, peak)


def heartbeat(
    seconds: float, rate: float = 72, murmur: float = 0, seed: int = 0, peak: int = _PEAK
) -> Samples:
    """`rate` beats a minute. `murmur` is the level of one that fills systole, where S1's is 1."""
    rng, t = np.random.default_rng(seed), _times(seconds)
    wave = 0.012 * band_noise(len(t), 15, 90, rng) + 0.001 * band_noise(len(t), 50, 500, rng)
    turbulence, pitch = band_noise(len(t), 110, 260, rng), rng.uniform(0.9, 1.1)
    for s1 in np.arange(FIRST_BEAT, seconds, 60 / rate):
        wave += rng.uniform(0.9, 1.1) * _thud(t - s1, 55 * pitch, 0.018)
        wave += rng.uniform(0.7, 0.9) * _thud(t - s1 - SYSTOLE, 80 * pitch, 0.011)
        swell = np.interp((t - s1) / SYSTOLE, (0.08, 0.22, 0.82, 0.96), (0, 1, 1, 0))
        wave += murmur * swell * turbulence
    return _at_peak(wave, peak)


def examples(organ: str) -> dict[str, Samples]:
    """The web page's, by their names, for "heart" or "lung"."""
    sounds: dict[str, dict[str, Callable[..., Samples]]] = {
        "heart": {"Normal heart": heartbeat, "Murmur": partial(heartbeat, murmur=0.15)},
        "lung": {
            "Normal breathing": breathing,
            "Wheeze": partial(breathing, sound="wheeze"),
            "Crackles": partial(breathing, sound="crackle"),
        },
    }
    return {name: make(_PAGE_SECONDS, peak=_PAGE_PEAK) for name, make in sounds[organ].items()}


def example_files() -> dict[str, Samples]:
    """The demo's, by their paths."""
    files = {
        "breath.wav": breathing(24, sound="wheeze"),
        "crackles.wav": breathing(24, sound="crackle"),
        "beat.wav": heartbeat(10, murmur=0.15),
    }
    people = {"ann": 72, "bo": 68, "cy": 74, "dee": 79, "eli": 84, "fay": 71}
    for seed, (person, rate) in enumerate(people.items()):
        files[f"healthy/normal/{person}/mitral.wav"] = heartbeat(10, rate, seed=seed)
    # A leaking mitral valve is loudest over that valve.
    sites = {"aortic": 0, "pulmonary": 0, "tricuspid": 0.07, "mitral": 0.2}
    for seed, (site, murmur) in enumerate(sites.items()):
        files[f"patient/gus_{site}.wav"] = heartbeat(10, 76, murmur, seed)
    return files


def _wheezes(phase: Wave, rng: np.random.Generator) -> Wave:
    """A wavering tone that rises and then falls, with one harmonic."""
    along = np.interp(phase, WHEEZE, (0, 1))
    hertz = np.interp(along, (0, 0.3, 1), (420, 480, 380))
    hertz *= 1 + 0.011 * band_noise(len(phase), 2, 12, rng)
    angle = 2 * np.pi * np.cumsum(hertz) / SAMPLE_RATE
    swell = np.interp(along, (0, 0.12, 0.75, 1), (0, 3, 2.25, 0))
    return swell * (np.sin(angle) + 0.11 * np.sin(2 * angle))


def _crackles(t: Wave, period: float, rng: np.random.Generator) -> Wave:
    """Each is an airway that snaps open, and rings for about two cycles."""
    wave = np.zeros(len(t))
    for breath in np.arange(0, t[-1], period):
        for onset in breath + period * np.linspace(*CRACKLES, 10) + rng.normal(0, 0.015, 10):
            ring = slice(*np.searchsorted(t, (onset, onset + 0.04)))
            cycles = (t[ring] - onset) * rng.uniform(280, 420)
            size = rng.choice([-1, 1]) * rng.uniform(4.5, 8.5)
            wave[ring] += (
                size * np.sin(2 * np.pi * cycles) * cycles / 0.6 * np.exp(1 - cycles / 0.6)
            )
    return wave


def _thud(t: Wave, hertz: float, width: float) -> Wave:
    """A valve that shuts at time 0. `width` is in seconds."""
    return np.sin(2 * np.pi * hertz * t) * np.exp(-0.5 * (t / width) ** 2)


def _times(seconds: float) -> Wave:
    return np.arange(round(seconds * SAMPLE_RATE)) / SAMPLE_RATE


def _at_peak(wave: Wave, peak: int) -> Samples:
    return np.asarray(np.rint(wave * (peak / np.abs(wave).max())), np.int16)
