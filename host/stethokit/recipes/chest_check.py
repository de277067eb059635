"""The small network that tells a chest from any other sound, and the thresholds for refusing."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from stethokit_codegen.program import MIN_SAMPLES, SAMPLE_RATE
from stethokit_codegen.stream import CHEST_OUTPUTS, Frontend

from ..audio import Samples
from ..learning.stream.augment import (
    Augmentation,
    at_peak,
    decibels,
    filtered,
    hiss,
    random_crop,
    resampled,
    unit,
)
from ..learning.stream.calibrate import Run, in_output_units
from ..learning.stream.candidate import Candidate, Thresholds
from ..learning.stream.config import TrainingConfig
from ..learning.stream.data import Recording
from ..learning.stream.heads import Task
from ..learning.stream.learner import NetworkLearner
from ..learning.stream.sampling import Stratum
from ..learning.stream.synthetic import has_beats, with_crackles, with_murmur, with_wheezes
from ..learning.stream.targets import NO, UNKNOWN, YES, Example, frames_of
from . import room_sounds
from .readers import NOISY, UNSURE
from .sources import CIRCOR, HF_LUNG, ICBHI, KAUH, NOT_CHEST, PHYSIONET, SPRSOUND, Sets

_CROP_SECONDS = 5.0
_CONFIG = TrainingConfig(
    channels=16, batch_norm=False, crop_seconds=_CROP_SECONDS, learning_rate=6e-3, masked_bands=0
)
# Fitted harder, as with batch norm, it refuses more chests on recorders that it has not heard.
# The heart's frames have half as many features, so fewer can be dropped.
_CONFIGS = {
    "lung": replace(_CONFIG, steps=2500, dropout=0.25),
    "heart": replace(_CONFIG, steps=4000, dropout=0.1),
}
CROPS = 14_000
NO_CHEST = slice(0, 1)  # of its outputs. The others say whether that is noise, and whether hum.

_CHEST, _FOREIGN = (NO, UNKNOWN, UNKNOWN), (YES, NO, NO)
# How each is made, what the outputs should say, and its share of the crops.
_SYNTHETIC = (
    (room_sounds.handling, _FOREIGN, 5),
    (room_sounds.knocks, _FOREIGN, 5),
    (room_sounds.tones, _FOREIGN, 2),
    (room_sounds.steady_noise, (YES, YES, NO), 4),
    (room_sounds.hum, (YES, NO, YES), 4),
)
_FOREIGN_SHARE = 32
_CHEST_SHARES = {
    "lung": {SPRSOUND: 20, KAUH: 10, ICBHI: 12, HF_LUNG: 10, CIRCOR: 6, PHYSIONET: 6},
    "heart": {CIRCOR: 26, PHYSIONET: 24, SPRSOUND: 5, ICBHI: 3, KAUH: 2},
}
_UNCHANGED = 0.45  # the share of crops that are not augmented
_SHORT_SHARE, _SHORT = 0.25, (0.5, 2.5)  # seconds
_SUPPRESSED = 0.5  # the share of hearts that get near silence between their sounds
_ADDED = 0.2  # the share of lungs that get synthetic crackles or wheezes
_LOUD_MURMUR = (0, 25)  # dB
_DOUBT = 0.3  # seconds: so little sound is never trained on as no chest

_LEAST_REFUSED = 0.92  # of other sounds, of kinds that it has not heard
_RISES = np.arange(-0.5, 1.01, 0.25)
_COVERS = range(120, 238, 3)  # Q8 shares of the time
_MOST_UNCOVERED = 0.005  # of real hearts


def learner(frontend: Frontend) -> NetworkLearner:
    task = Task(frontend, (), (), False, 0)
    return NetworkLearner(task, _CONFIGS[frontend.name], len(frontend.columns))


def strata(sets: Sets, frontend: Frontend) -> list[Stratum]:
    """Either organ counts as a chest: asked to tell them apart, it learns the recorder."""
    foreign = sets[NOT_CHEST]
    augment = Augmentation((0.75, 1.4), noise=(-80, -20), high_pass=0.5, low_pass=0.25)
    in_a_room = replace(augment, mixing=0.3, backgrounds=[each.samples for each in foreign])
    found = [Stratum(foreign, _FOREIGN_SHARE, partial(_recorded, frontend, _FOREIGN, augment))]
    for name, share in _CHEST_SHARES[frontend.name].items():
        chests = [recording for recording in sets.get(name, ()) if recording.remark != NOISY]
        found.append(Stratum(chests, share, partial(_recorded, frontend, _CHEST, in_a_room)))
    nothing = Recording(np.zeros(0, np.int16), Path(), None, "synthetic")
    for make, says, share in _SYNTHETIC:
        found.append(Stratum([nothing], share, partial(_synthetic, frontend, says, make)))
    return found


def choose_strictness(foreign: Sequence[Run], cover: int) -> float:
    """The least that must be added to the logit of no chest, to refuse enough of these sounds.

    Any more would cost chests, on recorders that the check has not heard.
    """
    foreign = _asking_for(cover, foreign)
    for nats in _RISES:
        if np.mean([_is_refused(stricter(run, nats)) for run in foreign]) >= _LEAST_REFUSED:
            break
    return float(nats)


def stricter(run: Run, nats: float) -> Run:
    """As it would be with that added to the logit of no chest."""
    chest = run.outputs.chest.copy()
    chest[:, NO_CHEST] += in_output_units(nats)
    return run._replace(outputs=run.outputs._replace(chest=chest))


def choose_least_cover(hearts: Sequence[Run]) -> int:
    """The most of the time that beats can be asked to cover, with hardly a real heart refused."""
    clear = [run for run in hearts if run.recording.remark not in (NOISY, UNSURE)]
    clear = [run for run in clear if not _is_refused(run)]

    def refusals(cover: int) -> int:
        return sum(map(_is_refused, _asking_for(cover, clear)))

    return _COVERS[bisect_right(_COVERS, _MOST_UNCOVERED * len(clear), lo=1, key=refusals) - 1]


def with_least_cover(candidate: Candidate, cover: int) -> Candidate:
    return replace(candidate, rules=replace(candidate.rules, least_cover=cover))


def _asking_for(cover: int, runs: Sequence[Run]) -> list[Run]:
    asking = {each: with_least_cover(each, cover) for each in {run.candidate for run in runs}}
    return [run._replace(candidate=asking[run.candidate]) for run in runs]


def _is_refused(run: Run) -> bool:
    return run.infer(Thresholds()).reason is not None


def _recorded(
    frontend: Frontend,
    says: Sequence[int],
    augment: Augmentation,
    recording: Recording,
    rng: np.random.Generator,
) -> Example:
    seconds = _CROP_SECONDS
    if says == _CHEST and rng.random() < _SHORT_SHARE:
        seconds = rng.uniform(*_SHORT)
    if says == _CHEST and not recording.states and rng.random() < _ADDED:
        add = with_crackles if rng.random() < 0.5 else with_wheezes
        recording = add(random_crop(recording, _CROP_SECONDS, rng), rng)
    if has_beats(recording) and rng.random() < _SUPPRESSED:
        recording = with_murmur(recording, rng, _LOUD_MURMUR) if rng.random() < 0.6 else recording
        augment = replace(augment, mixing=0, suppression=1)
        samples = augment(random_crop(recording, seconds, rng), rng).samples
    elif rng.random() < _UNCHANGED:
        samples = random_crop(recording, seconds, rng).samples
    else:
        samples = _recoloured(augment(random_crop(recording, seconds, rng), rng).samples, rng)
    return _example(samples, says, recording.path, frontend)


def _synthetic(
    frontend: Frontend,
    says: Sequence[int],
    make: Callable[[int, np.random.Generator], np.ndarray],
    nothing: Recording,
    rng: np.random.Generator,
) -> Example:
    samples = at_peak(make(round(_CROP_SECONDS * SAMPLE_RATE), rng), rng.uniform(-45, -1))
    return _example(_recoloured(samples, rng), says, nothing.path, frontend)


def _recoloured(samples: Samples, rng: np.random.Generator) -> Samples:
    """Neither the sample rate nor the microphone's bass may give the answer away."""
    wave = unit(samples)
    if rng.random() < 0.25:
        wave = unit(filtered(wave, "high", rng.uniform(60, 200), 2))
        wave += hiss(len(wave), rng) * decibels(rng.uniform(-45, -15))
    if rng.random() < 0.4:
        factor = rng.choice([2, 4])
        wave = resampled(resampled(wave, 1 / factor, "HQ"), factor, "HQ")
    return at_peak(wave, 20 * np.log10(max(np.abs(samples.astype(int)).max(), 1) / 32768))


def _example(samples: Samples, says: Sequence[int], path: Path, frontend: Frontend) -> Example:
    features = frames_of(np.resize(samples, max(len(samples), MIN_SAMPLES)), frontend)
    targets = np.full((len(features), CHEST_OUTPUTS), says, np.int8)
    if says != _CHEST:
        targets[: frontend.frames_in(round(_DOUBT * SAMPLE_RATE)), NO_CHEST] = UNKNOWN
    return Example(features, targets, np.zeros(0, np.int8), len(features), path)
