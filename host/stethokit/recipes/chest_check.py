"""The small network that tells a chest from any other sound."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import soxr

from stethokit_codegen.program import MIN_SAMPLES, SAMPLE_RATE
from stethokit_codegen.stream import CHEST_OUTPUTS, Frontend, Network

from ..audio import Samples
from ..learning.stream.augment import (
    Variation,
    at_peak,
    decibels,
    filtered,
    hiss,
    unit,
    with_noise_suppression,
)
from ..learning.stream.config import Plan
from ..learning.stream.examples import NO, UNKNOWN, YES, Example, frames_of
from ..learning.stream.heads import Task
from ..learning.stream.learner import Fitted, Job, NetworkLearner
from ..learning.stream.recordings import Take
from ..learning.stream.synthetic import with_murmur
from . import room_sounds
from .recordings import CIRCOR, ICBHI, KAUH, NOISY, NOT_CHEST, PHYSIONET, SPRSOUND

PLAN = Plan(channels=16, blocks=5, steps=3500, long_batch=(160, 24), short_batch=(64, 6))

_CHEST, _FOREIGN = (NO, UNKNOWN, UNKNOWN), (YES, NO, NO)
_SYNTHETIC = {
    "handling": (room_sounds.handling, _FOREIGN),
    "knocks": (room_sounds.knocks, _FOREIGN),
    "tones": (room_sounds.tones, _FOREIGN),
    "steady noise": (room_sounds.steady_noise, (YES, YES, NO)),
    "hum": (room_sounds.hum, (YES, NO, YES)),
}
_SYNTHETIC_SECONDS = 5
_COPIES = {NOT_CHEST: 8, KAUH: 4, ICBHI: 2, SPRSOUND: 1, CIRCOR: 1, PHYSIONET: 2}
_STRICTNESS = 0.5  # base-2 logits against a chest, chosen by cross-validation
_LOUD_MURMUR = (0, 25)  # dB
_DOUBT = 0.3  # seconds: so little sound is never taught as no chest
_FOREIGN_SHARES = {
    NOT_CHEST: 26,
    "handling": 5,
    "knocks": 5,
    "tones": 2,
    "steady noise": 4,
    "hum": 4,
}
_LUNG_SHARES = {SPRSOUND: 20, KAUH: 10, ICBHI: 12, CIRCOR: 6}
_HEART_SHARES = {CIRCOR: 26, SPRSOUND: 5, ICBHI: 3, KAUH: 2}


def learner(frontend: Frontend) -> NetworkLearner:
    chests = _LUNG_SHARES if frontend.name == "lung" else _HEART_SHARES
    each = 2 if frontend.name == "lung" else 8
    shares = _FOREIGN_SHARES | chests | {f"{PHYSIONET} {part}": each for part in "abc"}
    return NetworkLearner(Task(frontend, (), (), False, 0), PLAN, len(frontend.columns), shares)


def as_network(fitted: Fitted) -> Network:
    biases = fitted.weights.last_biases + np.array([_STRICTNESS, 0, 0], np.float32)
    return replace(fitted, weights=fitted.weights._replace(last_biases=biases)).network


def jobs(sets: Mapping[str, Sequence[Take]], frontend: Frontend) -> Iterator[Job]:
    """Either organ counts as a chest: asked to tell them apart, it learns the recorder."""
    foreign = sets[NOT_CHEST]
    for name, copies in _COPIES.items():
        for take in sets.get(name, ()):
            if take.remark != NOISY:
                yield partial(_recorded, take, copies, foreign, frontend)
    for source in _SYNTHETIC:
        yield from [partial(_synthetic, source, frontend)] * (2 * len(foreign))


def _recorded(
    take: Take, copies: int, foreign: Sequence[Take], frontend: Frontend, rng: np.random.Generator
) -> Iterator[Example]:
    is_chest = take.source != NOT_CHEST
    vary = Variation((0.75, 1.35), backgrounds=[other.samples for other in foreign] * is_chest)
    short = take.between(0, 8)
    if len(short.samples) < 2 * MIN_SAMPLES:
        return
    sounds = [short.samples, *(_recoloured(vary(short, rng).samples, rng) for _ in range(copies))]
    if len(short.states) > 12:  # a heart, which some recorders give with silence between its sounds
        louder = with_murmur(short, rng, _LOUD_MURMUR) if rng.random() < 0.6 else short
        sounds.append(with_noise_suppression(Variation((0.75, 1.45))(louder, rng).samples, rng))
    if is_chest and take.parts:
        sounds.append(take.between(*take.parts[int(rng.integers(len(take.parts)))][:2]).samples)
    for samples in sounds:
        if len(samples) >= MIN_SAMPLES:
            example = _example(samples, _CHEST if is_chest else _FOREIGN, take.source, frontend)
            yield example._replace(group=take.group)


def _synthetic(source: str, frontend: Frontend, rng: np.random.Generator) -> Iterator[Example]:
    make, targets = _SYNTHETIC[source]
    samples = at_peak(make(_SYNTHETIC_SECONDS * SAMPLE_RATE, rng), rng.uniform(-45, -1))
    yield _example(_recoloured(samples, rng), targets, source, frontend)


def _recoloured(samples: Samples, rng: np.random.Generator) -> Samples:
    """Neither the sample rate nor the microphone's bass may give the answer away."""
    wave = unit(samples)
    if rng.random() < 0.25:
        wave = unit(filtered(wave, "high", rng.uniform(60, 200), 2))
        wave += hiss(len(wave), rng) * decibels(rng.uniform(-45, -15))
    if rng.random() < 0.4:
        rate = rng.choice([2000, 4000])
        wave = soxr.resample(soxr.resample(wave, SAMPLE_RATE, rate), rate, SAMPLE_RATE)
    return at_peak(wave, 20 * np.log10(max(np.abs(samples.astype(int)).max(), 1) / 32768))


def _example(samples: Samples, says: Sequence[int], source: str, frontend: Frontend) -> Example:
    features = frames_of(samples, frontend)
    targets = np.full((len(features), CHEST_OUTPUTS), says, np.int8)
    if says != _CHEST:
        targets[: frontend.frames_in(round(_DOUBT * SAMPLE_RATE)), 0] = UNKNOWN
    return Example(features, targets, len(features), UNKNOWN, False, source, source)
