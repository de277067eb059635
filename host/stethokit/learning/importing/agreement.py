"""How closely an imported model follows the float network that it came from."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from scipy.special import expit

from stethokit_codegen.layers import SCORE_ONE
from stethokit_codegen.layers.base import NARROW
from stethokit_codegen.nodes import Floats
from stethokit_codegen.program import Program
from stethokit_codegen.quantise.ranges import Calibration
from stethokit_codegen.stream import Frontend

from ...audio import Samples, read_again
from ...base.errors import warn
from ...base.progress import track
from ...datasets import Clip, Dataset
from ...datasets.dataset import by_file
from ...features.frames import Framer, frames
from ...model.labels import background_of
from ...model.stream.inference import infer
from ...scoring.statistics import Roc

Classes: TypeAlias = dict[str, list[bool]]  # for each label, whether it has each sound

AUC_TOLERANCE = 0.01
SCORE_TOLERANCE = 0.02  # on average
_NEGLIGIBLE = 0.002  # with scores this close, only near ties among few clips can move the AUC


def float_scores(calibration: Calibration, frontend: Frontend, clips: Sequence[Clip]) -> Floats:
    """clips x outputs: the sigmoid of each mean logit."""
    scores = np.empty((len(clips), calibration.graph.output_size))
    for index, samples in _each(clips, "Setting ranges"):
        logits = calibration.run(frames(samples, frontend.name).astype(float))
        scores[index] = expit(logits.mean(axis=0))
    return scores


def agreement(
    program: Program, calibration: Calibration, classes: Classes, dataset: Dataset, expected: Floats
) -> dict[str, Any]:
    """A part of the model's record. `expected` are the float network's scores: clips x sounds."""
    assert program.stream
    network, sounds = program.stream.network, program.stream.events
    membership = np.array(list(classes.values()), float)  # classes x sounds
    scores = np.empty_like(expected)
    saturated, count = np.zeros(len(network.steps)), 0
    for index, samples in _each(dataset.clips, "Comparing"):
        scores[index] = infer(program, samples).scores @ membership / SCORE_ONE
        features = Framer(program.stream.frontend)(samples).features.astype(np.int64)
        layers = network.trace(features, network.start())
        saturated += [(np.abs(values) == NARROW).mean(axis=1).sum() for values in layers]
        count += len(features)

    known, truth = _truth(dataset, classes, sounds)
    gaps = np.abs(scores - expected)
    parts = zip(calibration.graph.nodes, network.steps, calibration.peaks, saturated, strict=True)
    found = {
        "same_label": float(((scores > 0.5) == (expected > 0.5)).all(axis=1).mean()),
        "labelled_clips": len(known),
        "sounds": {
            sound: {
                "float_auc": _auc(truth[:, at], expected[known, at]),
                "integer_auc": _auc(truth[:, at], scores[known, at]),
                "mean_difference": float(gaps[:, at].mean()),
                "largest_difference": float(gaps[:, at].max()),
            }
            for at, sound in enumerate(sounds)
        },
        "layers": [
            {
                "name": node.name,
                "kind": step.layer.kernel + " + relu" * step.relu,
                "channels": step.layer.outputs,
                "peak": float(peaks.max()),
                "saturated": float(times / count),
            }
            for node, step, peaks, times in parts
        ],
    }
    _warn_if_far(found)
    return found


def _each(clips: Sequence[Clip], description: str) -> Iterator[tuple[int, Samples]]:
    files = by_file(clips)
    for path, indices in track(files.items(), description, len(files)):
        recording = read_again(path)
        for index in indices:
            yield index, clips[index].cut(recording)


def _truth(dataset: Dataset, classes: Classes, sounds: Sequence[str]) -> tuple[list[int], Floats]:
    """The clips whose labels say which sounds they have, and those sounds: clips x sounds."""
    spelt = {label.casefold(): has for label, has in classes.items()}
    meanings, unknown = {}, []
    for label in sorted(set(dataset.labels) - {""}):
        coarse = dataset.coarser.get(label, label)
        names = [label, coarse or label, *(["normal"] if background_of([label]) else [])]
        if known := [spelt[name.casefold()] for name in names if name.casefold() in spelt]:
            meanings[label] = known[0]
        elif coarse:
            unknown.append(label)
    if unknown:
        warn(
            f"the AUC leaves out the clips labelled {', '.join(unknown)}, as the model's labels "
            f"are {', '.join(classes)}; --relabel renames them"
        )
    checked = (at for at, clip in enumerate(dataset.clips) if not clip.model_labelled)
    clips = [at for at in checked if dataset.clips[at].label in meanings]
    truth = [meanings[dataset.clips[at].label] for at in clips]
    return clips, np.array(truth, float).reshape(len(clips), len(sounds))


def _auc(truth: Floats, scores: Floats) -> float | None:
    return Roc(truth, scores).area() if 0 < truth.sum() < len(truth) else None


def _warn_if_far(found: dict[str, Any]) -> None:
    worst = max(found["layers"], key=lambda layer: layer["saturated"])
    cause = f"{worst['name']} saturates; " if worst["saturated"] else ""
    for sound, figures in found["sounds"].items():
        loss = (figures["float_auc"] or 0) - (figures["integer_auc"] or 0)
        gap = figures["mean_difference"]
        if gap > SCORE_TOLERANCE or (loss > AUC_TOLERANCE and gap > _NEGLIGIBLE):
            warn(
                f"the integer model is not close to the float network for {sound}: {cause}"
                "normalised inputs, batch norm and weight decay help a network fit 8 bits"
            )
