"""Moves a model's threshold, by adding to the logit of its normal class.

Only layers that every runtime has are used, so the result exports as any other model does.
"""

from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from stethokit_codegen.layers import SCORE_ONE, Classifier, Curves, Dense, Ints, Layer, Softmax
from stethokit_codegen.layers.base import WIDE
from stethokit_codegen.layers.chain import run_layers
from stethokit_codegen.nodes import Floats
from stethokit_codegen.quantise.builder import LOGIT_BITS, logit_unit, rounded

from ...base.errors import StethoError
from ...model import StreamMethod, TrainedModel, WindowMethod
from ...model.labels import background_of

_Curve: TypeAlias = tuple[int, Ints, Ints]  # the input that it reads, and its knots' xs and ys

ZERO_SCORE = 0.5  # of the last bit: added to each Q15 score, so that zero has a logarithm
_KNOTS_AN_OCTAVE = 2  # the straight lines between them change a score by under 2%


def normal_class(model: TrainedModel) -> int:
    if (normal := background_of(model.labels)) is None:
        raise StethoError(
            f"{model.name} has no threshold, as none of its classes ({', '.join(model.labels)}) "
            "is named normal; train it again with --relabel YOURS=normal"
        )
    return model.labels.index(normal)


def shift_threshold(model: TrainedModel, nats: float) -> TrainedModel:
    """The same model, with the odds of normal multiplied by exp(nats)."""
    method = model.method
    assert isinstance(method, StreamMethod | WindowMethod)
    if isinstance(method, StreamMethod):
        method = method.with_gates_shifted(-nats)  # so that its marks still follow its verdict
    classifier = shifted(method.classifier, normal_class(model), nats)
    return replace(model, method=replace(method, classifier=classifier))


def shifted(classifier: Classifier, normal: int, nats: float) -> Classifier:
    """A classifier that has been shifted once gains no more layers."""
    (*before, last), softmax = _ending_in_softmax(classifier)
    inputs = classifier.shapes[0].size
    is_normal = np.tile(np.arange(classifier.classes) == normal, softmax.members)
    rises = is_normal * nats * logit_unit(softmax.bits)  # [members * classes]
    if isinstance(last, Dense):
        with suppress(StethoError):  # its sums may have no room
            dense = replace(last, biases=last.biases + rounded(rises * 2**last.shift))
            return Classifier([*before, dense, softmax], inputs)
    if not isinstance(last, Curves):
        ends = np.array([-WIDE, WIDE]) // 2
        before, last = [*before, last], _joined([(i, ends, ends) for i in range(len(rises))])
    return Classifier([*before, _raised(last, rounded(rises)), softmax], inputs)


def logits(classifier: Classifier, features: Ints) -> Floats:
    """What `shifted` adds to, in nats: [rows, members, classes]. Scores saturate before these."""
    layers, softmax = _ending_in_softmax(classifier)
    values = run_layers(layers, np.asarray(features, np.int64)) / logit_unit(softmax.bits)
    return values.reshape(len(features), softmax.members, classifier.classes)


def highest_margin(classifier: Classifier, normal: int) -> float:
    """In nats. Shifted by this much, a classifier whose scores saturate can only say normal."""
    (*_, last), softmax = _ending_in_softmax(classifier)
    if not isinstance(last, Curves):
        return np.inf
    ends = np.array([last.ys[last.firsts], last.ys[last.lasts]])
    ends = ends.reshape(2, softmax.members, classifier.classes) / logit_unit(softmax.bits)
    return float(np.delete(ends, normal, axis=-1).max() - ends[..., normal].min())


def _ending_in_softmax(classifier: Classifier) -> tuple[list[Layer], Softmax]:
    """Trees, neighbours and votes give scores with no logits, so their logarithms are taken."""
    *before, last = classifier.layers
    if isinstance(last, Softmax):
        return before, last
    spaced = np.geomspace(1, SCORE_ONE, 15 * _KNOTS_AN_OCTAVE + 1)
    xs = np.unique([0, *rounded(spaced)])
    ys = rounded(np.log(xs + ZERO_SCORE) * logit_unit(LOGIT_BITS))
    logarithms = _joined([(i, xs, ys) for i in range(classifier.classes)])
    return [*before, last, logarithms], Softmax(1, LOGIT_BITS)


def _raised(curves: Curves, rises: Ints) -> Curves:
    knots = (slice(*ends) for ends in zip(curves.firsts, curves.lasts + 1, strict=True))
    return _joined(
        [
            (column, curves.xs[own], np.clip(curves.ys[own] + rise, -WIDE, WIDE))
            for column, own, rise in zip(curves.columns, knots, rises, strict=True)
        ]
    )


def _joined(curves: list[_Curve]) -> Curves:
    columns, xs, ys = zip(*curves, strict=True)
    counts = np.array([len(each) for each in xs])
    ends = np.cumsum(counts)
    return Curves(np.array(columns), ends - counts, ends - 1, np.hstack(xs), np.hstack(ys))
