"""Starts a network from a model that is already trained."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stethokit_codegen.stream import BEAT_EVENTS, BEAT_OUTPUTS

from ...base.errors import UsageError
from ...datasets.dataset import Span
from ...model import StreamMethod, TrainedModel
from ...model.stream.inference import infer
from .config import PLANS, adapting
from .heads import Task
from .learner import NetworkLearner
from .recordings import Take, whole_cycles
from .weights import Scaler, Weights, from_network, pooling_of, random_weights

_SURE = 0.8  # of a beat that is taught as if it had been annotated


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


def adapter(model: TrainedModel, labels: Sequence[str], beats: bool) -> NetworkLearner:
    """Findings that the model knows keep their outputs. New ones get new outputs."""
    method = stream_method(model)
    design, network = method.design, method.design.network
    old = Task.of(model.labels, design.frontend, design.beats, design.lag)
    task = Task.of(labels, design.frontend, beats, design.lag)
    dilations = [block.convolution.dilation for block in network.blocks]
    if (
        not dilations
        or not old.findings == design.clip_heads == design.event_heads
        or dilations != [2**block for block in range(len(dilations))]
    ):
        raise UsageError(f"{model.name} was not made by train, so it cannot be adapted")
    pooling, excess = pooling_of(method.classifier, old.membership)
    plan = adapting(PLANS[design.frontend.name], not set(task.findings) <= set(old.findings))
    plan = replace(plan, channels=network.channels, blocks=len(dilations), excess=excess)

    def start(scaler: Scaler, rng: np.random.Generator) -> Weights:
        known = from_network(network, scaler, pooling)
        sizes = network.first.inputs, plan.channels, plan.blocks, task.outputs, len(task.findings)
        new = random_weights(rng, *sizes)
        new.last[:] /= 10
        for ours, theirs in _shared_outputs(task, old):
            new.last[ours], new.last_biases[ours] = known.last[theirs], known.last_biases[theirs]
            if ours < len(task.findings):
                new.pooling[:, ours] = pooling[:, theirs]
        return known._replace(last=new.last, last_biases=new.last_biases, pooling=new.pooling)

    return NetworkLearner(task, plan, network.first.inputs, start=start)


def _shared_outputs(task: Task, old: Task) -> list[tuple[int, int]]:
    ours, theirs = len(task.findings), len(old.findings)
    pairs = [(i, old.findings.index(f)) for i, f in enumerate(task.findings) if f in old.findings]
    pairs += [(ours + i, theirs + j) for i, j in pairs]
    beats = range(BEAT_OUTPUTS * (task.beats and old.beats))
    return pairs + [(2 * ours + state, 2 * theirs + state) for state in beats]


def with_model_labelled_beats(take: Take, teacher: TrainedModel) -> Take:
    """Where no one has annotated the beats, those of which the teacher is sure."""
    if take.states:
        return take
    events = infer(teacher.program, take.samples).events
    sure = [e for e in events if e.event in BEAT_EVENTS and e.confidence >= _SURE]
    return replace(take, states=whole_cycles([Span(e.start, e.end, e.event) for e in sure]))
