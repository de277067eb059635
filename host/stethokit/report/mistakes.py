"""The clips that a model got most wrong, to look at and to listen to."""

import io
from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from matplotlib.image import imsave
from numpy.lib.stride_tricks import sliding_window_view

from stethokit_codegen.program import SAMPLE_RATE

from ..audio import read_audio
from ..base.errors import StethoError, warn
from ..datasets import Clip
from ..model.prediction import SoundEvent
from ..scoring.metrics import Evaluation
from ..scoring.statistics import Floats
from .playback import audible, data_url, sound_url

_MOST = 12
_LONGEST = 12 * SAMPLE_RATE  # of a clip's sound on the page
_FRAME, _COLUMNS, _TOP_HERTZ, _RANGE_DB = 256, 360, 2000, 70


class Mistake(NamedTuple):
    clip: Clip
    predicted: str
    confidence: float
    seconds: float  # that are shown
    shortened: bool
    picture: str  # data URLs
    sound: str
    events: dict[str, list[SoundEvent]]  # by name, of a stream model


def worst_mistakes(evaluation: Evaluation) -> list[Mistake]:
    mistakes = []
    for index in _chosen(evaluation):
        clip, scores = evaluation.clips[index], evaluation.probabilities[index]
        try:
            whole = clip.cut(read_audio(clip.path, channel=clip.channel)[0])
        except StethoError as error:
            warn(f"the report leaves out a mistake: {error}")
            continue
        x = audible(whole[:_LONGEST])
        said = evaluation.labels[scores.argmax()], float(scores.max())
        shown = len(x) / SAMPLE_RATE, len(x) < len(whole)
        events: dict[str, list[SoundEvent]] = {}
        for event in evaluation.heard[index].events if evaluation.heard else ():
            if event.start < len(x) / SAMPLE_RATE:
                events.setdefault(event.event, []).append(event)
        media = _spectrogram(x), sound_url(x)
        mistakes.append(Mistake(clip, *said, *shown, *media, dict(sorted(events.items()))))
    return mistakes


def _chosen(evaluation: Evaluation) -> list[int]:
    """The surest first, but no patient or kind of mistake twice while another is waiting."""
    truth, predicted, scores = evaluation._truth, evaluation._predicted, evaluation.probabilities
    margin = scores.max(axis=1) - scores[np.arange(len(truth)), truth]
    waiting = sorted(np.flatnonzero(truth != predicted).tolist(), key=lambda i: -margin[i])
    keys = {i: (evaluation._groups[i], (truth[i], predicted[i])) for i in waiting}
    shown: Counter[Hashable] = Counter()
    chosen: list[int] = []
    while waiting and len(chosen) < _MOST:
        chosen.append(min(waiting, key=lambda i: sum(shown[key] for key in keys[i])))
        waiting.remove(chosen[-1])
        shown.update(keys[chosen[-1]])
    return sorted(chosen, key=lambda i: -margin[i])


def _spectrogram(x: Floats) -> str:
    frames = sliding_window_view(x, _FRAME)[:: max(len(x) // _COLUMNS, 1)]
    spectra = np.fft.rfft(frames * np.hanning(_FRAME), 2 * _FRAME)
    levels = 20 * np.log10(np.abs(spectra[:, : 2 * _FRAME * _TOP_HERTZ // SAMPLE_RATE].T) + 1e-9)
    file, top = io.BytesIO(), levels.max()
    imsave(file, levels, top - _RANGE_DB, top, "magma", "png", "lower", metadata={"Software": ""})
    return data_url("image/png", file)
