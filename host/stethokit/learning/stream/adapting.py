"""Starts a network from a model that is already trained."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stethokit_codegen.stream import BEAT_EVENTS

from ...base.errors import StethoError, UsageError
from ...datasets.dataset import Span
from ...model import StreamMethod, TrainedModel
from ...model.stream.inference import infer
from .candidate import Thresholds
from .config import CONFIGS, for_adapting
from .data import Recording, whole_cycles
from .heads import Task
from .learner import NetworkLearner
from .weights import Scaler, Weights, from_network, pooling_of, random_weights

_SURE = 0.8  # of a beat that is trained on as if it had been annotated


def stream_method(model: TrainedModel) -> StreamMethod:
    if not isinstance(model.method, StreamMethod):
        raise UsageError(
            f"{model.name} is a window model, and only a stream model can be adapted; start from "
            "lung, heart, or one trained with --classifier network"
        )
    if "imported_from" in model.training:
        raise UsageError(
            f"{model.name} was imported from ONNX, so train cannot adapt it; fine-tune it where "
            "you trained it and import it again, or set its threshold with calibrate"
        )
    return model.method


def adapter(
    model: TrainedModel, labels: Sequence[str], beats: bool
) -> tuple[NetworkLearner, Thresholds]:
    """Sounds that the model knows keep their outputs. New ones get new outputs."""
    method = stream_method(model)
    design, network = method.design, method.design.network
    old = Task.of(model.labels, design.frontend, design.beats, design.lag)
    task = Task.of(labels, design.frontend, beats, design.lag)
    try:
        if old.heads != design.heads:
            raise StethoError("its outputs are not those of its labels")
        unit = Scaler(*np.ones((2, network.inputs), np.float32))
        pooling, excess, together = pooling_of(method.classifier, old.membership)
        blocks, channels, _ = from_network(network, unit, pooling).taps.shape
    except StethoError:
        raise UsageError(f"{model.name} was not made by train, so it cannot be adapted") from None
    config = for_adapting(CONFIGS[design.frontend.name], not set(task.sounds) <= set(old.sounds))
    config = replace(config, channels=channels, blocks=blocks, excess=excess)

    def start(scaler: Scaler, rng: np.random.Generator) -> Weights:
        known = from_network(network, scaler, pooling)
        sizes = network.inputs, channels, blocks, task.heads.outputs, len(task.sounds)
        new = random_weights(rng, *sizes)
        new.last[:] /= 10
        for ours, theirs in _shared_outputs(task, old):
            new.last[ours], new.last_biases[ours] = known.last[theirs], known.last_biases[theirs]
        for ours, sound in enumerate(task.sounds):
            if sound in old.sounds:
                new.pooling[:, ours] = pooling[:, old.sounds.index(sound)]
        return known._replace(last=new.last, last_biases=new.last_biases, pooling=new.pooling)

    return NetworkLearner(task, config, network.inputs, start), Thresholds(together=together)


def _shared_outputs(task: Task, old: Task) -> list[tuple[int, int]]:
    return [
        (ours.outputs.start + column, theirs.outputs.start + theirs.columns.index(name))
        for ours, theirs in zip(task.heads, old.heads, strict=True)
        for column, name in enumerate(ours.columns)
        if name in theirs.columns
    ]


def with_model_labelled_beats(recording: Recording, teacher: TrainedModel) -> Recording:
    """Where no one has annotated the beats, those of which the teacher is sure."""
    if recording.states:
        return recording
    events = infer(teacher.program, recording.samples).events
    sure = [e for e in events if e.event in BEAT_EVENTS and e.confidence >= _SURE]
    return replace(recording, states=whole_cycles([Span(e.start, e.end, e.event) for e in sure]))
