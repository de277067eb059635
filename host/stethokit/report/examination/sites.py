"""Listens to one recording of an examination."""

from dataclasses import asdict
from typing import Any, NamedTuple, TypeAlias

from stethokit_codegen.program import POOR_SIGNAL, SAMPLE_RATE
from stethokit_codegen.stream.design import BEAT_EVENTS

from ...audio import Samples, load_audio
from ...base.errors import StethoError
from ...datasets import Clip
from ...features.murmur import describe_murmur
from ...model import TrainedModel
from ...model.loading import shipped_model
from ...model.prediction import Prediction, naming
from ...runtimes import Target

Site: TypeAlias = dict[str, Any]  # an ExaminedSite of host/web/examination/patient.js

UNREADABLE = "unreadable"


class Listener(NamedTuple):
    model: TrainedModel
    segmenter: TrainedModel | None  # finds S1 and S2 for a heart model that cannot

    @classmethod
    def of(cls, model: TrainedModel) -> "Listener":
        program = model.program
        lacks_beats = program.gives_heart_rate and not program.stream
        return cls(model, shipped_model("heart") if lacks_beats else None)

    def listen(self, clip: Clip) -> Site:
        """A file that cannot be used is a site that was not judged, with its `problem`."""
        site: Site = {"site": clip.site, "file": str(clip.path), "beat": None}
        try:
            samples = load_audio(clip.path)
            with naming(clip.path):
                said = _predict(self.model, samples)
        except StethoError as error:
            return site | {
                "label": POOR_SIGNAL,
                "scores": dict.fromkeys(self.model.labels, 0),
                "reason": UNREADABLE,
                "heart_rate": None,
                "seconds": 0,
                "problem": str(error),
            }
        if self.model.program.gives_heart_rate and not said.reason:
            segmented = _predict(self.segmenter, samples) if self.segmenter else said
            site["beat"] = describe_murmur(samples, _heart_sounds(segmented))
        return site | {
            "label": said.label,
            "scores": said.scores,
            "reason": said.reason,
            "heart_rate": said.heart_rate,
            "breathing_rate": said.breathing_rate,
            "seconds": said.end,
            "events": [asdict(event) for event in said.events if event.event not in BEAT_EVENTS],
        }


def _predict(model: TrainedModel, samples: Samples) -> Prediction:
    with model.predictor(Target("native")) as predict:
        return predict(samples)


def _heart_sounds(said: Prediction) -> list[tuple[int, int, int]]:
    return [
        (
            round(each.start * SAMPLE_RATE),
            round(each.end * SAMPLE_RATE),
            BEAT_EVENTS.index(each.event),
        )
        for each in said.events
        if each.event in BEAT_EVENTS
    ]
