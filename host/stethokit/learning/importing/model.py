"""Makes a stream model of a network that was trained elsewhere."""

import importlib
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np

from stethokit_codegen.names import usable_name
from stethokit_codegen.nodes import DenseExpr, GraphExpr
from stethokit_codegen.quantise.folding import with_outputs_twice
from stethokit_codegen.quantise.frames import lower_verdict
from stethokit_codegen.quantise.ranges import Calibration
from stethokit_codegen.stream import Frontend, StreamDesign
from stethokit_codegen.stream.design import LOGIT_LIMIT
from stethokit_codegen.stream.network import VALUE_BITS

from ...base.errors import RuntimeFault, StethoError, UsageError, warn
from ...base.files import PathLike
from ...datasets import Data, Dataset, list_recordings, load_dataset
from ...features.frames import frontend_named
from ...measuring.table import usable
from ...model import StreamMethod, TrainedModel
from ...model.labels import MAX_CLASSES, background_of, require_text
from ...model.loading import load_shipped
from ...model.stream.method import CHEST_CHECKS
from ..protocol import versions
from .agreement import Classes, agreement, float_scores

MAX_SOUNDS = MAX_CLASSES.bit_length() - 1  # as each set of them is a class


def import_onnx(
    network: PathLike,
    *,
    frames: str,
    sounds: str | Sequence[str],
    data: Data,
    chest_check: bool = False,
) -> TrainedModel:
    """Makes an integer stream model of a causal network in ONNX.

    network: from [batch, features, time] to natural-log logits, [batch, sounds, time].
    frames: "lung" or "heart", as for `stethokit.frames`. It reads the first of their features.
    sounds: a name for each output, as a list or joined by commas.
    data: recordings, which set the integer ranges. `training["import"]` gives the agreement with
        the float network on them, and with labels, the AUC of both.
    chest_check: lets the model refuse sounds that are no chest, as the shipped ones do.
    """
    path, frontend, sounds = Path(network), frontend_named(frames), _sound_names(sounds)
    graph = _read(path, frontend)
    if graph.output_size != len(sounds):
        raise UsageError(
            f"{path} gives {graph.output_size} logits a frame, so it needs as many sounds, not "
            f"{len(sounds)}: {', '.join(sounds)}"
        )
    dataset = _load(data).by_recording()
    table = usable(dataset)

    # The verdict and the events each get their own copy of the logits.
    calibration, classes = Calibration(with_outputs_twice(graph)), _classes(sounds)
    try:
        expected = float_scores(calibration, frontend, table.clips)[:, : len(sounds)]
        method = _lowered(calibration, frontend, sounds, classes, chest_check)
    except StethoError as error:
        raise StethoError(f"{path}: {error}") from None
    model = TrainedModel(tuple(classes), method, name=usable_name(path.stem))
    record = {
        "imported_from": path.name,
        "data": dataset.name,
        "credit": dataset.credit,
        "clips": len(table.rows),
        "skipped": table.skipped + dataset.skipped,
        "patients": len({clip.patient for clip in table.clips} - {None}),
        "features": f"{frontend.name} frames",
        "classifier": f"a network of {len(graph.nodes)} layers",
        "import": agreement(
            model.program, calibration, classes, replace(dataset, clips=table.clips), expected
        ),
        "cross_validation": None,
        "versions": versions(),
    }
    return replace(model, training=record)


def _read(path: Path, frontend: Frontend) -> GraphExpr:
    try:
        reading = importlib.import_module(".reading", __package__)
    except ImportError as error:
        raise RuntimeFault(
            f"importing a network needs ONNX and ONNX Script ({error}); in a clone of stethokit, "
            'run: pip install ".[onnx]"'
        ) from None
    graph: GraphExpr = reading.read_network(path, len(frontend.columns))
    return graph


def _sound_names(sounds: str | Sequence[str]) -> tuple[str, ...]:
    names = tuple(
        str(s).strip() for s in (sounds.split(",") if isinstance(sounds, str) else sounds)
    )
    if not all(names) or not 1 <= len(names) <= MAX_SOUNDS:
        raise UsageError(
            f"name 1 to {MAX_SOUNDS} sounds, one for each output, as in crackle,wheeze"
        )
    if len({name.casefold() for name in names}) < len(names):
        raise UsageError("two sounds have the same name")
    for name in names:
        require_text(name)
        if background_of([name]):
            raise UsageError(
                f"{name!r} cannot be a sound, as it is the label for none of them; give the "
                "network one output for each abnormal sound, trained with binary cross-entropy"
            )
        if "+" in name or name.casefold() == "both":
            raise UsageError(f"{name!r} cannot be a sound, as it is the label for two at once")
    return names


def _classes(sounds: tuple[str, ...]) -> Classes:
    """Each set of sounds, under the label that data sets and `train` give it."""
    is_usual_pair = {sound.casefold() for sound in sounds} == {"crackle", "wheeze"}
    classes = {}
    for count in range(len(sounds) + 1):
        for some in combinations(sounds, count):
            label = "both" if is_usual_pair and count == 2 else "+".join(some) or "normal"
            classes[label] = [sound in some for sound in sounds]
    return dict(sorted(classes.items()))


def _load(data: Data) -> Dataset:
    """Recordings without labels will do."""
    try:
        return load_dataset(data)
    except UsageError:
        raise
    except StethoError as error:
        try:
            clips = list_recordings(data)
        except StethoError:
            clips = []
        if not any(clip.path.exists() for clip in clips):
            raise error from None
        warn(f"the recordings are used without labels, so there is no AUC ({error})")
    return Dataset(clips[0].path.absolute().parent.name, clips)


def _lowered(
    calibration: Calibration,
    frontend: Frontend,
    sounds: tuple[str, ...],
    classes: Classes,
    chest_check: bool,
) -> StreamMethod:
    # Pooling bounds each frame's logit, which would move the mean. So the verdict's copy is made
    # small enough to stay within half of that bound, and the verdict scales it up again.
    peaks = calibration.peaks[-1][: len(sounds)] / math.log(2)
    shrinking = np.maximum(2 * peaks / LOGIT_LIMIT, 1)
    unit = 2**VALUE_BITS / math.log(2)  # of a natural logit, in Q8 base-2 ones
    network = calibration.lower(unit / np.append(shrinking, np.ones(len(sounds))))

    shipped = load_shipped(frontend.name)
    assert shipped.program.stream
    chest = shipped.program.stream.chest if chest_check else None
    design = StreamDesign(frontend, network, sounds, sounds, beats=False, lag=0, chest=chest)

    # A class's logit is the sum of its sounds'. After the softmax, the classes that have a sound
    # then add up to the sigmoid of its logit.
    weights = np.zeros((len(classes), len(design.columns)))
    means = [design.columns.index(f"{sound}.mean") for sound in sounds]
    weights[:, means] = np.array(list(classes.values())) * shrinking * math.log(2)
    verdict = lower_verdict(DenseExpr(weights, np.zeros(len(classes))))
    checks = ("silence", "clipping", *CHEST_CHECKS) if chest else ("silence",)
    return StreamMethod(shipped.window_samples, design, verdict, checks)
