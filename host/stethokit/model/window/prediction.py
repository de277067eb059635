"""Classifies a clip of any length, window by window, on a runtime that is open."""

from dataclasses import replace
from typing import Any

from stethokit_codegen.program import MIN_SAMPLES, Program
from stethokit_device.micropython.monitor.verdict import Verdict

from ...audio import Sound, as_samples, require_sound
from ...audio.windows import windows
from ...runtimes.base import Runner
from ..prediction import Prediction, describe, naming


class Predictor:
    def __init__(self, program: Program, runner: Runner) -> None:
        self._program = program
        self._runner = runner

    def __call__(self, sound: Sound) -> Prediction:
        samples, program = as_samples(sound), self._program
        whole, timeline = Verdict(len(program.labels), program.focus), []
        with naming(sound):
            if len(samples) < MIN_SAMPLES:
                require_sound(samples)
            for start, window in windows(samples, program.window):
                outcome = self._runner.run(window)
                alone = Verdict(len(program.labels), program.focus)
                for verdict in (whole, alone):
                    verdict.add(len(window), outcome.reason, outcome.scores, *outcome.heart_rate)
                timeline.append(self._describe(alone, start, start + len(window)))
        return replace(self._describe(whole, 0, len(samples)), windows=tuple(timeline))

    def _describe(self, verdict: Any, start: int, end: int) -> Prediction:
        scores, rate = verdict.scores(), verdict.rate()[0]
        return describe(self._program, scores, verdict.reason(), rate, start, end)
